"""One street in one town: its houses, its course, and the places on it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from instances.addresses.gazetteer import (
    Gazetteer,
    degrees_of,
    gaps_from,
    metres_from,
    plane_scale,
    town_key,
)
from instances.addresses.house_numbers import houses_in, leading_number
from instances.addresses.parsing import postcode_key
from instances.addresses.street_names import words_in
from instances.fields.located import Candidate

_GAP = 1000
"""Pieces of one name that lie more metres apart than the gap are different streets."""
_ONE_SITE = 150
"""Points with one address that lie within so many metres of each other are one house."""
_CELLS = 10
_NEIGHBOURHOOD = 300
"""A house without a town or a postcode takes those of the houses within so many metres."""
_BORDER = 1.5
"""A place may belong to a settlement that is so many times further off than the nearest."""
_SHIFTS = (0, 4, 8, 12, 16, 20)
"""The metres by which a house may be moved towards its street."""
_CLEARLY = 2.0
"""The metres by which its own street must then be nearer than any other."""


@dataclass(eq=False)
class Street:
    gazetteer: Gazetteer
    name: str
    houses: np.ndarray
    stretches: np.ndarray

    @cached_property
    def middle(self) -> np.ndarray:
        points = degrees_of(self.houses if len(self.houses) else self.stretches)
        return np.asarray(points[_central(points)])

    @cached_property
    def town(self) -> str:
        """The town that its houses name, or else their neighbours."""
        towns = self.houses["town"]
        if not towns.any():
            towns = self.gazetteer.houses.near(self.middle, _NEIGHBOURHOOD)["town"]
        return self.gazetteer.texts[towns[towns > 0][0]] if towns.any() else ""

    @cached_property
    def postcodes(self) -> dict[str, str]:
        """The postcodes of its houses, or else of their neighbours, by `postcode_key`."""
        return self._postcodes_of(self.houses) or self._postcodes_around(self.middle)

    def postcodes_at(self, house: np.ndarray) -> dict[str, str]:
        """A house's own postcode, or else those around it."""
        return (
            self._postcodes_of(house[None])
            or self._postcodes_around(degrees_of(house))
            or self.postcodes
        )

    def lies_in(self, town: str) -> bool:
        """Whether its houses, or else the settlements around, put it in this `town_key`."""
        gazetteer = self.gazetteer
        if self.town and town in gazetteer.postal_towns:
            return town == town_key(self.town)
        places, named = gazetteer.settlements, gazetteer.settlements_called.get(town, [])
        if not (gaps_from(self.middle, places[named]) <= 2 * places["reach"][named]).any():
            return False
        shares = gaps_from(self.middle, places) / places["reach"]
        is_district = places["is_district"] > 0
        nearest = shares[~is_district].min(initial=np.inf)
        limits = np.where(is_district, 1, min(2, _BORDER * nearest))
        return bool((shares <= limits)[named].any())

    def with_number(self, number: str, after: str = "") -> np.ndarray:
        """The houses of exactly this number or range, or else those that share a number with it.

        A building of a large site wins, if the map has it under the number and the words `after`.
        """
        known = (self.gazetteer.texts[k] for k in self.houses["number"] if after)
        if buildings := [k for k, text in enumerate(known) if _names_building(number, after, text)]:
            return self.houses[buildings]
        asked = houses_in(number)
        exact = [k for k, numbers in enumerate(self._numbers) if numbers == asked]
        for wanted in () if exact else asked:
            holding = [k for k, numbers in enumerate(self._numbers) if wanted in numbers]
            if exact := [k for k in holding if not self._numbers[k][1:]] or holding:
                break
        return self.houses[exact]

    def nearest_to(self, number: str) -> np.ndarray | None:
        """The house with the nearest number, on the same side of the street if one is near."""
        if (asked := leading_number(number)) is None:
            return None
        ranks = [
            (abs(other - asked) + 10 * ((other - asked) % 2), k)
            for k, numbers in enumerate(self._numbers)
            for other in map(leading_number, numbers)
            if other is not None
        ]
        return self.houses[min(ranks)[1]] if ranks else None

    def candidate(self, house: np.ndarray | None = None, with_number: bool = True) -> Candidate:
        texts = self.gazetteer.texts
        number = texts[house["number"]] if house is not None and with_number else ""
        postcode = texts[house["postcode"]] if house is not None else ""
        lines = (f"{self.name} {number}", f"{postcode} {self.place}")
        at = self.middle if house is None else self._door(house)
        return Candidate(", ".join(filter(None, map(str.strip, lines))), *at.round(6).tolist())

    @cached_property
    def _numbers(self) -> list[tuple[str, ...]]:
        return [houses_in(self.gazetteer.texts[number]) for number in self.houses["number"]]

    def _postcodes_of(self, houses: np.ndarray) -> dict[str, str]:
        texts = (self.gazetteer.texts[k] for k in np.unique(houses["postcode"]) if k)
        return {postcode_key(text): text for text in texts}

    def _postcodes_around(self, at: np.ndarray) -> dict[str, str]:
        around = self.gazetteer.houses.near(at, _NEIGHBOURHOOD)
        return self._postcodes_of(
            around[np.isin(around["street"], self.houses["street"])]
        ) or self._postcodes_of(around)

    @cached_property
    def place(self) -> str:
        """Its town, or else the settlement that it most likely belongs to."""
        if self.town:
            return self.town
        places = self.gazetteer.settlements
        places = places[places["is_district"] == 0]
        shares = gaps_from(self.middle, places) / places["reach"]
        return self.gazetteer.texts[places["name"][shares.argmin()]] if (shares < 2).any() else ""

    def _door(self, house: np.ndarray) -> np.ndarray:
        """Its position, moved until its own street is the nearest, which routes will join."""
        at = degrees_of(house)
        near = self.gazetteer.stretches.near(at, _NEIGHBOURHOOD)
        is_own = np.isin(near["street"], self.stretches["street"])
        if is_own.all() or not is_own.any():
            return at
        tails = metres_from(at, degrees_of(near))
        spans = metres_from(at, degrees_of(near, "to_")) - tails

        def offsets(point: np.ndarray) -> np.ndarray:
            shares = ((point - tails) * spans).sum(axis=1) / (spans**2).sum(axis=1).clip(1e-9)
            return np.asarray(tails + shares.clip(0, 1)[:, None] * spans - point)

        own = offsets(np.zeros(2))[is_own]
        kerb = own[np.hypot(*own.T).argmin()]
        for shift in _SHIFTS:
            point = kerb * min(1, shift / max(1e-9, float(np.hypot(*kerb))))
            gaps = np.hypot(*offsets(point).T)
            if gaps[is_own].min() + _CLEARLY <= gaps[~is_own].min():
                return np.asarray(at + point / plane_scale(at))
        return at


def streets_called(gazetteer: Gazetteer, names: tuple[int, ...]) -> list[Street]:
    """The streets with these spellings of one name: one for each town and each far piece."""
    houses, stretches = gazetteer.houses.on(names), gazetteer.stretches.on(names)
    points = np.concatenate([degrees_of(houses), degrees_of(stretches)])
    pieces = _pieces(points, _GAP)
    streets = []
    for piece in range(pieces.max() + 1):
        here, course = (
            houses[pieces[: len(houses)] == piece],
            stretches[pieces[len(houses) :] == piece],
        )
        name = gazetteer.texts[np.bincount((here if len(here) else course)["street"]).argmax()]
        streets += [Street(gazetteer, name, part, course) for part in _by_town(gazetteer, here)]
    return streets


def sites_of(houses: np.ndarray) -> list[np.ndarray]:
    """The middle one of each group of near points: a building and its shops share an address."""
    if len(houses) < 2:
        return list(houses)
    pieces = _pieces(degrees_of(houses), _ONE_SITE)
    groups = (houses[pieces == piece] for piece in range(pieces.max() + 1))
    return [group[_central(degrees_of(group))] for group in groups]


def _names_building(number: str, after: str, known: str) -> bool:
    """Whether a `known` house number goes on with a word, as the typed one does `after` it."""
    if not re.search(r"[^\W\d_]{3}", known):
        return False
    texts = (" ".join(words_in(text)) for text in (number, after, known))
    ours, rest, theirs = (re.findall(r"\d+|[^\d ]+", text) for text in texts)
    return len(theirs) > len(ours) and (ours + rest)[: len(theirs)] == theirs


def _central(degrees: np.ndarray) -> int:
    return int(np.hypot(*metres_from(degrees.mean(axis=0), degrees).T).argmin())


def _pieces(degrees: np.ndarray, gap: float) -> np.ndarray:
    """[point] the number of its group, within which no step is longer than the gap."""
    metres = metres_from(degrees[0], degrees)
    cells, cell_of = np.unique(metres // (gap / _CELLS), axis=0, return_inverse=True)
    pairs = KDTree(cells).query_pairs(_CELLS, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(cells), len(cells)))
    return np.asarray(connected_components(links, directed=False)[1][cell_of.ravel()])


def _by_town(gazetteer: Gazetteer, houses: np.ndarray) -> list[np.ndarray]:
    """A road may keep its name into the next town, where its numbers begin again."""
    named = houses[houses["town"] > 0]
    keys = {town: town_key(gazetteer.texts[town]) for town in np.unique(named["town"]).tolist()}
    if len(set(keys.values())) < 2:
        return [houses]
    nearest = named["town"][KDTree(degrees_of(named)).query(degrees_of(houses))[1]]
    towns = np.array([keys[town] for town in np.where(houses["town"], houses["town"], nearest)])
    return [houses[towns == town] for town in np.unique(towns)]
