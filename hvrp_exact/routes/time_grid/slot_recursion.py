"""The backward recursion, which fills the table from the last slot to the first.

    value(store, slot, level) = min(stop + onwards(store, slot, level - units),  serve now
                                    the same in the next slot,                   round the clock up
                                    waiting + value(store, slot + 1, level))     wait
    onwards(store, slot, level) = min(end of the trip, move + value(target, its slot, level))

A state also has a trip, a phase of the break and an ng-memory. Levels come in SIMD blocks.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.completion_bounds.simd import (
    LANES,
    Lanes,
    add,
    least_lane,
    lesser,
    load,
    spread,
    store,
    times,
)
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.resource_extension import service_start
from hvrp_exact.routes.rich.spoilage_costs import first_handover, pickup_cost, stop_cost
from hvrp_exact.routes.time_grid.day_table import (
    BARRED,
    LEVELS,
    OVERLOADS,
    OWING,
    RESTED,
    SLOP,
    DayTable,
    ForwardStar,
    PricedLegs,
    cell_of,
    dearest_rate,
    in_quanta,
    layer_of,
    row_of,
    slot_of,
    time_of,
)
from hvrp_exact.routes.time_grid.timed_moves import (
    after_break,
    forward_star,
    leaving_store,
    phase_fits,
    reloaded,
    start_time,
    trip_end_value,
)
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step


class SlotBuffers(NamedTuple):
    """The working space of the recursion."""

    moves: Records  # of TIMED_MOVE
    rested_moves: Records  # likewise, after a break
    onwards: np.ndarray  # [memory, levels + level]; the first half stays NEVER, for overdrawn loads
    served: np.ndarray  # [cell of a node, level] the rest of the day from a start in the next slot


@step
def cost_by_level(table: DayTable, move: Record, block: int) -> Lanes:
    """What a move costs with each of a block of levels aboard."""
    return add(times(spread(move.rate), load(table.lanes, LEVELS, block)), spread(move.cost))


@step
def value_via(table: DayTable, move: Record, offset: int, block: int) -> Lanes:
    """The rest of the day for a block of levels, in the target's cell at that offset."""
    return add(load(table.values, move.cell + offset, block), cost_by_level(table, move, block))


@routine
def relax_moves(
    table: DayTable, legs: PricedLegs, star: ForwardStar, trip: int, phase: int, onwards: np.ndarray
) -> None:
    """Lower `onwards` to what the moves of a forward star lead to, in this trip and phase."""
    grid, levels, memories = table.grid, table.lanes.shape[1], 1 << table.grid.bits
    layer = cell_of(grid, 0, layer_of(grid, trip, phase), 0)
    ending = spread(np.int32(trip_end_value(table, star, trip, phase)))
    for block in range(0, levels, LANES):
        shared = ending
        for index in range(np.uint64(star.near), np.uint64(star.size)):
            move = star.moves[index]
            shared = lesser(shared, value_via(table, move, layer + move.fresh, block))
        at = levels + block
        for memory in range(memories):
            store(onwards, memory, at, lesser(shared, load(onwards, memory, at)))
        for index in range(np.uint64(star.near)):
            move = star.moves[index]
            paid, first = cost_by_level(table, move, block), move.cell + layer
            carried = legs.carried[move.near]
            for memory in range(memories):
                if carried[memory] != BARRED:
                    value = add(load(table.values, first + carried[memory], block), paid)
                    store(onwards, memory, at, lesser(value, load(onwards, memory, at)))


@step
def reset_onwards(table: DayTable, onwards: np.ndarray) -> None:
    levels = table.lanes.shape[1]
    for memory in range(1 << table.grid.bits):
        for block in range(0, levels, LANES):
            store(onwards, memory, levels + block, spread(np.int32(NEVER)))


@step
def stop_quanta(table: DayTable, row: int, trip: int) -> int:
    start = table.starts[row]
    cost = start.later_trip if trip else start.first_trip
    return NEVER if cost == math.inf else in_quanta(table.grid, cost)


@step
def delay_quanta(w: VehicleNetwork, table: DayTable, row: int) -> tuple[int, int]:
    """What it costs to put off the arrival by a slot: for the driver, and for each level."""
    grid, hours = table.grid, table.starts[row].delay
    rate = int(min(grid.ageing * hours * grid.quanta_per_cost, dearest_rate(table)))
    return in_quanta(grid, w.specs.duty_cost * hours), rate


@routine
def serve_or_wait(
    w: VehicleNetwork,
    table: DayTable,
    scratch: SlotBuffers,
    node: int,
    slot: int,
    trip: int,
    phase: int,
    again: bool,
) -> None:
    """Turn `scratch.onwards` into the values on arrival: serve now, in the next slot, or wait.

    If it is done `again` in one slot, the values already hold the last two choices.
    """
    grid, place, levels = table.grid, table.places[node], table.lanes.shape[1]
    row, layer = row_of(place, slot), layer_of(grid, trip, phase)
    stop, never = spread(np.int32(stop_quanta(table, row, trip))), spread(np.int32(NEVER))
    wage, rate = delay_quanta(w, table, row)
    own, cell = cell_of(grid, node, layer, 0), cell_of(grid, row, layer, 0)
    next_cell, unloaded = cell_of(grid, row + 1, layer, 0), levels - place.units
    may_wait, memories = slot < place.last, 1 << grid.bits
    for block in range(0, levels, LANES):
        ageing = times(spread(np.int32(rate)), load(table.lanes, LEVELS, block))
        waiting = add(ageing, spread(np.int32(wage)))
        for memory in range(memories):
            best = now = lesser(add(load(scratch.onwards, memory, unloaded + block), stop), never)
            if again:
                best = lesser(best, load(table.values, cell + memory, block))
            elif may_wait:
                best = lesser(best, load(scratch.served, own + memory, block))
                best = lesser(best, add(load(table.values, next_cell + memory, block), waiting))
            store(scratch.served, own + memory, block, now)
            store(table.values, cell + memory, block, best)


@routine
def fill_store(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, scratch: SlotBuffers, node: int, slot: int
) -> None:
    grid, at = table.grid, leaving_store(w, table.grid, node, slot)
    driving = resting = forward_star(w, table, legs, node, at, scratch.moves)
    if grid.phases > 1 and phase_fits(w, grid, at, OWING):
        resting = forward_star(w, table, legs, node, after_break(w, grid, at), scratch.rested_moves)
    for trip in range(grid.trips):
        for phase in range(grid.phases):
            reset_onwards(table, scratch.onwards)
            if phase_fits(w, grid, at, phase):
                relax_moves(table, legs, driving, trip, phase, scratch.onwards)
                if phase == OWING:
                    relax_moves(table, legs, resting, trip, as_int(RESTED), scratch.onwards)
            serve_or_wait(w, table, scratch, node, slot, trip, phase, table.places[node].is_quick)


@step
def fill_by_waiting(
    w: VehicleNetwork, table: DayTable, scratch: SlotBuffers, node: int, slot: int
) -> None:
    """Give a store its values for a start in a later slot, which quick moves may read at once."""
    reset_onwards(table, scratch.onwards)
    for trip in range(table.grid.trips):
        for phase in range(table.grid.phases):
            serve_or_wait(w, table, scratch, node, slot, trip, phase, np.bool_(False))  # type: ignore[arg-type]


@routine
def best_loaded(table: DayTable, move: Record, layer: int) -> int:
    """The rest of the day after a move from the depot, with the best load that fits."""
    best = spread(np.int32(NEVER))
    for block in range(0, table.lanes.shape[1], LANES):
        value = lesser(value_via(table, move, cell_of(table.grid, 0, layer, 0), block), best)
        best = lesser(best, add(value, load(table.lanes, OVERLOADS, block)))
    return as_int(least_lane(best))


@routine
def best_departure(table: DayTable, star: ForwardStar, layer: int) -> int:
    best = NEVER
    for index in range(star.size):
        best = min(best, best_loaded(table, star.moves[index], layer))
    return best


@step
def depot_wait(w: VehicleNetwork, grid: Record) -> int:
    return in_quanta(grid, w.specs.duty_cost * grid.paid_share * grid.width)


@routine
def fill_depot(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, scratch: SlotBuffers, slot: int
) -> None:
    grid, depot = table.grid, as_int(0)
    at = reloaded(w, grid, slot, False)
    driving = resting = forward_star(w, table, legs, depot, at, scratch.moves)
    if grid.phases > 1:
        at = reloaded(w, grid, slot, True)
        resting = forward_star(w, table, legs, depot, at, scratch.rested_moves)
    for trip in range(1, grid.trips):
        for phase in range(grid.phases):
            layer = layer_of(grid, trip, phase)
            best = best_departure(table, driving, layer)
            if phase == OWING:
                best = min(best, best_departure(table, resting, layer_of(grid, trip, RESTED)))
            waiting = table.reloads[layer, slot + 1] + depot_wait(w, grid)
            table.reloads[layer, slot] = min(best, waiting)


@kernel
def fill_day_slots(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, scratch: SlotBuffers, high: int, low: int
) -> None:
    """Fill the slots from `high` down to just above `low`, each in the order of `table.order`."""
    for slot in range(high, low, -1):
        for node in range(1, len(table.places)):
            place = table.places[node]
            if place.is_quick and place.first <= slot <= place.last:
                fill_by_waiting(w, table, scratch, node, slot)
        for node in table.order:
            if node == 0:
                fill_depot(w, table, legs, scratch, slot)
            elif table.places[node].first <= slot <= table.places[node].last:
                fill_store(w, table, legs, scratch, node, slot)


@step
def reopens_in(w: VehicleNetwork, grid: Record, stop: Record, slot: int) -> bool:
    """Whether a closed period ends in this slot. A wait for that may take next to no time."""
    reopens = False
    for index in range(stop.first_period, stop.end_period):
        end = min(w.periods[index].end, grid.ends_by)
        reopens |= slot_of(w.specs, grid, end) == slot
    return reopens


@step
def start_cost(w: VehicleNetwork, table: DayTable, node: int, start: float, aboard: float) -> float:
    """The cost of a stop, less the ageing that its levels have paid on the way.

    No loss grows more slowly than `ageing`, so this never falls with the hours `aboard`.
    """
    grid, stop = table.grid, w.stops[node]
    cost = stop_cost(w, node, start, grid.early, aboard)
    cost += pickup_cost(w, node, start, first_handover(stop, start))[0]
    return float(max(cost - grid.ageing * table.places[node].units * aboard, 0.0))


@kernel
def price_starts(w: VehicleNetwork, table: DayTable) -> None:
    """Fill in what stops cost, beside the ageing that their levels pay on the way."""
    grid = table.grid
    for node in range(1, len(table.places)):
        place, stop = table.places[node], w.stops[node]
        for slot in range(place.first, place.last + 1):
            start, entry = start_time(w, grid, node, slot), table.starts[row_of(place, slot)]
            entry.first_trip = entry.later_trip = math.inf
            is_free = reopens_in(w, grid, stop, slot + 2)
            entry.delay = 0.0 if is_free else grid.paid_share * grid.width
            if service_start(w, stop, start) <= time_of(w.specs, grid, slot) + SLOP * grid.width:
                entry.later_trip = start_cost(w, table, node, start, stop.least_ride)
                if stop.released <= grid.covers:
                    aboard = max(stop.least_ride, start - grid.late)
                    entry.first_trip = start_cost(w, table, node, start, aboard)
