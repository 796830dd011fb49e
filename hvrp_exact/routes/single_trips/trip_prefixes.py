"""A trip's first stops at their true costs and loads, and a bound on the days that begin so."""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.load_costs import haul_of
from hvrp_exact.routes.rich.spoilage_costs import first_handover, shortage
from hvrp_exact.routes.single_trips.trip_grid import (
    SUCCESSOR,
    TOO_LATE,
    TripLayout,
    row_at,
    served_cost,
    start_at,
    ways_out,
)
from hvrp_exact.routes.single_trips.trip_table import (
    TripTable,
    best_way_out,
    cell_of,
    in_money,
    in_quanta,
    value_without,
)
from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_int, step
from instances.compiled.rules import NO_STORE
from instances.compiled.uncertainty import room_needed

NO_BAR = -1
PEAK, PICKED = range(2)  # of `TripPath.sizes`

PREFIX = record_type(  # of a trip, up to the start of a service
    node=np.int64,
    row=np.int64,
    level=np.int64,  # the room left after the stop
    barred=np.int64,  # the store with which the table would go on, if that cannot be; or NO_BAR
    start=np.float64,
    cost=np.float64,  # reduced, without the first leg
    owed=np.float64,  # what it is sure to pay at its end, beside what the table knows of
    load=np.float64,
    variance=np.float64,
    haul=np.float64,  # what it has cost to carry a unit from the depot
    returns_rate=np.float64,  # its returns will lose returns_rate x the trip's end - returns_paid
    returns_paid=np.float64,
    transfers=np.int64,  # aboard
)


class TripPath(NamedTuple):
    prefixes: Records  # [stops] of PREFIX; the first is at the depot
    sizes: np.ndarray  # [stops, PEAK or PICKED, limit]


@step
def is_among(path: TripPath, stops: int, node: int) -> bool:
    """Whether a store is one of so many first stops."""
    found = False
    for prefix in path.prefixes[1 : stops + 1]:
        found |= prefix.node == node
    return found


@step
def may_come_next(w: VehicleNetwork, path: TripPath, stops: int, node: int) -> bool:
    """Whether a store is new to the path, and the transfer that it gets, if any, is aboard."""
    sender = w.stops[node].pickup_from
    return not is_among(path, stops, node) and (sender == NO_STORE or is_among(path, stops, sender))


@step
def add_load(w: VehicleNetwork, path: TripPath, stops: int, node: int) -> bool:
    """Load a store's goods, and return whether they fit. A delivery raises the peak before it."""
    before, at, stop = path.prefixes[stops - 1], path.prefixes[stops], w.stops[node]
    at.load, at.variance = before.load + stop.demand, before.variance + stop.variance
    at.transfers = before.transfers + (stop.pickup_to != NO_STORE) - (stop.pickup_from != NO_STORE)
    fits = room_needed(w.specs, at.load, at.variance) <= w.specs.capacity
    held, holds = path.sizes[stops - 1], path.sizes[stops]
    for limit in range(len(w.limits)):
        gain = w.gains[node, limit] if w.gains.shape[1] else 0.0
        holds[PICKED, limit] = held[PICKED, limit] + gain
        holds[PEAK, limit] = max(held[PEAK, limit] + w.sizes[node, limit], holds[PICKED, limit])
        fits &= holds[PEAK, limit] <= w.limits[limit]
    return bool(fits)


@step
def delay_cost(w: VehicleNetwork, layout: TripLayout, hours: float, free_flow: float) -> float:
    """What a leg that takes so many hours costs beyond its price at the highest speed."""
    if not (w.traffic.has_traffic and hours < math.inf):
        return 0.0
    return float(layout.grid.delay_cost * max(hours - free_flow / w.specs.top_factor, 0.0))


@step
def returns_cost(at: Record, handed_over: float) -> float:
    return max(at.returns_rate * handed_over - at.returns_paid, 0.0) if at.returns_rate else 0.0


@step
def add_stop(
    w: VehicleNetwork, layout: TripLayout, table: TripTable, before: Record, at: Record
) -> bool:
    """Drive to the prefix's store, and serve it. False if that is too late."""
    node, stop, leaves = at.node, w.stops[at.node], before.start + w.stops[before.node].service
    arrives, at.start = start_at(w, before.node, node, leaves)
    at.row = row_at(w, layout, node, at.start)
    if at.row == TOO_LATE:
        return False
    cost, rate = served_cost(w, node, layout.departures[table.departure], at.start)
    at.haul = before.haul + (haul_of(w, before.node, node) if w.specs.prices_load else 0.0)
    cost += stop.demand * (at.haul - stop.least_haul)
    cost += delay_cost(w, layout, arrives - leaves, w.hours[before.node, node])
    at.cost = before.cost + cost + (table.legs[before.node, node] if before.node else 0.0)
    at.returns_rate = before.returns_rate + rate
    at.returns_paid = before.returns_paid + rate * first_handover(stop, at.start)
    at.owed = returns_cost(at, at.start + stop.least_back) + shortage(w.specs, at.load, at.variance)
    return bool(at.cost < math.inf)


@step
def completion_bound(
    w: VehicleNetwork, layout: TripLayout, table: TripTable, path: TripPath, stops: int
) -> float:
    """The completion bound of the days that begin with so many stops of the path."""
    at, grid = path.prefixes[stops], layout.grid
    room = grid.room - at.load - w.specs.room_per_variance * at.variance
    units = layout.units[at.node]
    level = min(int(room / grid.unit + 1e-6) + units, table.values.shape[1] - 1)
    successor = as_int(table.values[cell_of(at.row, SUCCESSOR), level])
    is_barred = 0 < successor < len(w.stops) and not may_come_next(w, path, stops, successor)
    at.level, at.barred = level - units, successor if is_barred else NO_BAR
    rest = in_money(table, value_without(table, at.row, level, at.barred))
    served = in_quanta(table, layout.stop_costs[table.departure, at.row])
    return float(at.cost + at.owed + rest - served / table.quanta_per_cost)


@step
def extend(
    w: VehicleNetwork, layout: TripLayout, table: TripTable, path: TripPath, stops: int, node: int
) -> float:
    """Make a store the path's last of so many stops, and bound the days that begin so."""
    before, at = path.prefixes[stops - 1], path.prefixes[stops]
    at.node = node
    if add_load(w, path, stops, node) and add_stop(w, layout, table, before, at):
        return completion_bound(w, layout, table, path, stops)
    return math.inf


@step
def ended_here(
    w: VehicleNetwork, layout: TripLayout, table: TripTable, at: Record
) -> tuple[float, int]:
    """The best day whose trip is just this prefix, and its next departure."""
    stop = w.stops[at.node]
    leaves = at.start + stop.service
    ends, back, reloaded = ways_out(w, layout, at.node, at.start)
    home = returns_cost(at, ends) + delay_cost(w, layout, ends - leaves, w.hours[at.node, 0])
    reload = returns_cost(at, back) + delay_cost(w, layout, back - leaves, stop.reload_hours)
    rest, following = best_way_out(w, layout, table, at.node, ends, reloaded, home, reload)
    cost = at.cost + shortage(w.specs, at.load, at.variance) + rest
    return math.inf if at.transfers else cost, following
