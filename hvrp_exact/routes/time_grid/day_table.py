"""The table of the recursion, and how a path finds its entry."""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, step

RESTED, OWING = range(2)  # whether the day still has to take its break
BARRED = -1
DEAREST = 2**28  # in quanta; dearer costs are lowered to this, so that no sum overflows
SLOP = 1.01  # in slots: how far the true time can be past the beginning of a path's slot

TIME_GRID = record_type(
    width=np.float64,  # hours per slot
    per_hour=np.float64,  # slots
    margin=np.float64,  # hours by which rounding errors may put a time off
    early=np.float64,  # this and the next: the window of the first departure
    late=np.float64,
    covers=np.float64,  # the last release that the first trip may carry
    ends_by=np.float64,
    first_slot=np.int64,
    last_slot=np.int64,
    trips=np.int64,  # layers of the table
    endless=np.bool_,  # whether the last of them stands for any number of further trips
    phases=np.int64,  # 2 if the days take the break, and else 1
    bits=np.int64,  # of a path's memory
    ageing=np.float64,  # what a level aboard costs each hour
    level_load=np.float64,  # what a level pays the haul of each leg for
    paid_share=np.float64,  # of the hours that a path is sure to wait
    most_legs=np.int64,  # that a path drives within one slot
    per_quantum=np.float64,  # quanta in a unit of money
)
WINDOW_ROWS = record_type(
    earliest=np.float64,  # this and the next: of the start of service
    latest=np.float64,
    first=np.int64,  # this and the next: their slots
    last=np.int64,
    row=np.int64,  # of the first slot
    units=np.int64,  # the levels that its order takes
    is_quick=np.bool_,  # whether a move from it may end in the same slot
)
START = record_type(  # of service at one store in one slot
    first_trip=np.float64,  # this and the next: what the stop costs
    later_trip=np.float64,
    delay=np.float64,  # the hours that are paid for putting off an arrival by one slot
)
PRICED_LEG = record_type(
    cost=np.float64,  # reduced, with the wage for the origin's service and for the least hours
    least=np.float64,  # hours, at the highest speed of any traffic
    haul=np.float64,  # what it costs to carry a unit of load
    target=np.int32,
    fresh=np.int32,  # the memory on arrival, of a path that had none
    near=np.int32,  # its row of `Legs.carried`, or BARRED if memory does not matter
)
TIMED_MOVE = record_type(
    cell=np.int32,  # the first of the row in which it arrives
    cost=np.int32,
    rate=np.int32,  # for each level aboard
    slot=np.int32,
    target=np.int32,  # this and the next two are its leg's
    fresh=np.int32,
    near=np.int32,
)


class DayTable(NamedTuple):
    """Costs are in quanta. A row is a store and a slot, and a layer is a trip and a phase."""

    grid: Record  # one TIME_GRID
    places: Records  # [node] of WINDOW_ROWS
    starts: Records  # [row] of START
    lanes: np.ndarray  # [0, level] the level; [1, level] NEVER if it is more than a trip holds
    values: np.ndarray  # [cell, level] the rest of the day, on arrival in that slot or the next
    reloads: np.ndarray  # [layer, slot] likewise at the depot, on arrival in that slot alone
    order: np.ndarray  # the nodes as one slot fills them; see `quick_moves`


class Legs(NamedTuple):
    """One table's legs under given dual prices. Each origin's near legs come first."""

    items: Records  # of PRICED_LEG
    spans: np.ndarray  # [origin] where its legs begin; the origin after the last store starts a day
    carried: np.ndarray  # [near leg, memory] the memory on arrival, or BARRED
    homes: np.ndarray  # [store] the reduced cost of ending the day
    returns: np.ndarray  # [store] that of going back for a reload


class Outlook(NamedTuple):
    """The moves that are open to a vehicle that leaves a node at one time."""

    moves: Records  # of TIMED_MOVE
    near: int  # so many come first
    size: int
    home: int  # in quanta, or NEVER
    back: int  # likewise, for the leg to a reload
    back_slot: int


@step
def slot_of(terms: Record, grid: Record, time: float) -> int:
    return int(max(time - terms.begins, 0.0) * grid.per_hour)


@step
def time_of(terms: Record, grid: Record, slot: int) -> float:
    """No path in this slot is earlier."""
    return terms.begins + slot * grid.width - grid.margin


@step
def layer_of(grid: Record, trip: int, phase: int) -> int:
    return trip * grid.phases + phase


@step
def cell_of(grid: Record, row: int, layer: int, memory: int) -> int:
    """Cells add up: a row's first cell, plus that of a layer in row 0, plus a memory."""
    return (row * grid.trips * grid.phases + layer) << grid.bits | memory


@step
def in_quanta(grid: Record, cost: float) -> int:
    return int(np.floor(min(cost * grid.per_quantum, DEAREST)))


@step
def dearest_rate(table: DayTable) -> float:
    """The most quanta that a move may charge for each level aboard."""
    return DEAREST / table.lanes.shape[1]
