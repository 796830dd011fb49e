"""Branch, cut and price: always work on the part of the problem with the lowest bound."""

import math
import threading

import numpy as np

from hvrp_exact.routes.branching.diving import look_for_plans
from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_processing import Explorer
from hvrp_exact.routes.branching.node_relaxation import Relaxer, Space
from hvrp_exact.routes.branching.open_nodes import Frontier
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff, Hub
from hvrp_exact.routes.lp.master_rows import Duals, availability_rows, fleet_cuts, load_rows
from hvrp_exact.routes.pricers.grid_ladder import Ladder
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.work import Work
from instances.compiled.deadline import Deadline

_FIRST_GAP = 0.03  # a guess, for the first dual prices
_MOST_GROWTH = 3  # of the shares, which are more to be trusted than a plan that is far dearer


class Tree:
    """Raises the hub's bound until it meets the best cost, and offers it the plans it finds."""

    def __init__(
        self,
        space: Space,
        shares: np.ndarray,
        hub: Hub,
        closer: Closer,
        limits: Limits,
        work: Work,
        deadline: Deadline,
    ) -> None:
        """`shares` are `least_shares`."""
        self.finds_plans = False  # whether to dive for plans, as no search does
        self._space, self._hub, self._closer, self._limits = space, hub, closer, limits
        self._a, self._work = space.network.arrays, work
        if isinstance(space, Ladder):
            self._cutoff = Cutoff(hub, space.network.cost_step())
        else:
            self._cutoff = Cutoff(hub, 0.0, space.skip_costs)
        root = self._root(shares, deadline)
        driven = root.routes[self._a.kinds["pace"][root.routes.kinds] > 0]
        self._usual_cost = _usual_cost(driven, shares)
        self.frontier = Frontier(root, hub, self._cutoff)
        self._idle: list[Explorer] = []
        self._lock = threading.Lock()
        self._next_dive = 0

    def run(self, deadline: Deadline) -> None:
        """May be called again to go on, and from several threads at once."""
        explorer = self._explorer()
        while node := self.frontier.take(deadline):
            successors = []
            try:
                successors = self._visit(explorer, node, deadline)
            finally:
                self.frontier.replace(node, successors)
        self._idle.append(explorer)

    def _explorer(self) -> Explorer:
        with self._lock:
            if self._idle:
                return self._idle.pop()
        limits, cutoff = self._limits, self._cutoff
        relaxer = Relaxer(self._space, limits, cutoff, self._usual_cost)
        return Explorer(relaxer, self.frontier, self._hub, cutoff, self._closer, limits, self._work)

    def _visit(self, explorer: Explorer, node: Node, deadline: Deadline) -> list[Node]:
        if node.bound >= self._cutoff():
            return []
        self._drop_dear_legs(node)
        self._work.counts["nodes"] += 1
        successors, visits = explorer.explore(node, deadline), self._work.counts["nodes"]
        is_open = node.bound < self._cutoff()
        if is_open and self.finds_plans and visits > self._next_dive:
            self._next_dive = 2 * visits
            with self._work.timing("dive"):
                look_for_plans(explorer.relaxer, node, self._hub, deadline)
        return successors or ([node] if is_open and deadline.passed else [])

    def _drop_dear_legs(self, node: Node) -> None:
        """No better plan drives a leg that costs more than the best plan does."""
        space, wanted = self._space, self._cutoff.wanted()
        if isinstance(space, Ladder) and space.dearest_leg > wanted:
            layers = space.network.layers
            node.allowed = node.allowed & [layer.costs <= wanted for layer in layers]

    def _root(self, shares: np.ndarray, deadline: Deadline) -> Node:
        a, space, (cost, best) = self._a, self._space, self._hub.best
        rung = space.rungs[0] if isinstance(space, Ladder) else None
        planned = space.routes_of(best, deadline) if best else RouteSet.empty()
        growth = (1 - _FIRST_GAP) * cost / shares.sum() if best and shares.any() else 1.0
        return Node(
            bound=float(shares.sum()),
            rows=(*availability_rows(a), *fleet_cuts(a), *(load_rows(a) if rung else ())),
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
