"""The table of completion bounds, and how a label looks up its entry."""

import math
from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_int, routine, step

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
    unpaid=np.int64,  # levels that may hold nothing for that reason, and so pay no freight
    paid_unit=np.float64,  # load that each further level surely holds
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
TARIFF = record_type(empty=np.int32, per_level=np.float32)  # a move's cost, by the load aboard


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
    tariffs: Records  # [move] of TARIFF; empty if no move's cost depends on the load


@step
def state_of(grid: Record, node: int, memory: int) -> int:
    return node << grid.bits | memory & ((1 << grid.bits) - 1)


@step
def charge_load(grid: Record, moves: Transitions, node: int, aboard: int) -> None:
    """Give the moves from `node` their costs with so many units aboard."""
    paid, last_state = max(aboard - grid.unpaid, 0), state_of(grid, node + 1, 0) - 1
    for index in range(np.uint64(moves.shared[node, 0]), np.uint64(moves.own[last_state, 1])):
        tariff = moves.tariffs[index]
        moves.items[index].cost = min(tariff.empty + int(tariff.per_level * paid), NEVER)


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


@routine
def laden_completion(table: CompletionTable, label: Record, room: float, wanted: float) -> float:
    """As `completion`, with the label's freight on its deliveries; infinite unless below `wanted`.

    This is the least, over the levels, of the table's value plus that level's freight. A lower
    level has no lower value, so only those that save enough freight are looked at.
    """
    grid, node = table.grid, as_int(label.node)
    place, state = table.places[node], state_of(grid, node, as_int(label.memory))
    level, slot = level_at(table, place, room), slot_at(grid, place, label.start)
    refund = max(grid.load_price - label.freight, 0.0) * room
    per_level, lowest_paid = label.freight * grid.paid_unit, place.units + grid.unpaid
    least = math.inf
    while True:
        value = (table.values[level, state, slot] - table.stops[node, slot]) * grid.quantum - refund
        if not value < wanted:
            return least
        freight = per_level * max(level - lowest_paid, 0)
        if value + freight < wanted:
            least = wanted = value + freight
        if not freight > 0:
            return least
        level = lowest_paid + int(min((wanted - value) / per_level, level - lowest_paid - 1))


@step
def arrival(table: CompletionTable, node: int, start: float, room: float, load: float) -> float:
    """A weaker, quicker completion bound: for any memory, and including the stop at `node`."""
    grid, place = table.grid, table.places[node]
    level, slot = level_at(table, place, room), slot_at(grid, place, start)
    quanta = table.values[level, state_of(grid, node, 0), slot]
    return quanta * grid.quantum - grid.load_price * (room + load)
