"""VROOM ranks plans by the priority served, then by the tasks served, and only then by cost."""

import math

from instances import limits
from instances.checking.draft import Entry
from instances.formats.vroom.legs import Legs
from instances.formats.vroom.problem import Problem
from instances.messages import Option, advice, say


def add_skip_costs(problem: Problem, legs: Legs, stores: list[Entry]) -> None:
    """Skip costs that rank plans in the same way. Without priorities all must be served."""
    priorities = [int(task.get("priority", 0)) for task in problem.tasks]
    if not any(priorities):
        problem.notes.append(
            say(
                "every task must be served{}",
                advice("; {} leaves out what does not fit", Option("--allow-unserved")),
            )
        )
        return
    for_a_task = 10.0 ** math.ceil(math.log10(_dearest_plan(problem, legs, stores) + 1))
    # All of one priority, the tasks rank plans by their number alone.
    step = len(stores) / math.gcd(*priorities) if len(set(priorities)) > 1 else 0
    for store, priority in zip(stores, priorities, strict=True):
        store.values["skip_cost"] = for_a_task * (1 + round(step * priority))
    if max(store.values["skip_cost"] for store in stores) > limits.MAGNITUDE:
        fault = "priority cannot outweigh costs that are so large; make them smaller, or remove it"
        problem.faults.add(problem.source, fault)
    problem.notes.append(
        f"priority became a skip_cost of {for_a_task:,.0f} or more, so that a task is left out"
        " only if it does not fit, and low priorities first"
    )


def _dearest_plan(problem: Problem, legs: Legs, stores: list[Entry]) -> float:
    fleet, hours, km = problem.vehicles, legs.longest_seconds / 3600, legs.longest_km
    leg = max(vehicle.get("per_hour") * hours + vehicle.get("per_km") * km for vehicle in fleet)
    stays = sum(store.values["service"] for store in stores)
    fixed = sum(v.get("fixed") for v in fleet) + stays * max(
        v.get("per_task_hour", 0) for v in fleet
    )
    return float(fixed + leg * (len(problem.tasks) + len(fleet)))
