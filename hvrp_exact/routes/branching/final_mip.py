"""Closing a node whose enumerated pool is small: probe its routes, and solve a MIP on the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.branching.repricing import Repricer
from hvrp_exact.routes.incumbent import Incumbent, check_bound
from hvrp_exact.routes.lp.master_rows import Row
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.solvers import Solver, SolverFailure, solve_mip
from instances import Instance
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, arcs_of, to_plan, to_tours

SPARE_ARCS = 12  # the big-M model is quick only with a few arcs more than one plan drives
_LP_ERROR = 1e-7  # relative; a probe must pass the best cost by more than the LP can be off


def probe(master: RestrictedMaster, wanted: float, deadline: Deadline) -> RouteSet:
    """The LP's routes, without those whose use lifts its value above `wanted`.

    The LP must hold the whole pool. Its value with a route forced in then bounds every plan that
    drives the route. A route that fails is barred at once, which sharpens the later probes.
    """
    alive = np.ones(len(master.routes), dtype=bool)
    for _ in range(2):
        for route in np.flatnonzero(alive).tolist():
            if deadline.passed:
                break
            master.restrict(route, 1, 1)
            value = master.solve_value(deadline)
            alive[route] = value is None or value <= wanted * (1 + _LP_ERROR) + master.tolerance
            master.restrict(route, 0, math.inf if alive[route] else 0)
    return master.routes[alive]


@dataclass(frozen=True)
class Closer:
    """Solves the final MIP: `model` is `arcs`, `routes`, or `auto` for whichever suits."""

    instance: Instance
    solver: Solver
    model: str = "auto"
    strengthen: bool = True
    nonlinear: bool = False
    repricer: Repricer | None = None  # where the pool's costs are only bounds

    def choose(self, pool: RouteSet, best: Sequence[Tour]) -> str:
        if self.model != "auto":
            return self.model
        if self.instance.rules or self.instance.cold_chain or self.repricer:
            return "routes"
        arcs = len(set(arcs_of([*pool.tours(), *best])))
        few = bool(best) and arcs <= len(self.instance.stores) + len(best) + SPARE_ARCS
        return "arcs" if few else "routes"

    def by_arcs(self, pool: RouteSet, incumbent: Incumbent, deadline: Deadline) -> float:
        """Bound by the big-M model on the pool's arcs."""
        from hvrp_exact.arcs import solve_arcs

        best = incumbent.best[1]
        outcome = solve_arcs(
            self.instance,
            self.solver.fit_for(self.instance),
            deadline,
            start=None if best is None else to_plan(self.instance, best),
            arcs=set(arcs_of(pool.plan())),
            strengthen=self.strengthen,
            nonlinear=self.nonlinear,
        )
        if outcome.plan is not None:
            incumbent.offer(to_tours(self.instance, outcome.plan))
        if outcome.failure is not None:
            incumbent.note_failure(outcome.failure)
        return _bound(outcome.bound, outcome.infeasible)

    def by_routes(
        self, pool: RouteSet, rows: Sequence[Row], incumbent: Incumbent, deadline: Deadline
    ) -> float:
        """Bound by set partitioning over the pool, within the rows.

        With a repricer, that is repeated until the checker confirms the costs of the routes chosen.
        """
        if (repricer := self.repricer) is None:
            return self._partition(pool, rows, incumbent, deadline)[0]
        bound = -math.inf
        while len(pool := repricer.corrected(pool)):
            latest, chosen = self._partition(pool, rows, incumbent, deadline)
            bound = max(bound, latest)
            rises = repricer.examine(chosen, incumbent.best[0] - bound, deadline)
            incumbent.offer(repricer.plan(chosen))
            if not rises or deadline.passed:
                return bound
        return math.inf

    def _partition(
        self, pool: RouteSet, rows: Sequence[Row], incumbent: Incumbent, deadline: Deadline
    ) -> tuple[float, RouteSet]:
        """The MIP's bound, and the routes that it chose, which it has offered as a plan."""
        from hvrp_exact.routes.lp.set_partitioning import build_partition, chosen_routes

        cost, best = incumbent.best
        fallback = None if best is None else cost
        model = build_partition(len(self.instance.stores), pool, rows, fallback)
        try:
            outcome = solve_mip(
                model,
                self.solver.fit_for(self.instance),
                deadline,
                warm_start=best is not None,
                best_cost=fallback,
            )
        except SolverFailure as error:
            incumbent.note_failure(str(error))
            return -math.inf, RouteSet.empty()
        chosen = RouteSet.empty()
        if outcome.has_solution:
            incumbent.offer((chosen := chosen_routes(model, pool)).plan())
        check_bound(incumbent, outcome.bound or 0.0, cost)  # that of the fallback
        # With the fallback there is always a solution, whatever the solver says.
        return _bound(outcome.bound, outcome.infeasible and best is None), chosen


def _bound(bound: float | None, infeasible: bool) -> float:
    if infeasible:
        return math.inf
    return -math.inf if bound is None else bound
