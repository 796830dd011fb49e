"""Pricing days: heuristic runs find routes, and exact ones prove that none is much better."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from hvrp_exact.routes.days.departures import for_listing
from hvrp_exact.routes.days.forward import Task
from hvrp_exact.routes.days.labeller import Labeller, Labelling, Mode
from hvrp_exact.routes.days.sharpening import sharpen
from hvrp_exact.routes.days.space import Days
from hvrp_exact.routes.days.state import SERVED, Way
from hvrp_exact.routes.days.table import Prices, Table
from hvrp_exact.routes.days.timing import best_timed
from hvrp_exact.routes.days.ways import likely_legs
from hvrp_exact.routes.labelling.state import Memory
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.pricers.bench import Found
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

CANDIDATES = 1000
BEAM = Mode(greed=0.2, slots=64, bands=8, beam=True)
EXACT_GREED = 0.3
EXACT_SHARE = 0.7  # times the work of tables and heuristic runs goes into exact ones
_MORE_WORK = 1.5  # for the next exact run, after one that did not finish
_LIKELY_WORK = 0.4  # of a table over the likely legs, beside that of a whole one
_IDLE_WORK = 0.03  # of labelling, likewise
_TRIALS = ((0.25, 0.04), (0.6, 0.2))  # shares of the threshold, and of the work, for listing
_DEPTHS = (0.0, 0.15, 0.4, 0.7)  # thresholds to fall back on, as shares of the table's least


class DayBench:
    """The buffers of one thread."""

    def __init__(self, days: Days, limits: Limits) -> None:
        self.days, self.limits, self.labeller = days, limits, Labeller(limits.day_labels)
        cells = max(math.prod(grid.shape) for grid in (*days.grids, *days.rough_grids))
        self.values = np.empty(cells, np.float32)
        self.table_work = 0.0
        self.likely = [likely_legs(w, limits.likely_legs) for w in days.ways]
        self.hard: set[int] = set()  # types whose exact runs are too dear for every round
        self.idle: set[int] = set()  # those for which even a rough table cuts off nearly all
        self.exact = [0.0 for _ in days.ways]  # the work of each type's last, or what it needed
        self.credit = 0.0  # the work that the next exact round of those has earned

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
        return max(self.bench.exact)

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        """Heuristic runs, unless exact ones are asked for or cheap enough."""
        skips, costs = self._skips(duals)
        parts, least, complete = [skips[costs < 0]], np.zeros(self.allowed.shape[:2]), True
        least[skips.kinds, skips.nodes[:, 0]] = np.minimum(costs, 0.0)
        seen, bench, kinds = least.copy(), self.bench, self._kinds()
        # A bound is only as good as its worst type's, so the hard ones have their turn together.
        due = sum(bench.exact[kind] for kind in bench.hard.intersection(kinds))
        is_turn = bench.credit >= due and not self.guesses
        before = bench.work
        for kind in kinds:
            found = self._price_type(kind, duals, is_turn, insist and not self.guesses, deadline)
            if not found:
                return None
            parts.append(found.routes)
            least[kind], seen[kind] = found.seen if self.guesses else found.least, found.seen
            complete &= found.complete or self.guesses
        bench.credit = (
            0.0 if is_turn or insist else bench.credit + EXACT_SHARE * (bench.work - before)
        )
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
        for kind in self._kinds() if most_paths else ():
            task = self._task(kind, duals, deadline, most_work)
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

    def _kinds(self) -> list[int]:
        """The types that can leave their depots."""
        return [kind for kind in range(len(self.bench.days.ways)) if self.allowed[kind, 0].any()]

    def _task(
        self, kind: int, duals: Duals, deadline: Deadline, most_work: float, *, whole: bool = True
    ) -> Task | None:
        """With no work for sharpening, its table is the rough one. None at the deadline.

        Unless it is `whole`, it has only the likely legs.
        """
        bench, days, cuts = self.bench, self.bench.days, duals.subsets()
        w, until = days.ways[kind], bench.labeller.work + most_work
        grid = (days.grids if most_work else days.rough_grids)[kind]
        prices = _prices(w, np.where(self.allowed[kind], -duals.earnings(kind), np.inf))
        if not whole:
            prices.costs[SERVED][~bench.likely[kind]] = np.inf
        bench.table_work += grid.work * (1 if whole else _LIKELY_WORK)

        def task(table: Table) -> Task:
            return Task(w, days.departures[kind], prices, table, self.memory, cuts)

        def improve(table: Table, layer: int) -> None:
            sharpen(task(table), layer, bench.labeller, deadline, until)

        table = grid.fill(w, prices, self.memory, bench.values, deadline, improve)
        return table and task(table)

    def _price_type(
        self, kind: int, duals: Duals, is_turn: bool, insist: bool, deadline: Deadline
    ) -> Found | None:
        bench = self.bench
        if kind in bench.idle and (task := self._task(kind, duals, deadline, 0.0)):
            mode, work = Mode(0.0, EXACT_GREED), bench.days.grids[kind].work / 2
            if (run := bench.labeller.run(kind, task, mode, deadline, work)).finished:
                return _proved(run, RouteSet.empty())
        bench.idle.discard(kind)
        if kind in bench.hard and not (is_turn or insist):
            work = bench.limits.easy_days + bench.days.grids[kind].work
            if not (task := self._task(kind, duals, deadline, work, whole=False)):
                return None
            found = _guessed(bench.labeller.run(kind, task, BEAM, deadline))
            return (
                None
                if deadline.passed
                else replace(found, least=np.full(len(found.least), -np.inf))
            )
        return self._price_exactly(kind, duals, insist, deadline)

    def _price_exactly(
        self, kind: int, duals: Duals, insist: bool, deadline: Deadline
    ) -> Found | None:
        """Unless it `insist`s, it gives up after the work that the last run needed."""
        bench, before, label = self.bench, self.bench.work, self.bench.labeller.run
        allowance = math.inf if insist else max(bench.exact[kind], bench.limits.easy_days)
        if not (task := self._task(kind, duals, deadline, allowance)):
            return None
        guess = _guessed(label(kind, task, BEAM, deadline)) if kind in bench.hard else None
        threshold = EXACT_GREED * float(guess.seen.min()) if guess else 0.0
        run = label(kind, task, Mode(threshold, EXACT_GREED), deadline, allowance)
        bench.exact[kind] = (bench.work - before) * (1 if run.finished else _MORE_WORK)
        if run.finished:
            found = _proved(run, guess.routes if guess else RouteSet.empty())
        else:
            found = guess or _guessed(label(kind, task, BEAM, deadline))
        if insist and not run.finished and not deadline.passed:
            self.capped = True
            found = self._shallower(kind, task, found, deadline)
        if deadline.passed:
            return None
        is_hard = bench.exact[kind] > bench.limits.easy_days or not run.finished
        (bench.hard.add if is_hard else bench.hard.discard)(kind)
        if run.finished and run.work < _IDLE_WORK * bench.days.grids[kind].work:
            bench.idle.add(kind)
        bench.likely[kind][found.routes.legs()] = True
        return found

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
            task = task._replace(departures=departures)
            mode = mode._replace(compares=departures.is_exact)
            if not self._may_finish(kind, task, mode, work, deadline):
                continue
            run = self.bench.labeller.run(kind, task, mode, deadline, work, labels)
            if run.finished and (run.items["total"] < mode.threshold).sum() <= limits.day_routes:
                routes = run.cheapest(mode.threshold)
                if departures.is_exact:
                    return routes.cheapest_orders()
                routes = best_timed(task.way, routes.distinct_days(), deadline)
                return None if deadline.passed else routes
        return None

    def _may_finish(
        self, kind: int, task: Task, mode: Mode, work: float, deadline: Deadline
    ) -> bool:
        """Lower thresholds tell at a fraction of the work."""
        for threshold, share in _TRIALS if 0 < mode.threshold < math.inf else ():
            trial = mode._replace(threshold=threshold * mode.threshold)
            if not self.bench.labeller.run(kind, task, trial, deadline, share * work).finished:
                return False
        return True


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
