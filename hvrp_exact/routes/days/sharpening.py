"""A sharper table for days of several trips.

The table's errors add up from trip to trip, until it cuts off next to no path of the first. So what
it says of a vehicle that leaves the depot is replaced, from the last trip backwards, by labelling
over that one trip. This keeps loads, releases, memory and cuts within each trip.
"""

import math

import numpy as np

from hvrp_exact.routes.days.departures import for_sharpening
from hvrp_exact.routes.days.forward import Task
from hvrp_exact.routes.days.labeller import Labeller, Mode
from hvrp_exact.routes.days.state import LEAVING, Way
from instances.compiled.deadline import Deadline

_WINDOWS = 24
_ROUNDING = 1e-12
_ONE_TRIP = Mode(greed=1.0, slots=1, one_trip=True)
_GUESS = _ONE_TRIP._replace(slots=16, bands=4, beam=True)


def least_by_trips(task: Task, labeller: Labeller, deadline: Deadline, most_work: float) -> float:
    """No day's reduced cost is lower. With a sharpened table, only ties between trips are lost."""
    least, until, firsts = 0.0, labeller.work + most_work, task.departures.firsts
    for number in reversed(range(len(firsts))):
        one = task._replace(departures=task.departures._replace(firsts=firsts[number : number + 1]))
        mode = _ONE_TRIP._replace(threshold=least)
        if not (run := labeller.run(0, one, mode, deadline, until - labeller.work)).finished:
            return -math.inf
        least = float(run.totals().min())
    return least


def sharpen(
    task: Task, layer: int, labeller: Labeller, deadline: Deadline, until: float, *, guesses: bool
) -> None:
    """In place, from the last departure back, `until` the labeller has done so much work.

    If it `guesses`, the table is a good guide but no bound.
    """
    if labeller.work >= until:
        return
    w, grid, leaving = task.way, task.table.grid, task.table.leaving[layer]
    costs, departures = task.prices.costs.copy(), for_sharpening(w, _WINDOWS)
    costs[LEAVING, 0] = task.prices.restarts
    task = task._replace(way=_rest_of_day(w, layer + 1), prices=task.prices._replace(costs=costs))
    times = w.terms["begins"] + np.arange(len(leaving)) * grid["width"] - grid["margin"]
    least, windows = math.inf, departures.firsts
    for number in reversed(range(len(windows))):
        on_duty = w.terms["duty_cost"] * (windows["early"][number] - w.terms["begins"])
        mode = (_GUESS if guesses else _ONE_TRIP)._replace(threshold=least - on_duty)
        one = task._replace(departures=departures._replace(firsts=windows[number : number + 1]))
        run = labeller.run(0, one, mode, deadline, until - labeller.work)
        if not run.finished:
            return
        least = min(float(run.totals().min()) + on_duty, least)
        # These slots come too late for all the earlier windows.
        is_past = times > (windows["late"][number - 1] if number else -math.inf)
        lowered = least * (1 - math.copysign(_ROUNDING, least))
        leaving[is_past] = np.maximum(leaving[is_past], lowered)


def _rest_of_day(w: Way, trips: int) -> Way:
    """With hire paid, and the break perhaps taken."""
    terms = np.array([w.terms])[0]
    terms["max_trips"], terms["fixed"] = trips, 0.0
    terms["break_hours"], terms["break_from"], terms["break_by"] = 0.0, 0.0, math.inf
    return w._replace(terms=terms)
