"""What OpenStreetMap's tags mean for a van or a lorry.

Speeds, delays and dislikes follow OSRM's published car profile, so that both sources agree.
"""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from instances.roads.extract.access import Passage, right_of, room_for
from instances.roads.extract.measures import in_metres, in_seconds, speed_limit
from instances.roads.extract.signs import GOODS_CLASSES, MEASURES, Dimensions, Tags, binding, words

DRIVING = np.dtype(
    [
        ("speed", float, 2),  # km/h along the way and against it; 0 where that is forbidden
        ("liking", float, 2),  # a route is chosen as if the speed were multiplied by this
        ("local", bool, 2),  # no through traffic
        ("timed", bool, 2),  # open only at certain hours
        ("rank", np.int8),
        ("roundabout", bool),
        ("no_door", bool),  # stores are not served from it, if another road is near
        ("seconds", float),  # the whole crossing by a ferry or a movable bridge, or 0
    ]
)
"""What a way is to one vehicle."""
CLOSED = np.zeros((), DRIVING).item()


class Rank(IntEnum):
    FERRY, SERVICE, MINOR, MAIN, MOTORWAY = range(5)


HIGHWAYS = {
    "motorway": (90, Rank.MOTORWAY),
    "motorway_link": (45, Rank.MOTORWAY),
    "trunk": (85, Rank.MOTORWAY),
    "trunk_link": (40, Rank.MOTORWAY),
    "primary": (65, Rank.MAIN),
    "primary_link": (30, Rank.MAIN),
    "secondary": (55, Rank.MAIN),
    "secondary_link": (25, Rank.MAIN),
    "tertiary": (40, Rank.MAIN),
    "tertiary_link": (20, Rank.MAIN),
    "unclassified": (25, Rank.MINOR),
    "residential": (25, Rank.MINOR),
    "road": (25, Rank.MINOR),
    "living_street": (10, Rank.MINOR),
    "service": (15, Rank.SERVICE),
}
"""The speed where no limit is given."""
BY_PERMISSION = dict.fromkeys(("track", "pedestrian"), (10, Rank.SERVICE))
FERRIES = {"ferry": (5, Rank.FERRY), "shuttle_train": (10, Rank.FERRY)}

NODE_KEYS = ("highway", "barrier", *GOODS_CLASSES, *(f"max{each}" for each in MEASURES))
NODE_KEYS += ("maxheight:physical", "maxwidth:physical", "maxweight:hgv", "maxweightrating:hgv")
"""A node with none of these holds nobody up."""
BAN_TYPES = ("restriction", *(f"restriction:{each}" for each in Dimensions(weight=40).classes))

_READ = {
    *("highway", "route", "ferry", "foot", "bicycle", "area", "impassable", "status", "service"),
    *("construction", "junction", "oneway", "tunnel", "bridge", "duration", "surface", "tracktype"),
    *("smoothness", "width", "side_road", "priority", "lanes", "lane_markings", "hov", "access"),
    *("vehicle", "motor_vehicle", "motorcar", *GOODS_CLASSES, "barrier", "kerb", "bollard"),
    *("locked", "traffic_signals", "direction", "type", "restriction", "except"),
}
_MOVABLE_BRIDGE_SPEED = 5
_LORRY_SPEED = 80
_SHARE_OF_LIMIT = 0.8
_LIMIT_KEYS = ("maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type", "zone:maxspeed")
_ROUGH = {
    "surface": dict.fromkeys(("cement", "compacted", "fine_gravel"), 80)
    | dict.fromkeys(("paving_stones", "metal", "bricks"), 60)
    | dict.fromkeys(("sett", "gravel", "unpaved", "ground", "dirt", "pebblestone"), 40)
    | dict.fromkeys(("grass", "grass_paver", "wood"), 40)
    | dict.fromkeys(("cobblestone", "clay", "snow"), 30)
    | dict.fromkeys(("earth", "stone", "rocky", "sand", "ice"), 20)
    | {"laterite": 15, "mud": 10},
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {"intermediate": 80, "bad": 40, "very_bad": 20, "horrible": 10}
    | {"very_horrible": 5, "impassable": 0},
}
_YARDS = {"alley", "parking", "parking_aisle", "driveway", "drive-through"}
_NARROW = ((3.01, 0.5), (4, 0.6), (5, 0.75), (6, 0.8))
_NO_OBSTACLE = {"no", "entrance", "cattle_grid", "border_control", "toll_booth", "sally_port"}
_NO_OBSTACLE |= {"height_restrictor", "arch"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
_GATE_SECONDS = 60.0
_SIGN_SECONDS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_SIDES = ("forward", "backward")


@lru_cache(maxsize=4096)
def is_read(key: str) -> bool:
    """Whether a tag can matter to a route. The others are dropped as the map is read."""
    return key.partition(":")[0] in _READ or "max" in key


def depends_on_size(tags: Tags) -> bool:
    """Whether a way that is closed to a car may be open to another vehicle."""
    marks = (*GOODS_CLASSES, *MEASURES, "conditional")
    return any(mark in key for key in tags for mark in marks)


def way_of(tags: Tags, vehicle: Dimensions) -> tuple[object, ...] | None:
    """A row of `DRIVING`, if the vehicle may drive there."""
    highway = tags.get("highway", "")
    kind = FERRIES.get(tags.get("route", "")) or HIGHWAYS.get(highway) or BY_PERMISSION.get(highway)
    if kind is None or _is_shut(tags):
        return None
    usual, rank = kind
    if is_movable := tags.get("bridge") == "movable":
        usual = _MOVABLE_BRIDGE_SPEED
    passages = [_passage_along(tags, vehicle, side, rank) for side in _SIDES]
    directions = _directions(tags, vehicle)
    speeds = [
        _speed(tags, vehicle, side, usual) if is_open and passage != Passage.BLOCKED else 0.0
        for side, is_open, passage in zip(_SIDES, directions, passages, strict=True)
    ]
    if not any(speeds):
        return None
    liking = [_liking(tags, side, all(speeds)) for side in _SIDES]
    local = [passage in (Passage.LOCAL, Passage.TIMED) for passage in passages]
    timed = [passage == Passage.TIMED for passage in passages]
    no_door = highway.startswith("motorway") or tags.get("tunnel") == "yes"
    is_private = next(binding(tags, "access", vehicle), "") == "private"
    no_door |= (is_private and highway == "service") or (any(local) and highway in BY_PERMISSION)
    seconds = in_seconds(tags.get("duration", "")) if rank == Rank.FERRY or is_movable else 0.0
    return speeds, liking, local, timed, rank, _is_roundabout(tags), no_door, seconds


def passage_of(tags: Tags, vehicle: Dimensions) -> Passage:
    """Whether the vehicle gets past a node."""
    barrier = tags.get("barrier", "no")
    is_flat = tags.get("kerb") in ("lowered", "flush") or tags.get("highway") == "crossing"
    gives_way = tags.get("bollard") == "rising" or (barrier == "kerb" and is_flat)
    is_open = barrier in _NO_OBSTACLE or barrier in _GATES or gives_way
    is_locked = tags.get("locked") == "yes"
    usual = Passage.OPEN if is_open and not is_locked else Passage.BLOCKED
    if is_locked and next(binding(tags, "access", vehicle), "") == "private":
        return Passage.BLOCKED
    has_width = barrier not in ("no", "kerb")  # that of a crossing is for those who walk
    rooms = (room_for(tags, vehicle, side, has_width) for side in _SIDES)
    return max(right_of(tags, vehicle, usual=usual), *rooms)


def delays_of(tags: Tags, vehicle: Dimensions) -> list[float]:
    """Seconds lost at a node, along its way and against it."""
    if tags.get("barrier") in _GATES and right_of(tags, vehicle, usual=Passage.LOCAL):
        return [_GATE_SECONDS] * 2
    seconds = _SIGN_SECONDS.get(tags.get("highway", ""), 0.0)
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return [0.0 if facing == other else seconds for other in reversed(_SIDES)]


def ban_of(tags: Tags, vehicle: Dimensions) -> str:
    """What a turn restriction says to the vehicle, such as `no_left_turn`; or nothing."""
    bound = tags.get("type", "").partition(":")[2]
    exempt = set(words(tags.get("except", "")))
    if vehicle.is_heavy:
        exempt -= {"goods", "motorcar"}
    if exempt & set(vehicle.classes) or bound not in ("", *vehicle.classes):
        return ""
    word = next(binding(tags, "restriction", vehicle), "")
    return word if word.startswith(("no_", "only_")) and not word.endswith("_on_red") else ""


def _passage_along(tags: Tags, vehicle: Dimensions, side: str, rank: Rank) -> Passage:
    needs_leave = tags.get("highway") in BY_PERMISSION or (rank == Rank.FERRY and _is_on_foot(tags))
    right = right_of(tags, vehicle, side, Passage.BLOCKED if needs_leave else Passage.OPEN)
    lanes = tags.get(f"hov:lanes:{side}") or tags.get("hov:lanes") or tags.get("hov", "")
    for_car_pools = Passage.LOCAL if set(lanes.split("|")) == {"designated"} else Passage.OPEN
    return max(right, for_car_pools, room_for(tags, vehicle, side, has_width=True))


def _is_on_foot(tags: Tags) -> bool:
    """Whether a ferry that says nothing of vehicles is one for people and bicycles."""
    if tags.get("ferry") in HIGHWAYS:
        return False
    is_path = tags.get("ferry") in ("footway", "path", "cycleway", "pedestrian")
    return is_path or any(tags.get(key, "no") != "no" for key in ("foot", "bicycle"))


def _is_shut(tags: Tags) -> bool:
    return (
        "yes" in (tags.get("area"), tags.get("impassable"))
        or tags.get("status") == "impassable"
        or tags.get("service") == "emergency_access"
        or tags.get("construction", "no") not in ("no", "minor", "widening")
    )


def _is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _directions(tags: Tags, vehicle: Dimensions) -> tuple[bool, bool]:
    implied = "yes" if _is_roundabout(tags) or tags.get("highway") == "motorway" else "no"
    word = next(binding(tags, "oneway", vehicle), implied)
    # A reversible road is one-way at times that are not known.
    against = word not in ("yes", "true", "1", "reversible")
    return word not in ("-1", "reverse", "reversible"), against


def _speed(tags: Tags, vehicle: Dimensions, side: str, usual: float) -> float:
    texts = (tags.get(f"{key}:{side}") or tags.get(key) for key in _LIMIT_KEYS)
    limit = next(filter(None, map(speed_limit, filter(None, texts))), 0.0)
    speed = limit * _SHARE_OF_LIMIT or usual
    own = speed_limit(next(binding(tags, "maxspeed", vehicle, side), ""))
    if own and own != speed_limit(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", "")):
        speed = min(speed, own * _SHARE_OF_LIMIT)
    if vehicle.is_heavy:
        speed = min(speed, _LORRY_SPEED)
    return min(speed, *(most.get(tags.get(key, ""), speed) for key, most in _ROUGH.items()))


def _liking(tags: Tags, side: str, is_two_way: bool) -> float:
    """Drivers avoid yards, and roads where they must wait for oncoming traffic."""
    width = in_metres(tags.get("width", "")) if is_two_way else 0
    reasons = (
        (tags.get("service") in _YARDS, 0.5),
        (tags.get("oneway") == "alternating", 0.4),
        (tags.get("side_road") in ("yes", "rotary"), 0.8),
        (tags.get("priority") in _SIDES and tags["priority"] != side, 0.7),
        (is_two_way and tags.get("lanes") == "1", 0.5),
        (is_two_way and tags.get("lane_markings") == "no", 0.75),
        *((0 < width < under, liking) for under, liking in _NARROW),
    )
    return min((liking for holds, liking in reasons if holds), default=1.0)
