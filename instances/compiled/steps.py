"""What a leg takes and what a stop costs, compiled. The GAs and route generation call these.

`instances.judging.pricing` holds the same rules in plain Python, and judges every result.
"""

import math

from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, step

# These keep sums finite for goods that are all but spoilt. They only ever lower a cost.
_LARGEST_EXPONENT, _LEAST_QUALITY = 200.0, 1e-10
_SLIGHT = 1e-5  # below this exponent or decay, `q^beta - 1` would lose its digits by cancellation


@step
def driving_hours(vehicle: Record, span: float) -> float:
    """How long this much of `Arrays.span` takes."""
    return span * vehicle.pace


@step
def leg_hours(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """Driving time; infinite if the leg is closed."""
    return driving_hours(vehicle, a.span[origin, target])


@step
def transport_cost(vehicle: Record, km: float, span: float) -> float:
    """What open legs with these totals of `Arrays.km` and `Arrays.span` cost."""
    return km * vehicle.per_km + span * (vehicle.pace * vehicle.per_hour)


@step
def leg_cost(a: Arrays, vehicle: Record, origin: int, target: int) -> float:
    """Transport cost of an open leg."""
    return transport_cost(vehicle, a.km[origin, target], a.span[origin, target])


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

    `goods` is the `Arrays`, or anything else with their `decay_rate`, `exponential` and `beta`.
    """
    decay = goods.decay_rate * age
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
    """Spoilage and lateness of a start within the deadline. Convex, and never falls with time."""
    if not a.timed_costs:
        return 0.0
    return spoilage(a, node, start)[0] + lateness(node, start)
