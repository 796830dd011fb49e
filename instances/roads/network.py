"""What the two sources of roads have in common."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from instances.fields.roads import Leg, Roads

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
    roads: Roads


def reach(nearest: np.ndarray) -> np.ndarray:
    """Metres that a place may go to a connected road; beyond that, it lies on an island.

    Far from every road, a scrap of one that is a little nearer makes no island.
    """
    return np.maximum(2 * NEAR, 2 * nearest)


class Drawn(ABC):
    """`Roads.lines`, for a hashable source that can trace legs."""

    @abstractmethod
    def trace(self, legs: list[Leg]) -> Iterator[tuple[Leg, np.ndarray | None]]:
        """The legs in any order, each with its line from road to road, if it has one."""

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


@lru_cache(maxsize=4)
def _lines_of(source: Drawn) -> dict[Leg, np.ndarray | None]:
    return {}
