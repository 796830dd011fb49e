"""What a leg takes and what a stop costs, compiled. The GAs and route generation call these.

`instances.judging.pricing` holds the same rules in plain Python, and judges every result.

No cost falls with age, but not all are convex in it. A loss by `share` with exponential decay is
concave, and one on a quality curve is neither, so a tangent is no lower bound on these.
"""

import math

import numpy as np

from instances.compiled.arrays import OWN_LEGS, Arrays
from instances.compiled.jit import Record, Records, as_index, routine, step
from instances.compiled.rules import Rules

# These keep sums finite for goods that are all but spoilt. They only ever lower a cost.
_LARGEST_EXPONENT, _LEAST_QUALITY = 200.0, 1e-10
_SLIGHT = 1e-5  # below this exponent or decay, `q^beta - 1` would lose its digits by cancellation


@step
def leg_in(
    km: np.ndarray, span: np.ndarray, rules: Rules | None, vehicle: Record, origin: int, target: int
) -> tuple[float, float]:
    """The km and span of a leg for this type: from its profile, or else from these matrices."""
    if rules is not None and vehicle.profile != OWN_LEGS:
        legs, own = rules.profiles, as_index(vehicle.profile)
        return legs[own, 0, origin, target], legs[own, 1, origin, target]
    return km[origin, target], span[origin, target]


@step
def driving_hours(vehicle: Record, span: float) -> float:
    """How long this much span takes."""
    return span * vehicle.pace


@step
def leg_hours(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """Driving time in free flow; infinite if the leg is closed to this type."""
    _, span = leg_in(a.km, a.span, a.rules, vehicle, as_index(origin), as_index(target))
    return driving_hours(vehicle, span)


@step
def transport_cost(vehicle: Record, km: float, span: float) -> float:
    """What open legs with these totals of km and span cost an empty vehicle."""
    return km * vehicle.per_km + span * (vehicle.pace * vehicle.per_hour)


@step
def driving_cost(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """What it costs an empty vehicle to drive an open leg."""
    km, span = leg_in(a.km, a.span, a.rules, vehicle, as_index(origin), as_index(target))
    return transport_cost(vehicle, km, span)


@step
def leg_cost(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """As in `leg_tables`: the `driving_cost`, and the service at the target, a store or node 0."""
    km, span = leg_in(a.km, a.span, a.rules, vehicle, as_index(origin), as_index(target))
    return transport_cost(vehicle, km, span) + vehicle.per_service_hour * a.nodes[target].service


@step
def load_price(vehicle: Record, km: float, service: float) -> float:
    """What a unit costs that stays aboard for these km and these hours of service."""
    return vehicle.per_load_km * km + vehicle.door * service


@step
def leg_load_price(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """As in `leg_load_prices`, for an open leg from a store or node 0."""
    km, _ = leg_in(a.km, a.span, a.rules, vehicle, as_index(origin), as_index(target))
    return load_price(vehicle, km, a.nodes[origin].service)


@step
def overtime_pay(shift: Record, duty: float) -> float:
    """What a duty of so many hours costs on top of its `duty_cost`."""
    return shift.overtime_cost * max(0.0, duty - shift.overtime_after)


@step
def service_start(a: Arrays, vehicle: Record, origin: int, start: float, target: int) -> float:
    """When service begins at `target`, if it began at `origin` at `start`."""
    arrival = start + a.nodes[origin].service + leg_hours(a, vehicle, origin, target)
    return max(arrival, a.nodes[target].ready)


@step
def _slight_spoilage(goods: Record, value: float, decay: float) -> tuple[float, float]:
    """As `spoilage_at`, by way of `log1p` and `expm1`."""
    inverse, log_inverse = 1.0, decay
    if not goods.exponential:
        decay = min(decay, 1 - _LEAST_QUALITY)
        inverse, log_inverse = 1 / (1 - decay), -math.log1p(-decay)
    growth = math.expm1(min(-goods.beta * log_inverse, _LARGEST_EXPONENT))
    return value * growth, -goods.beta * goods.decay_rate * value * (1 + growth) * inverse


@step
def spoilage_at(goods: Record, value: float, age: float) -> tuple[float, float]:
    """What goods of this value have lost at an age, and its growth per hour of age.

    `goods` is the `Arrays`, or anything else with their `decay_rate`, `exponential`, `beta` and
    `share`. A product with a quality curve loses nothing here: see `product_loss`.
    """
    decay = goods.decay_rate * age
    if goods.share:
        if not goods.exponential:
            return value * min(decay, 1.0), value * goods.decay_rate
        lost = -math.expm1(-decay)
        return value * lost, value * goods.decay_rate * (1 - lost)
    if 0 < decay * min(1.0, -goods.beta) < _SLIGHT:
        return _slight_spoilage(goods, value, decay)
    if goods.exponential:
        factor = math.exp(min(-goods.beta * decay, _LARGEST_EXPONENT))
        return value * (factor - 1), -goods.beta * goods.decay_rate * value * factor
    inverse = 1 / max(1 - decay, _LEAST_QUALITY)
    factor = inverse
    if goods.beta != -1:
        factor = math.exp(min(-goods.beta * math.log(inverse), _LARGEST_EXPONENT))
    return value * (factor - 1), -goods.beta * goods.decay_rate * value * factor * inverse


@routine
def _loss_on_curve(
    curves: Records, product: Record, value: float, age: float
) -> tuple[float, float]:
    low, high = product.first_point, product.end_point
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curves[middle].age <= age else (low, middle)
    point = curves[low]
    lost = 1 - point.quality + (point.fall * max(0.0, age - point.age) if point.fall else 0.0)
    if product.share:
        return value * lost, value * point.fall
    lost = min(lost, 1 - _LEAST_QUALITY)
    growth = math.expm1(min(product.beta * math.log1p(-lost), _LARGEST_EXPONENT))
    return value * growth, -product.beta * point.fall * value * (1 + growth) / (1 - lost)


@step
def product_loss(curves: Records, product: Record, value: float, age: float) -> tuple[float, float]:
    """As `spoilage_at`, for any `PRODUCT`. At a curve's point, the growth is that after it."""
    if product.first_point < product.end_point:
        return _loss_on_curve(curves, product, value, age)
    return spoilage_at(product, value, age)


@step
def spoilage(a: Arrays, node: Record, start: float) -> tuple[float, float]:
    """The value that a store's goods have lost by `start`, and its growth per hour."""
    return spoilage_at(a, node.value, start - a.opens)


@step
def lateness(node: Record, start: float) -> float:
    """The penalty for starting service at `start`."""
    return node.late_rate * max(0.0, start - node.due)


@step
def stop_cost(a: Arrays, node: Record, start: float) -> float:
    """Spoilage and lateness of a start within the deadline, which never fall with time.

    They are convex in the start, unless the loss is by `share` and the decay `exponential`.
    """
    if not a.timed_costs:
        return 0.0
    return spoilage(a, node, start)[0] + lateness(node, start)
