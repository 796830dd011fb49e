"""Backtracking: the days behind a filled table. They may break rules, and cost too little.

To diversify the columns, each visit adds a toll to its store, which later days try to avoid.
"""

from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.rich.day_buffers import AFTER_RELOAD, AFTER_STORE, VehicleNetwork
from hvrp_exact.routes.time_grid.day_table import (
    BARRED,
    OVERLOADS,
    OWING,
    RESTED,
    DayTable,
    ForwardStar,
    PricedLegs,
    cell_of,
    layer_of,
    row_of,
    slot_of,
    time_of,
)
from hvrp_exact.routes.time_grid.slot_recursion import (
    SlotBuffers,
    best_loaded,
    delay_quanta,
    depot_wait,
    stop_quanta,
)
from hvrp_exact.routes.time_grid.timed_moves import (
    after_break,
    forward_star,
    leaving_depot,
    leaving_store,
    next_trip,
    phase_fits,
    reload_value,
    reloaded,
)
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step

HOME, DEPOT = -1, 0
_STUCK = NEVER // 2


class Decision(NamedTuple):
    """A decision of the recursion: what it costs, and the state to which it leads."""

    value: int  # the cost-to-go with this decision, tolls included
    paid: int  # for the decision itself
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
def dead_end() -> Decision:
    zero = as_int(0)
    return Decision(as_int(_STUCK), zero, as_int(HOME), zero, zero, zero, zero, zero)


@step
def better(one: Decision, other: Decision) -> Decision:
    return other if other.value < one.value else one


@step
def after_paying(decision: Decision, quanta: int) -> Decision:
    value, paid, node, slot, trip, phase, memory, level = decision
    return Decision(value + quanta, paid + quanta, node, slot, trip, phase, memory, level)


@step
def decision_by(
    table: DayTable, move: Record, trip: int, phase: int, memory: int, level: int, toll: int
) -> Decision:
    cell = move.cell + cell_of(table.grid, 0, layer_of(table.grid, trip, phase), memory)
    paid, node = move.cost + move.rate * level, as_int(move.target)
    value = paid + table.values[cell, level] + toll
    return Decision(value, paid, node, as_int(move.slot), trip, phase, memory, level)


@routine
def best_onwards(
    table: DayTable,
    legs: PricedLegs,
    star: ForwardStar,
    tolls: np.ndarray,
    at: Decision,
    phase: int,
) -> Decision:
    """The best decision after the stop `at` in this phase: to end the day, reload or go on."""
    zero, level = as_int(0), at.level - table.places[at.node].units
    home = as_int(star.home if phase == RESTED else NEVER)
    best = Decision(home, home, as_int(HOME), zero, at.trip, phase, zero, zero)
    value, slot = reload_value(table, star, at.trip, phase)
    following = next_trip(table.grid, at.trip)
    best = better(best, Decision(value, star.back, zero, slot, following, phase, zero, zero))
    for index in range(star.size):
        move = star.moves[index]
        memory = as_int(move.fresh if move.near == BARRED else legs.carried[move.near, at.memory])
        if memory != BARRED:
            toll = tolls[move.target]
            best = better(best, decision_by(table, move, at.trip, phase, memory, level, toll))
    return best


@step
def decision_with_best_load(
    table: DayTable, move: Record, trip: int, phase: int, toll: int
) -> Decision:
    """The decision to make a move from the depot, with the load that is best for it."""
    best = dead_end()
    for level in range(table.lanes.shape[1]):
        if not table.lanes[OVERLOADS, level]:
            best = better(best, decision_by(table, move, trip, phase, as_int(0), level, toll))
    return best


@routine
def best_from_depot(
    table: DayTable, star: ForwardStar, tolls: np.ndarray, trip: int, phase: int
) -> Decision:
    chosen, least = BARRED, _STUCK
    for index in range(star.size):
        move = star.moves[index]
        value = best_loaded(table, move, layer_of(table.grid, trip, phase)) + tolls[move.target]
        chosen, least = (index, value) if value < least else (chosen, least)
    if chosen == BARRED:
        return dead_end()
    move = star.moves[chosen]
    return decision_with_best_load(table, move, trip, phase, tolls[move.target])


@routine
def after_reload(
    w: VehicleNetwork,
    table: DayTable,
    legs: PricedLegs,
    moves: Records,
    tolls: np.ndarray,
    at: Decision,
) -> Decision:
    grid, slot, depot = table.grid, at.slot, as_int(DEPOT)
    values, wait = table.reloads[layer_of(grid, at.trip, at.phase)], depot_wait(w, grid)
    while slot < grid.last_slot and values[slot] == values[slot + 1] + wait:
        slot += 1
    star = forward_star(w, table, legs, depot, reloaded(w, grid, slot, False), moves)
    best = best_from_depot(table, star, tolls, at.trip, at.phase)
    if at.phase == OWING:
        star = forward_star(w, table, legs, depot, reloaded(w, grid, slot, True), moves)
        best = better(best, best_from_depot(table, star, tolls, at.trip, as_int(RESTED)))
    return after_paying(best, wait * (slot - at.slot))


@step
def best_wait(w: VehicleNetwork, table: DayTable, at: Decision) -> tuple[int, int]:
    """The slot until which it is best to put off the arrival, and what that costs."""
    grid, place, slot, paid = table.grid, table.places[at.node], at.slot, 0
    layer = layer_of(grid, at.trip, at.phase)
    while slot < place.last:
        row = row_of(place, slot)
        wage, rate = delay_quanta(w, table, row)
        now, later = cell_of(grid, row, layer, at.memory), cell_of(grid, row + 1, layer, at.memory)
        if table.values[now, at.level] != table.values[later, at.level] + wage + rate * at.level:
            break
        slot, paid = slot + 1, paid + wage + rate * at.level
    return slot, paid


@routine
def after_stop(
    w: VehicleNetwork,
    table: DayTable,
    legs: PricedLegs,
    moves: Records,
    tolls: np.ndarray,
    at: Decision,
) -> Decision:
    grid, place, best = table.grid, table.places[at.node], dead_end()
    first, waited = best_wait(w, table, at)
    for slot in range(first, min(first + 1, place.last) + 1):
        stop = stop_quanta(table, row_of(place, slot), at.trip)
        done = leaving_store(w, grid, at.node, slot)
        if stop == NEVER or at.level < place.units or not phase_fits(w, grid, done, at.phase):
            continue
        star = forward_star(w, table, legs, at.node, done, moves)
        option = best_onwards(table, legs, star, tolls, at, at.phase)
        if at.phase == OWING:
            star = forward_star(w, table, legs, at.node, after_break(w, grid, done), moves)
            option = better(option, best_onwards(table, legs, star, tolls, at, as_int(RESTED)))
        best = better(best, after_paying(option, stop + waited))
    return best


@step
def first_star(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, moves: Records, slot: int
) -> ForwardStar:
    grid = table.grid
    at = leaving_depot(w, grid, slot, max(time_of(w.specs, grid, slot), grid.early))
    day_start = len(table.places)  # the origin of the first trip's legs
    star = forward_star(w, table, legs, day_start, at, moves)
    return star if at.time <= grid.late else ForwardStar(moves, 0, 0, NEVER, NEVER, 0)


@kernel
def bound_first_stores(
    w: VehicleNetwork,
    table: DayTable,
    legs: PricedLegs,
    scratch: SlotBuffers,
    least: np.ndarray,
    slots: np.ndarray,
) -> None:
    """Lower each store's `least` to the best day that serves it first, and note when it leaves."""
    grid = table.grid
    for slot in range(grid.first_slot, min(slot_of(w.specs, grid, grid.late), grid.last_slot) + 1):
        star = first_star(w, table, legs, scratch.moves, slot)
        for index in range(star.size):
            move = star.moves[index]
            value = best_loaded(table, move, layer_of(grid, 0, grid.phases - 1))
            if value < least[move.target]:
                least[move.target], slots[move.target] = value, slot


@step
def first_decision(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, moves: Records, first: int, slot: int
) -> Decision:
    star, zero = first_star(w, table, legs, moves, slot), as_int(0)
    for index in range(star.size):
        if moves[index].target == first:
            return decision_with_best_load(table, moves[index], zero, table.grid.phases - 1, zero)
    return dead_end()


@step
def trace_day(
    w: VehicleNetwork,
    table: DayTable,
    legs: PricedLegs,
    moves: Records,
    tolls: np.ndarray,
    at: Decision,
    days: TracedDays,
    day: int,
) -> float:
    """Write down the day that begins `at`. Return its reduced cost, or infinity at a dead end."""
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
    legs: PricedLegs,
    scratch: SlotBuffers,
    slots: np.ndarray,
    toll: int,
    tolls: np.ndarray,
    days: TracedDays,
) -> None:
    """Complete each day from its first store, and add the `toll` to each store that it visits."""
    for day in range(len(days.nodes)):
        first = as_int(days.nodes[day, 0])
        at = first_decision(w, table, legs, scratch.moves, first, slots[first])
        days.costs[day] = trace_day(w, table, legs, scratch.moves, tolls, at, days, day)
        days.timing[day, 0].departs = time_of(w.specs, table.grid, slots[first])
        for node in days.nodes[day]:
            tolls[node] += toll if node else 0
