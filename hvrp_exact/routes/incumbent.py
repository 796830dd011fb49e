"""The incumbent, which is the best plan known, and the cutoff that it sets for pruning."""

import math
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from instances.judging.undercuts import is_undercut, report_undercut
from instances.problem.plan import Tour

CLOSED_GAP = 2e-7
_BESIDE_SKIPS, _FINEST_GAP = 1e-7, 1e-11  # of the routes' cost, and of the whole


class Incumbent(Protocol):
    """Whoever keeps the best plan and the best lower bound."""

    @property
    def best(self) -> tuple[float, tuple[Tour, ...] | None]:
        """The best valid plan's cost and tours, or infinity and None."""

    def offer(self, tours: Iterable[Tour]) -> None:
        """Check a plan, and keep it if it is valid and better."""

    def raise_bound(self, bound: float) -> None:
        """Note that no plan costs less than this or than the best one; infinity if none is left."""

    def note_failure(self, message: str) -> None:
        """Note that the MIP solver gave up, or that a valid plan undercuts a bound."""


def check_bound(incumbent: Incumbent, bound: float, cost: float) -> None:
    """Report a bound that is above the cost of a valid plan for which it must hold."""
    if is_undercut(bound, cost):
        incumbent.note_failure(report_undercut(bound, cost))


class Cutoff:
    """The bound at which a node is pruned, if every cost is a multiple of `step` (0 if not)."""

    def __init__(
        self, incumbent: Incumbent, step: float, skip_costs: np.ndarray | None = None
    ) -> None:
        """`skip_costs` are by node. They may dwarf all others, so gaps leave them out."""
        self._incumbent, self._step, self._skip_costs = incumbent, step, skip_costs
        self._skipped: tuple[object, float] = None, 0.0  # a plan, and what it pays for skips

    @property
    def best(self) -> float:
        return self._incumbent.best[0]

    @property
    def tours(self) -> tuple[Tour, ...]:
        """The best plan's routes; none if there is no plan yet."""
        return self._incumbent.best[1] or ()

    @property
    def skipped(self) -> float:
        """What the best plan pays for the stores that it leaves out."""
        return self._skipped_by(self._incumbent.best[1])

    @property
    def route_cost(self) -> float:
        """The mean cost of a route of the incumbent."""
        cost, tours = self._incumbent.best
        return (cost - self._skipped_by(tours)) / len(tours) if tours else cost

    def rounded(self, bound: float) -> float:
        """The first cost at or above a bound that a plan can have."""
        if not self._step or not math.isfinite(bound):
            return bound
        return max(bound, self._step * math.ceil((bound - self._noise(bound)) / self._step))

    def wanted(self) -> float:
        """Every plan better than the best one costs less than this."""
        cost = self.best
        return cost if cost == math.inf else cost - self._step + 2 * self._noise(cost)

    def __call__(self) -> float:
        """A node with a bound this high is pruned."""
        cost, tours = self._incumbent.best
        if skipped := self._skipped_by(tours):
            return cost - max(_BESIDE_SKIPS * (cost - skipped), _FINEST_GAP * cost)
        return min(self.wanted(), cost * (1 - CLOSED_GAP))

    def _skipped_by(self, tours: tuple[Tour, ...] | None) -> float:
        if self._skip_costs is None or tours is None:
            return 0.0
        known, amount = self._skipped
        if known is not tours:
            served = [0, *(node for tour in tours for node in tour.nodes)]
            self._skipped = tours, (amount := float(np.delete(self._skip_costs, served).sum()))
        return amount

    def _noise(self, cost: float) -> float:
        """A margin far larger than the rounding error of a sum of costs."""
        return max(1e-9 * abs(cost), 1e-6 * self._step)
