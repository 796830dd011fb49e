"""The states and arcs of the recursion, and where a state's value stands in the table."""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, step

RESTED, OWING = range(2)  # whether the day still has to take its break
LEVELS, OVERLOADS = range(2)  # the rows of `DayTable.lanes`
BARRED = -1
DEAREST = 2**28  # in quanta; dearer costs are lowered to this, so that no sum overflows
SLOP = 1.01  # in slots: how far the true time can be past the beginning of a path's slot

TIME_GRID = record_type(
    width=np.float64,  # hours per slot
    slots_per_hour=np.float64,
    margin=np.float64,  # hours by which rounding errors may put a time off
    early=np.float64,  # the first trip leaves no sooner
    late=np.float64,  # and no later
    covers=np.float64,  # the last release that the first trip may carry
    ends_by=np.float64,
    first_slot=np.int64,
    last_slot=np.int64,
    trips=np.int64,  # layers of the table
    endless=np.bool_,  # whether the last of them stands for any number of further trips
    phases=np.int64,  # 2 if the days take the break, and else 1
    bits=np.int64,  # of a path's memory
    ageing=np.float64,  # what a level aboard costs each hour
    level_load=np.float64,  # the load for which one level pays each leg's haul
    paid_share=np.float64,  # the share of a sure wait that is paid for
    most_legs=np.int64,  # that a path drives within one slot
    quanta_per_cost=np.float64,
)
WINDOW_ROWS = record_type(  # one store's window for the start of service, and its rows
    earliest=np.float64,
    latest=np.float64,
    first=np.int64,  # the slot of `earliest`
    last=np.int64,  # the slot of `latest`
    row=np.int64,  # of the first slot
    units=np.int64,  # the levels that its order takes
    is_quick=np.bool_,  # whether a move from it may end in the same slot
)
START = record_type(  # of service at one store in one slot
    first_trip=np.float64,  # what the stop costs on the day's first trip
    later_trip=np.float64,  # and after a reload
    delay=np.float64,  # the hours that are paid for putting off an arrival by one slot
)
PRICED_LEG = record_type(
    cost=np.float64,  # reduced, with the wage for the origin's service and for the least hours
    least=np.float64,  # hours, at the highest speed of any traffic
    haul=np.float64,  # what it costs to carry a unit of load
    target=np.int32,
    fresh=np.int32,  # the memory on arrival, of a path that had none
    near=np.int32,  # its row of `PricedLegs.carried`, or BARRED if memory does not matter
)
TIMED_MOVE = record_type(  # a leg at one time; `target`, `fresh` and `near` are its PRICED_LEG's
    cell=np.int32,  # the first cell of the row in which it arrives
    cost=np.int32,
    rate=np.int32,  # for each level aboard
    slot=np.int32,
    target=np.int32,
    fresh=np.int32,
    near=np.int32,
)


class DayTable(NamedTuple):
    """Costs are in quanta. A row is a store and a slot, and a layer is a trip and a phase."""

    grid: Record  # one TIME_GRID
    places: Records  # [node] of WINDOW_ROWS
    starts: Records  # [row] of START
    lanes: np.ndarray  # [LEVELS, level] the level; [OVERLOADS, level] NEVER if no trip holds it
    values: np.ndarray  # [cell, level] the cost-to-go, on arrival in that slot or the next
    reloads: np.ndarray  # [layer, slot] likewise at the depot, on arrival in that slot alone
    order: np.ndarray  # the nodes as one slot fills them; see `quick_moves`


class PricedLegs(NamedTuple):
    """One table's legs under given dual prices. Each origin's near legs come first."""

    items: Records  # of PRICED_LEG
    spans: np.ndarray  # [origin] where its legs begin; the origin after the last store starts a day
    carried: np.ndarray  # [near leg, memory] the memory on arrival, or BARRED
    homes: np.ndarray  # [store] the reduced cost of ending the day
    returns: np.ndarray  # [store] that of going back for a reload


class ForwardStar(NamedTuple):
    """The moves that are open to a vehicle that leaves a node at one time."""

    moves: Records  # of TIMED_MOVE
    near: int  # the first so many moves depend on the ng-memory
    size: int
    home: int  # the quanta for ending the day, or NEVER
    back: int  # the quanta for the leg to a reload, or NEVER
    back_slot: int


@step
def slot_of(specs: Record, grid: Record, time: float) -> int:
    return int(max(time - specs.begins, 0.0) * grid.slots_per_hour)


@step
def time_of(specs: Record, grid: Record, slot: int) -> float:
    """The time at which a slot begins, less the margin for rounding errors."""
    return specs.begins + slot * grid.width - grid.margin


@step
def row_of(place: Record, slot: int) -> int:
    """The row of a store in a slot of its window."""
    return place.row + slot - place.first


@step
def layer_of(grid: Record, trip: int, phase: int) -> int:
    return trip * grid.phases + phase


@step
def cell_of(grid: Record, row: int, layer: int, memory: int) -> int:
    """A state's cell. It is linear in each argument, so that cells can be added as offsets."""
    return (row * grid.trips * grid.phases + layer) << grid.bits | memory


@step
def in_quanta(grid: Record, cost: float) -> int:
    return int(np.floor(min(cost * grid.quanta_per_cost, DEAREST)))


@step
def dearest_rate(table: DayTable) -> float:
    """The most quanta that a move may charge for each level aboard."""
    return DEAREST / table.lanes.shape[1]
