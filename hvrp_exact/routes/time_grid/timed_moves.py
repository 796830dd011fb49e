"""The transitions: where a vehicle can go from a node in a slot, when it arrives, and the cost."""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.resource_extension import arrival_at
from hvrp_exact.routes.time_grid.day_table import (
    BARRED,
    DEAREST,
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
from instances.compiled.jit import Record, Records, as_index, as_int, routine, step
from instances.compiled.opening_times import next_departure
from instances.compiled.traffic import arrival


class Leaving(NamedTuple):
    """A vehicle that is about to drive off."""

    node: int
    slot: int  # it leaves in no earlier slot
    time: float  # and at no earlier time
    is_sure: bool  # whether it also leaves within a slot of that time
    cost: float  # of its break
    aboard: float  # the hours since its goods last paid for ageing


@step
def start_time(w: VehicleNetwork, grid: Record, store: int, slot: int) -> float:
    return max(time_of(w.specs, grid, slot), w.stops[store].earliest)


@step
def leaving_store(w: VehicleNetwork, grid: Record, store: int, slot: int) -> Leaving:
    service = w.stops[store].service
    return Leaving(store, slot, start_time(w, grid, store, slot) + service, True, 0.0, service)


@step
def leaving_depot(w: VehicleNetwork, grid: Record, slot: int, free: float) -> Leaving:
    """Leave at the next departure, if that is in this slot. Paths that wait take later ones."""
    leaves = next_departure(w.specs.step, free)
    leaves = leaves if leaves <= free + SLOP * grid.width else math.inf
    return Leaving(0, slot, leaves, True, 0.0, 0.0)


@step
def after_break(w: VehicleNetwork, grid: Record, at: Leaving) -> Leaving:
    """Take the break, and then leave.

    A break that has to wait for `break_from` may end in any later slot. The table takes that for
    waiting at the next store and would charge one slot too many, so such a break pays one less.
    """
    specs = w.specs
    ends = max(at.time, grid.early + specs.break_from) + specs.break_hours
    is_sure = at.time >= grid.late + specs.break_from
    hours = max(specs.break_hours - (0.0 if is_sure else grid.paid_share * grid.width), 0.0)
    return Leaving(at.node, at.slot, ends, is_sure, specs.duty_cost * hours, at.aboard + hours)


@step
def reloaded(w: VehicleNetwork, grid: Record, slot: int, rests: bool) -> Leaving:
    """Leave after a reload, and perhaps the break. Any waiting counts as if it came before."""
    hours = w.specs.break_hours if rests else 0.0
    at = leaving_depot(w, grid, slot, time_of(w.specs, grid, slot) + w.specs.reload_time + hours)
    return Leaving(0, slot, at.time, True, w.specs.duty_cost * hours, 0.0)


@step
def traffic_delay(w: VehicleNetwork, at: Leaving, least: float, arrives: float) -> float:
    """The hours that traffic is sure to add to a leg's least."""
    if not (w.traffic.has_traffic and at.is_sure):
        return 0.0
    return max(arrives - at.time - least, 0.0)


@step
def hourly_cost(specs: Record) -> float:
    return float(specs.duty_cost + specs.per_hour)


@step
def time_moves(
    w: VehicleNetwork, table: DayTable, at: Leaving, legs: Records, moves: Records
) -> int:
    """Write down the moves along these legs that are in time, and count them.

    What all legs share is read once, and a late move is overwritten, as a branch costs more.
    """
    grid, specs, count = table.grid, w.specs, np.uint64(0)
    begins, per_hour, slop = specs.begins, grid.slots_per_hour, SLOP * grid.width
    scale, per_row, top_rate = grid.quanta_per_cost, cell_of(grid, 1, 0, 0), dearest_rate(table)
    wage, hourly, paid_share = specs.duty_cost, hourly_cost(specs), grid.paid_share
    ageing, level_load = grid.ageing, grid.level_load
    for leg in legs:
        place, move = table.places[as_index(leg.target)], moves[count]
        arrives, delay = at.time + leg.least, 0.0
        if w.traffic.has_traffic:
            arrives = arrival_at(w, at.node, as_int(leg.target), at.time)
            delay = traffic_delay(w, at, leg.least, arrives)
        slot = max(int((min(arrives, place.latest) - begins) * per_hour), place.first, at.slot)
        waits = paid_share * max(place.earliest - slop - arrives, 0.0)
        cost = leg.cost + at.cost + wage * waits + hourly * delay
        rate = ageing * (at.aboard + leg.least + delay + waits) + level_load * leg.haul
        move.target, move.fresh, move.near, move.slot = leg.target, leg.fresh, leg.near, slot
        move.cell = row_of(place, slot) * per_row
        move.cost = int(np.floor(min(cost * scale, DEAREST)))
        move.rate = int(min(rate * scale, top_rate))
        count += np.uint64(arrives <= place.latest)
    return as_int(count)


@step
def ending_cost(w: VehicleNetwork, grid: Record, legs: PricedLegs, at: Leaving) -> int:
    ends = arrival_at(w, at.node, as_int(0), at.time)
    if legs.homes[at.node] == math.inf or ends > grid.ends_by:
        return NEVER
    delay = traffic_delay(w, at, w.hours[at.node, 0] / w.specs.top_factor, ends)
    return in_quanta(grid, legs.homes[at.node] + at.cost + hourly_cost(w.specs) * delay)


@step
def return_to_reload(
    w: VehicleNetwork, grid: Record, legs: PricedLegs, at: Leaving
) -> tuple[int, int]:
    """The cost of going back for a reload, and the slot of the arrival."""
    specs, hours = w.specs, w.stops[at.node].reload_hours
    back = arrival(w.traffic, at.node, specs.home, at.time, hours)
    if legs.returns[at.node] == math.inf or back > min(specs.reloads_by, grid.ends_by):
        return NEVER, 0
    delay = traffic_delay(w, at, hours / specs.top_factor, back)
    cost = legs.returns[at.node] + at.cost + hourly_cost(specs) * delay
    return in_quanta(grid, cost), max(slot_of(specs, grid, back), at.slot)


@routine
def forward_star(
    w: VehicleNetwork, table: DayTable, legs: PricedLegs, origin: int, at: Leaving, moves: Records
) -> ForwardStar:
    """The moves along the legs of `origin`, which are written into `moves`."""
    near = 0
    if at.time > table.grid.ends_by:
        return ForwardStar(moves, near, near, NEVER, NEVER, 0)
    first, end = legs.spans[origin], legs.spans[origin + 1]
    count = time_moves(w, table, at, legs.items[first:end], moves)
    while near < count and moves[near].near != BARRED:
        near += 1
    back, slot = return_to_reload(w, table.grid, legs, at)
    return ForwardStar(moves, near, count, ending_cost(w, table.grid, legs, at), back, slot)


@step
def next_trip(grid: Record, trip: int) -> int:
    """The layer of trips after a reload; BARRED if none is left."""
    if trip + 1 < grid.trips:
        return trip + 1
    return trip if grid.endless else BARRED


@step
def reload_value(table: DayTable, star: ForwardStar, trip: int, phase: int) -> tuple[int, int]:
    """The rest of the day by way of a reload, and the slot in which that is best begun.

    The arrival is in one of two slots, and a wait for the third may take no time.
    """
    grid, slot, following = table.grid, star.back_slot, next_trip(table.grid, trip)
    if star.back == NEVER or slot > grid.last_slot or following == BARRED:
        return NEVER, slot
    values = table.reloads[layer_of(grid, following, phase)]
    for later in (slot + 1, slot + 2):
        slot = later if values[later] < values[slot] else slot
    return min(star.back + values[slot], NEVER), slot


@step
def trip_end_value(table: DayTable, star: ForwardStar, trip: int, phase: int) -> int:
    """The rest of the day, if the trip ends now."""
    home = star.home if phase == RESTED else NEVER
    return min(home, reload_value(table, star, trip, phase)[0])


@step
def phase_fits(w: VehicleNetwork, grid: Record, at: Leaving, phase: int) -> bool:
    """Whether a stop can be made before the break or, as the phase says, after it."""
    specs = w.specs
    if phase == OWING:
        return bool(at.time <= grid.late + specs.break_by)
    first_start = grid.early + specs.break_from + specs.break_hours
    return bool(grid.phases == 1 or at.time - at.aboard + SLOP * grid.width >= first_start)
