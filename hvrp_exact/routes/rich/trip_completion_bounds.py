"""Tighter completion bounds for multi-trip days.

The table's errors add up from trip to trip, until it prunes next to no path of the first. So its
bound for a vehicle that leaves the depot is replaced, from the last trip backwards, by labelling
over that one trip. This keeps loads, releases, ng-memory and cuts within each trip.
"""

import math
from collections.abc import Callable

import numpy as np

from hvrp_exact.routes.rich.day_buffers import LEAVING, DepartureWindows, VehicleNetwork
from hvrp_exact.routes.rich.day_discretisation import DayTableFiller
from hvrp_exact.routes.rich.day_labeller import DayLabelling, RunMode
from hvrp_exact.routes.rich.day_labelling import LabellingTask
from hvrp_exact.routes.rich.departure_windows import for_trip_bounds
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Records

_WINDOWS = 24
_ROUNDING = 1e-12
_ONE_TRIP = RunMode(greed=1.0, slots=1, one_trip=True)
_GUESS = _ONE_TRIP._replace(slots=16, bands=4, beam=True)


def least_by_trips(
    task: LabellingTask, least: float, label: Callable[[LabellingTask, RunMode], DayLabelling]
) -> float:
    """Bound every day's reduced cost by labelling its first trip alone; at most `least`."""
    firsts = task.departures.firsts
    for number in reversed(range(len(firsts))):
        one = _leaving_in(task, firsts[number : number + 1], task.departures)
        if not (run := label(one, _ONE_TRIP._replace(threshold=least))).finished:
            return -math.inf
        least = float(run.totals().min())
    return least


def tighten_by_trips(
    task: LabellingTask,
    filler: DayTableFiller,
    layer: int,
    tables: int,
    label: Callable[[LabellingTask, RunMode], DayLabelling],
    deadline: Deadline,
    *,
    guesses: bool,
) -> bool:
    """Fill a layer and tighten it, from the last departure back, for as long as runs finish.

    The runs are guided by so many `tables`, each for some of the departures. If it `guesses`, the
    layer is a good guide but no bound. Returns False at the deadline.
    """
    w, grid, leaving = task.vehicle_network, task.table.grid, task.table.leaving[layer]
    costs, departures = task.prices.costs.copy(), for_trip_bounds(w, _WINDOWS)
    costs[LEAVING, 0] = task.prices.restarts
    task = task._replace(
        vehicle_network=_rest_of_day(w, layer + 1), prices=task.prices._replace(costs=costs)
    )
    times = w.specs["begins"] + np.arange(len(leaving)) * grid["width"] - grid["margin"]
    least, windows, sharp = math.inf, departures.firsts, np.full(len(leaving), -np.inf)
    parts = np.array_split(np.arange(len(windows)), min(tables, len(windows)))
    guides = {part[-1]: windows[part] if parts[1:] else None for part in parts}
    for number in reversed(range(len(windows))):
        if number in guides and not filler.fill(layer, guides[number], deadline):
            return False
        on_duty = w.specs["duty_cost"] * (windows["early"][number] - w.specs["begins"])
        mode = (_GUESS if guesses else _ONE_TRIP)._replace(threshold=least - on_duty)
        run = label(_leaving_in(task, windows[number : number + 1], departures), mode)
        if not run.finished:
            break
        least = min(float(run.totals().min()) + on_duty, least)
        # These slots come too late for all the earlier windows.
        is_past = times > (windows["late"][number - 1] if number else -math.inf)
        sharp[is_past] = np.maximum(sharp[is_past], least * (1 - math.copysign(_ROUNDING, least)))
    if parts[1:] and not filler.fill(layer, None, deadline):
        return False
    np.maximum(leaving, sharp, out=leaving)
    return True


def _leaving_in(
    task: LabellingTask, windows: Records, departures: DepartureWindows
) -> LabellingTask:
    return task._replace(departures=departures._replace(firsts=windows))


def _rest_of_day(w: VehicleNetwork, trips: int) -> VehicleNetwork:
    """The type with so many trips left, its hire paid, no break due and no limit on driving."""
    specs = np.array([w.specs])[0]
    specs["max_trips"], specs["fixed"] = trips, 0.0
    specs["break_hours"], specs["break_from"], specs["break_by"] = 0.0, 0.0, math.inf
    specs["max_driving"] = math.inf
    return w._replace(specs=specs)
