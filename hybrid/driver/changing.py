"""A solve with a start: which reduction it takes, and which others are worth a try."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hybrid.driver.reduction import ReductionSolver
from hybrid.driver.replanning import Replanning
from hybrid.driver.single_solve import why_impossible
from hybrid.driver.starting_point import StartingPoint
from hybrid.driver.stopping import hurried_after
from hybrid.driver.underway.continuation import Continuation
from hybrid.result import Result
from instances import Instance
from instances.errors import listed
from instances.variants.relaxing import relaxation_of


def solve_changes(solver: ReductionSolver, instance: Instance, point: StartingPoint) -> Result:
    """Keep the locks and the past. Locked vehicles make further trips only to serve more stores."""
    settings, underway = solver.settings, point.current.underway
    continuation = partial(Continuation, instance, point, settings.move_cost)
    with hurried_after(solver.preparing, settings.time_limit):
        first: Replanning
        if underway:
            first = continuation()
            result = _rest_of_day(solver, first, continuation)
        else:
            first = Replanning(instance, point, settings.move_cost)
            result = solver.solve(first)
        if left_out(result) and first.has_spare_trips and not result.interrupted:
            result = _better(result, solver.solve(continuation(reuses_locked=True)), left_out)
    if underway:
        return result if settings.allow_unserved else _warning_of_left_out(result)
    if point.lock and result.plan is None and (reasons := why_impossible(relaxation_of(instance))):
        return replace(result, status="infeasible", reasons=reasons)  # the locks are not to blame
    return result


def left_out(result: Result) -> float:
    """How many stores go unserved that have no skip cost; without a plan, infinity."""
    pricing = result.pricing
    return math.inf if pricing is None else len(result.unserved) - len(pricing.skipped)


def _rest_of_day(
    solver: ReductionSolver, first: Continuation, other: Callable[..., Continuation]
) -> Result:
    """Solve the `first` reduction, and an `other` where that one cannot hold the best plan."""
    hindered = first.hindered_pickups
    result = solver.solve(first, share=0.5 if hindered else 1.0)
    if result.interrupted:
        return result
    if first.faulty and result.plan is None:
        return solver.solve(other(settled=frozenset(first.faulty)))
    return _better(result, solver.solve(other(last_trips=hindered)), _rank) if hindered else result


def _warning_of_left_out(result: Result) -> Result:
    """Vehicles that are out need a plan in any case, but nobody asked to leave an order out."""
    skipped = result.pricing.skipped if result.pricing else ()
    if not (ids := [store.id for store in result.unserved if store.id not in skipped]):
        return result
    warning = f"the plan for the rest of the day does not serve {listed(ids)}"
    return replace(result, warnings=(*result.warnings, warning))


def _rank(result: Result) -> tuple[float, float]:
    return left_out(result), (result.restricted and result.restricted.objective) or 0.0


def _better(first: Result, second: Result, rank: Callable[[Result], Any]) -> Result:
    """The one of lower rank, or else the first, with the time of both."""
    best = min(first, second, key=rank)
    return replace(best, seconds=second.seconds, interrupted=second.interrupted)
