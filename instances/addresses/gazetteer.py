"""The houses, streets and towns that a map or a geocoder's answer holds."""

import json
import math
from array import array
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from instances.addresses.street_names import StreetName, street_name, syllables_of, words_in
from instances.roads.cache import json_array
from instances.roads.extract.node_locations import UNITS

METRES_A_DEGREE = 111_195.0

_AT = [("lat", np.int32), ("lon", np.int32)]
HOUSE = np.dtype([*_AT, *((text, np.int32) for text in ("street", "number", "postcode", "town"))])
STRETCH = np.dtype([*_AT, ("to_lat", np.int32), ("to_lon", np.int32), ("street", np.int32)])
"""A straight piece of a named street."""
SETTLEMENT = np.dtype([*_AT, ("name", np.int32), ("reach", np.int32), ("is_district", np.int32)])
"""The centre of a town, a village or a district, which reaches about so many metres."""


class Texts(dict[str, int]):
    """Numbers texts as they come, so that each is stored once. The empty text is 0."""

    def __init__(self) -> None:
        super().__init__({"": 0})

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def table_of(rows: "array[int]", kind: np.dtype) -> np.ndarray:
    return np.frombuffer(rows, kind) if rows else np.empty(0, kind)


def packed(
    texts: Texts, houses: np.ndarray, stretches: np.ndarray, settlements: np.ndarray
) -> dict[str, np.ndarray]:
    """The arrays of a `Gazetteer`, with houses and stretches from south to north."""
    return {
        "texts": json_array(list(texts)),
        "houses": houses[np.argsort(houses["lat"], kind="stable")],
        "stretches": stretches[np.argsort(stretches["lat"], kind="stable")],
        "settlements": settlements,
    }


def degrees_of(rows: np.ndarray, prefix: str = "") -> np.ndarray:
    return np.stack([rows[f"{prefix}lat"], rows[f"{prefix}lon"]], axis=-1) / UNITS


def metres_from(origin: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """[point, north or east] on a plane around the origin."""
    return np.asarray((degrees - origin) * plane_scale(origin))


def plane_scale(origin: np.ndarray) -> np.ndarray:
    return METRES_A_DEGREE * np.array([1, max(0.01, math.cos(math.radians(origin[0])))])


def gaps_from(origin: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The metres to each row."""
    return np.asarray(np.hypot(*metres_from(origin, degrees_of(rows)).T))


def town_key(name: str) -> str:
    return " ".join("st" if word in ("sankt", "saint") else word for word in words_in(name))


class _Table:
    """Rows from south to north, which are found by their street or their position."""

    def __init__(self, rows: np.ndarray) -> None:
        self.rows, self._lats = rows, np.ascontiguousarray(rows["lat"])
        self._by_street = np.argsort(rows["street"], kind="stable").astype(np.int32)
        self.streets = rows["street"][self._by_street]

    def on(self, streets: Iterable[int]) -> np.ndarray:
        ends = (self.streets.searchsorted(np.array([k, k + 1], np.int32)) for k in streets)
        return np.concatenate([self.rows[self._by_street[slice(*pair)]] for pair in ends])

    def near(self, origin: np.ndarray, metres: float) -> np.ndarray:
        """The rows within so many metres, the nearest first."""
        edges = (origin[0] + np.array([-metres, metres]) / METRES_A_DEGREE) * UNITS
        band = self.rows[slice(*self._lats.searchsorted(edges.astype(np.int32)))]
        gaps = gaps_from(origin, band)
        within = np.flatnonzero(gaps <= metres)
        return band[within[np.argsort(gaps[within], kind="stable")]]


class Gazetteer:
    """Houses, stretches of street and settlements. Their rows hold positions in `texts`."""

    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.texts: list[str] = json.loads(arrays["texts"].tobytes())
        self.houses, self.stretches = _Table(arrays["houses"]), _Table(arrays["stretches"])
        self.settlements = arrays["settlements"]

    @cached_property
    def names(self) -> dict[int, StreetName]:
        streets = np.union1d(self.houses.streets, self.stretches.streets).tolist()
        return {street: street_name(self.texts[street]) for street in streets}

    @cached_property
    def streets(self) -> dict[str, list[int]]:
        """The streets by the short and the spelt form of their names."""
        names = self.names.items()
        return _grouped((form, k) for k, name in names for form in {name.short, name.spelt})

    @cached_property
    def stems(self) -> dict[str, list[int]]:
        """The streets by their names without the kind."""
        return _grouped((name.stem, street) for street, name in self.names.items())

    @cached_property
    def syllables(self) -> set[str]:
        """What the names of streets are made of in this region."""
        return {each for stem in self.stems for each in syllables_of(stem)}

    @cached_property
    def postal_towns(self) -> set[str]:
        """The keys of the towns that houses name."""
        return {town_key(self.texts[town]) for town in np.unique(self.houses.rows["town"])} - {""}

    @cached_property
    def settlements_called(self) -> dict[str, list[int]]:
        """The rows of `settlements` by the keys of their names."""
        names = enumerate(self.settlements["name"].tolist())
        return _grouped((town_key(self.texts[name]), row) for row, name in names)

    @cached_property
    def towns(self) -> set[str]:
        return self.postal_towns | set(self.settlements_called)


def _grouped(pairs: Iterable[tuple[str, int]]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    groups.pop("", None)
    return groups
