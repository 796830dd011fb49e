"""Sets held as bits: the ng-memory of a path, and its count for each subset-row cut."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from hvrp_exact.routes.labelling.label_buffers import NONE, NgSets, SubsetRowMasks
from instances.compiled.jit import as_int, step

_ONE = np.uint64(1)


@intrinsic
def _trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return bits(bits), generate


@step
def lowest_bit(bits: np.uint64) -> int:
    return as_int(_trailing_zeros(bits))  # type: ignore[call-arg]


@step
def without_lowest(bits: np.uint64) -> np.uint64:
    return bits & (bits - _ONE)


@step
def as_memory(ng: NgSets, node: int, store: int) -> int:
    """The memory at `node` that holds just `store`; empty if `node` cannot remember it."""
    bit = ng.bit_of[node, store]
    return 0 if bit == NONE else 1 << bit


@step
def carried_memory(ng: NgSets, memory: int, origin: int, target: int) -> int:
    """What a path remembers after it goes from `origin` to `target`."""
    carried, bits = as_memory(ng, target, origin), np.uint64(memory)
    while bits:
        carried |= as_memory(ng, target, ng.near[origin, lowest_bit(bits)])
        bits = without_lowest(bits)
    return carried


@step
def penalty_of(cuts: SubsetRowMasks, word: int, bits: np.uint64) -> float:
    total = 0.0
    while bits:
        total += cuts.penalty[word, lowest_bit(bits)]
        bits = without_lowest(bits)
    return total


@step
def count_visit(
    cuts: SubsetRowMasks, odd: np.ndarray, source: int, target: int, node: int
) -> float:
    """Put row `source` of `odd`, after a visit, in row `target`; return the visit's penalty."""
    penalty = 0.0
    for word in range(odd.shape[1]):
        waiting = odd[source, word] & cuts.remembered[node, word]
        penalty += penalty_of(cuts, word, waiting & cuts.member[node, word])
        odd[target, word] = waiting ^ cuts.member[node, word]
    return penalty
