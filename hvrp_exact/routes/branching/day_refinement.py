"""A node's first stage on the time grid, where branching is cheap beside a finer rung."""

import math

from hvrp_exact.routes.branching.branching_rules import Disjunction, day_split
from hvrp_exact.routes.branching.grid_refinement import GridRefiner
from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.pricers.ladder import Rung
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

OVERTAKEN = 0.25  # a node waits, unsolved, once it is this share of the gap above the lowest
CLIMB_ROUNDS = 20  # times a rung's work: a guess at what solving a node on it takes


class DayRefiner(GridRefiner):
    """Also branches on trips and breaks, and refines the grid only once branching cost as much."""

    def _split(self, node: Node, lp: MasterSolution) -> Disjunction | None:
        if split := super()._split(node, lp):
            return split
        node.fleet = tuple(round(count) for count in lp.fleet(len(self._a.kinds)))
        assert not isinstance(self._space, PlainRouteSpace)
        return day_split(self._a, lp, on_breaks=not self._space.by_trips)

    def _is_dear(self, rung: Rung) -> bool:
        return CLIMB_ROUNDS * rung.work > self._relaxer.grid_work

    def _enough(self) -> float:
        lowest, cutoff = self._open_nodes.lowest_waiting, self._cutoff()
        return lowest + OVERTAKEN * (cutoff - lowest) if lowest < cutoff < math.inf else math.inf

    def _carried(self, node: Node, deadline: Deadline) -> RouteSet:
        planned = self._space.routes_of(self._cutoff.tours, deadline)
        return RouteSet.joined(super()._carried(node, deadline), planned)
