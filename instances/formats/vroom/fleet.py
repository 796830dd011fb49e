"""Each of VROOM's vehicles as a type of which there is one."""

import math
from typing import Any

from instances.checking.draft import Entry
from instances.formats.vroom.breaks import break_values
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.keys import NEVER
from instances.formats.vroom.legs import Legs
from instances.formats.vroom.problem import Item, Problem
from instances.messages import Option, advice, say


def vehicle_types(problem: Problem, legs: Legs, clock: Clock) -> list[Entry]:
    return [
        Entry(vehicle.where, _values(problem, vehicle, legs, clock)) for vehicle in problem.vehicles
    ]


def _values(problem: Problem, vehicle: Item, legs: Legs, clock: Clock) -> dict[str, Any]:
    capacity, limits = problem.amounts(vehicle.get("capacity"))
    factor = float(vehicle.get("speed_factor", 1))
    ((start, end),) = clock.windows(vehicle)
    if any(step.get("type") not in ("start", "end") for step in vehicle.get("steps", ())):
        remedy = say("to begin with a plan, give it as {}", Option("--start"))
        problem.warnings.add(vehicle.where, "steps are not used", remedy)
    pause = break_values(problem, vehicle, legs, clock)
    longest = min(end - start, legs.longest_drive(vehicle) / factor)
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
        "cost_per_service_hour": float(vehicle.get("per_task_hour", 0)),
        "profile": legs.profile(vehicle),
        "shift_start": start,
        "shift_end": end,
        "max_stops": int(vehicle.get("max_tasks")) if "max_tasks" in vehicle.values else None,
        "max_km": vehicle.get("max_distance", math.inf) / 1000,
        **_driving_limit(problem, vehicle, longest, rests="break_hours" in pause),
        **legs.ends(vehicle),
        **pause,
    }


def _driving_limit(
    problem: Problem, vehicle: Item, longest: float, rests: bool
) -> dict[str, float]:
    """`max_travel_time`. No route can drive for more than the `longest` hours."""
    seconds = vehicle.get("max_travel_time", NEVER)
    if seconds >= NEVER or seconds / 3600 >= longest:
        return {}
    if rests:  # `max_driving` would start anew after the break
        option = Option("--set max_hours=", "max_hours")
        instead = advice(". {} limits the whole duty, with service and waiting", option)
        fault = "max_travel_time has no counterpart beside a break"
        problem.faults.add(vehicle.where, fault, say("remove one of them{}", instead))
    # A duty that is nothing but driving has its limit in format 2.
    delays = ("setup", "service", "setup_per_type", "service_per_type", "time_windows")
    is_delayed = vehicle.get("breaks") or any(t.get(key) for t in problem.tasks for key in delays)
    return {"max_driving" if is_delayed else "max_hours": float(seconds / 3600)}
