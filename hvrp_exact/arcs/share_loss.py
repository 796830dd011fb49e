"""The loss `unit_value x (1 - q)` of a product whose `loss` is `share`.

Under linear decay it is linear in the age. Under exponential decay it is concave, so tangents lie
above it and would give a false bound. Chords lie below it, and take a binary at each breakpoint.

For such a delivery, `loss` is g(age) = (1 - exp(-k' age)) / k', which is on the scale of hours.
Its breakpoints a_0 < ... < a_N are in `model.breakpoints`. `covered[k,n]` is the share of the
interval from a_(n-1) to a_n that the age covers, and `passed[k,n]` is 1 if it covers it all.
"""

import bisect
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import Delivery, Network
from hvrp_exact.arcs.constraints import Rows, age_at
from hvrp_exact.arcs.spoilage import PRECISION, Index, age_range, breakpoints

# Binaries are dear, so a model that is refined at its solutions starts with few.
_COARSE = 0.02
_SAME_AGE = 1e-6


def add_variables(m: pyo.ConcreteModel, net: Network) -> None:
    m.covered = pyo.Var(pyo.Any, bounds=(0, 1), dense=False)
    m.passed = pyo.Var(pyo.Any, domain=pyo.Binary, dense=False)
    m.breakpoints = {}
    for index, (k, product, _) in concave(net).items():
        youngest, oldest = age_range(net, k)
        first = 0.0 if k in net.optional else youngest  # the age of a skipped store is 0
        curve = partial(_tangent, product.decay_rate)
        precision = _COARSE if net.is_refined else PRECISION
        m.breakpoints[index] = breakpoints(curve, first, oldest, precision)


def concave(net: Network) -> dict[Index, Delivery]:
    """Those of `Network.deliveries` that lose a share of their value, by exponential decay."""
    return {index: each for index, each in _losing(net).items() if each.product.decay_order == 1}


def linear_loss(m: pyo.ConcreteModel, net: Network) -> Any:
    """sum_k D_k unit_value (1 - q_k), where 1 - q_k is k' age_k, or k' loss_k if exponential."""
    return sum(
        (amount * product.unit_value * product.decay_rate)
        * (m.loss[index] if product.decay_order == 1 else age_at(m, net, k))
        for index, (k, product, amount) in _losing(net).items()
    )


def loss_chords(m: pyo.ConcreteModel, net: Network) -> Rows:
    """loss_k >= g(a_0) + sum_n (g(a_n) - g(a_(n-1))) covered_kn, where the shares reach the age.

    That is, age_k <= a_0 + sum_n (a_n - a_(n-1)) covered_kn. The intervals fill in their order,
    by covered_k(n+1) <= passed_kn <= covered_kn.
    """
    for index in m.breakpoints:
        yield from _chord_rows(m, net, index)


def add_breakpoint(m: pyo.ConcreteModel, index: Index, age: float) -> None:
    """Price a delivery exactly when it is made at this age. Its rows are replaced."""
    ages = m.breakpoints[index]
    at = bisect.bisect(ages, age)
    if 0 < at < len(ages) and min(age - ages[at - 1], ages[at] - age) > _SAME_AGE:
        ages.insert(at, age)
        for key, row in _chord_rows(m, m.network, index):
            m.loss_chords[key] = row


def set_ages(m: pyo.ConcreteModel, ages: Mapping[int, float]) -> None:
    """Give the binaries the values of a plan, whose goods have these ages at each store."""
    for index in concave(m.network):
        points = m.breakpoints[index]
        for n in range(1, len(points) - 1):
            m.passed[*index, n].set_value(int(ages.get(index[0], 0.0) > points[n]))


def _losing(net: Network) -> dict[Index, Delivery]:
    return {
        index: each
        for index, each in net.deliveries.items()
        if each.product.loss == "share"
        and all((each.amount, each.product.unit_value, each.product.decay_rate))
    }


def _tangent(rate: float, age: float) -> tuple[float, float]:
    """The value and the slope of g."""
    return -math.expm1(-rate * age) / rate, math.exp(-rate * age)


def _chord_rows(m: pyo.ConcreteModel, net: Network, index: Index) -> Rows:
    k, product, _ = net.deliveries[index]
    ages = m.breakpoints[index]
    values = [_tangent(product.decay_rate, age)[0] for age in ages]
    covered = {n: m.covered[*index, n] for n in range(1, len(ages))}

    def interpolated(points: list[float]) -> Any:
        return points[0] + sum((points[n] - points[n - 1]) * covered[n] for n in covered)

    yield (*index, "loss"), m.loss[index] >= interpolated(values)
    if covered:
        yield (*index, "age"), age_at(m, net, k) <= interpolated(ages)
    for n in range(1, len(covered)):
        yield (*index, n, "full"), m.passed[*index, n] <= covered[n]
        yield (*index, n, "next"), covered[n + 1] <= m.passed[*index, n]
