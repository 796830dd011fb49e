"""What OpenStreetMap's tags mean for a car or a van.

Speeds, delays and dislikes follow OSRM's published car profile, so that both sources agree.
"""

import re
from collections.abc import Mapping
from enum import IntEnum

import numpy as np

from instances.roads.extract.measures import in_metres, in_seconds, in_tonnes, speed_limit

Tags = Mapping[str, str]

WAY = np.dtype(
    [
        ("id", np.int64),
        ("speed", float, 2),  # km/h along the way and against it; 0 where that is forbidden
        ("liking", float, 2),  # a route is chosen as if the speed were multiplied by this
        ("local", bool, 2),  # no through traffic
        ("rank", np.int8),
        ("roundabout", bool),
        ("no_door", bool),  # stores are not served from it, if another road is near
        ("seconds", float),  # a ferry's whole crossing, or 0
    ]
)


class Rank(IntEnum):
    FERRY, SERVICE, MINOR, MAIN, MOTORWAY = range(5)


class Passage(IntEnum):
    OPEN, LOCAL, BLOCKED = range(3)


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

_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
_PERMITTED = {"yes", "permissive", "designated", *_VEHICLES}
_LOCAL = {"private", "delivery", "destination", "customers", "permit", "residents", "unknown"}
_FORBIDDEN = {
    *("no", "agricultural", "forestry", "emergency", "emergency_vehicle", "military", "official"),
    *("psv", "bus", "minibus", "taxi", "share_taxi", "foot", "restricted"),
}
_SIZES = (
    *(("maxheight", in_metres, 2.0), ("maxlength", in_metres, 4.8), ("maxweight", in_tonnes, 2.0)),
    *(("maxwidth", in_metres, 1.9), ("width", in_metres, 1.9)),
)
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


def way_of(number: int, tags: Tags) -> tuple[object, ...] | None:
    """A row of `WAY`, if a car may drive there."""
    highway = tags.get("highway", "")
    kind = FERRIES.get(tags.get("route", "")) or HIGHWAYS.get(highway) or BY_PERMISSION.get(highway)
    if kind is None or _is_shut(tags):
        return None
    usual, rank = kind
    access = [_access(tags, side) for side in _SIDES]
    speeds = [
        _speed(tags, side, usual) if is_open and _admits(highway, word) else 0.0
        for side, is_open, word in zip(_SIDES, _directions(tags), access, strict=True)
    ]
    if not any(speeds):
        return None
    liking = [_liking(tags, side, all(speeds)) for side in _SIDES]
    local = [word in _LOCAL for word in access]
    no_door = highway.startswith("motorway") or tags.get("tunnel") == "yes"
    no_door |= highway == "service" and "private" in access
    seconds = in_seconds(tags.get("duration", "")) if rank == Rank.FERRY else 0.0
    return number, speeds, liking, local, rank, _is_roundabout(tags), no_door, seconds


def passage_of(tags: Tags) -> Passage:
    """Whether a car gets past a node."""
    barrier, access = tags.get("barrier", "no"), _access(tags)
    if access in _FORBIDDEN or _is_too_small(tags):
        return Passage.BLOCKED
    if access:
        return Passage.LOCAL if access in _LOCAL else Passage.OPEN
    is_flat = tags.get("kerb") in ("lowered", "flush") or tags.get("highway") == "crossing"
    gives_way = tags.get("bollard") == "rising" or (barrier == "kerb" and is_flat)
    is_open = barrier in _NO_OBSTACLE or barrier in _GATES or gives_way
    return Passage.OPEN if is_open else Passage.BLOCKED


def delays_of(tags: Tags) -> list[float]:
    """Seconds lost at a node, along its way and against it."""
    if tags.get("barrier") in _GATES and _access(tags) not in _PERMITTED:
        return [_GATE_SECONDS] * 2
    seconds = _SIGN_SECONDS.get(tags.get("highway", ""), 0.0)
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return [0.0 if facing == other else seconds for other in reversed(_SIDES)]


def ban_of(tags: Tags) -> str | None:
    """What a restriction says to a car, such as `no_left_turn`."""
    if set(re.split(r"\s*;\s*", tags.get("except", ""))) & set(_VEHICLES):
        return None
    keys = (*(f"restriction:{vehicle}" for vehicle in _VEHICLES), "restriction")
    word = next((tags[key] for key in keys if key in tags), "")
    return word if word.startswith(("no_", "only_")) and not word.endswith("_on_red") else None


def _access(tags: Tags, side: str = "") -> str:
    """By the most specific tag; of several values, the most generous."""
    for key in (*_VEHICLES, "access"):
        if value := tags.get(f"{key}:{side}") or tags.get(key):
            words = [word.strip() for word in value.split(";")]
            return max(words, key=lambda word: (word in _PERMITTED, word in _LOCAL))
    return ""


def _admits(highway: str, access: str) -> bool:
    return access in _PERMITTED if highway in BY_PERMISSION else access not in _FORBIDDEN


def _is_shut(tags: Tags) -> bool:
    return (
        "yes" in (tags.get("area"), tags.get("impassable"))
        or tags.get("service") == "emergency_access"
        or tags.get("construction", "no") not in ("no", "minor", "widening")
        or _is_too_small(tags)
    )


def _is_too_small(tags: Tags) -> bool:
    return any(0 < read(tags[key]) < ours for key, read, ours in _SIZES if key in tags)


def _is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _directions(tags: Tags) -> tuple[bool, bool]:
    keys = (*(f"oneway:{vehicle}" for vehicle in _VEHICLES), "oneway")
    implied = "yes" if _is_roundabout(tags) or tags.get("highway") == "motorway" else "no"
    word = next((tags[key] for key in keys if key in tags), implied)
    # A reversible road is one-way at times that are not known.
    against = word not in ("yes", "true", "1", "reversible")
    return word not in ("-1", "reverse", "reversible"), against


def _speed(tags: Tags, side: str, usual: float) -> float:
    texts = (tags.get(f"{key}:{side}") or tags.get(key) for key in _LIMIT_KEYS)
    limit = next(filter(None, map(speed_limit, filter(None, texts))), 0.0)
    speed = limit * _SHARE_OF_LIMIT or usual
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
