"""VROOM's `setup`, which is not spent where the vehicle is at the task's place already."""

from collections import Counter

import numpy as np

from instances.checking.draft import Draft
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.legs import Legs, place
from instances.formats.vroom.problem import Item, Problem
from instances.problem.model import ESTIMATED_SPEED

_EVERY_TIME = "setup is spent at every task, also where the vehicle is there already"
_IN_THE_LEGS = (
    "setup is spent once at a place, so it counts as part of the leg that leads there; per_hour"
    f" is charged by the km, which are estimates at {ESTIMATED_SPEED:g} km/h"
)


def seconds_at(task: Item, key: str, vehicle: Item) -> float:
    """The `setup` or the `service` of a task, for the vehicle's type."""
    return float(task.get(f"{key}_per_type", {}).get(vehicle.get("type"), task.get(key, 0)))


def share_setup(problem: Problem, legs: Legs, clock: Clock, draft: Draft) -> None:
    """Correct the draft, whose service times all include their setup, where places are shared."""
    visits = Counter(place(problem, task) for task in problem.tasks)
    visits.update(place(problem, vehicle, "start") for vehicle in problem.vehicles)
    shared = [task for task in problem.tasks if visits[place(problem, task)] > 1]
    able = ((task, problem.able(task)) for task in shared)
    setups = {
        task: s for task, fleet in able if fleet and (s := seconds_at(task, "setup", fleet[0]))
    }
    if (
        setups
        and not _tells_driving_apart(draft)
        and _fits_in_legs(problem, legs, clock, [*setups])
    ):
        _move_into_legs(problem, legs, setups, draft)
        problem.warnings.add(next(iter(setups)).where, _IN_THE_LEGS)
        return
    for task in setups:
        problem.warnings.add(task.where, _EVERY_TIME)
        problem.approximate(task, _EVERY_TIME, "service", _service_alone(problem, task))


def _tells_driving_apart(draft: Draft) -> bool:
    """Whether some type limits its driving, pays for its service, or has legs of its own."""
    names = ("max_driving", "cost_per_service_hour", "profile")
    return any(v.values.get(name) for v in draft.entries("vehicle_types") for name in names)


def _fits_in_legs(problem: Problem, legs: Legs, clock: Clock, tasks: list[Item]) -> bool:
    """Whether a longer leg is exactly the same as a setup.

    The km must be free to carry the cost of driving, and all vehicles must take equally long. No
    window may bind either, as in VROOM it holds for the start of the setup.
    """
    shifts = [clock.windows(vehicle)[0] for vehicle in problem.vehicles]
    start, end = min(start for start, _ in shifts), max(end for _, end in shifts)
    windows = (clock.windows(task)[0] for task in tasks)
    return (
        not legs.has_km
        and len({vehicle.get("speed_factor", 1) for vehicle in problem.vehicles}) == 1
        and all(ready <= start and end <= latest for ready, latest in windows)
    )


def _move_into_legs(problem: Problem, legs: Legs, setups: dict[Item, float], draft: Draft) -> None:
    durations, rows = draft.matrices["durations"], legs.rows
    assert durations is not None
    factor = problem.vehicles[0].get("speed_factor", 1)
    draft.matrices["distances"] = durations * ESTIMATED_SPEED
    stores = zip(problem.tasks, draft.entries("stores"), strict=True)
    for node, (task, store) in enumerate(stores, start=len(draft.depots)):
        if task in setups:
            durations[np.not_equal(rows, rows[node]), node] += setups[task] / 3600 * factor
            store.values["service"] = _service_alone(problem, task)
    for values in (vehicle.values for vehicle in draft.entries("vehicle_types")):
        values["cost_per_km"] = values["cost_per_hour"] / factor / ESTIMATED_SPEED
        values["cost_per_hour"] = 0.0


def _service_alone(problem: Problem, task: Item) -> float:
    return seconds_at(task, "service", problem.able(task)[0]) / 3600
