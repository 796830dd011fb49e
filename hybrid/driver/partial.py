"""Choosing which stores to leave out when not all of them can be served."""

from bisect import bisect
from collections import Counter
from dataclasses import replace
from itertools import accumulate

from hvrp_ga.evolution import Evolution
from hvrp_ga.search.landscape import survey
from instances import Instance, Plan, Route, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.diagnosis import find_obstacles
from instances.judging.pricing import price_route
from instances.problem.plan import to_plan, to_tours

FIRST_EFFORT = 3000  # rounds per store to look for a plan for all
RETRY_EFFORT = 100  # and to fit in one more
RETRY_STORES = 1000  # the most whose routes may change for that


def fullest_plan(instance: Instance, start: Plan, seed: int, deadline: Deadline) -> Plan:
    """A valid plan for all the stores or, if none turns up, for as many as could be fitted."""
    if not instance.stores or not to_arrays(instance).kinds["available"].any():
        return Plan()
    effort = RETRY_EFFORT if find_obstacles(instance) else FIRST_EFFORT
    attempt = _search(instance, start, seed, effort, deadline, 0.6)
    grace = deadline.with_grace()
    shortened = (_cut_down(instance, route, grace) for route in attempt.routes)
    plan = Plan(tuple(route for route in shortened if route.stops))
    served = stores_of(plan)
    for store in sorted(instance.stores, key=lambda store: store.demand):
        if deadline.passed:
            break
        if store.id in served:
            continue
        near, far = _near_and_far(instance, plan, store.id)
        larger = _without(instance.subset({*stores_of(near), store.id}), far)
        if not find_obstacles(larger):
            attempt = _search(larger, near, seed, RETRY_EFFORT, deadline, 0.2)
            if price(larger, attempt).feasible:
                plan = Plan(attempt.routes + far.routes)
    return plan


def stores_of(plan: Plan) -> set[str]:
    return {stop for route in plan.routes for stop in route.stops}


def _near_and_far(instance: Instance, plan: Plan, store: str) -> tuple[Plan, Plan]:
    """The routes that may change to take in a store, and the others."""
    km, node_of = instance.km[instance.node_of[store]], instance.node_of
    routes = sorted(plan.routes, key=lambda route: km[[node_of[s] for s in route.stops]].min())
    near = bisect(list(accumulate(len(route.stops) for route in routes)), RETRY_STORES)
    return Plan(tuple(routes[:near])), Plan(tuple(routes[near:]))


def _without(instance: Instance, plan: Plan) -> Instance:
    """The instance without the vehicles that a plan uses."""
    used = Counter(route.vehicle_type for route in plan.routes)
    fleet = (
        kind if kind.count is None else replace(kind, count=kind.count - used[kind.name])
        for kind in instance.vehicle_types
    )
    return replace(instance, vehicle_types=tuple(fleet))


def _search(
    instance: Instance, start: Plan, seed: int, effort: int, deadline: Deadline, share: float
) -> Plan:
    """The first valid plan, or else the one that the search has after its share of the time."""
    rounds, grace, deadline = (
        effort * len(instance.stores),
        deadline.with_grace(),
        deadline.share(share),
    )
    try:
        landscape = survey(to_arrays(instance), grace)
    except TimeoutError:
        return Plan()
    evolution = Evolution(
        landscape,
        deadline,
        seed=seed,
        rounds=rounds,
        repeatable=True,
        on_better=lambda found: deadline.cancel() if found.is_valid else None,
    )
    list(evolution.generations(to_tours(instance, start)))
    return to_plan(instance, evolution.best.tours)


def _cut_down(instance: Instance, route: Route, deadline: Deadline) -> Route:
    """The route if it is valid, or else those of its stops that fit in one after the other."""
    if not price_route(instance, route)[1]:
        return route
    kept = replace(route, stops=())
    for stop in route.stops:
        if deadline.passed:
            break
        longer = replace(kept, stops=(*kept.stops, stop))
        kept = kept if price_route(instance, longer)[1] else longer
    return kept
