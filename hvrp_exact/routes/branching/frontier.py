"""The open nodes of the tree, and the bound that they give together."""

import heapq
import math
from itertools import count

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.hub import Cutoff, Hub


class Frontier:
    """Every plan better than the best one is in an open node, the one in hand, or a retired one."""

    def __init__(self, root: Node, hub: Hub, cutoff: Cutoff) -> None:
        self._hub, self._cutoff, self._numbers = hub, cutoff, count(1)
        self._open = [(root.bound, 0, root)]
        self._retired = math.inf  # the least bound of the nodes that will get no more work

    def __bool__(self) -> bool:
        return bool(self._open)

    @property
    def lowest(self) -> float:
        """The least bound of all nodes but the one in hand."""
        return min(self._retired, self._open[0][0]) if self._open else self._retired

    def take(self) -> Node:
        return heapq.heappop(self._open)[-1]

    def lift(self, node: Node, bound: float) -> None:
        """Raise the bound of the node in hand."""
        node.bound = max(node.bound, self._cutoff.rounded(bound))
        self._hub.raise_bound(min(node.bound, self.lowest))

    def replace(self, node: Node, successors: list[Node]) -> None:
        """Give back the node in hand. Without successors it retires, and its bound stays."""
        for successor in successors:
            heapq.heappush(self._open, (successor.bound, next(self._numbers), successor))
        if not successors:
            self._retired = min(self._retired, node.bound)
        self._hub.raise_bound(self.lowest)
