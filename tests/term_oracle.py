"""Random terms, and a brute force with terms that uses the checker but none of the solvers."""

import math
import random
import zlib
from itertools import combinations, permutations

from instances import Route
from instances.judging.pricing import price_route

LAST_DEPARTURE = 14


def together(one, other):
    return lambda route: math.inf if len({one, other} & {s.id for s in route.stops}) == 1 else 0


def apart(one, other):
    return lambda route: math.inf if {one, other} <= {s.id for s in route.stops} else 0


def most_stops(limit):
    return lambda route: math.inf if len(route.stops) > limit else 0


def most_km(limit):
    return lambda route: math.inf if route.km > limit else 0


def random_terms(instance, seed):
    """One or two of: the manual's rules, and amounts that follow no pattern at all."""
    rng = random.Random(f"terms-{seed}")
    ids, kind = list(instance.node_of), rng.choice(instance.vehicle_types).name
    one, other, band, hour = (
        rng.choice(ids),
        rng.choice(ids),
        rng.uniform(20, 90),
        rng.uniform(0, 8),
    )
    amounts = rng.choice([(0, 0, 0, math.inf), (0, 3.3, 47.1, 400), (0, 0.01, 90, math.inf, 1e7)])

    def by_lot(*facts):
        return amounts[zlib.crc32(repr((seed, facts)).encode()) % len(amounts)]

    def stores(route):
        return sorted(stop.id for stop in route.stops)

    terms = {
        "together": together(one, other),
        "apart": apart(one, other),
        "stops": most_stops(rng.randint(1, 3)),
        "tariff": lambda route: 35.5 * math.ceil(route.km / band),
        "early": lambda route: sum(20 * max(0, hour - stop.start) for stop in route.stops),
        "barred": lambda route: (
            math.inf if route.vehicle_type == kind and one in stores(route) else 0
        ),
        "short": lambda route: math.inf if route.km < band else 0,
        "own cost": lambda route: route.costs.transport / 2 + route.co2,
        "by set": lambda route: by_lot(route.vehicle_type, stores(route)),
        "by order": lambda route: by_lot(route.vehicle_type, route.route.stops),
        "by timing": lambda r: by_lot(stores(r), r.route.break_after, f"{r.departs:.3f}"),
    }
    return {name: terms[name] for name in rng.sample(sorted(terms), rng.randint(1, 2))}


def cheapest_by_stores_served(instance, terms):
    """For each number of needed stores that a valid plan serves, its least cost.

    It is exact where departures are fixed. Otherwise only the first is varied, on a grid.
    """
    plans = {frozenset(): 0.0}
    for vehicle in instance.vehicle_types:
        routes = _cheapest_routes(instance, vehicle, terms)
        for _ in range(len(instance.stores) if vehicle.count is None else vehicle.count):
            for served, cost in list(plans.items()):
                for stores, more in routes.items():
                    if served.isdisjoint(stores):
                        both = served | stores
                        plans[both] = min(plans.get(both, math.inf), cost + more)
    least = {}
    for served, cost in plans.items():
        count = sum(store.id in served for store in instance.stores if not store.is_optional)
        cost += sum(s.skip_cost for s in instance.stores if s.is_optional and s.id not in served)
        least[count] = min(least.get(count, math.inf), cost)
    return least


def optimum_with(instance, terms):
    """Infinite if no plan exists."""
    needed = sum(not store.is_optional for store in instance.stores)
    return cheapest_by_stores_served(instance, terms).get(needed, math.inf)


def _cheapest_routes(instance, vehicle, terms):
    least = {}
    for size in range(1, len(instance.stores) + 1):
        for order in permutations(instance.node_of, size):
            for route in _days(instance, vehicle, order):
                priced, faults = price_route(instance, route)
                if faults:
                    continue
                cost = priced.costs.total + sum(term(priced) for term in terms.values())
                if cost < least.get(frozenset(order), math.inf):
                    least[frozenset(order)] = cost
    return least


def _days(instance, vehicle, order):
    depot = instance.depot_at(instance.home_of(vehicle))
    for reloads in range(min(vehicle.max_trips, len(order))):
        for cuts in combinations(range(1, len(order)), reloads):
            stops = tuple(s for k, id in enumerate(order) for s in (*[depot.id] * (k in cuts), id))
            first = order[: cuts[0]] if cuts else order
            releases = (instance.stores[instance.node_of[id] - 1].released or 0 for id in first)
            times = [max(depot.opens, vehicle.shift_start, *releases)]
            if instance.departure_step is not None:
                step = instance.departure_step or 0.5
                steps = range(math.ceil(times[0] / step), math.ceil(LAST_DEPARTURE / step))
                times = [step * k for k in steps]
            for after in (None, *range(len(stops) if vehicle.break_hours else 0)):
                yield from (Route(vehicle.name, stops, (time,), after) for time in times)
