"""The Python side of the table: filling it for one class of days, and reading days off it."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.rich.day_buffers import VISIT, VehicleNetwork
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.time_grid.day_backtracking import TracedDays, bound_first_stores, trace_days
from hvrp_exact.routes.time_grid.day_classes import DayClass
from hvrp_exact.routes.time_grid.day_table import DEAREST, TIMED_MOVE, DayTable, PricedLegs
from hvrp_exact.routes.time_grid.slot_recursion import SlotBuffers, fill_day_slots
from instances.compiled.deadline import Deadline

_BATCH = 2e7  # of work between looks at the clock
_RELOAD_SLOTS = 3  # past the last, which `reload_value` reads


@dataclass(frozen=True)
class FilledDays:
    """A filled table. It holds until its `DayFiller` fills the next."""

    network: VehicleNetwork
    table: DayTable
    legs: PricedLegs
    scratch: SlotBuffers
    least: np.ndarray  # [node] no valid day that serves it first has a lower reduced cost
    slots: np.ndarray  # [node] in which the best such day leaves

    def days(self, kind: int, firsts: np.ndarray, toll: float) -> RouteSet:
        """A cheap day from each first store, at its reduced cost."""
        grid = self.table.grid
        stops = grid["last_slot"] - grid["first_slot"] + 3
        if self.table.places["is_quick"].any():  # a longer chain than two uses up load
            stops = 2 * stops + grid["trips"] * self.table.lanes.shape[1]
        shape = len(firsts), stops
        days = TracedDays(np.zeros(shape, np.int32), np.zeros(shape, VISIT), np.empty(len(firsts)))
        days.nodes[:, 0], tolls = firsts, np.zeros(len(self.least), int)
        quanta = int(min(toll * grid["quanta_per_cost"], DEAREST / (1 + days.nodes.size)))
        w = self.network
        trace_days(w, self.table, self.legs, self.scratch, self.slots, quanta, tolls, days)
        kinds, costs = np.full(len(firsts), kind, np.int32), days.costs / grid["quanta_per_cost"]
        return RouteSet(kinds, days.nodes, costs, days.timing)[np.isfinite(costs)].trimmed()


class DayFiller:
    """Fills one table after another in the same memory, as fresh pages cost more than the work."""

    def __init__(self) -> None:
        self.work = 0.0  # so far
        self._buffer = np.empty(0, np.int32)

    def fill(
        self, w: VehicleNetwork, days: DayClass, legs: PricedLegs, deadline: Deadline
    ) -> FilledDays | None:
        """Fill the table of one class. None at the deadline, or if a cost is not finite."""
        table, scratch = self._buffers(days)
        grid, slots = table.grid, int(table.grid["last_slot"] - table.grid["first_slot"]) + 1
        gains = (-each.min(initial=0.0) for each in (legs.items["cost"], legs.homes, legs.returns))
        deepest = sum(gains) * grid["most_legs"] * (slots + 1)
        if not math.isfinite(deepest):
            return None
        grid["quanta_per_cost"] = DEAREST / max(deepest, 1e-100)
        work = _work_of(days, legs)
        batch = 1 + int(slots * _BATCH / work)
        for high in range(grid["last_slot"], grid["first_slot"] - 1, -batch):
            if deadline.passed:
                return None
            fill_day_slots(w, table, legs, scratch, high, max(high - batch, grid["first_slot"] - 1))
        self.work += work
        least, leaves = np.full(len(w.stops), NEVER), np.zeros(len(w.stops), int)
        bound_first_stores(w, table, legs, scratch, least, leaves)
        return FilledDays(w, table, legs, scratch, least / grid["quanta_per_cost"], leaves)

    def memory(self, size: int) -> np.ndarray:
        """Lend a buffer of this size. Writing to it destroys the last table."""
        if len(self._buffer) < size:
            self._buffer = _aligned(size)
        return self._buffer[:size]

    def _buffers(self, days: DayClass) -> tuple[DayTable, SlotBuffers]:
        grid = days.table.grid.copy()
        nodes, levels = len(days.table.places), days.table.lanes.shape[1]
        layers, memories = grid["trips"] * grid["phases"], 1 << grid["bits"]
        own = nodes * layers * memories
        cells = self.memory((days.cells + own + 2 * memories) * levels).reshape(-1, levels)
        values, served, onwards = np.split(cells, [days.cells, days.cells + own])
        onwards[:] = NEVER
        reloads = np.full((layers, grid["last_slot"] + _RELOAD_SLOTS), NEVER, np.int32)
        moves, rested_moves = np.empty((2, nodes), TIMED_MOVE)
        scratch = SlotBuffers(moves, rested_moves, onwards.reshape(memories, -1), served)
        return days.table._replace(grid=grid, values=values, reloads=reloads), scratch


def _aligned(size: int) -> np.ndarray:
    """An array aligned to SIMD blocks, as one that spans two cache lines is slow to read."""
    spare = np.empty(size + LANES, np.int32)
    return spare[-spare.ctypes.data // spare.itemsize % LANES :][:size]


def _work_of(days: DayClass, legs: PricedLegs) -> float:
    grid, places = days.table.grid, days.table.places
    rows = (places["last"] + 1 - places["first"]) * np.bincount(days.table.order, None, len(places))
    moves = rows @ np.diff(legs.spans)[:-1] * (1 + days.rests)
    blocks = days.table.lanes.shape[1] / LANES
    by_memory = days.cells * (2 * grid["bits"] + 8)
    return float(1 + 2 * moves + 0.6 * blocks * (moves * grid["trips"] / 2 + by_memory))
