"""The term q^beta - 1 of the objective, as tangents or as it is.

The term is convex in time under both orders of decay. Tangents therefore lie below it: they
need no binaries, and a bound of the linear model holds for the exact cost.

The variable `loss` is the term divided by its slope at age 0. That puts it on the scale of
hours, so a solver's tolerances do not swallow it when decay is slow.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import Delivery, Network
from hvrp_exact.arcs.constraints import Rows, age_at
from instances import Product
from instances.fields.goods import SLIGHT_DECAY

PRECISION = 5e-4
"""The largest share of the loss that the first tangents miss, where it is not too steep."""

Index = tuple[int, ...]
"""Of a delivery: its store, and with named products the product's number."""

# Steeper rows would harm the solver's arithmetic. Leaving them out only lowers the loss.
_STEEPEST = 1e5
_NARROWEST = 1e-4


@dataclass(frozen=True)
class LossCurve:
    """`(q^beta - 1) / rate` as a function of the age of the goods."""

    product: Product

    @property
    def rate(self) -> float:
        """The slope of `q^beta` at age 0."""
        return -self.product.beta * self.product.decay_rate

    @property
    def steep_age(self) -> float:
        """The age at which the slope reaches the steepest that a tangent may have."""
        if self.product.decay_order == 1:
            return math.log(_STEEPEST) / self.rate
        return (1 - _STEEPEST ** (1 / (self.product.beta - 1))) / self.product.decay_rate

    def tangent(self, age: float) -> tuple[float, float]:
        """The value and the slope at an age."""
        decay = self.product.decay_rate * age
        log_quality = -decay if self.product.decay_order == 1 else math.log1p(-decay)
        growth = math.expm1(self.product.beta * log_quality)
        slope = 1 + growth if self.product.decay_order == 1 else (1 + growth) / (1 - decay)
        return growth / self.rate, slope

    def touching_ages(self, first: float, last: float) -> list[float]:
        """Ages whose tangents stay within `PRECISION` of the curve between these two."""
        first, last = min(first, self.steep_age), min(last, self.steep_age)
        return breakpoints(self.tangent, first, last, PRECISION)


def breakpoints(
    tangent: Callable[[float], tuple[float, float]], first: float, last: float, precision: float
) -> list[float]:
    """Ages so close that the tangents at them, or the chords between, miss at most this share."""

    def after(start: float, end: float) -> list[float]:
        (value, slope), (_, last_slope) = tangent(start), tangent(end)
        # On a convex or a concave curve, either error is at most a quarter of this product.
        error = (end - start) * abs(last_slope - slope) / 4
        if error <= precision * max(value, 1e-2) or end - start <= _NARROWEST:
            return [end]
        middle = (start + end) / 2
        return after(start, middle) + after(middle, end)

    return [first, *after(first, last)] if last - first > _NARROWEST else [first]


def age_range(net: Network, k: int) -> tuple[float, float]:
    """The least and the greatest age that goods can have when store k is served."""
    born = [net.opens[i] for i, _, _ in net.entering[k]] or [0.0]
    return max(0.0, net.earliest[k] - max(born)), net.latest[k] - min(born)


def spoiling(net: Network) -> dict[Index, Delivery]:
    """Those of `Network.deliveries` that lose value with time, by the paper's `power`."""
    return {
        index: each
        for index, each in net.deliveries.items()
        if each.product.loss == "power"
        and all((each.amount, each.product.unit_value, LossCurve(each.product).rate))
    }


def lost_value(m: pyo.ConcreteModel, net: Network) -> Any:
    """The objective's term: sum_k D_k unit_value (q_k^beta - 1), over each product too."""
    return sum(
        amount * (product.unit_value * LossCurve(product).rate) * m.loss[index]
        for index, (_, product, amount) in spoiling(net).items()
    )


def loss_tangents(m: pyo.ConcreteModel, net: Network) -> Rows:
    """loss_k >= f(a) + f'(a) (age_k - a), at ages `a` across the store's window.

    With several products, each has its own loss_kp and its own curve f.
    """
    for index, (k, product, _) in spoiling(net).items():
        for number, age in enumerate(LossCurve(product).touching_ages(*age_range(net, k))):
            yield (*index, number), tangent_row(m, index, age)


def tangent_row(m: pyo.ConcreteModel, index: Index, age: float) -> Any:
    """The row that prices a delivery exactly when it is made at this age."""
    k, product, _ = m.network.deliveries[index]
    curve = LossCurve(product)
    age = min(age, curve.steep_age)
    value, slope = curve.tangent(age)
    return m.loss[index] >= slope * age_at(m, m.network, k) + (value - slope * age)


def loss_curve(m: pyo.ConcreteModel, net: Network) -> Rows:
    """loss_k >= (q_k^beta - 1) / rate, for solvers that take non-linear rows.

    A solver would lose a slight decay to cancellation in this row, so that keeps to its tangents.
    """
    for index, (k, product, _) in spoiling(net).items():
        rate = LossCurve(product).rate
        if min(rate, product.decay_rate) < SLIGHT_DECAY:
            continue
        if product.decay_order == 1:
            factor = pyo.exp(rate * age_at(m, net, k))
        else:
            factor = m.quality[index] ** product.beta
        yield index, m.loss[index] >= (factor - 1) / rate
