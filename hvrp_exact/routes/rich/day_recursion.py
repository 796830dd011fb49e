"""The dynamic program that computes the completion bounds of days, backwards in time."""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.rich.completion_table import (
    DayCompletionTable,
    LegPrices,
    charges_levels,
    least_with_refund,
    row_of,
    slot_of,
    state_of,
    time_of,
)
from hvrp_exact.routes.rich.day_buffers import SERVED, VehicleNetwork
from hvrp_exact.routes.rich.load_costs import haul_of
from hvrp_exact.routes.rich.resource_extension import arrival_at, service_start
from hvrp_exact.routes.rich.spoilage_costs import first_handover, pickup_cost, stop_cost
from hvrp_exact.routes.rich.transfer_modes import BARRED
from instances.compiled.jit import Record, Records, as_int, kernel, step
from instances.compiled.opening_times import next_departure
from instances.compiled.traffic import arrival

_SINGLE = 2.0**-22  # twice the relative error of a sum in single precision
_DEAREST = 1e30


class DayTransitions(NamedTuple):
    """How paths go from store to store."""

    targets: np.ndarray  # [node, place] first those of the legs to which memory matters
    near: np.ndarray  # [node] how many these are
    legs: np.ndarray  # [node] how many it has in all
    fresh: np.ndarray  # [from, to] the memory on arrival of a path that had none
    carried: np.ndarray  # [node, place of a near leg, memory] likewise, or BARRED
    modes: np.ndarray  # [mode, node] the mode after a visit, or BARRED; node 0 ends the trip
    spans: np.ndarray  # [mode, 2] the first slot to have the mode, and the last to go on in it
    flat: Records  # of MOVE: working space for those within a slot


class TableIndex(NamedTuple):
    layer: int
    store: int
    slot: int
    mode: int


@step
def lowered(value: float) -> float:
    """The value, lowered by more than single precision could have raised it."""
    value = _DEAREST if _DEAREST < value < math.inf else value
    return value * (1 - _SINGLE if value > 0 else 1 + _SINGLE)


@kernel
def price_stops(w: VehicleNetwork, table: DayCompletionTable, early: float, late: float) -> None:
    """Bound the cost of each stop in each slot, for trips that leave between two times."""
    specs, grid = w.specs, table.grid
    for store in range(1, len(table.places)):
        place, stop = table.places[store], w.stops[store]
        is_released = stop.released <= late + grid.margin
        for slot in range(place.first, place.last + 1):
            start = max(time_of(w, grid, slot), stop.earliest)
            aboard = max(stop.least_ride, start - late)
            cost = stop_cost(w, store, start, early, aboard) if is_released else math.inf
            cost += pickup_cost(w, store, start, first_handover(stop, start))[0]
            ageing = grid.rate * place.units * (start - specs.begins - aboard)
            table.stops[row_of(place, slot)] = cost + ageing + place.unlevelled


@step
def row_after(
    w: VehicleNetwork, table: DayCompletionTable, origin: int, store: int, free: float
) -> int:
    """The row in which a vehicle that is free at that time serves the store; -1 if too late."""
    stop = w.stops[store]
    start = service_start(w, stop, arrival_at(w, origin, store, free))
    if start > stop.latest:
        return -1
    return row_of(table.places[store], slot_of(w, table.grid, start))


@step
def improve(
    mine: np.ndarray, theirs: np.ndarray, units: int, cost: float, per_level: float
) -> None:
    single, slope = np.float32(lowered(cost + per_level * units)), np.float32(lowered(per_level))
    shifted = mine[units:]
    for level in range(len(shifted)):
        value = theirs[level] + (single + slope * np.float32(np.int32(level)) if slope else single)
        shifted[level] = value if value < shifted[level] else shifted[level]


@step
def end_of_trip(
    w: VehicleNetwork,
    prices: LegPrices,
    table: DayCompletionTable,
    layer: int,
    store: int,
    free: float,
) -> float:
    specs, stop, best = w.specs, w.stops[store], math.inf
    ends = arrival_at(w, store, as_int(0), free)
    if prices.costs[SERVED, store, 0] < math.inf and ends <= specs.ends_by:
        best = prices.costs[SERVED, store, 0] + specs.duty_cost * (ends - specs.begins)
        best += specs.overtime_cost * max(ends - specs.overtime_from, 0.0)
    back = arrival(w.traffic, store, specs.home, free, stop.reload_hours)
    if (layer or table.grid.endless) and stop.reload_cost < math.inf and back <= specs.reloads_by:
        slot = slot_of(w, table.grid, back + specs.reload_time)
        if back + specs.reload_time - specs.begins <= specs.span:
            best = min(best, stop.reload_cost + table.leaving[max(layer - 1, 0), slot])
    return best


@step
def lower_sums(sums: np.ndarray) -> None:
    """Lower each sum as `lowered` does, in a form that can be vectorised."""
    less, more = np.float32(1 - _SINGLE), np.float32(1 + _SINGLE)
    for level in range(len(sums)):
        sums[level] *= less if sums[level] > 0 else more


@step
def copy_row(source: np.ndarray, target: np.ndarray) -> None:
    for level in range(len(target)):
        target[level] = source[level]


@step
def start_row(grid: Record, mine: np.ndarray, ending: float) -> None:
    """Start a row with the cost of ending the trip. Spare units may stay aboard if that is free."""
    spare = math.inf if charges_levels(grid) else ending
    for level in range(len(mine)):
        mine[level] = spare
    mine[0] = ending


@step
def fill_row(
    w: VehicleNetwork,
    prices: LegPrices,
    table: DayCompletionTable,
    moves: DayTransitions,
    at: TableIndex,
    count: int,
) -> int:
    """Fill a row by the moves that reach a later slot.

    The others are added to the `count` that are in `moves.flat`.
    """
    (layer, store, slot, mode), grid = at, table.grid
    stop, row, values = w.stops[store], row_of(table.places[store], slot), table.values[layer]
    free, near = max(time_of(w, grid, slot), stop.earliest) + stop.service, moves.near[store]
    first, memories = state_of(grid, row, mode, 0), 1 << grid.bits
    legs, ending = moves.legs[store], math.inf
    if moves.modes[mode, 0] != BARRED:
        ending = lowered(end_of_trip(w, prices, table, layer, store, free))
    if slot > moves.spans[mode, 1]:
        legs = near = 0
    start_row(grid, values[first], ending)
    for leg in range(legs - 1, -2, -1):
        # The far legs are the same for every memory, so they are done once and copied.
        for memory in range(1, memories if leg == near - 1 else 0):
            copy_row(values[first], values[first + memory])
        target = as_int(moves.targets[store, leg])
        place, cost = table.places[target], prices.costs[SERVED, store, target]
        later = as_int(moves.modes[mode, target]) if leg >= 0 else BARRED
        then = row_after(w, table, store, target, free) if later != BARRED else -1
        is_flat = then - place.row + place.first <= slot
        if then < 0 or (is_flat and slot > place.last):
            continue
        cost += table.stops[row_of(place, slot) if is_flat else then]
        per_level = grid.level_load * haul_of(w, store, target) if grid.level_load else 0.0
        for memory in range(memories if is_flat or leg < near else 1):
            onward = moves.carried[store, leg, memory] if leg < near else moves.fresh[store, target]
            if onward != BARRED and is_flat:
                move, count = moves.flat[count], count + 1
                move.origin, move.units, move.cost = first + memory, place.units, cost
                move.target = state_of(grid, row_of(place, slot), later, onward)
                move.per_level = per_level
            elif onward != BARRED:
                theirs = values[state_of(grid, then, later, onward)]
                improve(values[first + memory], theirs, place.units, cost, per_level)
    for memory in range(memories):
        lower_sums(values[first + memory])
    return count


@step
def follow_flat(values: np.ndarray, flat: Records) -> None:
    """Apply the moves within a slot. Each uses a unit of load, so the levels put them in order."""
    for level in range(values.shape[1]):
        for move in flat:
            if move.units <= level:
                cost = move.cost + move.per_level * level
                value = lowered(cost + values[move.target, level - move.units])
                values[move.origin, level] = min(values[move.origin, level], value)


@step
def allow_less(values: np.ndarray, dumping: float) -> None:
    """Let unneeded units be dumped at once, so that a level means at most that load."""
    least = float(values[0])
    for level in range(1, len(values)):
        least = min(least + dumping, values[level])
        values[level] = min(values[level], least * (1 - _SINGLE if least > 0 else 1 + _SINGLE))


@step
def fill_leaving(
    w: VehicleNetwork,
    prices: LegPrices,
    table: DayCompletionTable,
    modes: np.ndarray,
    layer: int,
    slot: int,
) -> None:
    specs, grid, best = w.specs, table.grid, table.leaving[layer, slot + 1]
    early, late = next_departure(specs.step, time_of(w, grid, slot)), time_of(w, grid, slot + 1)
    late += 2 * grid.margin
    refund = grid.rate * ((early if early + specs.step > late else late) - specs.begins)
    for store in range(1, len(table.places) if early <= late else 0):
        cost, units = prices.restarts[store], table.places[store].units
        if cost < math.inf and w.stops[store].released <= late and slot <= table.places[store].last:
            row, top = row_after(w, table, as_int(0), store, early), table.values.shape[2] - 1
            if row >= 0 and units <= top and modes[store] != BARRED:
                # After a leg of no length, the margin would lead to a slot that is not filled yet.
                row = max(row, row_of(table.places[store], slot))
                values = table.values[layer, state_of(grid, row, modes[store], 0)]
                net = refund - grid.level_load * haul_of(w, as_int(0), store)
                rest = least_with_refund(values, top - units, net)
                best = min(best, cost + table.stops[row] + rest - net * units)
    table.leaving[layer, slot] = best


@kernel
def fill_slots(
    w: VehicleNetwork,
    prices: LegPrices,
    table: DayCompletionTable,
    moves: DayTransitions,
    layer: int,
    low: int,
    high: int,
) -> None:
    """Do the slots from `low` up to `high`, counted from the last."""
    grid = table.grid
    for done in range(low, high):
        slot, count = grid.slots - 1 - done, 0
        for mode in range(grid.modes):
            for store in range(1, len(table.places) if slot >= moves.spans[mode, 0] else 0):
                if table.places[store].first <= slot <= table.places[store].last:
                    spot = TableIndex(layer, store, slot, mode)
                    count = fill_row(w, prices, table, moves, spot, count)
        follow_flat(table.values[layer], moves.flat[:count])
        for mode in range(grid.modes if charges_levels(grid) else 0):
            for place in table.places:
                if max(place.first, moves.spans[mode, 0]) <= slot <= place.last:
                    state = state_of(grid, row_of(place, slot), mode, 0)
                    allow_less(table.values[layer, state], grid.rate * slot * grid.width)
        if grid.endless or layer + 1 < len(table.values):
            fill_leaving(w, prices, table, moves.modes[0], layer, slot)
