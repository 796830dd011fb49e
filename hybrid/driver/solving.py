"""`solve`: from an instance and options to a checked result."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import Any

from hvrp_exact import big_m_rules
from hvrp_exact.solvers import Solver, require
from hvrp_ga import paper
from hvrp_ga.sisr.term_probing import hints_for
from hybrid.driver.allow_unserved import solve_what_can_be
from hybrid.driver.approximated import solve_approximated
from hybrid.driver.changing import solve_changes
from hybrid.driver.comparing import by_number
from hybrid.driver.final_pricing import priced_against
from hybrid.driver.hub import Hub, open_hub
from hybrid.driver.locking import route_numbers
from hybrid.driver.pooled_fleet import PooledFleet
from hybrid.driver.precompiling import get_ready
from hybrid.driver.recording import options_of, recorded
from hybrid.driver.reduced_rules import naming_reduced_rules
from hybrid.driver.replanning import Replanning
from hybrid.driver.solve_settings import SolveSettings, every_core
from hybrid.driver.stopping import interruptible, new_deadline
from hybrid.driver.time_sharing import solve_on
from hybrid.driver.underway.continuation import Continuation
from hybrid.driver.underway.options import options_at, plan_at, set_aside, settings_for
from hybrid.driver.watching import Observers, observers_of
from hybrid.findings import Progress
from hybrid.result import Result, plan_of
from instances import InputError, Instance, Plan
from instances.compiled.deadline import GRACE_SECONDS, Deadline
from instances.formats.plans import terms_left_out
from instances.judging.best_departures import hurried_when
from instances.judging.diagnosis import find_obstacles
from instances.judging.long_driving import long_driving
from instances.judging.terms import Term, checked_terms, refuse_terms, terms_of, with_terms
from instances.problem.model import measure
from instances.variants.dropping_rules import without_redundant_rules
from instances.variants.reducing import reduced
from instances.variants.relaxing import relaxation_of

_WAKE_SECONDS = 0.05
_PROBING_SHARE = 0.25  # of the time, at most
_PAPER = "the paper's GA knows no move cost, so ruin and recreate searched"


def solve(
    instance: Instance,
    *,
    method: str = "hybrid",
    ga: str = "memetic",
    model: str = "auto",
    screen: bool = True,
    solver: str = "highs",
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = 60,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    start: Result | Plan | str | os.PathLike[str] | None = None,
    lock: Iterable[int] | None = (),
    move_cost: float | None = 0.0,
    nonlinear: bool = False,
    strengthen: bool = True,
    allow_unserved: bool = False,
    terms: Mapping[str, Term] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    now: float | str | None = None,
    out_of_service: Iterable[int] | None = (),
    progress: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None = None,
) -> Result:
    """Find the cheapest plan within `time_limit` seconds, and a bound on every plan's cost.

    The arguments mirror the options of `hvrp run`; a bad one raises `InputError`. Ctrl-C ends the
    solve with the best plan so far. `on_progress` may be called from any thread.

    From a `start`, the routes with the numbers in `lock` stay as they are, and each other store
    that changes route counts `move_cost`. Such a solve ends once its search has settled.

    So does one with `now`, which plans the rest of the start's day. The routes in `out_of_service`
    have broken down. `progress` is a table, or its rows, with `id`, `done` and perhaps `outcome`.
    Orders that can no longer be served are left out, as with `allow_unserved`.

    With no start, `move_cost` counts for each store that leaves the usual driver of its setup.

    Each of the `terms` is a function of a priced route, as for `price`, and may be called from any
    thread. If one fails, or returns no amount of 0 or more, the solve ends with an `InputError`.
    """
    instance = with_terms(instance, checked_terms(terms, instance))
    settings = SolveSettings(
        method=method,
        ga=ga,
        model=model,
        screen=screen,
        solver=Solver(solver, dict(solver_options or {}), seed=seed),
        time_limit=math.inf if time_limit is None else time_limit,
        gap=gap,
        seed=seed,
        iterations=iterations,
        threads=every_core() if threads is None else threads,
        nonlinear=nonlinear,
        strengthen=strengthen,
        move_cost=0.0 if move_cost is None else move_cost,
    )
    locked = route_numbers(lock)
    options = options_of(
        settings, allow_unserved, start=start is not None, lock=locked, terms=terms
    )
    if start is None and (locked or (move_cost and not instance.usual_drivers)):
        raise InputError("locks and a move cost need a plan to change; give --start")
    with _hurried_after(clock := Deadline(), settings.time_limit):
        plan = None if start is None else plan_of(start, instance, "start")
        current = plan_at(instance, plan, now, out_of_service, progress, locked)
    options |= options_at(current, progress)
    allow_unserved = allow_unserved or current is not None  # the past is no reason for no plan
    observers = observers_of(on_progress)

    def run_from(begun: Plan, charge: float, seconds: float, watching: Observers) -> Result:
        own = replace(settings, move_cost=charge, time_limit=seconds)
        part = partial(_solve_changed, instance, own, options, allow_unserved, watching, clock)
        with _hurried_after(clock, own.time_limit):
            return solve_changes(part, instance, begun, current, locked, charge)

    is_afresh = current is None and by_number(plan or Plan()).keys() <= {*locked}
    if settings.move_cost and is_afresh and instance.usual_drivers:
        from hybrid.driver.keeping_drivers import solve_keeping_drivers

        result = solve_keeping_drivers(run_from, instance, plan, settings, observers)
    elif plan is None:
        result = _solve_changed(instance, settings, options, allow_unserved, observers, clock, None)
    else:
        result = run_from(plan, settings.move_cost, settings.time_limit, observers)
    if isinstance(start, str | os.PathLike) and not terms:
        result = replace(result, warnings=result.warnings + terms_left_out(start))
    is_fixable = locked and current is None and result.plan is None
    if is_fixable and (reasons := _obstacles(relaxation_of(instance))):
        return replace(result, status="infeasible", reasons=reasons)  # the locks are not to blame
    return result


def _solve_changed(
    instance: Instance,
    settings: SolveSettings,
    options: dict[str, Any],
    allow_unserved: bool,
    observers: Observers,
    clock: Deadline,
    change: Replanning | None,
    spent: float = 0.0,
    share: float = 1.0,
) -> Result:
    """Solve what the change leaves of the instance, in a `share` of the time that is left.

    The `clock` has the time that went into preparing, and `spent` that of earlier solves.
    """
    rest, warnings = instance, []
    if settings.move_cost and settings.searches and settings.ga == "paper":
        settings = replace(settings, ga="memetic", iterations=None)  # those were generations
        warnings.append(_PAPER)
    if isinstance(change, Continuation):
        settings, warnings = settings_for(change, settings), [*warnings, *set_aside(settings)]
    settings = _fit_for_rules(
        change.instance if isinstance(change, Continuation) else rest, settings
    )
    if settings.proves:
        require(settings.solver, nonlinear=settings.nonlinear)
    if change is not None:
        rest, left = change.instance, max(0.0, settings.time_limit - clock.elapsed - spent)
        settings = replace(
            settings, start=change.start, committed=change.committed, time_limit=share * left
        )
    finish = partial(_finished, instance, change)
    observers = observers.through(lambda found: recorded(found, settings, options))
    observers = observers.through(finish, change.restate) if change else observers.through(finish)
    with clock.paused():
        found = solve_approximated(_solve, rest, settings, allow_unserved, observers)
    with _hurried_after(Deadline(), max(0.0, settings.time_limit - found.seconds)):
        result = recorded(finish(found), settings, options)
    return replace(result, seconds=spent + result.seconds, warnings=(*result.warnings, *warnings))


def _finished(instance: Instance, change: Replanning | None, found: Result) -> Result:
    """Every result, and every plan that is shown on the way, leaves the solve through here."""
    result = priced_against(instance, found if change is None else change.restore(found))
    if result.pricing is not None:
        result = replace(result, warnings=result.warnings + long_driving(instance, result.pricing))
    result = result if change is None else change.compared(result, found.lower_bound)
    if (terms := terms_of(instance)) is None:
        return result
    return replace(result, instance=terms.instance, terms=tuple(terms.functions))


def _hurried_after(clock: Deadline, seconds: float) -> AbstractContextManager[None]:
    """Past the time limit, departures that a start leaves open need only be valid."""
    return hurried_when(lambda: clock.elapsed > seconds + GRACE_SECONDS)


def _solve(
    given: Instance, settings: SolveSettings, allow_unserved: bool, observers: Observers
) -> Result:
    deadline, method = new_deadline(settings.time_limit), settings.method
    try:
        if not settings.start.routes:  # a start is checked however long that takes, or it is lost
            measure(given, deadline.with_grace().check)
    except TimeoutError:
        return Hub(given, deadline, observers).result(method)
    pools = PooledFleet(without_redundant_rules(reduced(given)), settings.start)
    instance, start = pools.instance, pools.start
    if not allow_unserved and (reasons := _obstacles(instance)):
        named = reasons if instance is given else _obstacles(given)  # by the user's names
        none = Result(given, method, "infeasible", None, None, None, deadline.elapsed, named)
        return none if named else naming_reduced_rules(given, replace(none, reasons=reasons))
    if terms := terms_of(instance):
        hints = hints_for(instance, terms, deadline.share(_PROBING_SHARE))
        instance = with_terms(instance, replace(terms, hints=hints))
    with deadline.paused():
        get_ready(instance, settings, observers, repairs=allow_unserved)
    run = solve_what_can_be if allow_unserved else _solve_all
    settings = replace(settings, start=start)
    observers = observers.through(pools.restore)
    # HiGHS fixes its number of threads per calling thread, so the caller's is left untouched.
    with ThreadPoolExecutor(1) as worker, interruptible(deadline) as interrupted:
        with _hurried_after(deadline, settings.time_limit):
            context = copy_context()
        solving = worker.submit(context.run, run, instance, settings, start, deadline, observers)
        # A signal that lands on another thread is handled only when this one wakes.
        while wait([solving], timeout=_WAKE_SECONDS).not_done:
            pass
    found = naming_reduced_rules(given, pools.restore(solving.result()))
    return replace(priced_against(given, found), interrupted=interrupted.is_set())


def _obstacles(instance: Instance) -> tuple[str, ...]:
    return tuple(obstacle.reason for obstacle in find_obstacles(instance))


def _fit_for_rules(instance: Instance, settings: SolveSettings) -> SolveSettings:
    """Refuse a part that is asked for and lacks a rule. `auto` keeps clear of such a model."""
    names = list(terms.functions) if (terms := terms_of(instance)) else []
    if settings.searches and settings.ga == "paper":
        refuse_terms(names, "the paper's GA", 'use ga="memetic"')
        paper.require_rules(instance)
    is_asked_for = settings.model == "arcs" or settings.nonlinear
    if names and settings.proves:
        if is_asked_for:
            refuse_terms(names, "the big-M model", 'use model="auto", without nonlinear')
        return replace(settings, model="routes")
    if not settings.proves or not (instance.rules or (instance.cold_chain and is_asked_for)):
        return settings
    if is_asked_for:
        big_m_rules.require_rules(instance)
    return replace(settings, model="routes") if big_m_rules.lacking_rules(instance) else settings


def _solve_all(
    instance: Instance,
    settings: SolveSettings,
    start: Plan,
    deadline: Deadline,
    observers: Observers,
) -> Result:
    return solve_on(open_hub(instance, settings, deadline, observers), settings, start, deadline)
