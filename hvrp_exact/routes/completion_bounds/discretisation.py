"""Discretising one vehicle type's loads into levels and its times into slots."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import GRID, PLACE
from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.labelling.pricing_graph import GraphBuilder
from hvrp_exact.routes.pricing_network import common_step
from instances.compiled.jit import Record, Records


class Resolution(NamedTuple):
    """The most levels, slots and bits of ng-memory that a grid may have."""

    levels: int  # of load; with 0, load has only a price, and every leg must take a slot
    slots: int
    bits: int  # ng-neighbours that a store remembers


@dataclass(frozen=True, eq=False)
class Discretisation:
    shape: Resolution
    record: Record  # one GRID
    places: Records  # [node] of PLACE
    levels: int
    longest: int  # visits in a route
    work: float  # a guess at what filling the table takes
    load_price: float = 0.0

    @property
    def cells(self) -> int:
        states = len(self.places) << self.shape.bits
        return self.levels * states * (int(self.record["slots"]) + LANES)


def discretise(graphs: GraphBuilder, shape: Resolution, horizon: float) -> Discretisation | None:
    """Lay a grid, or return None if a path could cycle for ever on it.

    On a grid with levels of load, all hours past `horizon` share a slot.
    """
    record, places = np.zeros(1, GRID)[0], np.zeros(len(graphs.stops), PLACE)
    record["bits"], record["unit"], day = shape.bits, math.inf, graphs.scales["day"]
    if shape.levels:
        is_depot = np.arange(len(places)) == 0
        slots = shape.slots if graphs.scales["timed"] else 2
        horizon = max(horizon, np.ptp(graphs.stops["earliest"][graphs.served | is_depot]) + 1e-6)
        _lay_times(graphs, record, places, slots, min(day, horizon))
        levels = _lay_loads(graphs, record, places, shape.levels)
        record["stride"], longest = LANES, levels // places["units"][1:].min()
    else:
        _lay_times(graphs, record, places, shape.slots, day)
        # Stores' slots are out of step by less than one, and rounding may cost another.
        shift = min(graphs.quickest_leg / record["width"] - 1.001, shape.slots)
        if shift < 1 or not graphs.scales["timed"] or record["margin"] > 1e-3 * record["width"]:
            return None
        levels, record["stride"], longest = 1, min(int(shift), LANES), shape.slots // int(shift) + 1
    record["blocks"] = 1 + math.ceil(record["slots"] / record["stride"])
    moves = graphs.legs + (len(places) * (2 * shape.bits + 3) << shape.bits)
    return Discretisation(
        shape, record, places, levels, int(longest), float(levels * record["blocks"] * moves)
    )


def _lay_times(
    graphs: GraphBuilder, record: Record, places: Records, slots: int, day: float
) -> None:
    """Each store has a slot that begins at its earliest start. Slot 0 is before all of them."""
    opens, served = graphs.stops["earliest"][0], graphs.served
    earliest = np.where(served, graphs.stops["earliest"], opens)
    latest = np.where(served, graphs.stops["latest"], opens)
    width = day / max(slots - 2, 1)
    margin = 1e-6 * width + 1e-12 * abs(opens + graphs.scales["day"])
    first = 1 + (earliest - opens) // width
    last = np.minimum(first + (latest - earliest + margin) // width, slots + LANES)
    record["slots"], record["width"], record["margin"] = slots, width, margin
    places["earliest"], places["first"] = earliest, first
    places["last"] = np.where(served, last, -1)


def _lay_loads(graphs: GraphBuilder, record: Record, places: Records, most: int) -> int:
    """Round the demands to units, and return the number of levels."""
    capacity, demand = graphs.scales["capacity"], graphs.stops["load"]
    step = common_step(demand)
    unit = step * math.ceil(capacity / step / (most + 0.5)) if step else capacity / most
    unit = unit if demand.any() else math.inf
    places["units"] = np.maximum(np.floor(demand / unit + 1e-10), 1)
    # Stores below one unit fill more levels than they should; the smallest do so most.
    small = np.sort(demand[graphs.served & (demand < unit)])
    aboard = small[: np.searchsorted(small.cumsum(), capacity, side="right") + 1]
    record["unit"], record["spare"] = unit, (1 - aboard / unit).sum() + 1e-6
    if graphs.scales["has_freight"]:
        record["unpaid"] = math.ceil((1 - aboard / unit).sum())
        record["paid_unit"] = unit * (1 - 2e-7)  # a margin for rounding, also of the tariffs
    return int(capacity / unit + record["spare"]) + 1
