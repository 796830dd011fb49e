"""The part of the completion bounds' state that tells which transfer is aboard.

A store that only receives one takes no load, yet has the dual price of a long detour. A path that
is free to call there again and again earns far more than any route can.
"""

from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.bitsets import lowest_bit, without_lowest
from hvrp_exact.routes.rich.day_buffers import DayLabels, VehicleNetwork
from instances.compiled.jit import Record, Records, as_int, step
from instances.compiled.rules import NO_STORE

BARRED = -1
MOST_TRANSFERS = 6
_ALWAYS = 0, 2**30


class TransferModes(NamedTuple):
    """The fields `modes` and `spans` of `DayTransitions`."""

    after: np.ndarray
    spans: np.ndarray


def unfollowed(nodes: int) -> TransferModes:
    return TransferModes(np.zeros((1, nodes), np.int64), np.array([_ALWAYS]))


def modes_of(w: VehicleNetwork, places: Records) -> TransferModes:
    """Mode `k` has the transfer of that number aboard. The last is for two or more."""
    senders = np.flatnonzero(w.stops["pickup_to"])
    if not 0 < len(senders) <= MOST_TRANSFERS:
        return unfollowed(len(places))
    receivers, own = w.stops["pickup_to"][senders], w.stops["transfer"][senders]
    wild = len(senders) + 1
    after = np.repeat(np.arange(wild + 1)[:, None], len(places), axis=1)
    after[:wild, receivers], after[1:wild, senders] = BARRED, wild
    after[0, senders], after[own, receivers] = own, 0
    after[own, senders] = after[own, 0] = BARRED
    spans = np.array([_ALWAYS] * (wild + 1))
    spans[own] = np.column_stack([places["first"][senders], places["last"][receivers]])
    spans[wild, 0] = np.sort(places["first"][senders])[:2].max()
    modes = wild + (len(senders) > 1)
    return TransferModes(after[:modes], spans[:modes])


@step
def mode_after(w: VehicleNetwork, grid: Record, labels: DayLabels, index: int, store: int) -> int:
    """The mode of a label once it goes on to a store, or to `NO_STORE`."""
    if grid.modes == 1:
        return 0
    aboard, mode = 0, 0
    if w.stops[store].pickup_to != NO_STORE:
        aboard, mode = 1, as_int(w.stops[store].transfer)
    for word in range(labels.awaited.shape[1]):
        awaited = labels.awaited[index, word]
        while awaited:
            receiver = 64 * word + lowest_bit(awaited)
            if receiver != store:
                aboard, mode = aboard + 1, as_int(w.stops[receiver].transfer)
            awaited = without_lowest(awaited)
    return mode if aboard < 2 else as_int(grid.modes - 1)
