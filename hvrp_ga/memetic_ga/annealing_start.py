"""The initial plan of an annealing run, and the fleet that the run is limited to.

A high temperature drives a plan to larger vehicles, and it seldom returns to small ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import Arrays
from instances.problem.plan import NO_BREAK, Tour


class Start(NamedTuple):
    tours: Sequence[Tour]  # they may miss stores or break rules
    heat: float
    fleet: np.ndarray | None = None  # [vehicle type] the most that it may use while it is hot
    breaks: bool = True  # if not, its days are kept too short for a break while it is hot


def fleet_of(a: Arrays, tours: Sequence[Tour]) -> np.ndarray:
    """[vehicle type] how many the tours use."""
    return np.bincount(np.array([tour.kind for tour in tours], int), minlength=len(a.kinds))


def day_loads(a: Arrays) -> np.ndarray:
    """[vehicle type] the most that it carries in all its trips."""
    trips = 1 if a.rules is None else a.rules.shifts["max_trips"]
    loads: np.ndarray = a.kinds["capacity"] * trips
    return loads


def needed_load(a: Arrays, tours: Sequence[Tour]) -> float:
    """The demand to carry: of all stores, or in a rich problem of those on these tours."""
    served = slice(None) if a.rules is None else [node for tour in tours for node in tour.stores]
    return float(a.nodes["demand"][served].sum())


def on_its_fleet(a: Arrays, tours: Sequence[Tour], heat: float) -> Start:
    """A start that may use no more vehicles of any type than these tours do."""
    return Start(tours, heat, fleet_of(a, tours))


def takes_breaks(tours: Sequence[Tour]) -> bool:
    return any(tour.break_after != NO_BREAK for tour in tours)


def as_staffed(a: Arrays, tours: Sequence[Tour], heat: float) -> Start:
    """A start on the fleet of this feasible plan, and without breaks if the plan has none."""
    return Start(tours, heat, fleet_of(a, tours), takes_breaks(tours))


def on_no_larger(a: Arrays, tours: Sequence[Tour], heat: float) -> Start:
    """A start that may take more vehicles only if they are as small as its smallest."""
    fleet, capacity = fleet_of(a, tours), a.kinds["capacity"]
    is_small = capacity <= capacity[fleet > 0].min(initial=np.inf)
    return Start(tours, heat, np.where(is_small, a.kinds["available"], fleet))
