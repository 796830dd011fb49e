"""Choosing which stores to leave out when not all of them can be served."""

from hvrp_ga.evolution import Evolution
from hvrp_ga.search.landscape import survey
from instances import Instance, Plan, Route, price
from instances.arrays import to_arrays
from instances.deadline import Deadline
from instances.diagnosis import find_obstacles
from instances.plan import to_plan, to_tours

FIRST_EFFORT = 3000  # rounds per store to look for a plan for all
RETRY_EFFORT = 100  # and to fit in one more


def fullest_plan(instance: Instance, start: Plan, seed: int, deadline: Deadline) -> Plan:
    """A valid plan for all the stores or, if none turns up, for as many as could be fitted."""
    if not instance.stores or not to_arrays(instance).kinds["available"].any():
        return Plan()
    effort = RETRY_EFFORT if find_obstacles(instance) else FIRST_EFFORT
    attempt = _search(instance, start, seed, effort, deadline.share(0.6))
    plan = Plan(tuple(r for route in attempt.routes if (r := _cut_down(instance, route)).stops))
    for store in sorted(instance.stores, key=lambda store: store.demand):
        if store.id in (served := stores_of(plan)) or deadline.passed:
            continue
        larger = instance.subset({*served, store.id})
        if not find_obstacles(larger):
            attempt = _search(larger, plan, seed, RETRY_EFFORT, deadline.share(0.2))
            plan = attempt if price(larger, attempt).feasible else plan
    return plan


def stores_of(plan: Plan) -> set[str]:
    return {stop for route in plan.routes for stop in route.stops}


def _search(instance: Instance, start: Plan, seed: int, effort: int, deadline: Deadline) -> Plan:
    """The first valid plan, or else the one that the search ends with."""
    rounds, deadline = effort * len(instance.stores), deadline.within()
    evolution = Evolution(
        survey(to_arrays(instance)),
        deadline,
        seed=seed,
        rounds=rounds,
        on_better=lambda found: deadline.cancel() if found.is_valid else None,
    )
    list(evolution.generations(to_tours(instance, start)))
    return to_plan(instance, evolution.best.tours)


def _cut_down(instance: Instance, route: Route) -> Route:
    """Drop stops until the route keeps the rules, each time the one that mends most."""
    own = instance.subset(route.stops)

    def faults(stops: tuple[str, ...]) -> tuple[int, float]:
        pricing = price(own, Plan((Route(route.vehicle_type, stops),)))
        broken = sum(violation.startswith("route") for violation in pricing.violations)
        return broken, sum(priced.load for priced in pricing.routes)

    stops = route.stops
    while faults(stops)[0]:
        stops = min((stops[:place] + stops[place + 1 :] for place in range(len(stops))), key=faults)
    return Route(route.vehicle_type, stops)
