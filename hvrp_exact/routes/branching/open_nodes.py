"""The open nodes of the tree in best-bound order, and the global lower bound that they give."""

import heapq
import math
import threading
from itertools import count

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.incumbent import Cutoff, Incumbent, check_bound
from instances.compiled.deadline import Deadline

_WAKE_SECONDS = 0.02


class OpenNodes:
    """Every plan better than the incumbent is in a node that waits, is in hand, or has retired.

    Safe to use from any thread.
    """

    def __init__(self, root: Node, incumbent: Incumbent, cutoff: Cutoff) -> None:
        self._incumbent, self._cutoff = incumbent, cutoff
        self._numbers = count(-1, -1)  # of equal nodes, the newest is nearest to a plan
        self._open = [(root.bound, 0, root)]
        self._in_hand: dict[int, Node] = {}
        self._retired = math.inf  # the least bound of the nodes that will get no more work
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        return len(self._open)

    @property
    def retired(self) -> float:
        """The least bound of the nodes that get no more work, which the tree's cannot pass."""
        return self._retired

    @property
    def lowest_waiting(self) -> float:
        with self._changed:
            return self._open[0][0] if self._open else math.inf

    @property
    def best_fleet(self) -> tuple[int, ...]:
        """The vehicles of each type at the lowest node whose LP uses whole numbers of them."""
        with self._changed:
            nodes = [*self._in_hand.values(), *(node for *_, node in self._open)]
        fleets = [(node.bound, fleet) for node in nodes if (fleet := node.fleet)]
        return min(fleets)[1] if fleets else ()

    def take(self, deadline: Deadline) -> Node | None:
        """The lowest open node. None at the deadline, or once no thread can bring another."""
        with self._changed:
            while not self._open and self._in_hand and not deadline.passed:
                self._changed.wait(_WAKE_SECONDS)
            if not self._open or deadline.passed:
                return None
            node = heapq.heappop(self._open)[-1]
            self._in_hand[id(node)] = node
            return node

    def lift(self, node: Node, bound: float) -> None:
        """Raise the bound of a node in hand."""
        with self._changed:
            if bound > node.bound:  # and so no NaN
                node.bound = self._cutoff.rounded(bound)
                if not node.depth and not node.is_reduced:
                    check_bound(self._incumbent, node.bound, self._cutoff.best)
                self._report()

    def replace(self, node: Node, successors: list[Node]) -> None:
        """Give back a node in hand. Without successors it retires, and its bound stays."""
        with self._changed:
            for successor in successors:
                heapq.heappush(self._open, (successor.bound, next(self._numbers), successor))
            if not successors:
                self._retired = min(self._retired, node.bound)
            del self._in_hand[id(node)]
            self._report()
            self._changed.notify_all()

    def _report(self) -> None:
        in_hand = (node.bound for node in self._in_hand.values())
        self._incumbent.raise_bound(min(self._retired, self.lowest_waiting, *in_hand))
