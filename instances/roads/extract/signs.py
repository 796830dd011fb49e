"""Which of a road's tags speak to one vehicle, by OpenStreetMap's rules for conflicting tags.

A tag for a narrower class of vehicles beats one for a wider class. Within a class, a tag for one
direction beats one for both, and a conditional value beats a plain one.
"""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from instances.fields.fleet import VehicleType
from instances.roads.extract.measures import in_metres, in_tonnes

Tags = Mapping[str, str]

GOODS_CLASSES = ("hgv", "goods")
FOR_DELIVERIES = ("delivery", "destination")

_LIGHT_TONNES = 3.5
_HEAVIEST_AXLE = 11.5
_CLAUSE = re.compile(r"([^@]+)@((?:\([^)]*\)|[^;(])*)")
_COMPARISON = re.compile(r"(?:max)?([a-z]+)\s*([<>]=?|=)\s*(\d.*)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TIME = re.compile(
    r"\d|\b(mo|tu|we|th|fr|sa|su|ph|sh|sunrise|sunset|dusk|dawn|summer|winter"
    r"|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b"
)
MEASURES = {
    "height": ("height", in_metres),
    "width": ("width", in_metres),
    "length": ("length", in_metres),
    "axleload": ("axle_load", in_tonnes),
    **dict.fromkeys(
        ("weight", "weightrating", "gcweight", "gcweightrating"), ("weight", in_tonnes)
    ),
}
"""For each word that follows `max` in a key: what it limits, and how its value is read."""


class Dimensions(NamedTuple):
    """Of a laden vehicle, in metres and tonnes. The defaults are those of OSRM's car."""

    height: float = 2.0
    width: float = 1.9
    length: float = 4.8
    weight: float = 2.0

    @staticmethod
    def of(vehicle: VehicleType) -> "Dimensions":
        return Dimensions(**vehicle.dimensions)

    @staticmethod
    def around(fleet: Iterable[VehicleType]) -> "Dimensions":
        """The greatest of each, among these types and a car."""
        return Dimensions(*map(max, zip(CAR, *map(Dimensions.of, fleet), strict=True)))

    @property
    def is_heavy(self) -> bool:
        """Whether it is a heavy goods vehicle, or `hgv`."""
        return self.weight > _LIGHT_TONNES

    @property
    def axle_load(self) -> float:
        """An estimate for the rear axle."""
        return min(self.weight * 2 / 3, _HEAVIEST_AXLE)

    @property
    def classes(self) -> tuple[str, ...]:
        """The classes of vehicles whose tags bind it, from the narrowest."""
        return (*GOODS_CLASSES[not self.is_heavy :], "motorcar", "motor_vehicle", "vehicle")


CAR = Dimensions()


class When(Enum):
    ALWAYS = auto()
    DELIVERING = auto()
    """For a vehicle that has a stop there."""
    AT_TIMES = auto()
    """At certain hours, for goods vehicles or for those of some size."""
    DELIVERING_AT_TIMES = auto()


class Sign(NamedTuple):
    value: str
    when: When
    vehicles: str
    """The class that its key names, if any."""


def signs(tags: Tags, key: str, vehicle: Dimensions, side: str = "") -> Iterator[Sign]:
    """The values of a key that may hold for the vehicle, the one that prevails first."""
    for vehicles, name, conditional in _spellings(key, vehicle.classes, side):
        if conditional in tags:
            for value, condition in reversed(_CLAUSE.findall(tags[conditional])):
                value = value.strip("; ")
                is_own = vehicles in GOODS_CLASSES or key.removeprefix("max") in MEASURES
                if when := _when(value, condition.lower(), vehicle, is_own):
                    yield Sign(value, when, vehicles)
        if value := tags.get(name):
            yield Sign(value, When.ALWAYS, vehicles)


def binding(tags: Tags, key: str, vehicle: Dimensions, side: str = "") -> Iterator[str]:
    """The values to drive by. A rule for lorries at certain hours is kept all day."""
    for sign in signs(tags, key, vehicle, side):
        lifts = sign.value in ("no", "none")
        if sign.when == When.ALWAYS or (sign.when == When.AT_TIMES and not lifts):
            yield sign.value


def words(value: str) -> list[str]:
    return re.split(r"\s*[;,]\s*", value.strip())


@lru_cache(maxsize=256)
def _spellings(key: str, classes: tuple[str, ...], side: str) -> list[tuple[str, str, str]]:
    """Each class with a key for it, and that key's conditional form. `access:hgv` is also `hgv`."""
    stems = [(each, f"{key}:{each}") for each in classes]
    if key == "access":
        stems = [(each, name) for each, stem in stems for name in (each, stem)]
    endings = (f":{side}", "") if side else ("",)
    return [
        (each, stem + ending, f"{stem}{ending}:conditional")
        for each, stem in (*stems, ("", key))
        for ending in endings
    ]


def _when(value: str, condition: str, vehicle: Dimensions, is_own: bool) -> When | None:
    """None if the condition is not met, or is the weather, or hours that hold for all traffic.

    `is_own` says whether the key singles out goods vehicles, or those of some size.
    """
    is_timed = is_delivering = False
    for part in re.split(r"\band\b", re.sub(r"[()]", " ", condition)):
        named = set(re.findall(r"[a-z_]+", part))
        if match := _COMPARISON.fullmatch(part.strip()):
            if match[1] not in MEASURES:
                return None
            size, read = MEASURES[match[1]]
            if not _OPERATORS.get(match[2], operator.eq)(getattr(vehicle, size), read(match[3])):
                return None
            is_own = True
        elif named & {*FOR_DELIVERIES, "loading"}:
            is_delivering = True
        elif named & set(vehicle.classes):
            is_own = True
        elif _TIME.search(part):
            is_timed = True
        else:
            return None
    if not is_timed:
        return When.DELIVERING if is_delivering else When.ALWAYS
    if is_own and not is_delivering:
        return When.AT_TIMES
    is_delivering |= any(word in FOR_DELIVERIES for word in words(value))
    return When.DELIVERING_AT_TIMES if is_delivering else None
