"""The columns of the paper's problem: its networks, relaxations and rows, for the tree to use."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Resolution, discretise
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.pricing_graph import GraphBuilder
from hvrp_exact.routes.lp.capacity_cuts import separate_capacity_cuts
from hvrp_exact.routes.lp.master_rows import Row, load_rows
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.pricers.dynamic_ng import initial_ng_sets
from hvrp_exact.routes.pricers.ladder import Ladder, Rung
from hvrp_exact.routes.pricing_network import PricingNetwork
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

_SMALL_GRID = 2.5e7  # work; labelling gets more patience where even the first grid takes more
_BAREST = Resolution(levels=16, slots=16, bits=0)


class PlainRouteSpace:
    """The routes of the paper's problem, as the tree sees them.

    All threads share it. Raises `TimeoutError` if it cannot be built by the deadline.
    """

    is_exact = True  # labelling prices its routes at their true costs

    def __init__(
        self, network: PricingNetwork, limits: Limits, horizon: float, deadline: Deadline
    ) -> None:
        """Routes worth having start no service more than `horizon` hours after the opening."""
        self.network, self.graphs = network, []
        for layer in network.layers:
            deadline.check()
            self.graphs.append(GraphBuilder(network.arrays, layer))
        self.open_legs = np.array([np.isfinite(layer.costs) for layer in network.layers])
        self.memory = initial_ng_sets(network.arrays.km, self.open_legs, limits.first_memory)
        self.dearest_leg = max(graphs.dearest_leg for graphs in self.graphs)
        self._limits, self._horizon = limits, horizon
        laden = self._laden_rungs()
        self.rungs = laden or sorted(self._rungs(limits.rungs), key=lambda rung: rung.work)
        if not self.rungs:
            barest = [discretise(graphs, _BAREST, horizon) for graphs in self.graphs]
            self.rungs = [Rung([grid for grid in barest if grid])]
        # A laden grid is large for its detail, and leaves labelling little to gain.
        patience = limits.patience * (1 if laden else 1 + self.rungs[0].work / _SMALL_GRID)
        self.ladder = Ladder(iter(self.rungs), patience)
        self.guides = [*self.rungs, *self._rungs(limits.guides)]  # for labelling

    def without_costs(self, deadline: Deadline) -> "PlainRouteSpace":
        limits = replace(self._limits, rungs=self._limits.rungs[:2], guides=())
        return PlainRouteSpace(self.network.without_costs(deadline), limits, math.inf, deadline)

    def routes_of(self, tours: Iterable[Tour], deadline: Deadline) -> RouteSet:
        return RouteSet.of(self.network.arrays, tours)

    def alone(self, deadline: Deadline) -> RouteSet:
        """The routes that serve one store."""
        a = self.network.arrays
        stores, kinds = range(1, len(a.nodes)), np.flatnonzero(a.kinds["available"]).tolist()
        return RouteSet.of(a, [Tour(kind, (store,)) for kind in kinds for store in stores])

    def valid(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        return routes.valid(self.network.arrays)

    def grid_rows(self) -> tuple[Row, ...]:
        """The rows that hold on average what a grid may break."""
        return load_rows(self.network.arrays)

    def grid_cuts(self, lp: MasterSolution, deadline: Deadline) -> Sequence[Row]:
        return separate_capacity_cuts(self.network.arrays, lp, deadline)

    def carried_over(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        """The routes with which a finer relaxation starts, after one that had these."""
        return routes.valid(self.network.arrays)

    def _laden_rungs(self) -> list[Rung]:
        """The ladder for a network with freight; none without, or if no levels of load fit."""
        limits = self._limits
        rungs = self._rungs(limits.laden_rungs) if self.network.has_freight and limits.rungs else []
        return rungs if any(rung.grids[0].shape.levels for rung in rungs) else []

    def _rungs(self, shapes: tuple[Resolution, ...]) -> list[Rung]:
        rungs = []
        for shape in shapes:
            grids = [discretise(graphs, shape, self._horizon) for graphs in self.graphs]
            fitting = [grid for grid in grids if grid and grid.cells <= self._limits.cells]
            if len(fitting) == len(grids):
                rungs.append(Rung(fitting))
        return rungs
