"""Discretising one vehicle type's days, in classes by break and first departure."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.effort_limits import DayResolution
from hvrp_exact.routes.pricing_network import common_step
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.departure_windows import first_windows
from hvrp_exact.routes.rich.load_costs import level_load, unlevelled_costs
from hvrp_exact.routes.rich.vehicle_network import served_by
from hvrp_exact.routes.time_grid.day_table import SLOP, START, TIME_GRID, WINDOW_ROWS, DayTable
from hvrp_exact.routes.time_grid.quick_moves import QuickMoves, slot_width
from hvrp_exact.routes.time_grid.slot_recursion import price_starts
from instances.compiled.jit import Record, Records

_MOST_TRIP_LAYERS = 3
_IF_EXACT = 4  # times the levels, if no order is then rounded down and so ages too little
_MOST_SLOTS = 1500
_MOST_FILLS = 30  # of each store in one slot, on average
_PAID_SHARE = 0.98  # a little of each wait is let off, for the rounding errors of the clock


@dataclass(frozen=True, eq=False)
class DayClass:
    """The days that one table is for. Its `table` has no values yet."""

    table: DayTable
    rests: bool

    @property
    def cells(self) -> int:
        grid = self.table.grid
        return int(len(self.table.starts) * grid["trips"] * grid["phases"] << grid["bits"])


@dataclass(frozen=True, eq=False)
class DayGrid:
    """Every valid day of the type is in one of the classes, or is no better than one that is."""

    resolution: DayResolution
    network: VehicleNetwork  # in traffic, its speeds are those of the luckiest moment of each slot
    classes: list[DayClass]
    levels: int

    @property
    def cells(self) -> int:
        return max((each.cells for each in self.classes), default=0) * self.levels

    @property
    def work(self) -> float:
        """An estimate of the work of filling all its tables."""
        legs, bits = len(self.network.stops), self.resolution.bits
        moves = legs / 2 + ((2 * bits + 8) << bits)
        cells = sum(each.cells >> bits for each in self.classes)
        rows = sum(len(each.table.starts) * (1 + each.rests) for each in self.classes)
        fills = max([1, *(len(each.table.order) / legs for each in self.classes)])
        return fills * (0.6 * cells * moves * self.levels / LANES + rows * legs * 2)


def discretise_days(w: VehicleNetwork, resolution: DayResolution) -> DayGrid | None:
    """The type's grid. None if nothing depends on the clock, or if quick moves chain endlessly."""
    if not served_by(w).any():
        return DayGrid(resolution, w, [], LANES)
    specs, record = w.specs, np.zeros(1, TIME_GRID)[0]
    width = slot_width(w, specs["span"] / resolution.slots, specs["span"] / _MOST_SLOTS)
    record["width"], record["slots_per_hour"], quick = width, 1 / width, QuickMoves.of(w, width)
    margin = 1e-7 * width + 1e-12 * (abs(specs["begins"]) + specs["span"])
    record["margin"] = margin = margin + 2e-9 * specs["max_trips"]
    if not specs["timed"] or len(quick.order) > _MOST_FILLS * len(w.stops):
        return None
    if margin * specs["span"] / width > (SLOP - 1) * width / 2:
        return None
    record["trips"] = min(specs["max_trips"], _MOST_TRIP_LAYERS)
    record["endless"], record["bits"] = record["trips"] < specs["max_trips"], resolution.bits
    if record["endless"] and quick.reloads_at_once:
        return None
    record["most_legs"] = quick.most_legs
    record["paid_share"] = 0.0 if w.traffic.has_traffic else _PAID_SHARE
    units, lanes = _lay_levels(w, record, resolution.levels, quick.cyclic)
    if w.traffic.has_traffic:
        speeds = _highest_within(w.traffic.speeds, SLOP * width)
        w = w._replace(traffic=w.traffic._replace(speeds=speeds))
    classes = [
        _day_class(w, record, units, lanes, quick, window, rests)
        for rests in (False, True)[: 1 + bool(specs["break_hours"])]
        for window in first_windows(w, resolution.windows)
    ]
    return DayGrid(resolution, w, [each for each in classes if each.cells], lanes.shape[1])


def duty_limit(specs: Record, rests: bool) -> float:
    """The most hours of duty of a day with the break, or of one without."""
    return float(specs["max_hours"] if rests else min(specs["max_hours"], specs["break_by"]))


def load_levels(w: VehicleNetwork, most: int) -> tuple[np.ndarray, float, float]:
    """Each store's levels, rounded down; the load of one level; and the most load of a trip."""
    needs = w.stops["demand"] + w.specs["room_per_variance"] * w.stops["variance"]
    needs = np.where(served_by(w), needs, 0.0)
    room, step = min(w.specs["capacity"], needs.sum()) * (1 + 1e-9), common_step(needs)
    most *= _IF_EXACT if room < step * most * _IF_EXACT else 1
    unit = step * math.ceil(room / step / most + 1e-9) if step else room / (most - 0.01)
    unit = unit if needs.any() else math.inf
    return np.floor(needs / unit + 1e-10).astype(int), unit, room


def _lay_levels(
    w: VehicleNetwork, record: Record, most: int, cyclic: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each store's levels, and `DayTable.lanes`.

    A cycle that takes no time must use up load. So a `cyclic` store takes at least one level, and
    a trip holds one more for each that is rounded up.
    """
    units, unit, room = load_levels(w, most)
    top, is_raised = int(room / unit + 1e-6), cyclic & (units == 0)
    units, top = units + is_raised, top + int(is_raised.sum())
    if units.any():
        record["ageing"] = (w.stops["ageing"][units > 0] / units[units > 0]).min() * (1 - 1e-9)
    record["level_load"] = level_load(w, units)
    levels = np.arange(LANES * (top // LANES + 1))
    return units, np.array([levels, NEVER * (levels > top)], np.int32)


def _highest_within(speeds: Records, hours: float) -> Records:
    """At each moment, the highest speed of the next so many hours.

    A leg that begins now then takes no longer than it truly does if it begins within those hours.
    """
    zones = []
    for zone in speeds:
        starts = np.unique([zone["start"], zone["start"] - hours])
        ends = np.append(starts[1:], np.inf)
        met = (zone["start"] - hours < ends[:, None]) & (zone["end"] > starts[:, None])
        factors = np.where(met, zone["factor"], 0.0).max(axis=1)
        is_new = np.append(True, np.diff(factors) != 0)
        ends = np.append(starts[is_new][1:], np.inf)
        zones.append(list(zip(starts[is_new], ends, factors[is_new], strict=True)))
    most = max(map(len, zones))
    return np.array([zone + zone[-1:] * (most - len(zone)) for zone in zones], speeds.dtype)


def _day_class(
    w: VehicleNetwork,
    shared: Record,
    units: np.ndarray,
    lanes: np.ndarray,
    quick: QuickMoves,
    window: Record,
    rests: bool,
) -> DayClass:
    grid, specs, stops, margin = shared.copy(), w.specs, w.stops, shared["margin"]
    grid["early"], grid["late"] = window["early"] - margin, window["late"] + margin
    grid["covers"], grid["phases"] = window["covers"], 1 + rests
    grid["ends_by"] = min(specs["ends_by"], grid["late"] + duty_limit(specs, rests)) + margin

    def slots_of(times: np.ndarray) -> np.ndarray:
        hours = np.clip(times - specs["begins"], 0.0, specs["span"])
        return (hours * grid["slots_per_hour"]).astype(int)

    places = np.zeros(len(stops), WINDOW_ROWS)
    earliest = np.maximum(stops["earliest"], grid["early"])
    latest = np.minimum(stops["latest"], grid["ends_by"] - stops["service"])
    is_open = (earliest <= latest) & served_by(w)
    places["earliest"] = np.where(is_open, stops["earliest"], specs["begins"])
    places["latest"] = np.where(is_open, latest, specs["begins"] - 1)
    places["first"], places["units"], places["is_quick"] = slots_of(earliest), units, quick.origins
    places["last"] = np.where(is_open, slots_of(latest + 2 * margin), places["first"] - 1)
    rows = places["last"] + 1 - places["first"]
    places["row"] = rows.cumsum() - rows
    grid["first_slot"], grid["last_slot"] = slots_of(grid["early"]), places["last"].max()
    blank = np.zeros((0, 0), np.int32)
    table = DayTable(grid, places, np.zeros(rows.sum(), START), lanes, blank, blank, quick.order)
    price_starts(w, table)
    for trip in ("first_trip", "later_trip"):
        table.starts[trip] += np.repeat(unlevelled_costs(w, units), rows)
    return DayClass(table, rests)
