"""An objective in the range of numbers that a solver resolves.

Solvers' tolerances are absolute. So money is scaled by the cost of a solution, and prices far above
that cost are lowered. That only relaxes the model: its bounds still hold for the true prices.
"""

import math
from dataclasses import dataclass
from statistics import median
from typing import Any

from pyomo.core import quicksum
from pyomo.repn import generate_standard_repn

_SMALL_COST, _USUAL_COST, _LARGE_COST = 1e3, 1e4, 1e5
_FINEST = 10.0  # below this, a solver's absolute tolerances are more than our relative gap
_WIDEST = 1e4  # the highest price, in costs of a solution
_PRICES_IN_A_SOLUTION = 100


@dataclass(frozen=True)
class Scaled:
    """`expression` is at most `factor` times the true objective."""

    expression: Any
    factor: float
    floor: float  # a bound that takes no solver
    is_narrow: bool  # whether every price could be brought into range

    def resolves(self, cost: float) -> bool:
        """Whether solutions of about this true cost are told apart."""
        return abs(cost) * self.factor >= _FINEST

    def true_bound(self, bound: float | None) -> float | None:
        """What a solver's bound on `expression` proves, if anything."""
        if bound is None or not math.isfinite(bound) or not self.is_narrow:
            return None
        bound /= self.factor
        if self.resolves(bound):
            return bound
        return self.floor if math.isfinite(self.floor) else None


def scaled(objective: Any, cost: float | None) -> Scaled:
    """Fit an objective to the `cost` of a solution or, while there is none, to its usual price."""
    parts = generate_standard_repn(objective, quadratic=False)
    terms = list(zip(parts.linear_coefs, parts.linear_vars, strict=True))
    size = abs(cost or _PRICES_IN_A_SOLUTION * _usual_price(parts.linear_coefs))
    usual = _SMALL_COST <= size <= _LARGE_COST
    factor = 1.0 if usual else 2.0 ** round(math.log2(_USUAL_COST / size))
    only_adds = parts.is_linear() and all(price >= 0 and _never_negative(x) for price, x in terms)
    if only_adds:
        # A whole unit at twice the cost of a solution is as good as barred.
        highest = {True: (2 if cost else _WIDEST) * size, False: _WIDEST * size}
        terms = [(min(price, highest[x.is_integer()]), x) for price, x in terms]
    rest = parts.constant if parts.is_linear() else parts.constant + parts.nonlinear_expr
    return Scaled(
        expression=quicksum(factor * price * x for price, x in terms) + factor * rest,
        factor=factor,
        floor=parts.constant if only_adds else -math.inf,
        is_narrow=all(abs(price) <= _WIDEST * size for price, _ in terms),
    )


def _usual_price(prices: list[float]) -> float:
    return median([abs(price) for price in prices if 0 < abs(price) < math.inf] or [1.0])


def _never_negative(variable: Any) -> bool:
    return (least := variable.lb) is not None and least >= 0
