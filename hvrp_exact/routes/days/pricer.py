"""Pricing days: heuristic runs find routes, and exact ones prove that none is much better."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hvrp_exact.routes.days.departures import for_listing
from hvrp_exact.routes.days.forward import Task
from hvrp_exact.routes.days.labeller import Labeller, Labelling, Mode
from hvrp_exact.routes.days.space import Days
from hvrp_exact.routes.days.state import Way
from hvrp_exact.routes.days.table import Prices
from hvrp_exact.routes.days.timing import best_timed
from hvrp_exact.routes.labelling.state import Memory
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.pricers.bench import Found
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

CANDIDATES = 1000
BEAM = Mode(greed=0.2, slots=24, bands=4, beam=True)
EXACT_GREED = 0.3
EXACT_SHARE = 0.7  # times the work of tables and heuristic runs goes into exact ones
_LEAST_WORK = 2e6
_DEPTHS = (0.0, 0.15, 0.4, 0.7)  # thresholds to fall back on, as shares of the table's least


@dataclass
class _Account:
    """Of one type's work."""

    exact: float = 0.0  # what its last exact run took, or would have
    credit: float = 0.0


class DayBench:
    """The buffers of one thread."""

    def __init__(self, days: Days, limits: Limits) -> None:
        self.days, self.limits, self.labeller = days, limits, Labeller(limits.day_labels)
        self.values = np.empty(max(math.prod(grid.shape) for grid in days.grids), np.float32)
        self.accounts, self.table_work = [_Account() for _ in days.ways], 0.0

    @property
    def work(self) -> float:
        return self.table_work + self.labeller.work


@dataclass
class DayPricer:
    """Prices all days over the `allowed` legs, and the skipping of stores."""

    bench: DayBench
    allowed: np.ndarray
    memory: Memory
    most_work: float = math.inf
    guesses: bool = False  # take a heuristic run for an exact one, which then bounds nothing
    gave_up: bool = field(default=False, init=False)
    capped: bool = field(default=False, init=False)  # whether it ran out of labels

    @classmethod
    def on(cls, days: Days, limits: Limits) -> "DayPricer":
        """For all the legs, with buffers of its own."""
        return cls(DayBench(days, limits), days.open_legs, days.memory)

    @property
    def exact_work(self) -> float:
        """Of the dearest type's last exact run."""
        return max(account.exact for account in self.bench.accounts)

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        """Heuristic runs, unless exact ones are asked for or cheap enough."""
        skips, costs = self._skips(duals)
        parts, least, complete = [skips[costs < 0]], np.zeros(self.allowed.shape[:2]), True
        least[skips.kinds, skips.nodes[:, 0]] = np.minimum(costs, 0.0)
        seen = least.copy()
        for kind, task in self._tasks(duals, deadline):
            found = task and self._price_type(kind, task, insist and not self.guesses, deadline)
            if not found:
                return None
            parts.append(found.routes)
            least[kind], seen[kind] = found.seen if self.guesses else found.least, found.seen
            complete &= found.complete or self.guesses
        routes = RouteSet.joined(*parts)
        self.gave_up = insist and not complete and not len(routes)
        return Found(routes, least, seen, complete)

    def screen(
        self,
        duals: Duals,
        below: float,
        most_paths: int,
        most_work: float,
        deadline: Deadline,
        *,
        strictly: bool = False,
    ) -> tuple[np.ndarray, RouteSet | None]:
        """The legs as they are, and the cheapest day of each set below a reduced cost, if few."""
        skips, costs = self._skips(duals)
        parts = [skips[~(costs >= below)]]
        for kind, task in self._tasks(duals, deadline) if most_paths else ():
            mode = Mode(below, listing=True, strictly=strictly)
            routes = task and self._list(kind, task, mode, most_paths, most_work, deadline)
            if routes is None:
                return self.allowed, None
            parts.append(routes)
        return self.allowed, RouteSet.joined(*parts) if most_paths else None

    def _skips(self, duals: Duals) -> tuple[RouteSet, np.ndarray]:
        """Those that are allowed, and their reduced costs."""
        skips = self.bench.days.skips
        kinds, stores = skips.kinds, skips.nodes[:, 0]
        skips = skips[self.allowed[kinds, 0, stores] & self.allowed[kinds, stores, 0]]
        return skips, reduced_costs(skips, duals, len(self.allowed)) if len(skips) else skips.costs

    def _tasks(self, duals: Duals, deadline: Deadline) -> Iterator[tuple[int, Task | None]]:
        """For each type that can leave its depot; None at the deadline."""
        bench, days, cuts = self.bench, self.bench.days, duals.subsets()
        for kind, (w, grid) in enumerate(zip(days.ways, days.grids, strict=True)):
            if self.allowed[kind, 0].any():
                prices = _prices(w, np.where(self.allowed[kind], -duals.earnings(kind), np.inf))
                table = grid.fill(w, prices, bench.values, deadline)
                bench.table_work += grid.work
                yield (
                    kind,
                    table and Task(w, days.departures[kind], prices, table, self.memory, cuts),
                )

    def _price_type(self, kind: int, task: Task, insist: bool, deadline: Deadline) -> Found | None:
        account, label = self.bench.accounts[kind], self.bench.labeller.run
        account.credit += EXACT_SHARE * self.bench.days.grids[kind].work + _LEAST_WORK
        unknown = np.full(len(task.way.stops), -np.inf)
        found = Found(RouteSet.empty(), unknown, unknown, False)
        if has_beam := account.exact > 5 * _LEAST_WORK:
            found = _guessed(run := label(kind, task, BEAM, deadline))
            account.credit += EXACT_SHARE * run.work
        if insist or not has_beam or (account.credit >= account.exact and not self.guesses):
            allowance = math.inf if insist else 2 * max(account.credit, account.exact)
            best = float(found.seen.min()) if has_beam else 0.0
            run = label(kind, task, Mode(EXACT_GREED * best, EXACT_GREED), deadline, allowance)
            account.exact, account.credit = run.work * (1 if run.finished else 2), 0.0
            if run.finished:
                return _proved(run, found.routes)
            if not has_beam:
                found = _guessed(label(kind, task, BEAM, deadline))
            if insist and not deadline.passed:
                self.capped = True
                found = self._shallower(kind, task, found, deadline)
        return None if deadline.passed else found

    def _shallower(self, kind: int, task: Task, found: Found, deadline: Deadline) -> Found:
        """Prove less than was hoped: under a lower threshold, the table cuts off more paths."""
        table, best = found.least.min(), found.seen.min()
        for depth in _DEPTHS[1:] if table > -np.inf else ():
            mode = Mode(best + depth * (table - best), 1.0)
            if (run := self.bench.labeller.run(kind, task, mode, deadline)).finished:
                least = np.maximum(found.least, run.totals().min())
                return Found(found.routes, least, found.seen, False)
        return found

    def _list(
        self, kind: int, task: Task, mode: Mode, paths: int, work: float, deadline: Deadline
    ) -> RouteSet | None:
        """Where costs are only bounds, no path stands in for another, and the days are timed."""
        limits = self.bench.limits
        labels = min(limits.labels_per_path * paths, limits.day_labels)
        for departures in for_listing(task.way, limits.windows):
            task, mode = (
                task._replace(departures=departures),
                mode._replace(compares=departures.is_exact),
            )
            run = self.bench.labeller.run(kind, task, mode, deadline, work, labels)
            if run.finished and (run.items["total"] < mode.threshold).sum() <= limits.day_routes:
                routes = run.cheapest(mode.threshold)
                if departures.is_exact:
                    return routes.cheapest_orders()
                routes = best_timed(task.way, routes.distinct_days(), deadline)
                return None if deadline.passed else routes
        return None


def _prices(w: Way, tolls: np.ndarray) -> Prices:
    """`tolls` are by last store and next node, whether or not a reload lies between them."""
    costs = np.stack([w.money + tolls, w.money[0] + tolls])
    return Prices(costs, costs[1, 1:].min(axis=0))


def _guessed(run: Labelling) -> Found:
    least = np.minimum(run.firsts, 0.0) if run.finished else np.full(len(run.firsts), -np.inf)
    return Found(run.cheapest(0.0, CANDIDATES).varied(), least, run.totals(), False)


def _proved(run: Labelling, others: RouteSet) -> Found:
    routes = run.cheapest(0.0, CANDIDATES).varied()
    routes = RouteSet.joined(routes, others[~others.among(routes)])
    return Found(routes, run.totals(), run.totals(), True)
