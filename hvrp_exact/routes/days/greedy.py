"""A first plan, for when no search gives one. It proves nothing, and the hub checks it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.rules import NO_STEP, NOWHERE
from instances.problem.plan import NO_BREAK, Tour

_FIRST_TRIES = 8  # departures, for a trip that finds no store
_MARGIN = 1e-9  # it keeps clear of the tolerance


def greedy_days(a: Arrays, deadline: Deadline) -> list[Tour]:
    """Add the nearest-neighbour day that serves most stores for its fixed cost, while there is one.

    Stores that may be skipped come last.
    """
    assert a.rules is not None
    tours: list[Tour] = []
    free, optional = a.kinds["available"].copy(), np.isfinite(a.rules.orders["skip_cost"])
    waiting = np.arange(1, len(a.nodes))
    while len(waiting) and not deadline.passed:
        needed = waiting[~optional[waiting]]
        stores = needed if len(needed) else waiting
        days = [_Driver(a, kind).day(stores, deadline) for kind in np.flatnonzero(free).tolist()]
        if not (days := [day for day in days if day.nodes]):
            break
        tours.append(max(days, key=lambda d: len(d.stores) / (1 + a.kinds[d.kind]["fixed"])))
        waiting = waiting[~np.isin(waiting, tours[-1].nodes)]
        free[tours[-1].kind] -= 1
    return tours


@dataclass(frozen=True)
class _Path:
    """It can always go straight to its end. Its break is taken once the hour for it has come."""

    clock: float
    nodes: tuple[int, ...] = ()
    departs: tuple[float, ...] = ()
    pause: int = NO_BREAK
    km: float = 0.0


class _Driver:
    def __init__(self, a: Arrays, kind: int) -> None:
        assert a.rules is not None
        self._a, self._rules, self._kind = a, a.rules, kind
        self._shift, self._pace = a.rules.shifts[kind], a.kinds[kind]["pace"]

    def day(self, waiting: np.ndarray, deadline: Deadline) -> Tour:
        shift = self._shift
        waiting = waiting[self._rules.allowed[self._kind, waiting]]
        day = ready = _Path(float(shift["leaves_from"]))
        while len(waiting) and (longer := self._with_trip(ready, waiting, deadline)):
            day, leg = longer, (longer.nodes[-1], shift["home"])
            back = day.clock + self._a.span[leg] * self._pace
            if len(day.departs) == shift["max_trips"] or not back < shift["reloads_by"]:
                break
            waiting = waiting[~np.isin(waiting, day.nodes)]
            clock, km = back + shift["reload_time"], day.km + self._a.km[leg]
            ready = replace(day, clock=float(clock), nodes=(*day.nodes, 0), km=km)
        return Tour(self._kind, day.nodes, day.departs, day.pause)

    def _with_trip(self, path: _Path, waiting: np.ndarray, deadline: Deadline) -> _Path | None:
        """It leaves once an order is ready or, given a choice, in time for the first store."""
        step, released = self._rules.step, self._rules.orders["released"][waiting]
        times = np.maximum(released, path.clock)
        if step != NO_STEP:
            hours = self._a.span[self._shift["home"], waiting] * self._pace
            times = np.maximum(times, self._a.nodes["ready"][waiting] - hours - step)
            times = step * np.ceil(times / step) if step else times
        choices = np.unique(times)
        for time in choices[:: math.ceil(len(choices) / _FIRST_TRIES)].tolist():
            leaving = replace(path, clock=time, departs=(*path.departs, time))
            longer = self._trip(
                leaving, waiting[released <= time], times == time, waiting, deadline
            )
            if longer is not leaving:
                return longer
        return None

    def _trip(
        self,
        path: _Path,
        stores: np.ndarray,
        is_due: np.ndarray,
        waiting: np.ndarray,
        deadline: Deadline,
    ) -> _Path:
        a, rules, shift = self._a, self._rules, self._shift
        loads = np.column_stack([a.nodes["demand"][stores], rules.sizes[stores]])
        room = np.append(a.kinds[self._kind]["capacity"], rules.limits[self._kind])
        here, is_open = shift["home"], np.isin(stores, waiting[is_due])
        unseen = np.ones(len(stores), dtype=bool)
        while np.count_nonzero(path.nodes) < shift["max_stops"] and not deadline.passed:
            is_open &= (loads <= room).all(axis=1)
            done, rests = self._done(path, here, stores)
            done[~is_open] = np.inf
            if not len(done) or done[best := done.argmin()] == np.inf:
                break
            km, here = path.km + a.km[here, stores[best]], int(stores[best])
            pause = len(path.nodes) if rests[best] else path.pause
            path = _Path(float(done[best]), (*path.nodes, here), path.departs, pause, km)
            room, unseen[best] = room - loads[best], False
            is_open = unseen.copy()
        return path

    def _done(self, path: _Path, here: int, stores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """When each store would be left, or infinity; and whether that is after the break."""
        a, shift, first = self._a, self._shift, path.departs[0]
        start = self._starts(path.clock + a.span[here, stores] * self._pace, stores)
        done = start + a.nodes["service"][stores]
        is_due = shift["break_hours"] > 0 and path.pause == NO_BREAK
        rests = is_due & (done >= first + shift["break_from"])
        is_valid = (start <= a.nodes["deadline"][stores] - _MARGIN / 2) & (start < np.inf)
        is_valid &= (
            self._ages(path, np.where(is_valid, start, 0.0), stores) < self._rules.shelf_life
        )
        km, hours = np.zeros((2, len(stores)))
        if shift["end"] != NOWHERE:
            km, hours = a.km[stores, shift["end"]], a.span[stores, shift["end"]] * self._pace
        if is_due:
            is_valid &= np.where(rests, done, done + hours) < first + shift["break_by"]
        done = done + rests * shift["break_hours"]
        is_valid &= done + hours < min(shift["ends_by"], first + shift["max_hours"])
        is_valid &= path.km + a.km[here, stores] + km < shift["max_km"]
        return np.where(is_valid, done, np.inf), rests

    def _starts(self, arrivals: np.ndarray, stores: np.ndarray) -> np.ndarray:
        start, orders = np.maximum(arrivals, self._a.nodes["ready"][stores]), self._rules.orders
        index, end = orders["first_period"][stores], orders["end_period"][stores]
        while len(shut := np.flatnonzero(index < end)):
            period, time = self._rules.periods[index[shut]], start[shut]
            is_inside = (period["start"] < time) & (time < period["end"])
            start[shut], index = np.where(is_inside, period["end"], time), index + 1
        return start

    def _ages(self, path: _Path, start: np.ndarray, stores: np.ndarray) -> np.ndarray:
        left, released = path.departs[-1], self._rules.orders["released"][stores]
        aboard = self._shift["decay_factor"] * (start - left)
        if self._rules.ages_from_departure:
            return aboard
        return aboard + left - np.where(np.isfinite(released), released, self._shift["opens"])
