"""Each of VROOM's vehicles as a type of which there is one."""

import math
from typing import Any

from instances.checking.draft import Entry
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.keys import NEVER
from instances.formats.vroom.legs import Legs
from instances.formats.vroom.problem import Item, Problem

_BREAK = (
    "breaks are taken after a stop, never on the way as in VROOM, and not on a route that is over"
    " before their window ends"
)


def vehicle_types(problem: Problem, legs: Legs, clock: Clock) -> list[Entry]:
    return [
        Entry(vehicle.where, _values(problem, vehicle, legs, clock)) for vehicle in problem.vehicles
    ]


def _values(problem: Problem, vehicle: Item, legs: Legs, clock: Clock) -> dict[str, Any]:
    capacity, limits = problem.amounts(vehicle.get("capacity"))
    factor = float(vehicle.get("speed_factor", 1))
    ((start, end),) = clock.windows(vehicle)
    if any(step.get("type") not in ("start", "end") for step in vehicle.get("steps", ())):
        warning = "steps are not used; to begin with a plan, give it as --start"
        problem.warnings.add(vehicle.where, warning)
    if vehicle.get("per_task_hour"):
        fault = "per_task_hour has no counterpart; remove it. --set duty_cost= pays for all hours"
        problem.faults.add(vehicle.where, fault)
    return {
        "name": vehicle.name,
        "count": 1,
        "capacity": capacity or 1.0,  # then no order has a load
        "limits": limits,
        "speed": legs.speed * factor,
        "speed_factor": factor,
        "hire_cost": float(vehicle.get("fixed")),
        "cost_per_hour": float(vehicle.get("per_hour")),
        "cost_per_km": float(vehicle.get("per_km")),
        "shift_start": start,
        "shift_end": end,
        "max_stops": int(vehicle.get("max_tasks")) if "max_tasks" in vehicle.values else None,
        "max_km": vehicle.get("max_distance", math.inf) / 1000,
        "max_hours": _max_hours(problem, vehicle, end - start),
        **legs.ends(vehicle),
        **_break(problem, vehicle, clock, start, end),
    }


def _max_hours(problem: Problem, vehicle: Item, shift: float) -> float:
    """A limit on driving is one on the duty only if the duty is nothing but driving."""
    seconds = vehicle.get("max_travel_time", NEVER)
    if seconds >= NEVER or seconds / 3600 >= shift:
        return math.inf
    delays = ("setup", "service", "setup_per_type", "service_per_type", "time_windows")
    if vehicle.get("breaks") or any(task.get(key) for task in problem.tasks for key in delays):
        problem.faults.add(
            vehicle.where,
            "max_travel_time has no counterpart; remove it. --set max_hours= limits the whole"
            " duty, with service and waiting",
        )
    return float(seconds / 3600)


def _break(
    problem: Problem, vehicle: Item, clock: Clock, start: float, end: float
) -> dict[str, float]:
    """Routes leave at the `start` of the shift, so a time of day is a time into the duty."""
    if not (breaks := vehicle.get("breaks")):
        return {}
    pause, faults = breaks[0], problem.faults
    hours, windows = pause.get("service", 0) / 3600, clock.windows(pause)
    first, last = max(windows[0][0], start), min(windows[0][1], end - hours)
    if breaks[1:]:
        faults.add(vehicle.where, "breaks holds several, but a route has one; keep the longest")
    elif windows[1:]:
        faults.add(pause.where, "time_windows holds several, but a break has one; keep one")
    elif first > last:
        faults.add(pause.where, "the break does not fit into the vehicle's time_window")
    if "max_load" in pause.values:
        faults.add(pause.where, "max_load has no counterpart; remove it")
    problem.warnings.add(vehicle.where, _BREAK)
    if not hours or last == math.inf:
        return {}
    return {"break_hours": hours, "break_from": first - start, "break_by": last - start}
