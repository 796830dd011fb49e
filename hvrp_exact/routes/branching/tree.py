"""The main loop of branch-cut-and-price, which always takes the node with the lowest bound."""

import math
import threading

import numpy as np

from hvrp_exact.routes.branching.diving import look_for_plans
from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_processing import NodeProcessor
from hvrp_exact.routes.branching.node_relaxation import Relaxer, RouteSpace
from hvrp_exact.routes.branching.open_nodes import OpenNodes
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff, Incumbent
from hvrp_exact.routes.lp.master_rows import Duals, availability_rows, fleet_cuts
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.work import Work
from instances.compiled.deadline import Deadline

_FIRST_GAP = 0.03  # a guess, for the first dual prices
_MOST_GROWTH = 3  # of the shares, which are more to be trusted than a plan that is far dearer


class Tree:
    """Raises the lower bound until it meets the incumbent's cost, and offers the plans it finds."""

    def __init__(
        self,
        space: RouteSpace,
        shares: np.ndarray,
        incumbent: Incumbent,
        closer: Closer,
        limits: Limits,
        work: Work,
        deadline: Deadline,
    ) -> None:
        """The `shares` of the per-store bound give the root its first bound and dual prices."""
        self.finds_plans = False  # whether to dive for plans, as no search does
        self._space, self._incumbent, self._closer, self._limits = space, incumbent, closer, limits
        self._a, self._work = space.network.arrays, work
        if isinstance(space, PlainRouteSpace):
            self._cutoff = Cutoff(incumbent, 0.0 if closer.repricer else space.network.cost_step())
        else:
            self._cutoff = Cutoff(incumbent, 0.0, space.skip_costs)
        root = self._root(shares, deadline)
        driven = root.routes[self._a.kinds["pace"][root.routes.kinds] > 0]
        self._usual_cost = _usual_cost(driven, shares)
        self.open_nodes = OpenNodes(root, incumbent, self._cutoff)
        self._idle: list[NodeProcessor] = []
        self._lock = threading.Lock()
        self._next_dive = 0

    def run(self, deadline: Deadline) -> None:
        """Process nodes. May be called again to go on, and from several threads at once."""
        processor = self._processor()
        while node := self.open_nodes.take(deadline):
            successors = []
            try:
                successors = self._visit(processor, node, deadline)
            finally:
                self.open_nodes.replace(node, successors)
        self._idle.append(processor)

    def _processor(self) -> NodeProcessor:
        with self._lock:
            if self._idle:
                return self._idle.pop()
        limits, cutoff = self._limits, self._cutoff
        relaxer = Relaxer(self._space, limits, cutoff, self._usual_cost)
        relaxer.root_certificates = self._work.certificates
        return NodeProcessor(
            relaxer, self.open_nodes, self._incumbent, cutoff, self._closer, limits, self._work
        )

    def _visit(self, processor: NodeProcessor, node: Node, deadline: Deadline) -> list[Node]:
        if node.bound >= self._cutoff():
            return []
        # Terms can leave a node stuck far below the cutoff, and the search needs the GIL.
        if self._closer.repricer and node.pool is None and node.bound >= self.open_nodes.retired:
            return []
        self._drop_dear_legs(node)
        self._work.counts["nodes"] += 1
        successors, visits = processor.process(node, deadline), self._work.counts["nodes"]
        is_open = node.bound < self._cutoff()
        if is_open and self.finds_plans and visits > self._next_dive:
            self._next_dive = 2 * visits
            with self._work.timing("dive"):
                look_for_plans(processor.relaxer, node, self._incumbent, deadline)
        return successors or ([node] if is_open and deadline.passed else [])

    def _drop_dear_legs(self, node: Node) -> None:
        """No better plan drives a leg that costs more than the best plan does."""
        space, wanted = self._space, self._cutoff.wanted()
        if isinstance(space, PlainRouteSpace) and space.dearest_leg > wanted:
            layers = space.network.layers
            node.allowed = node.allowed & [layer.costs <= wanted for layer in layers]
            node.is_reduced |= wanted < self._cutoff.best

    def _root(self, shares: np.ndarray, deadline: Deadline) -> Node:
        a, space, (cost, best) = self._a, self._space, self._incumbent.best
        rung = space.ladder.lowest
        planned = space.routes_of(best, deadline) if best else RouteSet.empty()
        growth = (1 - _FIRST_GAP) * cost / shares.sum() if best and shares.any() else 1.0
        return Node(
            bound=self._cutoff.rounded(float(shares.sum())),
            rows=(*availability_rows(a), *fleet_cuts(a), *(space.grid_rows() if rung else ())),
            allowed=space.open_legs,
            memory=space.memory,
            rung=rung,
            routes=RouteSet.joined(planned, space.alone(deadline)),
            duals=Duals(shares * np.clip(growth, 1, _MOST_GROWTH), (), np.zeros(0)),
        )


def _usual_cost(routes: RouteSet, shares: np.ndarray) -> float:
    """The scale of a good route's cost. First routes may drive legs priced so as to forbid them."""
    guesses = (np.median(routes.costs) if len(routes) else 0.0, 100 * shares.sum())
    return float(min((guess for guess in guesses if 0 < guess < math.inf), default=1.0))
