"""The days behind a filled table. They may break the rules, and cost too little."""

from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.rich.day_buffers import AFTER_RELOAD, AFTER_STORE, VehicleNetwork
from hvrp_exact.routes.time_grid.day_table import (
    BARRED,
    OWING,
    RESTED,
    DayTable,
    Legs,
    Outlook,
    cell_of,
    layer_of,
    slot_of,
    time_of,
)
from hvrp_exact.routes.time_grid.slot_recursion import (
    OVERLOADS,
    Scratch,
    best_loaded,
    delay_quanta,
    depot_wait,
    stop_quanta,
)
from hvrp_exact.routes.time_grid.timed_moves import (
    after_break,
    leaving_depot,
    leaving_store,
    next_trip,
    outlook_of,
    phase_fits,
    reload_value,
    reloaded,
)
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step

HOME, DEPOT = -1, 0
_STUCK = NEVER // 2


class Arrival(NamedTuple):
    """A state of the table, and the choice that leads to it."""

    value: int  # of the rest of the day by that choice, with tolls
    paid: int  # for the choice itself
    node: int  # or HOME
    slot: int
    trip: int
    phase: int
    memory: int
    level: int


class TracedDays(NamedTuple):
    """The arrays of a `RouteSet`, with reduced costs in quanta."""

    nodes: np.ndarray
    timing: Records
    costs: np.ndarray


@step
def nowhere() -> Arrival:
    zero = as_int(0)
    return Arrival(as_int(_STUCK), zero, as_int(HOME), zero, zero, zero, zero, zero)


@step
def better(one: Arrival, other: Arrival) -> Arrival:
    return other if other.value < one.value else one


@step
def after_paying(arrival: Arrival, quanta: int) -> Arrival:
    _, _, node, slot, trip, phase, memory, level = arrival
    return Arrival(
        arrival.value + quanta, arrival.paid + quanta, node, slot, trip, phase, memory, level
    )


@step
def arrival_by(
    table: DayTable, move: Record, trip: int, phase: int, memory: int, level: int, toll: int
) -> Arrival:
    cell = move.cell + cell_of(table.grid, 0, layer_of(table.grid, trip, phase), memory)
    paid, node = move.cost + move.rate * level, as_int(move.target)
    value = paid + table.values[cell, level] + toll
    return Arrival(value, paid, node, as_int(move.slot), trip, phase, memory, level)


@routine
def best_onwards(
    table: DayTable, legs: Legs, outlook: Outlook, tolls: np.ndarray, at: Arrival, phase: int
) -> Arrival:
    """The best way on from a store, where the day came `at`, in this phase."""
    zero, level = as_int(0), at.level - table.places[at.node].units
    home = as_int(outlook.home if phase == RESTED else NEVER)
    best = Arrival(home, home, as_int(HOME), zero, at.trip, phase, zero, zero)
    value, slot = reload_value(table, outlook, at.trip, phase)
    following = next_trip(table.grid, at.trip)
    best = better(best, Arrival(value, outlook.back, zero, slot, following, phase, zero, zero))
    for index in range(outlook.size):
        move = outlook.moves[index]
        memory = as_int(move.fresh if move.near == BARRED else legs.carried[move.near, at.memory])
        if memory != BARRED:
            toll = tolls[move.target]
            best = better(best, arrival_by(table, move, at.trip, phase, memory, level, toll))
    return best


@step
def loaded_arrival(table: DayTable, move: Record, trip: int, phase: int, toll: int) -> Arrival:
    """After a move from the depot, with the best load."""
    best = nowhere()
    for level in range(table.lanes.shape[1]):
        if not table.lanes[OVERLOADS, level]:
            best = better(best, arrival_by(table, move, trip, phase, as_int(0), level, toll))
    return best


@routine
def best_from_depot(
    table: DayTable, outlook: Outlook, tolls: np.ndarray, trip: int, phase: int
) -> Arrival:
    chosen, least = BARRED, _STUCK
    for index in range(outlook.size):
        move = outlook.moves[index]
        value = best_loaded(table, move, layer_of(table.grid, trip, phase)) + tolls[move.target]
        chosen, least = (index, value) if value < least else (chosen, least)
    if chosen == BARRED:
        return nowhere()
    move = outlook.moves[chosen]
    return loaded_arrival(table, move, trip, phase, tolls[move.target])


@routine
def after_reload(
    w: VehicleNetwork, table: DayTable, legs: Legs, moves: Records, tolls: np.ndarray, at: Arrival
) -> Arrival:
    grid, slot, depot = table.grid, at.slot, as_int(DEPOT)
    values, wait = table.reloads[layer_of(grid, at.trip, at.phase)], depot_wait(w, grid)
    while slot < grid.last_slot and values[slot] == values[slot + 1] + wait:
        slot += 1
    outlook = outlook_of(w, table, legs, depot, reloaded(w, grid, slot, False), moves)
    best = best_from_depot(table, outlook, tolls, at.trip, at.phase)
    if at.phase == OWING:
        outlook = outlook_of(w, table, legs, depot, reloaded(w, grid, slot, True), moves)
        best = better(best, best_from_depot(table, outlook, tolls, at.trip, as_int(RESTED)))
    return after_paying(best, wait * (slot - at.slot))


@step
def wait_out(w: VehicleNetwork, table: DayTable, at: Arrival) -> tuple[int, int]:
    """The slot until which it is best to put off the arrival, and what that costs."""
    grid, place, slot, paid = table.grid, table.places[at.node], at.slot, 0
    layer = layer_of(grid, at.trip, at.phase)
    while slot < place.last:
        row = place.row + slot - place.first
        wage, rate = delay_quanta(w, table, row)
        now, later = cell_of(grid, row, layer, at.memory), cell_of(grid, row + 1, layer, at.memory)
        if table.values[now, at.level] != table.values[later, at.level] + wage + rate * at.level:
            break
        slot, paid = slot + 1, paid + wage + rate * at.level
    return slot, paid


@routine
def after_stop(
    w: VehicleNetwork, table: DayTable, legs: Legs, moves: Records, tolls: np.ndarray, at: Arrival
) -> Arrival:
    grid, place, best = table.grid, table.places[at.node], nowhere()
    first, waited = wait_out(w, table, at)
    for slot in range(first, min(first + 1, place.last) + 1):
        stop = stop_quanta(table, place.row + slot - place.first, at.trip)
        done = leaving_store(w, grid, at.node, slot)
        if stop == NEVER or at.level < place.units or not phase_fits(w, grid, done, at.phase):
            continue
        outlook = outlook_of(w, table, legs, at.node, done, moves)
        option = best_onwards(table, legs, outlook, tolls, at, at.phase)
        if at.phase == OWING:
            outlook = outlook_of(w, table, legs, at.node, after_break(w, grid, done), moves)
            option = better(option, best_onwards(table, legs, outlook, tolls, at, as_int(RESTED)))
        best = better(best, after_paying(option, stop + waited))
    return best


@step
def first_outlook(
    w: VehicleNetwork, table: DayTable, legs: Legs, moves: Records, slot: int
) -> Outlook:
    grid = table.grid
    at = leaving_depot(w, grid, slot, max(time_of(w.terms, grid, slot), grid.early))
    outlook = outlook_of(w, table, legs, len(table.places), at, moves)
    return outlook if at.time <= grid.late else Outlook(moves, 0, 0, NEVER, NEVER, 0)


@kernel
def bound_first_stores(
    w: VehicleNetwork,
    table: DayTable,
    legs: Legs,
    scratch: Scratch,
    least: np.ndarray,
    slots: np.ndarray,
) -> None:
    """Lower each store's `least` to the best day that serves it first, and note when it leaves."""
    grid = table.grid
    for slot in range(grid.first_slot, min(slot_of(w.terms, grid, grid.late), grid.last_slot) + 1):
        outlook = first_outlook(w, table, legs, scratch.moves, slot)
        for index in range(outlook.size):
            move = outlook.moves[index]
            value = best_loaded(table, move, layer_of(grid, 0, grid.phases - 1))
            if value < least[move.target]:
                least[move.target], slots[move.target] = value, slot


@step
def first_arrival(
    w: VehicleNetwork, table: DayTable, legs: Legs, moves: Records, first: int, slot: int
) -> Arrival:
    outlook, zero = first_outlook(w, table, legs, moves, slot), as_int(0)
    for index in range(outlook.size):
        if moves[index].target == first:
            return loaded_arrival(table, moves[index], zero, table.grid.phases - 1, zero)
    return nowhere()


@step
def trace_day(
    w: VehicleNetwork,
    table: DayTable,
    legs: Legs,
    moves: Records,
    tolls: np.ndarray,
    at: Arrival,
    days: TracedDays,
    day: int,
) -> float:
    """Write down the day that begins so, and return its reduced cost; infinite if it is stuck."""
    nodes, timing, cost, place = days.nodes[day], days.timing[day], at.paid, 0
    timing[0].starts_trip = True
    while at.node != HOME and at.value < _STUCK and place + 1 < len(nodes):
        if at.node == DEPOT:
            following = after_reload(w, table, legs, moves, tolls, at)
            timing[place].starts_trip = True
            timing[place].rest = AFTER_RELOAD * (following.phase != at.phase)
        else:
            following = after_stop(w, table, legs, moves, tolls, at)
            nodes[place] = at.node
            timing[place].rest += AFTER_STORE * (following.phase != at.phase)
            place += 1
        at, cost = following, cost + following.paid
    return float(cost) if at.node == HOME and at.value < _STUCK else np.inf


@kernel
def trace_days(
    w: VehicleNetwork,
    table: DayTable,
    legs: Legs,
    scratch: Scratch,
    slots: np.ndarray,
    toll: int,
    tolls: np.ndarray,
    days: TracedDays,
) -> None:
    """Complete each day from its first store. Visits add to a store's toll, so days differ."""
    for day in range(len(days.nodes)):
        first = as_int(days.nodes[day, 0])
        at = first_arrival(w, table, legs, scratch.moves, first, slots[first])
        days.costs[day] = trace_day(w, table, legs, scratch.moves, tolls, at, days, day)
        days.timing[day, 0].departs = time_of(w.terms, table.grid, slots[first])
        for node in days.nodes[day]:
            tolls[node] += toll if node else 0
