"""VROOM's breaks, which may be taken anywhere, as a break after a stop or as a later start."""

import math
from collections.abc import Iterator

from instances.formats.vroom.clock import Clock
from instances.formats.vroom.legs import Legs
from instances.formats.vroom.problem import Item, Problem
from instances.formats.vroom.setup_times import seconds_at

_AFTER_A_STOP = "breaks are taken after a stop, never on the way as in VROOM"
_BEFORE_LEAVING = "breaks are taken before the vehicle leaves, never on the way as in VROOM"


def break_values(problem: Problem, vehicle: Item, legs: Legs, clock: Clock) -> dict[str, float]:
    """Routes leave at the start of the shift, so a time of day is a time into the duty."""
    if not (breaks := vehicle.get("breaks")):
        return {}
    ((start, end),) = clock.windows(vehicle)
    pause, faults = breaks[0], problem.faults
    hours, windows = pause.get("service", 0) / 3600, clock.windows(pause)
    first, last = max(windows[0][0], start), min(windows[0][1], end - hours)
    if breaks[1:]:
        faults.add(vehicle.where, "breaks holds several, but a route has one", "keep the longest")
    elif windows[1:]:
        faults.add(pause.where, "time_windows holds several, but a break has one", "keep one")
    elif first > last:
        faults.add(pause.where, "the break does not fit into the vehicle's time_window")
    if "max_load" in pause.values:
        faults.add(pause.where, "max_load has no counterpart", "remove it")
    if last == math.inf:
        problem.warnings.add(
            vehicle.where, "breaks that have no end are left until after the route"
        )
        return {}
    if not hours:
        problem.warnings.add(vehicle.where, "breaks without a service time are not planned")
        return {}
    stops = list(_first_stops(problem, vehicle, legs, clock))
    delays_none = all(first + hours + leg <= ready for leg, ready, _ in stops)
    if delays_none or all(max(start + leg, ready) + stay > last for leg, ready, stay in stops):
        warning = "the break is taken before the vehicle leaves, and is not on its run sheet"
        problem.warnings.add(vehicle.where, warning)
        if not (delays_none and problem.profiles):  # without matrices, the legs are a guess
            problem.approximate(vehicle, _BEFORE_LEAVING, "shift_start", start)
        return {"shift_start": first + hours}
    warning = f"{_AFTER_A_STOP}, and not on a route that is over before their window ends"
    problem.warnings.add(vehicle.where, warning)
    problem.approximate(vehicle, _AFTER_A_STOP, "break_hours", 0.0)
    return {"break_hours": hours, "break_from": first - start, "break_by": last - start}


def _first_stops(
    problem: Problem, vehicle: Item, legs: Legs, clock: Clock
) -> Iterator[tuple[float, float, float]]:
    """For each task that its route may begin with: the leg there, its opening, and the stay."""
    receivers = {task.receiver for task in problem.tasks}
    for task, leg in zip(problem.tasks, legs.first_legs(vehicle), strict=True):
        if task not in receivers and problem.may_serve(vehicle, task):
            stay = seconds_at(task, "setup", vehicle) + seconds_at(task, "service", vehicle)
            yield leg, clock.windows(task)[0][0], stay / 3600
