"""Pricing days: heuristic runs find routes, and exact ones prove that none is much better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import Memory
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.pricers.workspace import Found
from hvrp_exact.routes.rich.day_enumeration import list_days
from hvrp_exact.routes.rich.day_labeller import Labelling, Mode
from hvrp_exact.routes.rich.day_labelling import Task
from hvrp_exact.routes.rich.day_workspace import Care, DayBench, Question
from hvrp_exact.routes.rich.route_space import Days
from hvrp_exact.routes.rich.trip_completion_bounds import least_by_trips
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

CANDIDATES = 1000
BEAM = Mode(greed=0.2, slots=64, bands=8, beam=True)
EXACT_GREED = 0.3
EXACT_SHARE = 0.7  # times the work of the other rounds goes into exact ones
_SHARPENING = 10  # times the work of a run, as it is worth far more
_LEAST_REACH = 0.02  # of the table's least value: less is not worth a run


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
        return max(effort.work for effort in self.bench.efforts)

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        """Heuristic runs, unless exact ones are asked for or cheap enough."""
        skips, costs = self._skips(duals)
        parts, least, complete = [skips[costs < 0]], np.zeros(self.allowed.shape[:2]), True
        least[skips.kinds, skips.nodes[:, 0]] = np.minimum(costs, 0.0)
        ratio = 0.0
        seen, bench, questions = least.copy(), self.bench, self.questions(duals)
        # A bound is only as good as its worst type's, so the hard ones have their turn together.
        efforts = [bench.efforts[asked.kind] for asked in questions]
        due = sum(effort.work for effort in efforts if effort.is_hard)
        must, before = insist and not self.guesses, bench.work
        is_turn = must or (bench.credit >= due and not self.guesses)
        for asked in questions:
            found = self._price_type(asked, is_turn, must, deadline)
            if deadline.passed:
                return None
            parts.append(found.routes)
            ratio = max(ratio, found.ratio)
            least[asked.kind] = found.seen if self.guesses else found.least
            seen[asked.kind], complete = found.seen, complete and (found.complete or self.guesses)
        bench.credit = 0.0 if is_turn else bench.credit + EXACT_SHARE * (bench.work - before)
        routes = RouteSet.joined(*parts)
        is_stuck = any(effort.is_stuck for effort in efforts)
        self.gave_up = insist and is_stuck and not (complete or len(routes))
        return Found(routes, least, seen, complete, ratio)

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
        effort = bench.efforts[kind]
        for task in bench.tasks(asked, Care.ROUGH, deadline) if effort.is_idle else ():
            run = bench.labeller.run(kind, task, Mode(0.0, EXACT_GREED), deadline, table_work / 2)
            if run.finished:
                return Found(
                    run.cheapest(0.0, CANDIDATES).varied(), run.totals(), run.totals(), True
                )
        effort.is_idle = False
        if effort.is_hard and (effort.discount or not is_turn):
            tasks = bench.tasks(asked, Care.GUESS, deadline, bench.limits.easy_days + table_work)
            runs = (bench.labeller.run(kind, task, BEAM, deadline) for task in tasks)
            found = _merged([_guessed(run) for run in runs], len(asked.allowed))
            found = replace(found, least=np.full(len(found.least), -np.inf))
            return self._price_at_a_discount(asked, found, must, deadline) if is_turn else found
        found = self._price_exactly(asked, must, deadline)
        self._choose_discount(kind, found)
        return found

    def _price_at_a_discount(
        self, asked: Question, guess: Found, must: bool, deadline: Deadline
    ) -> Found:
        """Prove that days are below 0 by no more than a share of their own cost.

        That takes the same labelling as a lower threshold, but needs no limit on their number.
        """
        ratio, duals = self.bench.efforts[asked.kind].discount, asked.duals
        lower = Duals(duals.stores / (1 + ratio), duals.rows, duals.prices / (1 + ratio))
        found = self._price_exactly(replace(asked, duals=lower), must, deadline)
        self._choose_discount(asked.kind, found)
        routes = RouteSet.joined(guess.routes, found.routes[~found.routes.among(guess.routes)])
        return Found(routes, found.least * (1 + ratio), guess.seen, False, ratio)

    def _choose_discount(self, kind: int, found: Found) -> None:
        effort, days = self.bench.efforts[kind], self.bench.days
        if len(found.routes):
            effort.usual_cost = float(found.routes.costs.mean())
        vehicles, orders = days.network.arrays.kinds[kind], days.network.arrays.nodes["demand"]
        is_plentiful = vehicles["available"] * vehicles["capacity"] > orders.sum()
        effort.note_lack(-float(found.least.min()), found.complete or not is_plentiful)

    def _price_exactly(self, asked: Question, must: bool, deadline: Deadline) -> Found:
        """Every such round gives a bound, if need be by proving less than it sees."""
        bench, kind, effort = self.bench, asked.kind, self.bench.efforts[asked.kind]
        before, labelled, ceiling = bench.work, bench.labeller.work, 0.0
        parts: list[Found] = []
        sharpening = effort.allowance * (_SHARPENING if effort.is_hard else 1)
        for task in bench.tasks(asked, Care.FULL, deadline, sharpening):
            guess = _guessed(bench.labeller.run(kind, task, BEAM, deadline))
            best = min(part.seen.min() for part in (guess, *parts))
            parts.append(self._prove(kind, task, guess, EXACT_GREED * best, ceiling, deadline))
            if not parts[-1].complete:  # to prove more of the other tasks would be of no use
                ceiling = min(ceiling, parts[-1].least.max())
        found = _merged(parts, len(asked.allowed))
        if not deadline.passed:
            labelling, one_table = bench.labeller.work - labelled, bench.days.grids[kind].work
            tables = bench.work - before - labelling
            effort.note_round(tables, labelling, one_table, found.complete, must)
            bench.likely[kind][found.routes.legs()] = True
        return found

    def _prove(
        self, kind: int, task: Task, guess: Found, wanted: float, ceiling: float, deadline: Deadline
    ) -> Found:
        """Under a lower threshold, the table cuts off more paths."""
        effort, labeller = self.bench.efforts[kind], self.bench.labeller
        floor, known = float(guess.least.min()), -math.inf
        if effort.reach < math.inf and task.way.terms["max_trips"] > 1:
            label = self.bench.runs(kind, _SHARPENING * effort.allowance, deadline)
            known = least_by_trips(task, min(wanted, ceiling), label)
        while not deadline.passed:
            threshold = min(wanted, ceiling, floor + effort.reach if floor > -np.inf else 0.0)
            if threshold <= known < wanted:
                break
            run = labeller.run(kind, task, Mode(threshold, EXACT_GREED), deadline, effort.allowance)
            if run.finished:
                return _proved(run, guess, threshold < wanted)
            if deadline.passed:
                break
            self.capped |= run.is_full
            effort.note_failure(threshold - floor, run.is_full)
            if not effort.is_hard or not _LEAST_REACH * -floor < effort.reach < math.inf:
                break
        return replace(guess, least=np.maximum(guess.least, known))


def _guessed(run: Labelling) -> Found:
    least = np.minimum(run.firsts, 0.0) if run.finished else np.full(len(run.firsts), -np.inf)
    return Found(run.cheapest(0.0, CANDIDATES).varied(), least, run.totals(), False)


def _proved(run: Labelling, guess: Found, is_modest: bool) -> Found:
    routes, totals = run.cheapest(0.0, CANDIDATES).varied(), run.totals()
    routes = RouteSet.joined(routes, guess.routes[~guess.routes.among(routes)])
    if is_modest:
        return Found(routes, totals, np.minimum(guess.seen, run.totals(0.0)), False)
    return Found(routes, totals, totals, True)


def _merged(parts: Sequence[Found], nodes: int) -> Found:
    """Every day is in one of the parts, and is no lower than that at one of its stores."""
    least, seen = np.zeros((2, nodes))
    for part in parts:
        least, seen = np.minimum(least, part.least), np.minimum(seen, part.seen)
    routes = RouteSet.joined(RouteSet.empty(), *(part.routes for part in parts))
    return Found(routes, least, seen, all(part.complete for part in parts))
