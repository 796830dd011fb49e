"""Pricing days on the time grid: every round finishes, and every full round gives a bound.

Partial pricing keeps to the likely legs and to the classes of days that have lately been of use.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.master_rows import AT_MOST, DayRow, Duals, Row
from hvrp_exact.routes.pricers.ladder import Rung
from hvrp_exact.routes.pricers.workspace import PricingResult
from hvrp_exact.routes.rich.skip_columns import earnings_of, priced_skips
from hvrp_exact.routes.rich.vehicle_network import likely_legs
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.single_trips.trip_filler import FilledTrips, fill_trips
from hvrp_exact.routes.single_trips.trip_grid import TripGrid
from hvrp_exact.routes.time_grid.day_filler import DayFiller, FilledDays
from hvrp_exact.routes.time_grid.leg_prices import NgLegs, reduced_legs
from instances.compiled.deadline import Deadline

_TRACED = 30  # days from each table
_FEWEST_COLUMNS = 70  # that a round may add; with more stores, one for each
_TOLL = 0.01  # of the best day's reduced cost, on a store for each new day that visits it
_NEARLY = 0.02  # of a store's usual price: a day with no more reduced cost steadies the prices
_LIKELY_LEGS = 12  # from each store at first; those of the days found are added
_FULL_SHARE = 0.5  # times the work of partial rounds goes into full ones

_Fill = Callable[[Any], FilledDays | FilledTrips | None]
"""Fills the table of one class of days. None at the deadline, or if a cost is not finite."""


@dataclass
class PartialPricing:
    """The legs and classes of one thread's partial rounds on a rung, and when a full one is due."""

    likely: list[np.ndarray]  # [vehicle type][from, to]
    idle: set[object] = field(default_factory=set)  # classes whose last table had no day to offer
    credit: float = 0.0  # the work that the next full round has earned
    full_work: float = 0.0  # of the last one


class TimeGridWorkspace:
    """One thread's buffers, and the state of its partial pricing on each rung."""

    def __init__(self, skips: RouteSet) -> None:
        self.filler, self._skips = DayFiller(), skips
        self._partial: dict[Rung, PartialPricing] = {}

    def pricer(self, rung: Rung, allowed: np.ndarray, memory: NgSets) -> "TimeGridPricer":
        if rung not in self._partial:
            likely = [likely_legs(grid.network, _LIKELY_LEGS) for grid in rung.grids]
            self._partial[rung] = PartialPricing(likely)
        pricer = SingleTripPricer if isinstance(rung.grids[0], TripGrid) else TimeGridPricer
        return pricer(self.filler, self._partial[rung], rung.grids, self._skips, allowed, memory)


@dataclass
class TimeGridPricer:
    """Prices on `DayGrid`s. Its days have the grid's costs, too low for any finer relaxation."""

    filler: DayFiller
    partial: PartialPricing
    grids: Sequence[Any]  # [vehicle type]
    skips: RouteSet
    allowed: np.ndarray
    memory: NgSets
    _given: set[tuple[int, bytes]] = field(default_factory=set)
    gave_up = False

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        partial, before = self.partial, self.filler.work
        is_full = force_exact or partial.credit >= partial.full_work
        skips, costs = priced_skips(self.skips, self.allowed, duals)
        parts, seen = [replace(skips, costs=costs)[~(costs >= 0)]], np.zeros(self.allowed.shape[:2])
        seen[parts[0].kinds, parts[0].nodes[:, 0]] = parts[0].costs
        for kind in range(len(self.grids)):
            for rests in (False, True) if self.allowed[kind, 0].any() else ():
                if not any(_bars(row, kind, rests) for row in duals.rows):
                    parts += self._price_classes(kind, rests, duals, is_full, seen[kind], deadline)
        if deadline.passed:
            return None
        work = self.filler.work - before
        partial.credit = 0.0 if is_full else partial.credit + _FULL_SHARE * work
        partial.full_work = work if is_full else partial.full_work
        days = self._best_new(RouteSet.joined(*parts), max(_FEWEST_COLUMNS, len(duals.stores)))
        days = replace(days, costs=days.costs + earnings_of(days, duals))
        return PricingResult(days, seen if is_full else np.full(seen.shape, -np.inf), seen, is_full)

    def _price_classes(
        self,
        kind: int,
        rests: bool,
        duals: Duals,
        is_full: bool,
        least: np.ndarray,
        deadline: Deadline,
    ) -> list[RouteSet]:
        """Price a type's days with the break, or those without. Lower `least`, and return some."""
        grid, partial, parts = self.grids[kind], self.partial, list[RouteSet]()
        classes = self._classes(grid, rests, duals)
        if not (classes := [each for each in classes if is_full or each not in partial.idle]):
            return parts
        costs = reduced_legs(grid.network, kind, rests, duals, self.allowed[kind])
        if not is_full:
            costs[:-1, :-1][~partial.likely[kind]] = np.inf
        if not (costs > -np.inf).all():
            least[:] = -np.inf
            return parts
        room = _NEARLY * abs(duals.stores).mean()
        fill = self._filler_for(grid, costs, room, is_full, deadline)
        for each in classes:
            if (filled := fill(each)) is None:
                least[:] = -np.inf
                break
            np.minimum(least, filled.least, out=least)
            parts.append(days := _cheap_days(filled, kind, room, self._traced))
            partial.likely[kind][days.legs()] = True
            (partial.idle.discard if len(days) else partial.idle.add)(each)
        return parts

    def _classes(self, grid: Any, rests: bool, duals: Duals) -> list[Any]:
        return [each for each in grid.classes if each.rests == rests]

    def _filler_for(
        self, grid: Any, costs: np.ndarray, room: float, is_full: bool, deadline: Deadline
    ) -> _Fill:
        legs = self._ng_legs.legs_under(grid.network, costs)
        return lambda days: self.filler.fill(grid.network, days, legs, deadline)

    @property
    def _traced(self) -> int:
        return _TRACED

    @cached_property
    def _ng_legs(self) -> NgLegs:
        return NgLegs.of(self.memory, self.grids[0].resolution.bits)

    def _best_new(self, days: RouteSet, count: int) -> RouteSet:
        """The cheapest days, less those with no negative reduced cost that were given before."""
        days = days[np.argsort(days.costs, kind="stable")]
        rows = zip(days.kinds.tolist(), days.nodes, strict=True)
        keys = [(kind, nodes[nodes > 0].tobytes()) for kind, nodes in rows]
        is_new = np.array([key not in self._given for key in keys], dtype=bool)
        self._given.update(keys)
        return days[np.flatnonzero((days.costs < 0) | is_new)[:count]]


class SingleTripPricer(TimeGridPricer):
    """Prices on `TripGrid`s. These ignore the break, so each is the one class of its type."""

    def _classes(self, grid: Any, rests: bool, duals: Duals) -> list[Any]:
        assert not any(isinstance(row, DayRow) and row.rests is not None for row in duals.rows)
        return [] if rests else [grid]

    def _filler_for(
        self, grid: Any, costs: np.ndarray, room: float, is_full: bool, deadline: Deadline
    ) -> _Fill:
        return lambda trips: fill_trips(self.filler, trips, costs, room, not is_full, deadline)

    @property
    def _traced(self) -> int:
        """More days from each table, as a type has only one."""
        return max(_TRACED, self.allowed.shape[1] // 4)


def _cheap_days(filled: FilledDays | FilledTrips, kind: int, room: float, count: int) -> RouteSet:
    """Up to `count` different days whose reduced costs are below `room`."""
    firsts = np.argsort(filled.least, kind="stable")[: (filled.least < room / 2).sum()]
    if not len(firsts):
        return RouteSet.of_days([])
    days = filled.days(kind, np.resize(firsts, count), _TOLL * (room - filled.least.min()))
    return days[days.costs < room].distinct_days()


def _bars(row: Row, kind: int, rests: bool) -> bool:
    """Whether the row is a branch that allows the type no day with the break, or none without."""
    if not isinstance(row, DayRow) or row.sense != AT_MOST or row.limit or row.per_day != 1:
        return False
    return bool(row.rests is rests and row.weights[kind] > 0)
