"""The keys of VROOM's objects, and what each may hold."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from instances import limits
from instances.checking.notation import read_name
from instances.errors import nearest, shown
from instances.fields.field import is_number

NEVER = 2**32 - 1
"""The last second that VROOM can count, which stands for no limit."""
_MOST_UNKNOWN_KEYS = 100


class Shape(NamedTuple):
    fits: Callable[[Any], bool]
    remedy: str


def _within(least: float, most: float) -> Callable[[Any], bool]:
    return lambda value: is_number(value) and least <= value <= most


def _list_of(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(fits, value))


def _is_name(value: object) -> bool:
    return isinstance(read_name(value), str)


def _is_window(value: Any) -> bool:
    is_pair = _list_of(_NUMBER.fits)(value) and len(value) == 2
    return is_pair and value[0] <= min(value[1], NEVER)


def _is_position(value: Any) -> bool:
    """A third number is an altitude."""
    return _list_of(_within(-limits.MAGNITUDE, limits.MAGNITUDE))(value) and len(value) >= 2


_NUMBER = Shape(_within(0, limits.MAGNITUDE), "a number, 0 or more")
_WHOLE = Shape(lambda value: _NUMBER.fits(value) and value % 1 == 0, "a whole number, 0 or more")
_NAME = Shape(_is_name, "a whole number or a text")
_TEXT = Shape(lambda value: isinstance(value, str), "a text")
_OBJECT = Shape(lambda value: isinstance(value, dict), "an object")
_OBJECTS = Shape(_list_of(_OBJECT.fits), "a list of objects")
_ROWS = Shape(_list_of(lambda row: isinstance(row, list)), "a list of rows")
_AMOUNTS = Shape(_list_of(_NUMBER.fits), "a list of numbers, 0 or more")
_SKILLS = Shape(_list_of(_is_name), "a list of whole numbers")
_PRIORITY = Shape(lambda value: _WHOLE.fits(value) and value <= 100, "a whole number up to 100")
_POSITION = Shape(_is_position, "[lon, lat], in degrees")
_REMARK = Shape(lambda _: True, "anything")
"""What VROOM's own scripts write for people to read, and VROOM passes over."""
_WINDOW = Shape(_is_window, "[start, end], in that order, in seconds and not milliseconds")
_WINDOWS = Shape(
    lambda value: _list_of(_is_window)(value) and bool(value),
    "a list of one or more [start, end], in that order, in seconds and not milliseconds",
)
_PER_TYPE = Shape(
    lambda value: isinstance(value, dict) and all(map(_NUMBER.fits, value.values())),
    "an object with the seconds for each type",
)

TOP = {
    **dict.fromkeys(("jobs", "shipments", "vehicles"), _OBJECTS),
    **dict.fromkeys(("matrices", "options"), _OBJECT),
    "matrix": _ROWS,
    "meta": _REMARK,
}
STEP = {
    "id": _NAME,
    "description": _TEXT,
    "location": _POSITION,
    "location_index": _WHOLE,
    **dict.fromkeys(("setup", "service"), _NUMBER),
    **dict.fromkeys(("setup_per_type", "service_per_type"), _PER_TYPE),
    "time_windows": _WINDOWS,
}
_SHARED = {"amount": _AMOUNTS, "skills": _SKILLS, "priority": _PRIORITY}
JOB = {**STEP, **_SHARED, "delivery": _AMOUNTS, "pickup": _AMOUNTS}
SHIPMENT = {**_SHARED, "pickup": _OBJECT, "delivery": _OBJECT}
VEHICLE = {
    "id": _NAME,
    **dict.fromkeys(("profile", "description", "type"), _TEXT),
    **dict.fromkeys(("start", "end"), _POSITION),
    **dict.fromkeys(("start_index", "end_index", "max_tasks"), _WHOLE),
    **dict.fromkeys(("max_travel_time", "max_distance"), _NUMBER),
    **dict.fromkeys(("breaks", "steps"), _OBJECTS),
    **dict.fromkeys(("startDescription", "endDescription"), _REMARK),
    "capacity": _AMOUNTS,
    "costs": _OBJECT,
    "skills": _SKILLS,
    "time_window": _WINDOW,
    "speed_factor": Shape(_within(0.01, 5), "a number from 0.01 to 5"),
}
COSTS = dict.fromkeys(("fixed", "per_hour", "per_task_hour", "per_km"), _NUMBER)
BREAK = {
    "id": _NAME,
    "description": _TEXT,
    "service": _NUMBER,
    "time_windows": _WINDOWS,
    "max_load": _AMOUNTS,
}
MATRICES = dict.fromkeys(("durations", "distances", "costs"), _ROWS)


def objections(item: dict[str, Any], keys: Mapping[str, Shape], where: str) -> Iterator[str]:
    """VROOM passes over a key that it does not know. Here that could be a rule lost."""
    limits.at_most(_MOST_UNKNOWN_KEYS, len(item.keys() - keys), "unknown keys", where)
    for key, value in item.items():
        if key not in keys:
            yield f"unknown key {shown(key)}; remove it if it is no rule; {nearest(key, keys)}"
        elif not keys[key].fits(value):
            yield f"{key} is {shown(value)}; it must be {keys[key].remedy}"
