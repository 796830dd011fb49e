"""Small days that have changed since they were planned, and the best new plan by brute force."""

import math
import random
from dataclasses import replace
from functools import cache

from instances import Plan, Route
from instances.problem.plan import Tour, to_route
from tests.day_oracle import all_days
from tests.oracle import all_routes


@cache
def cheapest_routes(instance):
    """For each type's name: from each set of ids that it can serve to the cost and the route."""
    cheapest = {}
    for kind, vehicle in enumerate(instance.vehicle_types):
        if instance.rules:
            days = all_days(instance, vehicle)
        else:
            found = all_routes(instance, vehicle)
            days = [(cost, to_route(instance, Tour(kind, tuple(nodes)))) for nodes, cost in found]
        ordered = sorted(days, key=lambda day: -day[0])
        cheapest[vehicle.name] = {stores_of(instance, day[1]): day for day in ordered}
    return cheapest


def stores_of(instance, route):
    return frozenset(route.stops).intersection(instance.node_of)


def changed_day(instance, seed):
    """A start, and the numbers of some of its routes that can be locked.

    The start lacks orders, holds cancelled ones, and may break rules or use vehicles that are gone.
    """
    rng, left = random.Random(f"change-{seed}"), set(instance.node_of)
    counts = {vehicle.name: vehicle.count for vehicle in instance.vehicle_types}
    options = [
        (served, day[1])
        for days in cheapest_routes(instance).values()
        for served, day in days.items()
    ]
    routes, locks = [], []
    for number in sorted(rng.sample(range(1, 9), rng.randint(1, 4))):
        free = [route for served, route in options if served <= left]
        if not left:
            break
        if not free or rng.random() < 0.2:
            stops = rng.sample(sorted(left), rng.randint(1, min(3, len(left))))
            route = Route(rng.choice([*counts, "sold"]), (*stops, "cancelled"))
        else:
            route = rng.choice(free)
            if rng.random() < 0.25 and (count := counts[route.vehicle_type]) != 0:
                counts[route.vehicle_type] = count and count - 1
                locks.append(number)
        left -= set(route.stops)
        routes.append(replace(route, number=number))
    return Plan(tuple(routes)), locks


def least_objective(instance, start, locks, locked_cost, move_cost):
    """Of the plans that keep the locks: the least cost + `move_cost` x moved, or infinity."""
    locked = [route for route in start.routes if route.number in locks]
    ids = frozenset(instance.node_of).difference(*(route.stops for route in locked))
    homes = [(r.vehicle_type, stores_of(instance, r)) for r in start.routes if r not in locked]
    plans = {frozenset(): locked_cost + move_cost * sum(len(home) for _, home in homes)}
    for vehicle in instance.vehicle_types:
        days = {s: day[0] for s, day in cheapest_routes(instance)[vehicle.name].items() if s <= ids}
        taken = sum(route.vehicle_type == vehicle.name for route in locked)
        count = len(ids) if vehicle.count is None else min(vehicle.count - taken, len(ids))
        own = [home for name, home in homes if name == vehicle.name]
        plans = _with_type(plans, days, [*own, *[frozenset()] * count], count, move_cost)
    skips = {store.id: store.skip_cost for store in instance.stores}
    return min(cost + sum(skips[id] for id in ids - served) for served, cost in plans.items())


def _with_type(plans, days, homes, count, move_cost):
    """Each of the `homes` may be driven once, and each store at home saves a move."""
    states = {(served, 0): cost for served, cost in plans.items()}
    for home in homes:
        for (served, used), cost in list(states.items()):
            for more, added in days.items() if used < count else ():
                if not served & more:
                    key, total = (
                        (served | more, used + 1),
                        cost + added - move_cost * len(home & more),
                    )
                    states[key] = min(total, states.get(key, math.inf))
    best = {}
    for (served, _), cost in states.items():
        best[served] = min(cost, best.get(served, math.inf))
    return best
