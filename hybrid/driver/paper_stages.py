"""The paper's GA and its big-M model, each as one stage of a solve that reports to the hub."""

import math
from typing import Any

from hvrp_ga import paper_ga
from hybrid.driver.hub import Hub
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Step
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, to_plan, to_tours

CHECK_SECONDS = 6e-5  # a store; the GA stops in time for its many routes to be checked


def run_paper_ga(
    hub: Hub, settings: SolveSettings, start: tuple[Tour, ...], deadline: Deadline
) -> Step:
    """Offer the hub the best plan of the last generation."""
    instance, clock = hub.instance, deadline.within()
    length: dict[str, Any] = (
        {} if settings.iterations is None else {"generations": settings.iterations}
    )
    found = paper_ga(
        instance,
        seed=settings.seed,
        start=to_plan(instance, start) if start else None,
        deadline=clock.within(clock.left - CHECK_SECONDS * len(instance.stores)),
        **length,
    )
    if found.plan is not None:
        hub.offer(to_tours(instance, found.plan))
    count = len(found.history) - 1
    return Step("search", clock.elapsed, f"the paper's GA, {count} generation{'s' * (count != 1)}")


def solve_big_m(
    hub: Hub, settings: SolveSettings, warm_start: tuple[Tour, ...] | None, deadline: Deadline
) -> Step:
    """Solve the model on all arcs, with the cost of the warm start as its cutoff."""
    from hvrp_exact.arcs import solve_arcs  # Pyomo is slow to load, and the GA alone needs none

    instance, clock = hub.instance, deadline.within()
    outcome = solve_arcs(
        instance,
        settings.solver.fit_for(instance),
        clock,
        start=None if warm_start is None else to_plan(instance, warm_start),
        strengthen=settings.strengthen,
        nonlinear=settings.nonlinear,
    )
    if outcome.plan is not None:
        hub.offer(to_tours(instance, outcome.plan))
    if outcome.failure is not None:
        hub.note_failure(outcome.failure)
    if (bound := math.inf if outcome.infeasible else outcome.bound) is not None:
        hub.raise_bound(bound)
    given = "alone" if warm_start is None else "given the best plan and its cost"
    return Step("close", clock.elapsed, f"big-M model on {settings.solver.name}, {given}: all arcs")
