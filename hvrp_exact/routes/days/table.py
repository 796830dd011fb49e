"""A table that bounds the rest of any day, filled backwards in time.

It keeps windows, closed periods, the capacity, the number of trips and the grid of departures. It
drops all other limits and the break, lets a path repeat stores, and rounds times and demands down.
Goods that age from the departure lose value along the tangent at age 0: each unit pays `rate` for
every hour until it is delivered, and gets back as much for the hours before its trip left. Duty is
paid likewise. So no entry falls with time, and hours count from the start of the shift.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.days.state import SERVED, Way
from hvrp_exact.routes.days.steps import age_since_release, on_grid, service_start, stop_cost
from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_index, as_int, kernel, routine, step

GRID = record_type(
    slots=np.int64,
    width=np.float64,  # hours per slot
    margin=np.float64,  # hours by which rounding errors may put a time off
    unit=np.float64,  # load per level
    spare=np.float64,  # levels that make up for demands that were rounded up
    rate=np.float64,  # per level and hour
    endless=np.bool_,  # whether its one layer stands for any number of further trips
)
PLACE = record_type(first=np.int64, last=np.int64, row=np.int64, units=np.int64)
MOVE = record_type(origin=np.int64, target=np.int64, units=np.int64, cost=np.float64)  # rows
_SINGLE = 2.0**-22  # twice the relative error of a sum in single precision
_DEAREST = 1e30


class Table(NamedTuple):
    """A row is a store and a slot in which its service starts. With no layers it bounds nothing."""

    grid: Record  # one GRID
    places: Records  # [node] of PLACE
    stops: np.ndarray  # [row] what the stop costs
    values: np.ndarray  # [further trips, row, most units still aboard] the rest of the day
    leaving: np.ndarray  # [further trips, slot] the rest for a vehicle that is free at the depot


class Prices(NamedTuple):
    """One type's legs under given dual prices; infinite if not allowed."""

    costs: np.ndarray  # [SERVED or LEAVING, last store, next node] reduced
    restarts: np.ndarray  # [node] the least of those that leave for it after a reload


@step
def slot_of(w: Way, grid: Record, time: float) -> int:
    return int(min(max(time - w.terms.begins, 0.0) / grid.width, grid.slots - 1))


@step
def time_of(w: Way, grid: Record, slot: int) -> float:
    return w.terms.begins + slot * grid.width - grid.margin


@step
def row_of(place: Record, slot: int) -> int:
    return place.row + min(max(slot, place.first), place.last) - place.first


@step
def lowered(value: float) -> float:
    """By more than single precision could have raised it."""
    value = _DEAREST if _DEAREST < value < math.inf else value
    return value * (1 - _SINGLE if value > 0 else 1 + _SINGLE)


@step
def layer_of(w: Way, table: Table, trips: int) -> int:
    return max(min(w.terms.max_trips - trips, len(table.values) - 1), 0)


@routine
def least_with_refund(values: np.ndarray, top: int, refund: float) -> float:
    """The least `values[level] - refund x level` up to the level `top`."""
    even = odd = values[top] - refund * top
    for level in range(0, top, 2):
        even = min(even, values[as_index(level)] - refund * level)
        odd = min(odd, values[as_index(level + 1)] - refund * (level + 1))
    return min(even, odd)


@step
def completion(
    w: Way, table: Table, label: Record, store: int, start: float, load: float, enough: float
) -> float:
    """No rest of the day costs less once the store is served, with the whole duty.

    It may settle for a weaker answer that is `enough`.
    """
    if not len(table.values):
        return -math.inf
    grid, place, terms = table.grid, table.places[store], w.terms
    row = row_of(place, slot_of(w, grid, start))
    top = int(min((terms.capacity - load) / grid.unit + grid.spare, table.values.shape[2] - 1))
    values = table.values[layer_of(w, table, label.trips), row]
    before = terms.duty_cost * (label.began_by - terms.begins)
    left, now = label.left_by - terms.begins, (place.first + row - place.row) * grid.width
    quick = values[top] - grid.rate * top * max(left, now) - before
    if quick >= enough or grid.rate == 0:
        return quick
    return least_with_refund(values, top, grid.rate * left) - before


@step
def completion_at_depot(w: Way, table: Table, label: Record) -> float:
    """Likewise for a later trip that is about to leave."""
    if not len(table.values):
        return -math.inf
    rest = table.leaving[layer_of(w, table, label.trips), slot_of(w, table.grid, label.clock)]
    return rest - w.terms.duty_cost * (label.began_by - w.terms.begins)


@kernel
def price_stops(w: Way, table: Table) -> None:
    terms, grid = w.terms, table.grid
    for store in range(1, len(table.places)):
        place, stop = table.places[store], w.stops[store]
        for slot in range(place.first, place.last + 1):
            start = max(time_of(w, grid, slot), stop.earliest)
            age = age_since_release(terms, stop, terms.begins - grid.margin, start)
            aging = grid.rate * place.units * (start - terms.begins)
            table.stops[row_of(place, slot)] = stop_cost(w, store, start, age) + aging


@step
def row_after(w: Way, table: Table, origin: int, store: int, free: float) -> int:
    """Where a vehicle that is free at that time starts to serve the store; -1 if too late."""
    stop = w.stops[store]
    start = service_start(w, stop, free + w.hours[origin, store])
    if start > stop.latest:
        return -1
    return row_of(table.places[store], slot_of(w, table.grid, start))


@step
def improve(mine: np.ndarray, theirs: np.ndarray, units: int, cost: float) -> None:
    single = np.float32(lowered(cost))
    shifted = mine[units:]
    for level in range(len(shifted)):
        value = theirs[level] + single
        shifted[level] = value if value < shifted[level] else shifted[level]


@step
def end_of_trip(w: Way, prices: Prices, table: Table, layer: int, store: int, free: float) -> float:
    terms, stop, best = w.terms, w.stops[store], math.inf
    if prices.costs[SERVED, store, 0] < math.inf and free + w.hours[store, 0] <= terms.ends_by:
        hours = free + w.hours[store, 0] - terms.begins
        best = prices.costs[SERVED, store, 0] + terms.duty_cost * hours
    back = free + stop.reload_hours
    if (layer or table.grid.endless) and stop.reload_cost < math.inf and back <= terms.reloads_by:
        slot = slot_of(w, table.grid, back + terms.reload_time)
        if back + terms.reload_time - terms.begins <= terms.span:
            best = min(best, stop.reload_cost + table.leaving[max(layer - 1, 0), slot])
    return best


@step
def fill_row(
    w: Way, prices: Prices, table: Table, layer: int, store: int, slot: int, flat: Records
) -> int:
    """By the moves that reach a later slot. The others are put in `flat`, and counted."""
    stop, row, count = w.stops[store], row_of(table.places[store], slot), 0
    free = max(time_of(w, table.grid, slot), stop.earliest) + stop.service
    values = table.values[layer]
    mine, last = values[row], lowered(end_of_trip(w, prices, table, layer, store, free))
    for level in range(len(mine)):
        mine[level] = math.inf if level else last
    for target in range(1, len(table.places)):
        cost, place = prices.costs[SERVED, store, target], table.places[target]
        then = row_after(w, table, store, target, free) if cost < math.inf else -1
        if then >= 0 and then - place.row + place.first > slot:
            improve(mine, values[then], place.units, cost + table.stops[then])
        elif then >= 0 and slot <= place.last:
            move, then = flat[count], row_of(place, slot)
            move.origin, move.target, move.units = row, then, place.units
            move.cost, count = cost + table.stops[then], count + 1
    for level in range(len(mine)):
        mine[level] = lowered(mine[level])
    return count


@step
def follow_flat(values: np.ndarray, flat: Records) -> None:
    """Moves within a slot use a unit of load at least, so the levels put them in order."""
    for level in range(values.shape[1]):
        for move in flat:
            if move.units <= level:
                value = lowered(move.cost + values[move.target, level - move.units])
                values[move.origin, level] = min(values[move.origin, level], value)


@step
def allow_less(values: np.ndarray, dumping: float) -> None:
    """Units that are not needed may be dumped at once, so that a level means "at most"."""
    least = float(values[0])
    for level in range(1, len(values)):
        least = min(least + dumping, values[level])
        values[level] = min(values[level], lowered(least))


@step
def fill_leaving(w: Way, prices: Prices, table: Table, layer: int, slot: int) -> None:
    terms, grid, best = w.terms, table.grid, table.leaving[layer, slot + 1]
    early, late = on_grid(terms, time_of(w, grid, slot)), time_of(w, grid, slot + 1)
    late += 2 * grid.margin
    refund = grid.rate * ((early if early + terms.step > late else late) - terms.begins)
    for store in range(1, len(table.places) if early <= late else 0):
        cost, units = prices.restarts[store], table.places[store].units
        if cost < math.inf and w.stops[store].released <= late:
            row, top = row_after(w, table, as_int(0), store, early), table.values.shape[2] - 1
            if row >= 0 and units <= top:
                rest = least_with_refund(table.values[layer, row], top - units, refund)
                best = min(best, cost + table.stops[row] + rest - refund * units)
    table.leaving[layer, slot] = best


@kernel
def fill_slots(w: Way, prices: Prices, table: Table, flat: Records, low: int, high: int) -> None:
    """Do the rounds from `low` up to `high`: layer by layer, and each from its last slot down."""
    grid = table.grid
    for done in range(low, high):
        layer, slot, count = done // grid.slots, grid.slots - 1 - done % grid.slots, 0
        for store in range(1, len(table.places)):
            if table.places[store].first <= slot <= table.places[store].last:
                count += fill_row(w, prices, table, layer, store, slot, flat[count:])
        follow_flat(table.values[layer], flat[:count])
        for place in table.places:
            if place.first <= slot <= place.last:
                allow_less(table.values[layer, row_of(place, slot)], grid.rate * slot * grid.width)
        if grid.endless or layer + 1 < len(table.values):
            fill_leaving(w, prices, table, layer, slot)
