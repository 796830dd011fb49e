"""The completion bounds of days: a table of a state-space relaxation, filled backwards in time.

It keeps windows, closed periods, the capacity, the number of trips and the grid of departures. It
drops all other limits and the break, and rounds times and demands down. A path remembers only the
first few of each store's ng-neighbours, and none across a reload. Of a few transfers, it knows
which one is aboard; once it has two at a time, or if there are many, it may visit any end alone.
Goods that age from the departure lose value at their least slope: each unit pays `rate` for every
hour until it is delivered, and gets back as much for the hours before its trip left. Duty is paid
likewise. So no entry falls with time, and hours count from the start of the shift. Each unit also
pays the load's price on every leg.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_index, routine, step

GRID = record_type(
    slots=np.int64,
    width=np.float64,  # hours per slot
    margin=np.float64,  # hours by which rounding errors may put a time off
    unit=np.float64,  # load per level
    spare=np.float64,  # levels that make up for demands that were rounded up
    rate=np.float64,  # per level and hour
    level_load=np.float64,  # what a level pays the load's price for
    bits=np.int64,  # of a path's memory
    modes=np.int64,  # no transfer aboard, then each one, then any; or 1 if they are not followed
    endless=np.bool_,  # whether its one layer stands for any number of further trips
)
PLACE = record_type(
    first=np.int64,
    last=np.int64,
    row=np.int64,
    units=np.int64,
    unlevelled=np.float64,  # the least that it costs to carry what its units leave out
)
MOVE = record_type(
    origin=np.int64,  # this and the next are states
    target=np.int64,
    units=np.int64,
    cost=np.float64,
    per_level=np.float64,
)


class DayCompletionTable(NamedTuple):
    """A row is a store and a slot in which its service starts, and a state adds mode and memory.

    With no layers it bounds nothing.
    """

    grid: Record  # one GRID
    places: Records  # [node] of PLACE
    stops: np.ndarray  # [row] what the stop costs
    values: np.ndarray  # [further trips, state, most units still aboard] the rest of the day
    leaving: np.ndarray  # [further trips, slot] the rest for a vehicle that is free at the depot


class StoreVisit(NamedTuple):
    """A visit to a store, on a trip that has by then delivered this load."""

    store: int
    start: float
    load: float
    haul: float  # what each further unit has cost on the way there
    memory: int
    mode: int


class LegPrices(NamedTuple):
    """The reduced costs of one type's legs; infinite if not allowed."""

    costs: np.ndarray  # [SERVED or LEAVING, last store, next node] reduced
    restarts: np.ndarray  # [node] the least of those that leave for it after a reload


@step
def slot_of(w: VehicleNetwork, grid: Record, time: float) -> int:
    return int(min(max(time - w.specs.begins, 0.0) / grid.width, grid.slots - 1))


@step
def time_of(w: VehicleNetwork, grid: Record, slot: int) -> float:
    return w.specs.begins + slot * grid.width - grid.margin


@step
def row_of(place: Record, slot: int) -> int:
    return place.row + min(max(slot, place.first), place.last) - place.first


@step
def state_of(grid: Record, row: int, mode: int, memory: int) -> int:
    return (row * grid.modes + mode) << grid.bits | memory & ((1 << grid.bits) - 1)


@step
def layer_of(w: VehicleNetwork, table: DayCompletionTable, trips: int) -> int:
    return max(min(w.specs.max_trips - trips, len(table.values) - 1), 0)


@step
def charges_levels(grid: Record) -> bool:
    """Whether a level aboard costs anything. If not, no value rises with the level."""
    return bool(grid.rate or grid.level_load)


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
    w: VehicleNetwork, table: DayCompletionTable, label: Record, at: StoreVisit, enough: float
) -> float:
    """A bound on the reduced cost of the day after this visit, with the wages of all its duty.

    It may settle for a weaker bound that is `enough`.
    """
    if not len(table.values):
        return -math.inf
    grid, place, specs = table.grid, table.places[at.store], w.specs
    row = row_of(place, slot_of(w, grid, at.start))
    top = int(min((specs.capacity - at.load) / grid.unit + grid.spare, table.values.shape[2] - 1))
    values = table.values[layer_of(w, table, label.trips)]
    own = state_of(grid, row, at.mode, at.memory)
    before = specs.duty_cost * (label.began_by - specs.begins)
    if not charges_levels(grid):
        return values[own, top] - before
    left, now = label.left_by - specs.begins, (place.first + row - place.row) * grid.width
    quick = values[state_of(grid, row, at.mode, 0), top] - grid.rate * top * max(left, now) - before
    if quick >= enough:
        return quick
    refund = grid.rate * left - grid.level_load * at.haul
    return least_with_refund(values[own], top, refund) - before


@step
def completion_at_depot(w: VehicleNetwork, table: DayCompletionTable, label: Record) -> float:
    """The completion bound of a label whose next trip is about to leave."""
    if not len(table.values):
        return -math.inf
    rest = table.leaving[layer_of(w, table, label.trips), slot_of(w, table.grid, label.clock)]
    return rest - w.specs.duty_cost * (label.began_by - w.specs.begins)
