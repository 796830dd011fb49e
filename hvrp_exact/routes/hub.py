"""What the route side needs from whoever keeps the best plan and bound."""

import math
from collections.abc import Iterable
from typing import Protocol

from instances.problem.plan import Tour

CLOSED_GAP = 2e-7


class Hub(Protocol):
    @property
    def best(self) -> tuple[float, tuple[Tour, ...] | None]:
        """The best valid plan's cost and tours, or infinity and None."""

    def offer(self, tours: Iterable[Tour]) -> None:
        """Check a plan, and keep it if it is valid and better."""

    def raise_bound(self, bound: float) -> None:
        """Note that no plan costs less than this or than the best one; infinity if none is left."""

    def note_failure(self, message: str) -> None:
        """Note that the MIP solver gave up, which leaves the plan and the bound as they are."""


class Cutoff:
    """Which costs are still worth looking for, if each is a multiple of `step` (0 if not)."""

    def __init__(self, hub: Hub, step: float) -> None:
        self._hub, self._step = hub, step

    @property
    def best(self) -> float:
        return self._hub.best[0]

    @property
    def route_cost(self) -> float:
        """The mean in the best plan."""
        cost, tours = self._hub.best
        return cost / len(tours) if tours else cost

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
        """A bound this high ends the search below it."""
        return min(self.wanted(), self.best * (1 - CLOSED_GAP))

    def _noise(self, cost: float) -> float:
        """Far more than sums of floating-point numbers can be off by."""
        return max(1e-9 * abs(cost), 1e-6 * self._step)
