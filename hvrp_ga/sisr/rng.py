"""Random numbers whose state travels with the search, so that threads never share it."""

import numpy as np

from instances.compiled.jit import Record, step

# Knuth's 64-bit linear congruential generator, of which only the high bits are used.
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_DROPPED_BITS, _UNIT = np.uint64(24), 2.0**-40


@step
def uniform(control: Record) -> float:
    """A number in [0, 1)."""
    control.random = control.random * _MULTIPLIER + _INCREMENT
    return (control.random >> _DROPPED_BITS) * _UNIT


@step
def below(control: Record, limit: int) -> int:
    """An integer in [0, limit)."""
    return int(uniform(control) * limit)
