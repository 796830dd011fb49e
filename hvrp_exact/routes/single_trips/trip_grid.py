"""One vehicle type's departures and slots, and all about them that no dual price changes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.effort_limits import TripResolution
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.resource_extension import arrival_at, service_start
from hvrp_exact.routes.rich.spoilage_costs import first_handover, pickup_cost, stop_cost
from hvrp_exact.routes.rich.vehicle_network import served_by
from hvrp_exact.routes.time_grid.day_classes import load_levels
from hvrp_exact.routes.time_grid.quick_moves import move_hours
from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step
from instances.compiled.traffic import arrival
from instances.fields.records import TOLERANCE

TOO_LATE = -1
ENTRIES = 3  # of a row in the table
BEST, SECOND, SUCCESSOR = range(ENTRIES)  # the second best has another successor than the best
_MOST_DEPARTURES, _MOST_SLOTS = 64, 600
_DEEPER = 1.2  # the work, for each further stop that is priced exactly
_EARLY = 10 * TOLERANCE  # hours by which a trip may seem to leave before the vehicle is free

TRIP_GRID = record_type(
    slots_per_hour=np.float64,
    wage=np.float64,
    delay_cost=np.float64,  # for each hour that traffic adds to a leg
    unit=np.float64,  # of load, in a level
    room=np.float64,  # the most load of a trip
    depth=np.int64,  # the stops of a trip that are priced exactly
)
SLOT = record_type(  # of one store, for the services that start in it
    node=np.int64,
    slot=np.int64,
    start=np.float64,  # the earliest of them
    ends=np.float64,  # when the day ends, if this is its last stop
    reloaded=np.int64,  # the next departure, if it is the last of its trip
)


class TripLayout(NamedTuple):
    grid: Record  # one TRIP_GRID
    departures: np.ndarray  # in order; the index after the last stands for no departure
    units: np.ndarray  # [node] the levels that its order takes
    first_rows: np.ndarray  # [node] its row in slot 0, whether or not it is open then
    rows: Records  # of SLOT, store by store
    backwards: np.ndarray  # the rows, from the last slot to the first
    arrivals: np.ndarray  # [row, next store] the row there, or TOO_LATE
    stop_costs: np.ndarray  # [departure, row]


@dataclass(frozen=True, eq=False)
class TripGrid:
    network: VehicleNetwork  # without the wage, which is paid by the clock
    layout: TripLayout
    levels: int

    @property
    def cells(self) -> int:
        return ENTRIES * len(self.layout.rows) * self.levels

    @property
    def work(self) -> float:
        """An estimate of the work of a full round of pricing."""
        cells = self.layout.arrivals.size * len(self.layout.departures)
        return float(cells * self.levels / LANES / 8 * _DEEPER ** self.layout.grid["depth"])


@step
def slot_at(w: VehicleNetwork, layout: TripLayout, time: float) -> int:
    return int(max(time - w.specs.begins, 0.0) * layout.grid.slots_per_hour)


@step
def row_at(w: VehicleNetwork, layout: TripLayout, node: int, start: float) -> int:
    if start > w.stops[node].latest:
        return TOO_LATE
    return as_int(layout.first_rows[node] + slot_at(w, layout, start))


@routine
def start_at(w: VehicleNetwork, origin: int, target: int, leaves: float) -> tuple[float, float]:
    """The arrival at a store, and the start of its service."""
    arrives, stop = arrival_at(w, origin, target, leaves), w.stops[target]
    return arrives, service_start(w, stop, max(arrives, stop.earliest))


@routine
def ways_out(
    w: VehicleNetwork, layout: TripLayout, node: int, start: float
) -> tuple[float, float, int]:
    """If the trip ends after this stop: the day's end, the return, and the next departure."""
    specs, stop, departures = w.specs, w.stops[node], layout.departures
    ends = arrival_at(w, node, as_int(0), start + stop.service)
    back = arrival(w.traffic, node, specs.home, start + stop.service, stop.reload_hours)
    following = len(departures)
    if back <= specs.reloads_by + _EARLY:
        steps = np.ceil((back + specs.reload_time - _EARLY - departures[0]) / specs.step)
        following = int(min(max(steps, 0.0), following))
    return ends if ends <= specs.ends_by + _EARLY else math.inf, back, following


@routine
def served_cost(w: VehicleNetwork, node: int, departs: float, start: float) -> tuple[float, float]:
    """What a stop costs, and the least that each further hour aboard adds to its pickup's loss."""
    stop, aboard = w.stops[node], max(start - departs, 0.0)
    if stop.released > departs + _EARLY or aboard > w.specs.max_hours + _EARLY:
        return math.inf, 0.0
    loss, rate = pickup_cost(w, node, start, first_handover(stop, start))
    hauls = stop.demand * stop.least_haul + stop.sends_back * stop.pickup * stop.least_haul_back
    cost = stop_cost(w, node, start, departs, aboard) + loss + hauls
    return cost, rate if stop.sends_back else 0.0


@kernel
def lay_rows(w: VehicleNetwork, layout: TripLayout) -> None:
    for index, row in enumerate(layout.rows):
        stop = w.stops[row.node]
        row.start = service_start(w, stop, max(row.start, stop.earliest))
        row.ends, _, row.reloaded = ways_out(w, layout, row.node, row.start)
        for target in range(1, len(w.stops)):
            if w.money[row.node, target] < math.inf:
                start = start_at(w, row.node, target, row.start + stop.service)[1]
                layout.arrivals[index, target] = row_at(w, layout, target, start)
        for number, departs in enumerate(layout.departures):
            layout.stop_costs[number, index] = served_cost(w, row.node, departs, row.start)[0]


def discretise_trips(
    w: VehicleNetwork, resolution: TripResolution, most_cells: int
) -> TripGrid | None:
    """The type's grid. None unless trips leave at few times, and every stop takes some time."""
    specs, served = w.specs, served_by(w)
    if specs["step"] <= 0 or specs["span"] > _MOST_DEPARTURES * specs["step"]:
        return None
    width = 1.0  # any will do for a type that serves no store
    if served.any():
        width = min(specs["span"] / resolution.slots, 0.999 * float(move_hours(w).min()))
    margin = 1e-7 * width + 1e-12 * (abs(specs["begins"]) + specs["span"])  # for rounding errors
    if not specs["timed"] or specs["span"] > _MOST_SLOTS * width or margin + _EARLY > 1e-4 * width:
        return None
    first_rows, rows = _rows(w, width)
    if len(rows) * len(served) > most_cells:
        return None
    rows["start"] = specs["begins"] + rows["slot"] * width - margin
    record, departures = np.zeros(1, TRIP_GRID)[0], _departures(specs)
    units, record["unit"], record["room"] = load_levels(w, resolution.levels)
    record["slots_per_hour"], record["depth"] = 1 / width, resolution.depth
    record["wage"] = specs["duty_cost"]
    # A break may put a leg off until the traffic has cleared.
    record["delay_cost"] = 0.0 if specs["break_hours"] else specs["per_hour"]
    layout = TripLayout(
        record,
        departures,
        units,
        first_rows,
        rows,
        np.argsort(-rows["slot"], kind="stable"),
        np.full((len(rows), len(served)), TOO_LATE, np.int32),
        np.empty((len(departures), len(rows))),
    )
    lay_rows(w, layout)
    unpaid = np.array([specs])[0]
    unpaid["duty_cost"] = 0.0
    levels = LANES * (int(record["room"] / record["unit"] + 1e-6) // LANES + 1)
    return TripGrid(w._replace(specs=unpaid), layout, levels)


def _departures(specs: Record) -> np.ndarray:
    first = math.ceil((specs["begins"] - TOLERANCE) / specs["step"])
    return specs["step"] * (first + np.arange(int(specs["span"] / specs["step"]) + 2))


def _rows(w: VehicleNetwork, width: float) -> tuple[np.ndarray, Records]:
    """`TripLayout.first_rows`, and the node and slot of each row."""
    first, last = (
        ((w.stops[end] - w.specs["begins"]).clip(0.0, w.specs["span"]) * (1 / width)).astype(int)
        for end in ("earliest", "latest")
    )
    counts = np.where(served_by(w), last + 1 - first, 0)
    first_rows, rows = counts.cumsum() - counts - first, np.zeros(counts.sum(), SLOT)
    rows["node"] = np.repeat(np.arange(len(counts)), counts)
    rows["slot"] = np.arange(len(rows)) - first_rows[rows["node"]]
    return first_rows, rows
