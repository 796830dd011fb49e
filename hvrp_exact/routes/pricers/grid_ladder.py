"""The grids of one network, from the quickest to the finest, and what each has achieved."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Grid, Shape, lay
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.pricing_graph import Graphs
from hvrp_exact.routes.pricers.dynamic_ng import nearest_memory
from hvrp_exact.routes.pricing_network import Network
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

_SMALL_GRID = 2.5e7  # work; labelling gets more patience where even the first grid takes more
_BAREST = Shape(levels=16, slots=16, bits=0)


@dataclass(eq=False)
class Rung:
    """A grid for each vehicle type."""

    grids: list[Grid]
    gain: float = math.inf  # over the rung below, when last tried
    is_useless: bool = False  # if it gave no better bound than a rung below

    @property
    def work(self) -> float:
        return sum(grid.work for grid in self.grids)


class Ladder:
    """Shared by all threads. Raises `TimeoutError` if it cannot be built by the deadline."""

    is_exact = True  # labelling prices its routes at their true costs

    def __init__(
        self, network: Network, limits: Limits, horizon: float, deadline: Deadline
    ) -> None:
        """Routes worth having start no service more than `horizon` hours after the opening."""
        self.network, self.graphs = network, []
        for layer in network.layers:
            deadline.check()
            self.graphs.append(Graphs(network.arrays, layer))
        self.open_legs = np.array([np.isfinite(layer.costs) for layer in network.layers])
        self.memory = nearest_memory(network.arrays.km, self.open_legs, limits.first_memory)
        self.dearest_leg = max(graphs.dearest_leg for graphs in self.graphs)
        self._limits, self._horizon = limits, horizon
        self.labelling_gain = math.inf  # over a grid, when last tried; 0 if it was given up
        self.rungs = sorted(self._rungs(limits.rungs), key=lambda rung: rung.work)
        if not self.rungs:
            barest = [lay(graphs, _BAREST, horizon) for graphs in self.graphs]
            self.rungs = [Rung([grid for grid in barest if grid])]
        self.patience = limits.patience * (1 + self.rungs[0].work / _SMALL_GRID)
        self.guides = [*self.rungs, *self._rungs(limits.guides)]  # for labelling

    def without_costs(self, deadline: Deadline) -> "Ladder":
        limits = replace(self._limits, rungs=self._limits.rungs[:2], guides=())
        return Ladder(self.network.without_costs(deadline), limits, math.inf, deadline)

    def routes_of(self, tours: Iterable[Tour], deadline: Deadline) -> RouteSet:
        return RouteSet.of(self.network.arrays, tours)

    def alone(self, deadline: Deadline) -> RouteSet:
        """The routes that serve one store."""
        a = self.network.arrays
        stores, kinds = range(1, len(a.nodes)), np.flatnonzero(a.kinds["available"]).tolist()
        return RouteSet.of(a, [Tour(kind, (store,)) for kind in kinds for store in stores])

    def valid(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        return routes.valid(self.network.arrays)

    def above(self, rung: Rung) -> Rung | None:
        higher = self.rungs[self.rungs.index(rung) + 1 :]
        return next((each for each in higher if not each.is_useless), None)

    def _rungs(self, shapes: tuple[Shape, ...]) -> list[Rung]:
        rungs = []
        for shape in shapes:
            grids = [lay(graphs, shape, self._horizon) for graphs in self.graphs]
            fitting = [grid for grid in grids if grid and grid.cells <= self._limits.cells]
            if len(fitting) == len(grids):
                rungs.append(Rung(fitting))
        return rungs
