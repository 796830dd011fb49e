"""Pricing days: heuristic runs find routes, and exact ones prove that none is much better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.workspace import PricingResult
from hvrp_exact.routes.rich.day_enumeration import enumerate_days
from hvrp_exact.routes.rich.day_labeller import DayLabelling, RunMode
from hvrp_exact.routes.rich.day_labelling import LabellingTask
from hvrp_exact.routes.rich.day_workspace import DayWorkspace, Subproblem, TableQuality
from hvrp_exact.routes.rich.leg_fixing import useful_legs
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.rich.skip_columns import priced_skips
from hvrp_exact.routes.rich.trip_completion_bounds import least_by_trips
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

CANDIDATES = 1000
BEAM = RunMode(greed=0.2, slots=64, bands=8, beam=True)
EXACT_GREED = 0.3
EXACT_SHARE = 0.7  # times the work of the other rounds goes into exact ones
_TRIP_BOUNDS_WORK = 10  # times the work of a run, as it is worth far more
_LEAST_REACH = 0.02  # of the table's least value: less is not worth a run


@dataclass
class DayPricer:
    """Prices all days over the `allowed` legs, and the skipping of stores."""

    workspace: DayWorkspace
    allowed: np.ndarray
    memory: NgSets
    most_work: float = math.inf
    guesses: bool = False  # take a heuristic run for an exact one, which then bounds nothing
    gave_up: bool = field(default=False, init=False)
    capped: bool = field(default=False, init=False)  # whether it ran out of labels

    @classmethod
    def on(cls, days: RichRouteSpace, limits: Limits) -> "DayPricer":
        """Make a pricer for all the legs, with buffers of its own."""
        return cls(DayWorkspace(days, limits), days.open_legs, days.memory)

    @property
    def exact_work(self) -> float:
        """The work of the last exact run, for the type where that was most."""
        return max(effort.work for effort in self.workspace.efforts)

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        """Label heuristically, unless exact runs are forced or cheap enough."""
        skips, costs = priced_skips(self.workspace.days.skips, self.allowed, duals)
        parts, least, complete = [skips[costs < 0]], np.zeros(self.allowed.shape[:2]), True
        least[skips.kinds, skips.nodes[:, 0]] = np.minimum(costs, 0.0)
        ratio = 0.0
        seen, workspace, subproblems = least.copy(), self.workspace, self.subproblems(duals)
        # A bound is only as good as its worst type's, so the hard ones have their turn together.
        efforts = [workspace.efforts[subproblem.kind] for subproblem in subproblems]
        due = sum(effort.work for effort in efforts if effort.is_hard)
        must, before = force_exact and not self.guesses, workspace.work
        is_turn = must or (workspace.credit >= due and not self.guesses)
        for subproblem in subproblems:
            found = self._price_type(subproblem, is_turn, must, deadline)
            if deadline.passed:
                return None
            parts.append(found.routes)
            ratio = max(ratio, found.ratio)
            least[subproblem.kind] = found.seen if self.guesses else found.least
            seen[subproblem.kind] = found.seen
            complete = complete and (found.complete or self.guesses)
        earned = EXACT_SHARE * (workspace.work - before)
        workspace.credit = 0.0 if is_turn else workspace.credit + earned
        routes = RouteSet.joined(*parts)
        is_stuck = any(effort.is_stuck for effort in efforts)
        self.gave_up = force_exact and is_stuck and not (complete or len(routes))
        self.gave_up |= workspace.work >= self.most_work
        return PricingResult(routes, least, seen, complete, ratio)

    def fix_and_enumerate(
        self,
        duals: Duals,
        below: float,
        most_paths: int,
        most_work: float,
        deadline: Deadline,
        *,
        strictly: bool = False,
    ) -> tuple[np.ndarray, RouteSet | None]:
        """Find the legs of valid days below a reduced cost, and those days if they are few."""
        allowed = self.allowed.copy()
        for subproblem in self.subproblems(duals):
            legs = useful_legs(self.workspace, subproblem, below, most_work, deadline)
            allowed[subproblem.kind] &= legs
        skips, costs = priced_skips(self.workspace.days.skips, self.allowed, duals)
        parts = [skips[~(costs >= below)]]
        mode = RunMode(below, enumerating=True, strictly=strictly)
        for subproblem in replace(self, allowed=allowed).subproblems(duals) if most_paths else ():
            routes = enumerate_days(
                self.workspace, subproblem, mode, most_paths, most_work, deadline
            )
            if routes is None:
                return allowed, None
            parts.append(routes)
        return allowed, RouteSet.joined(*parts) if most_paths else None

    def subproblems(self, duals: Duals) -> list[Subproblem]:
        """The pricing problems of the types that can leave their depots."""
        driving = enumerate(self.allowed[: len(self.workspace.days.vehicle_networks)])
        return [
            Subproblem(kind, duals, legs, self.memory) for kind, legs in driving if legs[0].any()
        ]

    def _price_type(
        self, subproblem: Subproblem, is_turn: bool, must: bool, deadline: Deadline
    ) -> PricingResult:
        """Price one vehicle type. Once the deadline has passed, the answer is not to be used."""
        effort = self.workspace.efforts[subproblem.kind]
        if effort.is_idle and (found := self._price_by_rough_table(subproblem, deadline)):
            return found
        effort.is_idle = False
        if effort.is_hard and not is_turn:
            return self._price_heuristically(subproblem, deadline)
        if effort.is_hard and effort.discount:
            return self._price_at_a_discount(subproblem, must, deadline)
        found = self._price_exactly(subproblem, must, deadline)
        self._choose_discount(subproblem.kind, found)
        return found

    def _price_by_rough_table(
        self, subproblem: Subproblem, deadline: Deadline
    ) -> PricingResult | None:
        """Label exactly under coarse completion bounds. None if that takes too much work."""
        workspace, kind = self.workspace, subproblem.kind
        mode, most_work = RunMode(0.0, EXACT_GREED), workspace.days.grids[kind].work / 2
        for task in workspace.tasks(subproblem, TableQuality.ROUGH, deadline):
            if (run := workspace.labeller.run(kind, task, mode, deadline, most_work)).finished:
                routes = run.cheapest(0.0, CANDIDATES).varied()
                return PricingResult(routes, run.totals(), run.totals(), True)
        return None

    def _price_heuristically(self, subproblem: Subproblem, deadline: Deadline) -> PricingResult:
        """Find days by a beam search over the likely legs, which bounds nothing."""
        workspace, kind = self.workspace, subproblem.kind
        most_work = workspace.limits.easy_days + workspace.days.grids[kind].work
        tasks = workspace.tasks(subproblem, TableQuality.GUESS, deadline, most_work)
        runs = (workspace.labeller.run(kind, task, BEAM, deadline) for task in tasks)
        found = _merged([_guessed(run) for run in runs], len(subproblem.allowed))
        return replace(found, least=np.full(len(found.least), -np.inf))

    def _price_at_a_discount(
        self, subproblem: Subproblem, must: bool, deadline: Deadline
    ) -> PricingResult:
        """Prove that no day's reduced cost is below minus a share of its cost (Farley's bound).

        That takes the same labelling as a lower threshold, but needs no limit on their number.
        """
        guess = self._price_heuristically(subproblem, deadline)
        ratio, duals = self.workspace.efforts[subproblem.kind].discount, subproblem.duals
        lower = Duals(duals.stores / (1 + ratio), duals.rows, duals.prices / (1 + ratio))
        found = self._price_exactly(replace(subproblem, duals=lower), must, deadline)
        self._choose_discount(subproblem.kind, found)
        routes = RouteSet.joined(guess.routes, found.routes[~found.routes.among(guess.routes)])
        return PricingResult(routes, found.least * (1 + ratio), guess.seen, False, ratio)

    def _choose_discount(self, kind: int, found: PricingResult) -> None:
        effort, days = self.workspace.efforts[kind], self.workspace.days
        if len(found.routes):
            effort.usual_cost = float(found.routes.costs.mean())
        vehicles, orders = days.network.arrays.kinds[kind], days.network.arrays.nodes["demand"]
        is_plentiful = vehicles["available"] * vehicles["capacity"] > orders.sum()
        effort.note_lack(-float(found.least.min()), found.complete or not is_plentiful)

    def _price_exactly(
        self, subproblem: Subproblem, must: bool, deadline: Deadline
    ) -> PricingResult:
        """Label exactly for a bound, if need be below a threshold that makes the bound weaker."""
        workspace, kind = self.workspace, subproblem.kind
        effort = workspace.efforts[kind]
        before, labelled, ceiling = workspace.work, workspace.labeller.work, 0.0
        parts: list[PricingResult] = []
        trip_work = effort.allowance * (_TRIP_BOUNDS_WORK if effort.is_hard else 1)
        for task in workspace.tasks(subproblem, TableQuality.FULL, deadline, trip_work):
            guess = _guessed(workspace.labeller.run(kind, task, BEAM, deadline))
            best = min(part.seen.min() for part in (guess, *parts))
            parts.append(self._prove(kind, task, guess, EXACT_GREED * best, ceiling, deadline))
            if not parts[-1].complete:  # to prove more of the other tasks would be of no use
                ceiling = min(ceiling, parts[-1].least.max())
        found = _merged(parts, len(subproblem.allowed))
        if not deadline.passed:
            labelling = workspace.labeller.work - labelled
            tables, one_table = workspace.work - before - labelling, workspace.days.grids[kind].work
            effort.note_round(tables, labelling, one_table, found.complete, must)
            workspace.likely[kind][found.routes.legs()] = True
        return found

    def _prove(
        self,
        kind: int,
        task: LabellingTask,
        guess: PricingResult,
        wanted: float,
        ceiling: float,
        deadline: Deadline,
    ) -> PricingResult:
        """Label exactly, lowering the threshold until the completion bounds prune enough."""
        effort, labeller = self.workspace.efforts[kind], self.workspace.labeller
        floor, known = float(guess.least.min()), -math.inf
        if effort.reach < math.inf and task.vehicle_network.specs["max_trips"] > 1:
            label = self.workspace.runs(kind, _TRIP_BOUNDS_WORK * effort.allowance, deadline)
            known = least_by_trips(task, min(wanted, ceiling), label)
        while not deadline.passed:
            threshold = min(wanted, ceiling, floor + effort.reach if floor > -np.inf else 0.0)
            if threshold <= known < wanted:
                break
            run = labeller.run(
                kind, task, RunMode(threshold, EXACT_GREED), deadline, effort.allowance
            )
            if run.finished:
                return _proved(run, guess, threshold < wanted)
            if deadline.passed:
                break
            self.capped |= run.is_full
            effort.note_failure(threshold - floor, run.is_full)
            if not effort.is_hard or not _LEAST_REACH * -floor < effort.reach < math.inf:
                break
        return replace(guess, least=np.maximum(guess.least, known))


def _guessed(run: DayLabelling) -> PricingResult:
    least = np.minimum(run.firsts, 0.0) if run.finished else np.full(len(run.firsts), -np.inf)
    return PricingResult(run.cheapest(0.0, CANDIDATES).varied(), least, run.totals(), False)


def _proved(run: DayLabelling, guess: PricingResult, is_modest: bool) -> PricingResult:
    routes, totals = run.cheapest(0.0, CANDIDATES).varied(), run.totals()
    routes = RouteSet.joined(routes, guess.routes[~guess.routes.among(routes)])
    if is_modest:
        return PricingResult(routes, totals, np.minimum(guess.seen, run.totals(0.0)), False)
    return PricingResult(routes, totals, totals, True)


def _merged(parts: Sequence[PricingResult], nodes: int) -> PricingResult:
    """Join the results of tasks that divide a type's days among them."""
    least, seen = np.zeros((2, nodes))
    for part in parts:
        least, seen = np.minimum(least, part.least), np.minimum(seen, part.seen)
    routes = RouteSet.joined(RouteSet.empty(), *(part.routes for part in parts))
    return PricingResult(routes, least, seen, all(part.complete for part in parts))
