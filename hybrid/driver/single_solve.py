"""One solve of an ordinary instance: simplify it, load the code, and run the method."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from dataclasses import replace

from hvrp_ga.sisr.term_probing import hints_for
from hybrid.driver.allow_unserved import solve_what_can_be
from hybrid.driver.final_pricing import priced_against
from hybrid.driver.hub import Hub, open_hub
from hybrid.driver.pooled_fleet import PooledFleet
from hybrid.driver.precompiling import get_ready
from hybrid.driver.reduced_rules import naming_reduced_rules
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.stopping import hurried_after, interruptible, new_deadline
from hybrid.driver.time_sharing import solve_on
from hybrid.driver.watching import Observers
from hybrid.result import Result
from instances import Instance
from instances.compiled.deadline import Deadline
from instances.judging.diagnosis import find_obstacles
from instances.judging.terms import terms_of, with_terms
from instances.problem.model import measure
from instances.variants.dropping_rules import without_redundant_rules
from instances.variants.reducing import reduced

_WAKE_SECONDS = 0.05
_PROBING_SHARE = 0.25  # of the time, at most


def solve_once(given: Instance, settings: SolveSettings, observers: Observers) -> Result:
    """The result is priced against the `given` instance."""
    deadline, method = new_deadline(settings.time_limit), settings.method
    try:
        if not settings.start.routes:  # a start is checked however long that takes, or it is lost
            measure(given, deadline.with_grace().check)
    except TimeoutError:
        return Hub(given, deadline, observers).result(method)
    pools = PooledFleet(without_redundant_rules(reduced(given)), settings.start)
    instance, settings = pools.instance, replace(settings, start=pools.start)
    if not settings.allow_unserved and (reasons := why_impossible(instance)):
        named = reasons if instance is given else why_impossible(given)  # by the user's names
        none = Result(given, method, "infeasible", None, None, None, deadline.elapsed, named)
        return none if named else naming_reduced_rules(given, replace(none, reasons=reasons))
    if terms := terms_of(instance):
        hints = hints_for(instance, terms, deadline.share(_PROBING_SHARE))
        instance = with_terms(instance, replace(terms, hints=hints))
    with deadline.paused():
        get_ready(instance, settings, observers, repairs=settings.allow_unserved)
    run = solve_what_can_be if settings.allow_unserved else _serve_all
    observers = observers.through(pools.restore)
    # HiGHS fixes its number of threads per calling thread, so the caller's is left untouched.
    with ThreadPoolExecutor(1) as worker, interruptible(deadline) as interrupted:
        with hurried_after(deadline, settings.time_limit):
            context = copy_context()
        solving = worker.submit(context.run, run, instance, settings, deadline, observers)
        # A signal that lands on another thread is handled only when this one wakes.
        while wait([solving], timeout=_WAKE_SECONDS).not_done:
            pass
    found = naming_reduced_rules(given, pools.restore(solving.result()))
    return replace(priced_against(given, found), interrupted=interrupted.is_set())


def why_impossible(instance: Instance) -> tuple[str, ...]:
    """The proofs that no plan exists, of those that need no search."""
    return tuple(obstacle.reason for obstacle in find_obstacles(instance))


def _serve_all(
    instance: Instance, settings: SolveSettings, deadline: Deadline, observers: Observers
) -> Result:
    hub = open_hub(instance, settings, deadline, observers)
    return solve_on(hub, settings, settings.start, deadline)
