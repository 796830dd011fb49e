"""Each of VROOM's jobs as a store, and each shipment as a transfer between two."""

from collections import Counter
from itertools import pairwise
from typing import Any

from instances.checking.draft import Entry
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.legs import place, position
from instances.formats.vroom.problem import Item, Problem

_INSTANT = 1e-6  # hours; closed periods that touch would swallow a window of no length


def stores(problem: Problem, clock: Clock) -> list[Entry]:
    _warn_of_shared_setup(problem)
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
        "service": _seconds_at(problem, task, able) / 3600,
        "allowed_types": None if able == problem.vehicles else tuple(v.name for v in able),
        "info": {"description": description} if description else {},
        **position(task),
    }


def _seconds_at(problem: Problem, task: Item, able: list[Item]) -> float:
    """Setup and service, which must be the same for all the vehicles that may come."""
    total = 0.0
    for key in ("setup", "service"):
        by_type, usual = task.get(f"{key}_per_type", {}), task.get(key, 0)
        times = {by_type.get(vehicle.get("type"), usual) for vehicle in able} or {usual}
        if len(times) > 1:
            fault = f"{key}_per_type has no counterpart where the vehicles differ in it"
            problem.faults.add(task.where, f"{fault}; give one {key} for all")
        total += max(times)
    return total


def _warn_of_shared_setup(problem: Problem) -> None:
    visits = Counter(place(problem, task) for task in problem.tasks)
    visits.update(place(problem, vehicle, "start") for vehicle in problem.vehicles)
    for task in problem.tasks:
        if (task.get("setup") or task.get("setup_per_type")) and visits[place(problem, task)] > 1:
            warning = "setup is spent at every task, also where the vehicle is there already"
            problem.warnings.add(task.where, warning)
