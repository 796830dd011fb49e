"""The Lagrangian bound, which holds for any dual prices, whether or not the LP has converged."""

import math
from dataclasses import dataclass, field

import numpy as np

from hvrp_exact.routes.lp.master_rows import Duals

_ROUNDING = 1e-13


@dataclass(frozen=True)
class LagrangianBound:
    """A plan within the rows costs at least `duals.value` plus its routes' reduced costs.

    The negative ones among those add up to no less than `-shortfall - ratio x cost`.
    """

    duals: Duals
    shortfall: float
    ratio: float
    # [store] no reduced cost is below minus this, at one of its stores, less `ratio` x its cost
    excess: np.ndarray | None = field(default=None, compare=False)

    @property
    def bound(self) -> float:
        return (self.duals.value - self.shortfall) / (1 + self.ratio)

    def room(self, cost: float) -> float:
        """The threshold of reduced-cost fixing: no route of a plan within `cost` is above it."""
        if cost == math.inf:
            return math.inf
        return cost - self.duals.value + self.shortfall + self.ratio * cost


def certify(duals: Duals, least: np.ndarray, kinds: np.ndarray, running: float) -> LagrangianBound:
    """The bound that follows if each route has a store where its reduced cost is `least` or more.

    No two routes of a plan share that store, and it has no more of a type than are available. Its
    cost, less the `running` cost that every plan has, pays for hire and drivers. So a route may be
    let off `ratio` times those, and the plan's cost be charged in its place, as in Farley's bound.
    """
    lack = np.maximum(-least[:, 1:], 0.0)
    if not (np.isfinite(lack).all() and math.isfinite(duals.value)):  # NaN too
        return LagrangianBound(Duals(np.zeros(len(duals.stores)), (), np.zeros(0)), math.inf, 0.0)
    options = []
    for ratio in (0.0, _best_ratio(lack, kinds["fixed"], duals.value - running)):
        excess = np.maximum(lack * (1 + _ROUNDING) - ratio * kinds["fixed"][:, None], 0.0)
        counted = np.arange(lack.shape[1]) < kinds["available"][:, None]
        by_type = np.sort(excess)[:, ::-1].sum(where=counted)
        shortfall = min(by_type, excess.max(axis=0).sum()) - ratio * running * (1 - _ROUNDING)
        options.append(LagrangianBound(duals, float(shortfall), ratio, excess.max(axis=0)))
    return max(options, key=lambda certificate: certificate.bound)


def _best_ratio(lack: np.ndarray, fixed: np.ndarray, budget: float) -> float:
    """The critical ratio of a fractional knapsack: reduced cost per fixed cost, within `budget`."""
    lack, fixed = lack[fixed > 0], fixed[fixed > 0]
    if not len(fixed):
        return 0.0
    ratios = lack / fixed[:, None]
    best = ratios.max(axis=0)
    order = np.argsort(-best)
    last = np.searchsorted(fixed[ratios.argmax(axis=0)][order].cumsum(), budget)
    return min(float(best[order[last]]), 1e6) if last < len(order) else 0.0
