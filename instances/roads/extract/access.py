"""Whether a vehicle may use a way or pass a node: the rights of access, and the limits on size."""

from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from functools import partial

from instances.roads.extract.measures import in_metres
from instances.roads.extract.signs import (
    CAR,
    FOR_DELIVERIES,
    MEASURES,
    Dimensions,
    Sign,
    Tags,
    When,
    signs,
    words,
)


class Passage(IntEnum):
    """From the most to the least generous. `LOCAL` is only to reach a stop, not to drive through.

    `TIMED` is `LOCAL` at certain hours, which a table of legs cannot keep to.
    """

    OPEN, LOCAL, TIMED, BLOCKED = range(4)


_PERMITTED = ("yes", "permissive", "designated", "motorcar", "motor_vehicle", "vehicle")
_LOCAL = (*FOR_DELIVERIES, "private", "customers", "permit", "residents", "unknown", "local")
_FORBIDDEN = (
    *("no", "agricultural", "forestry", "emergency", "emergency_vehicle", "military", "official"),
    *("psv", "bus", "minibus", "taxi", "share_taxi", "foot", "restricted", "police"),
)
_RIGHTS = (
    dict.fromkeys(_PERMITTED, Passage.OPEN)
    | dict.fromkeys(_LOCAL, Passage.LOCAL)
    | dict.fromkeys(_FORBIDDEN, Passage.BLOCKED)
)
_LOW_METRES = 3.0
"""What is taken to fit where the map says only that the headroom is `below_default`."""
_RESTRICTOR_METRES = 2.2
"""And under a height restrictor without a figure."""
_ROUNDING = 1e-6


def right_of(
    tags: Tags, vehicle: Dimensions, side: str = "", usual: Passage = Passage.OPEN
) -> Passage:
    """By the tags of access, or the `usual` right where they say nothing."""
    return _prevailing(signs(tags, "access", vehicle, side), partial(_right, vehicle), usual)


def room_for(tags: Tags, vehicle: Dimensions, side: str, has_width: bool) -> Passage:
    """By the limits on size and weight. `has_width` says whether `width` is the room to pass."""
    physical = [(vehicle.width, tags.get("width", ""))] if has_width else []
    passages = [Passage.OPEN]
    for key in {key.partition(":")[0] for key in tags if key.startswith("max")}:
        if (measure := key.removeprefix("max")) in MEASURES:
            size = getattr(vehicle, MEASURES[measure][0])
            passages.append(_legal_room(tags, measure, vehicle, side))
            measured = tags.get(f"{key}:physical:{side}") or tags.get(f"{key}:physical", "")
            physical.append((size, measured))
    heights = (tags.get(key, "") for key in ("maxheight", "maxheight:physical"))
    if tags.get("barrier") == "height_restrictor" and not any(map(in_metres, heights)):
        physical.append((vehicle.height, str(_RESTRICTOR_METRES)))
    if any(_exceeds(size, in_metres(text)) for size, text in physical):
        return Passage.BLOCKED
    return max(passages)


def _legal_room(tags: Tags, measure: str, vehicle: Dimensions, side: str) -> Passage:
    key, (name, read) = f"max{measure}", MEASURES[measure]
    size, is_measured = getattr(vehicle, name), in_metres(tags.get(f"{key}:physical", "")) > 0

    def judge(sign: Sign) -> Passage:
        if sign.value == "below_default" and name == "height" and not is_measured:
            return Passage.BLOCKED if size > _LOW_METRES else Passage(size > CAR.height)
        is_over = any(_exceeds(size, read(text)) for text in sign.value.split(";"))
        return Passage.BLOCKED if is_over else Passage.OPEN

    found = [*signs(tags, key, vehicle, side), *signs(tags, f"{key}:legal", vehicle, side)]
    if name != "height":
        return _prevailing([*_exceptions(tags, key), *found], judge, Passage.OPEN)
    # No errand and no hour makes a bridge higher.
    lasting = [sign for sign in found if sign.when == When.ALWAYS]
    return max(_prevailing(each, judge, Passage.OPEN) for each in (lasting, found))


def _exceptions(tags: Tags, key: str) -> Iterator[Sign]:
    """The older spellings of `none @ delivery`."""
    for errand in FOR_DELIVERIES:
        if errand in words(tags.get(f"{key}:except", "")):
            yield Sign("none", When.DELIVERING, "")
        if value := tags.get(f"{key}:{errand}"):
            yield Sign(value, When.DELIVERING, "")


def _exceeds(size: float, limit: float) -> bool:
    return 0 < limit < size - _ROUNDING


def _right(vehicle: Dimensions, sign: Sign) -> Passage | None:
    """Of several words, the most generous. An unknown word leaves it to the wider class."""
    if sign.vehicles == "hgv" and sign.value in ("discouraged", "unsuitable"):
        return Passage.LOCAL
    right = min((_RIGHTS[word] for word in words(sign.value) if word in _RIGHTS), default=None)
    # What keeps vans out keeps lorries out, but a road that is open to vans need not take them.
    is_for_vans = vehicle.is_heavy and sign.vehicles == "goods" and right == Passage.OPEN
    return None if is_for_vans else right


def _prevailing(
    found: Iterable[Sign], judge: Callable[[Sign], Passage | None], usual: Passage
) -> Passage:
    """What the first lasting sign says, with the exceptions that come before it."""
    exceptions = []
    for sign in found:
        if (passage := judge(sign)) is None:
            continue
        if sign.when == When.ALWAYS:
            usual = passage
            break
        exceptions.append((sign.when, passage))
    allowing = {when for when, passage in exceptions if passage != Passage.BLOCKED}
    if usual == Passage.BLOCKED and allowing:
        return Passage.LOCAL if When.DELIVERING in allowing else Passage.TIMED
    at_times = max((each for when, each in exceptions if when == When.AT_TIMES), default=usual)
    if at_times <= usual:
        return usual
    is_barred = at_times == Passage.BLOCKED and When.DELIVERING not in allowing
    return Passage.TIMED if is_barred else Passage.LOCAL
