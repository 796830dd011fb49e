"""A solve of an instance that keeps some rule more strictly than the user's file states it.

Its plans are valid for the user, but its proofs say nothing of the user's problem. So the bound,
`optimal` and `infeasible` are taken from a second solve, of the relaxation.
"""

from dataclasses import replace

from hybrid.driver.final_pricing import checked_bound
from hybrid.driver.single_solve import solve_once
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.watching import Observers
from hybrid.findings import OPTIMAL_GAP, Progress, Step, relative_gap
from hybrid.result import Result
from instances import Instance, Plan, Route
from instances.judging.diagnosis import find_obstacles
from instances.judging.terms import with_terms
from instances.variants.relaxing import relaxation_of

RELAXATION_SHARE = 0.25  # of the time limit


def solve_approximated(instance: Instance, settings: SolveSettings, observers: Observers) -> Result:
    """Solve, and let the result claim only what holds for the user's own rules."""
    if not instance.approximations:
        return solve_once(instance, settings, observers)
    # The relaxation times routes otherwise, which may cost more under a term. So it has none.
    relaxation = with_terms(relaxation_of(instance), None)
    proves = settings.proves and not settings.move_cost
    if not settings.allow_unserved and find_obstacles(relaxation):
        return replace(solve_once(relaxation, settings, Observers()), instance=instance)
    share = 1 - RELAXATION_SHARE if proves else 1
    first = replace(settings, time_limit=share * settings.time_limit)
    found = solve_once(instance, first, observers.through(_unproved, _without_bound))
    result, seconds = _unproved(found), settings.time_limit - found.seconds
    if proves and seconds > 0 and not found.interrupted and found.status != "unknown":
        second = replace(_for_a_proof(settings, found), time_limit=seconds)
        result = _with_proof(result, solve_once(relaxation, second, Observers()))
    if result.status != "feasible":
        return result
    known = "this plan is the best" if found.status == "optimal" else "plans were sought"
    warning = f"{known} where {_rules(instance)}; the file's own rules may allow a better one"
    return replace(result, warnings=(*result.warnings, warning))


def _for_a_proof(settings: SolveSettings, found: Result) -> SolveSettings:
    if found.plan is None:
        return replace(settings, start=Plan(), gap=0.999)  # any plan shows that one exists
    routes = tuple(Route(route.vehicle_type, route.stops) for route in found.plan.routes)
    return replace(settings, start=Plan(routes), method="exact")


def _unproved(result: Result) -> Result:
    history = tuple(map(_without_bound, result.history))
    result = replace(result, lower_bound=None, history=history)
    if result.plan is not None:
        return replace(result, status="feasible")
    verdict = "exists" if result.status == "infeasible" else "was found"
    reason = (
        f"no plan {verdict} where {_rules(result.instance)}; the file's own rules may allow one"
    )
    others = () if result.status == "infeasible" else result.reasons
    return replace(result, status="unknown", reasons=(reason, *others))


def _with_proof(result: Result, proof: Result) -> Result:
    step = Step("relax", proof.seconds, f"with the approximated rules relaxed: {proof.status}")
    result = replace(
        result,
        seconds=result.seconds + proof.seconds,
        steps=(*result.steps, step),
        interrupted=proof.interrupted,
    )
    if result.cost is None:
        is_impossible = proof.status == "infeasible"
        return (
            replace(result, status=proof.status, reasons=proof.reasons) if is_impossible else result
        )
    # A bound covers the plans that serve at least as many stores as the plan beside it.
    if proof.lower_bound is None or _left_out(proof) < _left_out(result):
        return result
    bound, undercut = checked_bound(proof.lower_bound, result.cost)
    if undercut:
        return replace(result, warnings=(*result.warnings, *undercut))
    serves_most = not _left_out(result) or (
        proof.status == "optimal" and _left_out(proof) == _left_out(result)
    )
    is_optimal = serves_most and (relative_gap(result.cost, bound) or 0) <= OPTIMAL_GAP
    return replace(result, lower_bound=bound, status="optimal" if is_optimal else "feasible")


def _left_out(result: Result) -> int:
    """How many stores go unserved that had to be served."""
    instance, ids = result.instance, {store.id for store in result.unserved}
    return sum(store.id in ids and instance.must_serve(store) for store in instance.stores)


def _without_bound(progress: Progress) -> Progress:
    return replace(progress, lower_bound=None)


def _rules(instance: Instance) -> str:
    return ", and ".join(dict.fromkeys(each.rule for each in instance.approximations))
