"""Solving a node's LP relaxation by column generation."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff
from hvrp_exact.routes.lp.lagrangian_bound import LagrangianBound
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from hvrp_exact.routes.lp.stabilised_master import FOR_LONG_DAYS, Stabilisation, StabilisedMaster
from hvrp_exact.routes.pricers.by_grid import GridPricer
from hvrp_exact.routes.pricers.by_labels import LabelPricer
from hvrp_exact.routes.pricers.by_pool import PoolPricer
from hvrp_exact.routes.pricers.column_generation import ColumnGeneration
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricers.workspace import Pricer
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

if TYPE_CHECKING:  # the paper's problem loads none of these
    from hvrp_exact.routes.rich.day_pricer import DayPricer
    from hvrp_exact.routes.rich.route_space import RichRouteSpace
    from hvrp_exact.routes.time_grid.time_grid_pricer import TimeGridWorkspace

Report = Callable[[float], None]
RouteSpace: TypeAlias = "PlainRouteSpace | RichRouteSpace"
"""The routes of the paper's problem, or of a rich one."""

TIME_GRID_PRECISION, GRID_PRECISION, PRECISION = 3e-3, 1e-3, 2e-4
_SURELY_POSITIVE = 1e-4


class Relaxer:
    """Solves one node's LP relaxation at a time, with one thread's pricers."""

    def __init__(
        self, space: RouteSpace, limits: Limits, cutoff: Cutoff, usual_cost: float
    ) -> None:
        self.space, self.network = space, space.network
        self._limits, self._cutoff, self._usual_cost = limits, cutoff, usual_cost
        self._first = label_pricer(space, limits)  # all others share its buffers
        self._free: Relaxer | None = None  # of the same rules without costs
        self.root_certificates: list[LagrangianBound] = []  # those that hold for all routes

    @property
    def usual_cost(self) -> float:
        """The scale of a route's cost, which is never above the incumbent's cost."""
        return min(self._usual_cost, self._cutoff.best or math.inf)

    @property
    def work(self) -> float:
        """The work of all pricing, fixing and enumeration so far."""
        return self._first.workspace.work

    @property
    def pricing_work(self) -> float:
        """The work of the last exact labelling, for the type where that was most."""
        return self._first.exact_work

    @property
    def grid_work(self) -> float:
        """The work of all pricing on the time grid so far."""
        return self._time_grid.filler.work

    @cached_property
    def _time_grid(self) -> "TimeGridWorkspace":
        from hvrp_exact.routes.time_grid.time_grid_pricer import TimeGridWorkspace

        assert not isinstance(self.space, PlainRouteSpace)
        return TimeGridWorkspace(self.space.skips)

    def labelling(self, node: Node, patience: float = math.inf) -> "LabelPricer | DayPricer":
        most_work = self.work + patience
        return replace(self._first, allowed=node.allowed, memory=node.memory, most_work=most_work)

    def pricer(self, node: Node) -> Pricer:
        if node.pool is not None:
            return PoolPricer(node.pool, len(node.allowed))
        if node.rung is None:
            return self.labelling(node)
        if isinstance(self._first, LabelPricer):
            return GridPricer(self._first.workspace, node.rung.grids, node.allowed, node.memory)
        return self._time_grid.pricer(node.rung, node.allowed, node.memory)

    def master(self, node: Node, routes: RouteSet) -> RestrictedMaster:
        return RestrictedMaster(self.network.stores, self.usual_cost, node.rows, routes)

    def relax(
        self,
        node: Node,
        pricer: Pricer,
        report: Report,
        deadline: Deadline,
        floor: float = -math.inf,
        enough: Callable[[], float] = lambda: math.inf,
    ) -> MasterSolution | None:
        """Generate routes until the LP meets its rows. `report` gets each bound on the node.

        None if the node is done with, or if that fails or proves less than `floor`, or `enough`.
        """
        if solution := node.solution:
            node.solution = None
            return solution
        precision, tuning = GRID_PRECISION if node.rung else PRECISION, Stabilisation()
        if node.rung and not isinstance(self.space, PlainRouteSpace):
            precision, tuning = TIME_GRID_PRECISION, FOR_LONG_DAYS
        generation = ColumnGeneration(
            self.network, pricer, self._cutoff, report, precision, node.certificate, enough
        )
        lp = None
        if not node.is_precise:
            master = StabilisedMaster(
                self.network.stores, self.usual_cost, node.rows, node.routes, tuning
            )
            if node.earlier:
                master.start_from(node.earlier, node.duals)
            node.earlier = lp = generation.stabilised(master, node.duals, floor, deadline)
            master.keep_cheapest((lp or node).duals)
            node.routes = master.routes
        is_over = pricer.gave_up or deadline.passed or node.bound >= self._cutoff()
        if lp is None and node.rung is None and not is_over:
            node.is_precise = True
            lp = self._by_simplex(node, generation, report, deadline)
        if generation.certificate:
            node.certificate, node.duals = generation.certificate, generation.certificate.duals
            if not node.depth and node.pool is None and node.allowed is self.space.open_legs:
                self.root_certificates.append(generation.certificate)
        return lp

    def _by_simplex(
        self, node: Node, generation: ColumnGeneration, report: Report, deadline: Deadline
    ) -> MasterSolution | None:
        master, raised = self.master(node, node.routes), 0
        while (lp := generation.by_simplex(master, deadline)) and lp.uses_artificials:
            raised += 1
            if raised == 2 and self._has_no_plan(node, master, deadline):
                report(math.inf)
                return None
            if not master.raise_artificial_costs():
                return None
        node.routes = master.routes
        return lp

    def _has_no_plan(self, node: Node, master: RestrictedMaster, deadline: Deadline) -> bool:
        """Prove infeasibility: if all routes are free, a bound above 0 leaves no plan."""
        if self._free is None:
            try:
                space = self.space.without_costs(deadline)
            except TimeoutError:
                return False
            self._free = Relaxer(space, self._limits, self._cutoff, 1.0)
        free = self._free
        pricer = free.pricer(node if node.pool is None else replace(node, pool=_free(node.pool)))
        generation = ColumnGeneration(
            free.network, pricer, lambda: _SURELY_POSITIVE, lambda _: None, 0
        )
        generation.by_simplex(
            RestrictedMaster(master.stores, 1.0, master.rows, _free(master.routes)), deadline
        )
        return generation.bound >= _SURELY_POSITIVE


def label_pricer(space: RouteSpace, limits: Limits) -> "LabelPricer | DayPricer":
    """Make a labelling pricer for all the legs, with buffers of its own."""
    if isinstance(space, PlainRouteSpace):
        return LabelPricer.on(space, limits)
    from hvrp_exact.routes.rich.day_pricer import DayPricer

    return DayPricer.on(space, limits)


def _free(routes: RouteSet) -> RouteSet:
    return replace(routes, costs=np.zeros(len(routes)))
