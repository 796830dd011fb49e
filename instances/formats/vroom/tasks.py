"""Each of VROOM's jobs as a store, and each shipment as a transfer between two."""

from itertools import pairwise
from typing import Any

from instances.checking.draft import Entry
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.legs import position
from instances.formats.vroom.problem import Item, Problem
from instances.formats.vroom.setup_times import seconds_at

_INSTANT = 1e-6  # hours; closed periods that touch would swallow a window of no length


def stores(problem: Problem, clock: Clock) -> list[Entry]:
    return [Entry(task.where, _values(problem, task, clock)) for task in problem.tasks]


def _values(problem: Problem, task: Item, clock: Clock) -> dict[str, Any]:
    able, windows = problem.able(task), clock.windows(task)
    demand, sizes = problem.amounts(task.get("delivery"))
    pickup, pickup_sizes = problem.amounts(task.get("pickup"))
    gaps = ((max(end, start + _INSTANT), again) for (start, end), (again, _) in pairwise(windows))
    description = task.get("description", "").strip()
    return {
        "id": task.name,
        "demand": demand,
        "sizes": sizes,
        "pickup": pickup or None,
        "pickup_sizes": pickup_sizes,
        "pickup_to": task.receiver and task.receiver.name,
        "ready": windows[0][0],
        "latest": windows[-1][1],
        "closed": tuple(gaps),
        "service": _stay(problem, task, able) / 3600,
        "allowed_types": None if able == problem.vehicles else tuple(v.name for v in able),
        "info": {"description": description} if description else {},
        **position(problem, task),
    }


def _stay(problem: Problem, task: Item, able: list[Item]) -> float:
    """The seconds of setup and service, which must be the same for all vehicles that may come."""
    total = 0.0
    for key in ("setup", "service"):
        times = {seconds_at(task, key, vehicle) for vehicle in able} or {task.get(key, 0)}
        if len(times) > 1:
            fault = f"{key}_per_type has no counterpart where the vehicles differ in it"
            problem.faults.add(task.where, f"{fault}; give one {key} for all")
        total += max(times)
    return total
