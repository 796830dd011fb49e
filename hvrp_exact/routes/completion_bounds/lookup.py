"""The table of completion bounds, and how a label looks up its entry."""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, step

NEVER = 2**30 - 1  # in quanta; two of them add up without overflow
DEEPEST = 2**28  # no path earns more quanta than this

GRID = record_type(
    slots=np.int64,  # a later slot is read as this one; the rows go on for one block of lanes
    stride=np.int64,  # slots that are final after each block
    blocks=np.int64,  # per level
    width=np.float64,  # hours per slot
    margin=np.float64,  # hours by which rounding errors may put a time off
    unit=np.float64,  # load per level
    spare=np.float64,  # levels that make up for demands that were rounded up
    bits=np.int64,  # of a path's memory
    quantum=np.float64,
    load_price=np.float64,  # paid for each unit of load, and refunded for the whole capacity
)
PLACE = record_type(
    earliest=np.float64,  # the time of slot `first`
    first=np.int32,
    last=np.int32,
    units=np.int64,
)
MOVE = record_type(state=np.uint32, shift=np.int32, cost=np.int32)  # `shift` is in slots


class CompletionTable(NamedTuple):
    """A state is a store with a memory. Costs are in quanta."""

    grid: Record  # one GRID
    places: Records  # [node] of PLACE
    values: np.ndarray  # [free units, state, slot] of arriving, serving the store and getting home
    stops: np.ndarray  # [node, slot] of serving the store


class Transitions(NamedTuple):
    """The legs that lead from state to state."""

    items: Records  # of MOVE
    shared: np.ndarray  # [node, 2] the range of moves that are the same whatever the memory
    own: np.ndarray  # [state, 2] the range of the others
    homes: np.ndarray  # [node, slot] the leg to the depot


@step
def state_of(grid: Record, node: int, memory: int) -> int:
    return node << grid.bits | memory & ((1 << grid.bits) - 1)


@step
def slot_at(grid: Record, place: Record, start: float) -> int:
    later = max(start - place.earliest, 0.0) / grid.width
    return int(min(place.first + later, grid.slots))


@step
def level_at(table: CompletionTable, place: Record, room: float) -> int:
    """The level on arrival, for a path that has `room` left after this store."""
    grid = table.grid
    return min(int(room / grid.unit + grid.spare) + place.units, len(table.values) - 1)


@step
def completion(table: CompletionTable, node: int, memory: int, start: float, room: float) -> float:
    """The least reduced cost of getting home, for a path that has served `node` and has `room`."""
    grid, place = table.grid, table.places[node]
    level, slot = level_at(table, place, room), slot_at(grid, place, start)
    quanta = table.values[level, state_of(grid, node, memory), slot] - table.stops[node, slot]
    return quanta * grid.quantum - grid.load_price * room


@step
def arrival(table: CompletionTable, node: int, start: float, room: float, load: float) -> float:
    """A weaker, quicker completion bound: for any memory, and including the stop at `node`."""
    grid, place = table.grid, table.places[node]
    level, slot = level_at(table, place, room), slot_at(grid, place, start)
    quanta = table.values[level, state_of(grid, node, 0), slot]
    return quanta * grid.quantum - grid.load_price * (room + load)
