"""What the two sources of roads have in common."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from instances.fields.fleet import VehicleType
from instances.fields.roads import Leg

Progress = Callable[[str, float | None], None]
"""Is told what is being done, and the share of that which is done, if it is known."""

NEAR = 250.0
"""Metres from a road, up to which a place counts as lying on it."""
NOTICED = 50.0
"""A place that joins the roads so much further away than its nearest road is named."""
CREDIT = "© OpenStreetMap contributors"
_LINES_KEPT = 50_000

log = logging.getLogger("hvrp.roads")


def quiet(what: str, share: float | None) -> None:
    """The `Progress` that shows nothing."""


class Survey(NamedTuple):
    """The best routes between places, from where each of them joins a road."""

    table: np.ndarray
    """[from, to, metres or seconds]; infinite where no road leads."""
    gaps: np.ndarray
    """Metres from each place to where it joins."""
    nearest: np.ndarray
    """Metres to its nearest road, even if that leads nowhere."""
    outside: np.ndarray
    """Whether it is known to lie outside the map."""
    roads: "Drawn"
    timed: np.ndarray
    """[from, to] whether the route takes a road that is open only at certain hours."""
    at_street: np.ndarray
    """Whether a place is served from the street, as some types cannot enter the yard beside it."""


def reach(nearest: np.ndarray) -> np.ndarray:
    """Metres that a place may go to a connected road; beyond that, it lies on an island.

    Far from every road, a scrap of one that is a little nearer makes no island.
    """
    return np.maximum(2 * NEAR, 2 * nearest)


class Drawn(ABC):
    """The `Roads` of a hashable source that can measure and trace legs."""

    credit: str

    @property
    @abstractmethod
    def source(self) -> str: ...

    @abstractmethod
    def streets(self) -> dict[str, list[np.ndarray]]: ...

    @abstractmethod
    def for_type(self, vehicle: VehicleType) -> "Drawn": ...

    @abstractmethod
    def beside(self, cars: Survey, points: np.ndarray, progress: Progress) -> Survey:
        """The survey of a type's own roads, to the places at which `cars` stop."""

    @abstractmethod
    def trace(self, legs: list[Leg]) -> Iterator[tuple[Leg, np.ndarray | None]]:
        """The legs in any order, each with its line from road to road, if it has one."""

    def after(self, surveys: list[Survey]) -> "Drawn":
        """The source as it was when it gave these tables."""
        return self

    def lines(self, legs: Sequence[Leg]) -> list[np.ndarray | None]:
        known = _lines_of(self)
        if len(known) > _LINES_KEPT:
            _lines_of.cache_clear()
        wanted = [((a[0], a[1]), (b[0], b[1])) for a, b in legs]
        try:
            if missing := [leg for leg in dict.fromkeys(wanted) if leg not in known]:
                for leg, line in self.trace(missing):
                    known[leg] = None if line is None else np.vstack([leg[0], line, leg[1]])
        except Exception as error:  # a plan is worth more than its picture
            log.warning("Legs are drawn as straight lines: %s", error)
        return [known.get(leg) for leg in wanted]


@lru_cache(maxsize=16)
def _lines_of(source: Drawn) -> dict[Leg, np.ndarray | None]:
    return {}
