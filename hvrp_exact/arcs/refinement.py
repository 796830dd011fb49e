"""Solve the big-M model, and refine it until its bound meets the exact cost of a valid plan.

The model is a relaxation twice over: tangents or chords lie below the spoilage, and a solver bends
rows by more than the rules allow. So each solution goes to the exact checker, and what it finds
comes back as rows. No row removes a plan that is valid and cheaper than the best one in hand.
The lesser of the solver's bound and the best cost therefore holds for every plan.
"""

import math
from collections.abc import Collection

import pyomo.environ as pyo

from hvrp_exact.arcs import share_loss
from hvrp_exact.arcs.arc_network import TooManyArcs, solvable_network
from hvrp_exact.arcs.big_m_model import model_on
from hvrp_exact.arcs.constraints import used
from hvrp_exact.arcs.cuts import Cut, cuts_against, not_just
from hvrp_exact.arcs.drivable_legs import Arc
from hvrp_exact.arcs.solution import driven_arcs, set_start, trace_tours
from hvrp_exact.arcs.spoilage import spoiling, tangent_row
from hvrp_exact.big_m_rules import require_rules
from hvrp_exact.outcome import Outcome
from hvrp_exact.solvers import MipOutcome, Solver, SolverFailure, require, solve_mip
from hvrp_exact.solvers.scaling import scaled
from instances import Instance, Plan, Pricing, price
from instances.compiled.deadline import Deadline
from instances.judging.undercuts import is_undercut, report_undercut
from instances.problem.plan import Tour, arcs_of, to_plan, to_tours

_CLOSED_GAP = 4e-7
# The best plan must stay well inside the cutoff, or presolve may round it away.
_CUTOFF_SLACK = 1e-5
# With shortened times, countless plans may be under-priced, and each takes a solve to rule out.
_MOST_MISJUDGED = 8
# Past so many arcs, single steps in Pyomo take most of a second and cannot be stopped. Such a model
# is built only if it will reach its solver long before the deadline.
_QUICK_ARCS, _ARCS_PER_SECOND = 40_000, 1000


def solve_arcs(
    instance: Instance,
    solver: Solver,
    deadline: Deadline,
    *,
    start: Plan | None = None,
    arcs: Collection[Arc] | None = None,
    strengthen: bool = True,
    nonlinear: bool = False,
) -> Outcome:
    """The best plan on the `arcs`, by default all, and a bound on every plan that keeps to them.

    A valid `start` is the warm start, its cost is the cutoff, and its arcs are always allowed.
    A model too large to build, or to build in time, gives the start back without a bound.
    """
    require_rules(instance)
    require(solver, nonlinear=nonlinear)
    if not instance.stores:
        return Outcome(Plan(), 0.0)
    if start is not None and not price(instance, start).feasible:
        start = None
    if start is not None and arcs is not None:
        arcs = {*arcs, *arcs_of(to_tours(instance, start))}
    outcome = Outcome(start, None)
    while not deadline.passed:
        cost = math.inf if outcome.plan is None else price(instance, outcome.plan).cost
        try:
            net = solvable_network(instance, arcs, cost)
            if len(net.hours) > max(_QUICK_ARCS, _ARCS_PER_SECOND * deadline.left):
                break
            refinement = _Refinement(instance, model_on(net, strengthen, nonlinear, deadline))
        except (TimeoutError, TooManyArcs):
            break
        refinement.resume(outcome)
        outcome = refinement.run(solver, deadline)
        # A cheaper plan rules out more arcs, and perhaps all that had to be shortened.
        if refinement.closed or outcome.failure or not net.is_shortened or refinement.cost >= cost:
            break
    return outcome


class _Refinement:
    """The model, the best plan so far, and what each solve has proved."""

    def __init__(self, instance: Instance, model: pyo.ConcreteModel) -> None:
        self.instance, self.model = instance, model
        self.best: list[Tour] | None = None
        self.best_ages: dict[int, float] = {}
        self.cost = math.inf
        self.bounds: list[float] = []
        self.priced: set[frozenset[Arc]] = set()
        self.best_is_excluded = False
        self.misjudged = 0
        model.refinements = pyo.ConstraintList()
        model.cutoff = pyo.Constraint(pyo.Any)

    @property
    def bound(self) -> float | None:
        """The best bound, leaving out any that a valid plan has since shown to be wrong."""
        sound = [bound for bound in self.bounds if bound <= self.cost * (1 + _CLOSED_GAP)]
        return min(max(0.0, *sound), self.cost) if sound else None

    @property
    def closed(self) -> bool:
        return self.bound is not None and self.bound >= self.cost * (1 - _CLOSED_GAP)

    def resume(self, known: Outcome) -> None:
        if known.plan is not None:
            self.learn_from(arcs_of(to_tours(self.instance, known.plan)))
        if known.bound is not None:
            self.bounds.append(known.bound)

    def run(self, solver: Solver, deadline: Deadline) -> Outcome:
        """An undercut bound counts as a failure, so that the caller hears of it."""
        failure = None
        while not self.closed and not deadline.passed:
            try:
                mip = self._solve(solver, deadline)
            except SolverFailure as error:
                failure = str(error)
                break
            if mip.infeasible and not self.priced:
                return Outcome(None, None, infeasible=True)
            self._note_bound(mip)
            if mip.has_solution:
                self.learn_from(driven_arcs(self.model))
            hopeless = self.model.network.is_shortened and self.misjudged > _MOST_MISJUDGED
            if not mip.has_solution or mip.stopped_short or hopeless:
                break
        if is_undercut(highest := max(self.bounds, default=0.0), self.cost):
            failure = report_undercut(highest, self.cost)
        plan = None if self.best is None else to_plan(self.instance, self.best)
        return Outcome(plan, self.bound, failure=failure)

    def learn_from(self, arcs: list[Arc]) -> None:
        """Check a solution exactly, and make sure that the model cannot misjudge it again."""
        tours = trace_tours(arcs)
        pricing = price(self.instance, to_plan(self.instance, tours))
        has_cycle = len(arcs_of(tours)) < len(arcs)  # the checker takes its stores for skipped
        if has_cycle or not pricing.feasible:
            for cut in cuts_against(self.model.network, arcs):
                self._add_cut(cut)
        elif frozenset(arcs) not in self.priced:
            self.priced.add(frozenset(arcs))
            ages = self._ages(pricing)
            self._price_exactly(ages)
            if pricing.cost < self.cost:
                self.best_ages = ages
                self._improve(tours, pricing.cost)
        elif not self.closed:
            # Its tangents are in, so what still under-prices it is the solver's tolerance.
            self._add_cut(not_just(self.model.network, arcs))
            self.misjudged += 1
            self.best_is_excluded |= tours == self.best

    def _solve(self, solver: Solver, deadline: Deadline) -> MipOutcome:
        if warm_start := self.best is not None and not self.best_is_excluded:
            set_start(self.model, self.best or [])
            share_loss.set_ages(self.model, self.best_ages)
        cost = None if self.best is None else self.cost
        return solve_mip(self.model, solver, deadline, warm_start=warm_start, best_cost=cost)

    def _note_bound(self, mip: MipOutcome) -> None:
        bound = math.inf if mip.infeasible else mip.bound
        if bound is not None:
            # While the best plan is in the model, a bound above its cost is the solver's error.
            self.bounds.append(min(bound, self.cost) if self.best_is_excluded else bound)

    def _improve(self, tours: list[Tour], cost: float) -> None:
        self.best, self.cost, self.best_is_excluded = tours, cost, False
        if cost == 0:
            self.bounds.append(0.0)  # no cost is negative
        else:
            fitted = scaled(self.model.cost.expr, cost)
            share = fitted.expression / (fitted.factor * cost)
            self.model.cutoff["best"] = share <= 1 + _CUTOFF_SLACK

    def _ages(self, pricing: Pricing) -> dict[int, float]:
        """The age of the goods at each store that is served."""
        instance = self.instance
        ages: dict[int, float] = {}
        for route in pricing.routes:
            opens = instance.depot_at(instance.depot_nodes[route.depot]).opens
            ages |= {instance.node_of[stop.id]: stop.start - opens for stop in route.stops}
        return ages

    def _price_exactly(self, ages: dict[int, float]) -> None:
        """A tangent for each convex loss at its age, and a breakpoint for each concave one."""
        model = self.model
        convex, concave = spoiling(model.network), share_loss.concave(model.network)
        for k, age in ages.items():
            for index in (index for index in convex if index[0] == k):
                model.refinements.add(tangent_row(model, index, age))
            for index in (index for index in concave if index[0] == k):
                share_loss.add_breakpoint(model, index, age)

    def _add_cut(self, cut: Cut) -> None:
        skipped = sum(self.model.skipped[k] for k in cut.skipped)
        self.model.refinements.add(used(self.model, cut.arcs) + skipped <= cut.most)
