"""Uncertain demand, compiled. `mean` and `variance` are the sums over a trip's stores."""

import math

from instances.compiled.jit import step
from instances.compiled.rules import Rules

_ROOT_2, _ROOT_2_PI = math.sqrt(2), math.sqrt(math.tau)


@step
def room_needed(rules: Rules, mean: float, variance: float) -> float:
    """The capacity that keeps the service level."""
    return mean + rules.safety_factor * math.sqrt(max(variance, 0.0))


@step
def expected_shortage(mean: float, variance: float, capacity: float) -> float:
    """By how much demand is expected to pass the capacity. It grows with mean and variance."""
    if variance <= 0:
        return max(0.0, mean - capacity)
    sd = math.sqrt(variance)
    room = (capacity - mean) / sd
    density, tail = math.exp(-room * room / 2) / _ROOT_2_PI, math.erfc(room / _ROOT_2) / 2
    return max(0.0, sd * density - (capacity - mean) * tail)
