"""Discretising one vehicle type's day into slots and levels, and filling its table."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Resolution
from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.pricing_network import common_step
from hvrp_exact.routes.rich.completion_table import GRID, MOVE, PLACE, DayCompletionTable, LegPrices
from hvrp_exact.routes.rich.day_buffers import SERVED, VehicleNetwork
from hvrp_exact.routes.rich.day_recursion import DayTransitions, fill_slots, price_stops
from hvrp_exact.routes.rich.load_costs import level_load, unlevelled_costs
from hvrp_exact.routes.rich.short_memory import ShortMemory
from hvrp_exact.routes.rich.transfer_modes import BARRED, TransferModes, modes_of, unfollowed
from hvrp_exact.routes.rich.vehicle_network import served_by
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, Records

_MOST_LAYERS = 4  # with more trips than this, the table lets a day make any number
# On multi-trip days, `tighten_by_trips` gains more than a table finer than this.
_MULTI_TRIP = Resolution(100, 300, 2)
_MOST = 0.7
_MOVE_WORK = 3
_BATCH = 2e7  # of work between looks at the clock
_DEEPEST = 1e25  # single precision holds the sums of costs above minus this


@dataclass(frozen=True)
class DayDiscretisation:
    record: Record  # one GRID
    places: Records
    modes: TransferModes
    rows: int
    shape: tuple[int, int, int]  # of the values
    flat: int  # no slot has more moves within it
    work: float
    knows_ages: bool = False  # whether its `rate` is most of what goods lose aboard


class DayTableFiller:
    """A table under given prices, which is filled a layer at a time, from the lowest."""

    def __init__(
        self,
        grid: DayDiscretisation,
        w: VehicleNetwork,
        prices: LegPrices,
        memory: NgSets,
        buffer: np.ndarray,
    ) -> None:
        self._grid, self._w, self._prices = grid, w, prices
        self.layers = grid.shape[0] if prices.costs.min() > -_DEEPEST else 0
        values = buffer[: math.prod(grid.shape)].reshape(grid.shape)[: self.layers]
        leaving = np.full((self.layers, grid.record["slots"] + 1), np.inf)
        self.table = DayCompletionTable(
            grid.record, grid.places, np.empty(grid.rows), values, leaving
        )
        self._moves = _moves(grid, prices, memory) if self.layers else None
        self.work = 0.0  # so far

    def fill(self, layer: int, windows: Records | None, deadline: Deadline) -> bool:
        """Fill a layer for trips that leave in these windows, or at any time. False if too late."""
        if self._moves is None:
            return True
        record, specs = self._grid.record, np.array([self._w.specs])[0]
        early, late, slots = specs["begins"] - record["margin"], math.inf, int(record["slots"])
        if windows is not None:
            early, late = windows["early"].min() - record["margin"], windows["late"].max()
        specs["ends_by"] = min(specs["ends_by"], late + specs["max_hours"] + record["margin"])
        specs["overtime_from"] = min(specs["overtime_from"], late + specs["overtime_after"])
        w, work = self._w._replace(specs=specs), self._grid.work / self.layers / slots
        price_stops(w, self.table, float(early), float(late))
        slots -= int(np.clip((early - specs["begins"]) / record["width"] - 1, 0, slots - 1))
        batch = 1 + int(_BATCH / (1 + work))
        for low in range(0, slots, batch):
            if deadline.passed:
                return False
            fill_slots(
                w, self._prices, self.table, self._moves, layer, low, min(low + batch, slots)
            )
        self.work += work * slots
        return True


def _moves(grid: DayDiscretisation, prices: LegPrices, memory: NgSets) -> DayTransitions:
    short, nodes = ShortMemory(memory, int(grid.record["bits"])), np.arange(len(memory.near))
    is_open = np.isfinite(prices.costs[SERVED]) & (nodes > 0)
    is_near = is_open & short.matters
    targets = np.argsort(-(1 * is_open + is_near), axis=1, kind="stable")
    carried = short.carried(nodes[:, None], targets[:, : is_near.sum(axis=1).max()], BARRED)
    counts, flat = (is_near.sum(axis=1), is_open.sum(axis=1)), np.empty(grid.flat, MOVE)
    return DayTransitions(targets, *counts, short.fresh, carried, *grid.modes, flat)


def discretise(
    w: VehicleNetwork, shapes: tuple[Resolution, ...], most_work: float, most_cells: int
) -> DayDiscretisation:
    """Take the first of these resolutions that fits, or else a table that bounds nothing."""
    for shape in shapes:
        if w.specs["max_trips"] > 1:
            shape = Resolution(*map(min, shape, _MULTI_TRIP))
        slots = shape.slots if w.specs["timed"] else 1
        # Following transfers gains less than the slots that it would cost.
        for follows in (True, False) if shape.slots == shapes[0].slots else (False,):
            grid = _discretise(w, slots, shape.levels, shape.bits, follows)
            if grid.work <= most_work and math.prod(grid.shape) <= most_cells:
                return grid
    return DayDiscretisation(
        np.ones(1, GRID)[0], np.zeros(0, PLACE), unfollowed(0), 0, (0, 0, 0), 0, 0.0
    )


def _discretise(
    w: VehicleNetwork, slots: int, most_levels: int, bits: int, follows: bool
) -> DayDiscretisation:
    specs, stops, served = w.specs, w.stops, served_by(w)
    record, places = np.zeros(1, GRID)[0], np.zeros(len(stops), PLACE)
    record["slots"], record["width"] = slots, (width := specs["span"] / slots)
    record["bits"] = bits
    record["margin"] = 1e-6 * width + 1e-12 * abs(specs["begins"]) + 2e-9 * specs["max_trips"]
    for end, name in (("first", "earliest"), ("last", "latest")):
        hours = np.where(served, stops[name] - specs["begins"], 0.0)
        places[end] = np.clip(hours / width, 0, slots - 1)
    places["last"][~served] = -1
    rows = places["last"] + 1 - places["first"]
    places["row"] = rows.cumsum() - rows
    # What takes this long is sure to reach a later slot.
    enough, is_open = 1.001 * width + 2 * record["margin"], np.isfinite(w.money)
    is_open[0] = is_open[:, 0] = False
    is_flat = is_open & (w.hours / specs["top_factor"] + stops["service"][:, None] < enough)
    if slots == 1:
        is_flat = is_open
    levels = _lay_loads(w, record, places, most_levels, is_flat.any(axis=0))
    turn = stops["service"] + stops["reload_hours"] / specs["top_factor"] + specs["reload_time"]
    layers = int(specs["max_trips"])
    if layers > _MOST_LAYERS and slots > 1 and turn[served].min(initial=np.inf) >= enough:
        layers, record["endless"] = 1, True
    legs = is_open.sum(axis=1)
    by_memory = (np.minimum(legs, 3 * bits) / 24 + is_flat.sum(axis=1) + 2) * levels
    by_row = legs * (2 + levels / 24) + by_memory * (1 << bits)
    modes = modes_of(w, places) if follows else unfollowed(len(places))
    record["modes"] = count = len(modes.after)
    in_use = (np.diff(modes.spans.clip(0, slots - 1)) + 1).clip(0).sum() / slots
    work = _MOVE_WORK * float(layers * in_use * (rows @ by_row))
    shape, flat = (layers, int(rows.sum()) * count << bits, levels), is_flat.sum() * count << bits
    knows_ages = record["rate"] * places["units"].sum() > _MOST * stops["ageing"][served].sum()
    return DayDiscretisation(
        record, places, modes, int(rows.sum()), shape, int(flat), work, knows_ages
    )


def _lay_loads(
    w: VehicleNetwork, record: Record, places: Records, most: int, is_flat: np.ndarray
) -> int:
    """Return the number of levels. A store that a move within a slot reaches takes one at least."""
    specs = w.specs
    needs = w.stops["demand"] + specs["room_per_variance"] * w.stops["variance"]
    demand = np.where(served_by(w), needs, 0.0)
    room, step = min(specs["capacity"], demand.sum() * (1 + 1e-12)), common_step(demand)
    unit = step * math.ceil(room / step / (most + 0.5)) if step else room / most
    ages = w.stops["ageing"][demand > 0].all()
    if not demand.any() or not (ages or specs["prices_load"] or w.stops["load"].any()):
        unit = math.inf
    units = np.floor(demand / unit + 1e-10)
    raised = is_flat & (units == 0)
    places["units"] = np.where(raised, 1, units)
    record["level_load"] = level_load(w, places["units"])
    places["unlevelled"] = unlevelled_costs(w, places["units"])
    # Stores below one unit fill more levels than they should; the smallest do so most.
    small = np.sort(demand[raised])
    aboard = small[: np.searchsorted(small.cumsum(), room, side="right") + 1]
    record["unit"], record["spare"] = unit, (1 - aboard / unit).sum() + 1e-6
    if ages and unit < math.inf and not raised.any():
        per_unit = (w.stops["ageing"][demand > 0] / demand[demand > 0]).min()
        record["rate"] = per_unit * unit * (1 - 1e-9)
    return int(room / unit + record["spare"]) + 1
