"""The Lagrangian bound, which holds for any dual prices, whether or not the LP has converged."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.lp.rows import Duals


@dataclass(frozen=True)
class Certificate:
    """A plan within the rows costs at least `duals.value` plus its routes' reduced costs.

    The negative ones among those add up to no less than `-shortfall`, and to no less than
    `-ratio` times the plan's cost.
    """

    duals: Duals
    shortfall: float
    ratio: float

    @property
    def bound(self) -> float:
        value = self.duals.value
        return max(value - self.shortfall, value / (1 + self.ratio))

    def room(self, cost: float) -> float:
        """No route of a plan that costs at most `cost` has a higher reduced cost than this."""
        if cost == math.inf:
            return math.inf
        shortfall = (
            self.shortfall if self.ratio == math.inf else min(self.shortfall, self.ratio * cost)
        )
        return cost - self.duals.value + shortfall


def certify(duals: Duals, least: np.ndarray, kinds: np.ndarray) -> Certificate:
    """What follows if no route of a type has a reduced cost below that type's `least`.

    A plan has no more routes than stores, nor more of a type than are available; and its cost pays
    for each vehicle's hire and driver.
    """
    short = (least < 0) & (kinds["available"] > 0)
    if not short.any():
        return Certificate(duals, 0.0, 0.0)
    lack, fixed = -least[short], kinds["fixed"][short]
    shortfall = min(lack @ kinds["available"][short], lack.max() * len(duals.stores))
    ratio = (lack / fixed).max() if fixed.all() else math.inf
    return Certificate(duals, float(shortfall), float(ratio))
