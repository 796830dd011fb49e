"""Pricing days: heuristic runs find routes, and exact ones prove that none is much better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hvrp_exact.routes.days.bench import Care, DayBench, Question
from hvrp_exact.routes.days.forward import Task
from hvrp_exact.routes.days.labeller import Labelling, Mode
from hvrp_exact.routes.days.listing import list_days
from hvrp_exact.routes.days.space import Days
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
EXACT_SHARE = 0.7  # times the work of the other rounds goes into exact ones
_MORE_WORK = 1.5  # for the next exact run, after one that did not finish
_IDLE_WORK = 0.03  # of labelling, beside that of the table
_DEPTHS = (0.15, 0.4, 0.7)  # thresholds to fall back on, as shares of the way to the table's least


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
        seen, bench, questions = least.copy(), self.bench, self.questions(duals)
        # A bound is only as good as its worst type's, so the hard ones have their turn together.
        due = sum(bench.exact[asked.kind] for asked in questions if asked.kind in bench.hard)
        must, before = insist and not self.guesses, bench.work
        is_turn = must or (bench.credit >= due and not self.guesses)
        for asked in questions:
            found = self._price_type(asked, is_turn, must, deadline)
            if deadline.passed:
                return None
            parts.append(found.routes)
            least[asked.kind] = found.seen if self.guesses else found.least
            seen[asked.kind], complete = found.seen, complete and (found.complete or self.guesses)
        bench.credit = 0.0 if is_turn else bench.credit + EXACT_SHARE * (bench.work - before)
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
        parts, mode = [skips[~(costs >= below)]], Mode(below, listing=True, strictly=strictly)
        for asked in self.questions(duals) if most_paths else ():
            routes = list_days(self.bench, asked, mode, most_paths, most_work, deadline)
            if routes is None:
                return self.allowed, None
            parts.append(routes)
        return self.allowed, RouteSet.joined(*parts) if most_paths else None

    def questions(self, duals: Duals) -> list[Question]:
        """For the types that can leave their depots."""
        driving = enumerate(self.allowed[: len(self.bench.days.ways)])
        return [Question(kind, duals, legs, self.memory) for kind, legs in driving if legs[0].any()]

    def _skips(self, duals: Duals) -> tuple[RouteSet, np.ndarray]:
        """Those that are allowed, and their reduced costs."""
        skips = self.bench.days.skips
        kinds, stores = skips.kinds, skips.nodes[:, 0]
        skips = skips[self.allowed[kinds, 0, stores] & self.allowed[kinds, stores, 0]]
        return skips, reduced_costs(skips, duals, len(self.allowed)) if len(skips) else skips.costs

    def _price_type(self, asked: Question, is_turn: bool, must: bool, deadline: Deadline) -> Found:
        """Once the deadline has passed, the answer is not to be used."""
        bench, kind, table_work = self.bench, asked.kind, self.bench.days.grids[asked.kind].work
        for task in bench.tasks(asked, Care.ROUGH, deadline) if kind in bench.idle else ():
            run = bench.labeller.run(kind, task, Mode(0.0, EXACT_GREED), deadline, table_work / 2)
            if run.finished:
                return _proved(run, RouteSet.empty())
        bench.idle.discard(kind)
        if kind in bench.hard and not is_turn:
            tasks = bench.tasks(asked, Care.GUESS, deadline, bench.limits.easy_days + table_work)
            runs = (bench.labeller.run(kind, task, BEAM, deadline) for task in tasks)
            found = _merged([_guessed(run) for run in runs], len(asked.allowed))
            return replace(found, least=np.full(len(found.least), -np.inf))
        return self._price_exactly(asked, must, deadline)

    def _price_exactly(self, asked: Question, must: bool, deadline: Deadline) -> Found:
        """Unless it `must` finish, it gives up after the work that the last run needed."""
        bench, kind, before, labelled = (
            self.bench,
            asked.kind,
            self.bench.work,
            self.bench.labeller.work,
        )
        is_patient = must and kind in bench.hard
        allowance = math.inf if is_patient else max(bench.exact[kind], bench.limits.easy_days)
        parts: list[Found] = []
        for task in bench.tasks(asked, Care.FULL, deadline, allowance):
            best = min((part.seen.min() for part in parts), default=0.0)
            left = allowance - (bench.labeller.work - labelled)
            parts.append(self._price_task(kind, task, best, left, deadline))
        found = _merged(parts, len(asked.allowed))
        if deadline.passed:
            return found
        bench.exact[kind] = (bench.work - before) * (1 if found.complete else _MORE_WORK)
        if not found.complete:
            bench.hard.add(kind)
        elif bench.labeller.work - labelled < _IDLE_WORK * bench.days.grids[kind].work:
            bench.idle.add(kind)
        elif bench.exact[kind] > bench.limits.easy_days:
            bench.hard.add(kind)
        bench.likely[kind][found.routes.legs()] = True
        if must and not is_patient and not found.complete:
            return self._price_exactly(asked, must, deadline)
        return found

    def _price_task(
        self, kind: int, task: Task, best: float, work: float, deadline: Deadline
    ) -> Found:
        """`best` is the least reduced cost that the type's other tasks have found."""
        label = self.bench.labeller.run
        guess = _guessed(label(kind, task, BEAM, deadline)) if kind in self.bench.hard else None
        threshold = EXACT_GREED * min(best, guess.seen.min()) if guess else 0.0
        run = label(kind, task, Mode(threshold, EXACT_GREED), deadline, work)
        if run.finished:
            return _proved(run, guess.routes if guess else RouteSet.empty())
        guess = guess or _guessed(label(kind, task, BEAM, deadline))
        if work == math.inf and not deadline.passed:
            self.capped = True
            return self._shallower(kind, task, guess, deadline)
        return guess

    def _shallower(self, kind: int, task: Task, found: Found, deadline: Deadline) -> Found:
        """Prove less than was hoped: under a lower threshold, the table cuts off more paths."""
        table, best = found.least.min(), found.seen.min()
        for depth in _DEPTHS if table > -np.inf else ():
            mode = Mode(best + depth * (table - best), 1.0)
            if (run := self.bench.labeller.run(kind, task, mode, deadline)).finished:
                # The table's values are by first store, and these by last: only the least holds.
                least = np.maximum(found.least, run.totals().min())
                return Found(found.routes, least, found.seen, False)
        return found


def _guessed(run: Labelling) -> Found:
    least = np.minimum(run.firsts, 0.0) if run.finished else np.full(len(run.firsts), -np.inf)
    return Found(run.cheapest(0.0, CANDIDATES).varied(), least, run.totals(), False)


def _proved(run: Labelling, others: RouteSet) -> Found:
    routes = run.cheapest(0.0, CANDIDATES).varied()
    routes = RouteSet.joined(routes, others[~others.among(routes)])
    return Found(routes, run.totals(), run.totals(), True)


def _merged(parts: Sequence[Found], nodes: int) -> Found:
    """Every day is in one of the parts, and is no lower than that at one of its stores."""
    least, seen = np.zeros((2, nodes))
    for part in parts:
        least, seen = np.minimum(least, part.least), np.minimum(seen, part.seen)
    routes = RouteSet.joined(RouteSet.empty(), *(part.routes for part in parts))
    return Found(routes, least, seen, all(part.complete for part in parts))
