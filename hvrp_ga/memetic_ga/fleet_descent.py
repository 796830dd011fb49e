"""A descent over fleet mixes, for rich problems: which vehicles work, and whether with breaks.

Annealing seldom saves a vehicle or a break, as neither pays until its last store has gone. So each
neighbouring fleet that looks cheaper is imposed on the incumbent for one short run.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from hvrp_ga.memetic_ga.annealing_start import Start, day_loads, fleet_of, needed_load, takes_breaks
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

LEAST_SPARE_LOAD, UNTRIED_SPARE_LOAD = 1.02, 1.04  # capacity over demand
SKETCH_EXCESS = 0.35  # the share of a first plan's driving that a long run saves
MOST_EXPANDED, MOST_ESTIMATED = 30, 1000  # fleets, in a search by estimates alone
AMPLE_HOURS = 1.05  # with so many hours before any break, no breaks are tried
LEAST_HOURS = 0.98  # hours on duty, over the incumbent's hours of work
_EXCHANGES = (1, 1), (2, 1), (1, 2), (3, 1), (1, 3)  # vehicles given up, and hired
ESTIMATE_MARGIN = 0.002  # a fleet that is estimated dearer by this share is tried too


class Staffing(NamedTuple):
    fleet: tuple[int, ...]  # [vehicle type] how many
    breaks: bool  # whether days may be so long that they need the break


class FleetDescent:
    """Proposes each staffing once, the one that looks cheapest first."""

    def __init__(self, a: Arrays) -> None:
        assert a.rules is not None
        self._a, self._shifts = a, a.rules.shifts
        self._has_breaks = bool(self._shifts["break_hours"].any())
        self._tried: set[Staffing] = set()

    def next_start(self, tours: Sequence[Tour], heat: float) -> Start | None:
        """The feasible plan `tours` on the most promising staffing that has not been tried."""
        if not tours:
            return None
        a, used = self._a, fleet_of(self._a, tours)
        work = _Workload(a, self._shifts, tours)
        resting = sum(takes_breaks([tour]) for tour in tours)
        bar = (1 + ESTIMATE_MARGIN) * work.cost(used, resting)
        present = Staffing(tuple(used.tolist()), takes_breaks(tours))
        options = []
        for fleet in _neighbours(used, a.kinds["available"]):
            if (breaks := work.breaks_needed(fleet, LEAST_SPARE_LOAD, LEAST_HOURS)) is None:
                continue
            # A fleet that barely does without breaks is tried with them too.
            is_close = self._has_breaks and work.breaks_needed(fleet, 0, AMPLE_HOURS) != 0
            for allowed in (True,) if breaks else (False, True)[: 1 + is_close]:
                staffing = Staffing(tuple(fleet.tolist()), allowed)
                cost = work.cost(fleet, max(breaks, allowed))
                if cost <= bar and staffing != present and staffing not in self._tried:
                    options.append((cost, staffing))
        if not options:
            return None
        self._tried.add(chosen := min(options)[1])
        return on_fleet(a, tours, chosen.fleet, heat)._replace(breaks=chosen.breaks)


def on_estimated_fleet(a: Arrays, tours: Sequence[Tour], heat: float) -> Start:
    """A rough plan on the fleet that a best-first search by estimates alone finds cheapest.

    That fleet has room to spare, and needs no more breaks than the plan's own would.
    """
    assert a.rules is not None
    work, fleet = _Workload(a, a.rules.shifts, tours), fleet_of(a, tours)
    work.shorten_driving(SKETCH_EXCESS)
    breaks = work.breaks_needed(fleet, 0, 1.0) or 0

    def cost(fleet: np.ndarray) -> float:
        needed = work.breaks_needed(fleet, UNTRIED_SPARE_LOAD, 1.0)
        return math.inf if needed is None or needed > breaks else work.cost(fleet, needed)

    costs = {tuple(fleet.tolist()): cost(fleet)}
    expanded: set[tuple[int, ...]] = set()
    while len(expanded) < MOST_EXPANDED and (waiting := [f for f in costs if f not in expanded]):
        expanded.add(cheapest := min(waiting, key=costs.__getitem__))
        for near in _neighbours(np.array(cheapest), a.kinds["available"]):
            if len(costs) < MOST_ESTIMATED and (key := tuple(near.tolist())) not in costs:
                costs[key] = cost(near)
    return on_fleet(a, tours, min(costs, key=costs.__getitem__), heat)._replace(breaks=breaks > 0)


def on_fleet(a: Arrays, tours: Sequence[Tour], fleet: Sequence[int], heat: float) -> Start:
    """A start on these vehicles. Of a type with too many, the shortest tours go to the others."""
    free, kept, dropped = list(fleet), [], []
    for tour in sorted(tours, key=lambda tour: -len(tour.stores)):
        if free[tour.kind]:
            free[tour.kind] -= 1
            kept.append(tour)
        else:
            dropped.append(tour)
    hired = [kind for kind, count in enumerate(free) for _ in range(count)]
    kept += [Tour(kind, tour.nodes) for kind, tour in zip(hired, dropped, strict=False)]
    return Start(kept, heat, np.array(fleet))


def _neighbours(used: np.ndarray, available: np.ndarray) -> Iterator[np.ndarray]:
    """The same fleet, one vehicle fewer or more, and a few exchanged for another type."""
    one = np.eye(len(used), dtype=int)
    changes = [0 * used, *one, *-one]
    for lost, hired in permutations(range(len(used)), 2):
        if used[lost]:
            changes += [more * one[hired] - less * one[lost] for less, more in _EXCHANGES]
    fleets = (used + change for change in changes)
    return (
        fleet for fleet in fleets if fleet.any() and ((fleet >= 0) & (fleet <= available)).all()
    )


def _servable_shares(a: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """[vehicle type] the shares of all demand, and of all service hours, that it may take."""
    assert a.rules is not None
    fits = (a.rules.sizes[None] <= a.rules.limits[:, None]).all(axis=2)
    barred = ~(fits & a.rules.allowed & (a.nodes["demand"] <= a.kinds["capacity"][:, None]))
    demand, service = a.nodes["demand"], a.nodes["service"]
    return 1 - barred @ demand / (demand.sum() or 1), 1 - barred @ service / (service.sum() or 1)


class _Workload:
    """A plan's load, km and hours, from which other fleets are estimated, as if shared evenly."""

    def __init__(self, a: Arrays, shifts: np.ndarray, tours: Sequence[Tour]) -> None:
        self._kinds, self._shifts, self._loads = a.kinds, shifts, day_loads(a)
        self._load, self._km, self._driving, self._hours = needed_load(a, tours), 0.0, 0.0, 0.0
        self._load_shares, self._hour_shares = _servable_shares(a)
        self._service = a.nodes["service"][[node for tour in tours for node in tour.stores]].sum()
        self._aboard = self._load / 2 / (sum(1 + tour.nodes.count(0) for tour in tours) or 1)
        for tour in tours:
            shift = shifts[tour.kind]
            ring = np.array([0, *tour.nodes, 0])
            ring[ring == 0] = shift["home"]
            driving = a.span[ring[:-1], ring[1:]].sum() * a.kinds[tour.kind]["pace"]
            self._km += a.km[ring[:-1], ring[1:]].sum()
            self._driving += driving
            self._hours += driving + a.nodes["service"][list(tour.stores)].sum()
            self._hours += shift["reload_time"] * tour.nodes.count(0)

    def shorten_driving(self, share: float) -> None:
        self._hours -= share * self._driving
        self._km, self._driving = (1 - share) * self._km, (1 - share) * self._driving

    def breaks_needed(self, fleet: np.ndarray, spare_load: float, hours: float) -> int | None:
        """How many of the fleet's days need a break; None if it cannot do the work.

        It must hold `spare_load` times the load, and have `hours` times the hours of work.
        """
        room, shares = fleet * self._loads, self._load_shares
        room = np.where(shares < 1, np.minimum(room, shares * self._load), room)
        if room.sum() < spare_load * self._load:
            return None
        without_break, with_break = self._working_hours(fleet)
        if (missing := hours * self._hours - without_break.sum()) <= 0:
            return 0
        gains = np.sort(np.maximum(0.0, with_break - without_break))[::-1].cumsum()
        return int(np.searchsorted(gains, missing)) + 1 if gains[-1] >= missing else None

    def _working_hours(self, fleet: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[vehicle] the most hours that it can work without the break, and with it."""
        shifts, shares = np.repeat(self._shifts, fleet), self._hour_shares
        longest = np.minimum(shifts["max_hours"], shifts["ends_by"] - shifts["leaves_from"])
        # A type that may serve few stores can take no more than their hours off the others.
        most = np.where(shares < 1, shares * self._hours / np.maximum(fleet, 1), np.inf)
        longest = np.minimum(longest, np.repeat(most, fleet))
        stint = np.full(len(shifts), np.inf)  # the hours of work that hold the longest driving
        if self._driving:
            stint = shifts["max_driving"] * (self._hours / self._driving)
        most = np.where(shifts["break_hours"] > 0, 2 * stint + shifts["break_hours"], stint)
        longest = np.minimum(longest, most)
        short = np.minimum(longest, np.minimum(shifts["break_by"], stint))
        return short, longest - shifts["break_hours"]

    def cost(self, fleet: np.ndarray, breaks: int) -> float:
        kinds, shifts = self._kinds, self._shifts
        running = kinds["per_km"] * self._km + kinds["per_hour"] * self._driving
        running += shifts["duty_cost"] * (self._hours + breaks * shifts["break_hours"])
        running += kinds["per_service_hour"] * self._service
        running += self._aboard * (kinds["per_load_km"] * self._km + kinds["door"] * self._service)
        overtime = np.maximum(0.0, self._hours - fleet.sum() * shifts["overtime_after"])
        running += shifts["overtime_cost"] * overtime
        return float(fleet @ kinds["fixed"] + fleet @ running / fleet.sum())
