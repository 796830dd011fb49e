"""A solve with a move cost. Only the search knows that cost; the methods bound the rest."""

import math
from collections.abc import Callable
from dataclasses import replace

from hvrp_ga.memetic_ga.reoptimization import Reoptimization
from hvrp_ga.sisr.term_charges import search_data_for
from hybrid.driver.hub import Hub
from hybrid.driver.precompiling import get_ready
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Progress, Step
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, to_tours

BOUNDED_STORES, BOUND_SECONDS = 30, 1.0  # with more, a bound takes longer than the plan

Method = Callable[[Hub, SolveSettings, tuple[Tour, ...], Deadline], None]


def settle_on(hub: Hub, settings: SolveSettings, deadline: Deadline, run_method: Method) -> None:
    """End once the search has settled, unless the method is `exact`."""
    _search(hub, settings, deadline)
    if hub.best[1] is None:
        _ignoring_moves(hub, settings, deadline, run_method)
        if hub.best[1] is None:
            return
        _search(hub, settings, deadline)
    if settings.method == "exact":
        _ignoring_moves(hub, settings, deadline, run_method)
    elif settings.proves and len(hub.instance.stores) <= BOUNDED_STORES:
        proving = replace(settings, method="exact")
        _ignoring_moves(hub, proving, deadline, run_method, BOUND_SECONDS)


def _search(hub: Hub, settings: SolveSettings, deadline: Deadline) -> None:
    hub.announce("changing the plan")
    clock, instance = deadline.within(), hub.instance
    try:
        data = search_data_for(instance, to_arrays(instance), deadline.with_grace())
    except TimeoutError:
        return
    settling = Reoptimization(
        replace(data, homes=hub.homes),
        clock,
        seed=settings.seed,
        threads=settings.threads,
        rounds=settings.iterations,
        on_better=lambda found: hub.offer(found.tours) if found.is_valid else None,
    )
    coolings = settling.run(to_tours(instance, settings.start), hub.best[1])
    detail = f"ruin and recreate from the start, with each move charged: {coolings} coolings"
    hub.steps.append(Step("search", clock.elapsed, detail))


def _ignoring_moves(
    hub: Hub,
    settings: SolveSettings,
    deadline: Deadline,
    run_method: Method,
    seconds: float = math.inf,
) -> None:
    """Let the method bound the cost; or if there is no plan yet, go on until it has one."""
    if deadline.passed:
        return
    settings = replace(settings, move_cost=0.0)
    with deadline.paused():
        get_ready(hub.instance, settings, hub.notify, repairs=False)
    clock, known = deadline.within(seconds), hub.best[1]

    def relay(progress: Progress) -> None:
        hub.announce(progress.activity)
        if known is None and progress.cost is not None:
            clock.cancel()

    plain = Hub(hub.instance, clock, relay, settings.gap)
    if known is not None:
        plain.offer(known)
    run_method(plain, settings, known or (), clock)
    hub.take_over(plain)
