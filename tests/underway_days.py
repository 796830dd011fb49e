"""Random days under way, and what must hold of any plan for them."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations

from hybrid import Result, solve
from hybrid.driver.underway.trips_left import fixed_stops
from instances import Plan, Route
from instances.judging.pricing import price_part, price_route
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import COLD_CHAIN, random_instance

QUICK = {"method": "ga", "iterations": 300, "threads": 1, "time_limit": 20}


def planned_day(seed, most_stores=7):
    """A day, the orders that come late, and a plan for the others; None if there is none."""
    rng = random.Random(f"underway-{seed}")
    if seed % 5 == 0:
        day = random_instance(seed, most_stores, fewest_stores=3)
    else:
        cold = tuple(COLD_CHAIN) if seed % 5 > 2 else ()
        day = random_day(seed, ALL_RULES, most_stores=most_stores, cold=cold)
        day = _with_few_busy_vehicles(day, rng) if seed % 2 else day
    single = [store.id for store in day.stores if store.id not in day.partner_of]
    late = set(rng.sample(single, min(len(single), rng.randint(0, 2))))
    first = solve(day.subset(day.node_of.keys() - late), allow_unserved=True, **QUICK)
    if not first.routes:
        return None
    lost = {store.id for store in first.unserved}
    lost |= {day.partner_of.get(id, id) for id in lost}
    return day.subset(day.node_of.keys() - lost), first, rng


def _with_few_busy_vehicles(day, rng):
    """A day on which new orders go on further trips, and breaks and driving limits bind."""
    vehicle = replace(
        day.vehicle_types[0],
        count=rng.randint(1, 2),
        hire_cost=500,
        duty_cost=rng.choice([0, 20]),
        max_trips=rng.randint(2, 4),
        reload_time=0.25,
        shift_end=math.inf,
        max_hours=rng.choice([9, math.inf]),
        break_hours=rng.choice([0, 0.5, 0.5]),
        break_from=rng.choice([0, 1.5]),
        break_by=rng.choice([3, 6]),
        max_driving=rng.choice([2.5, 4, math.inf]),
    )
    stores = [replace(store, latest=math.inf, allowed_types=None) for store in day.stores]
    depots = [replace(depot, closes=math.inf) for depot in day.all_depots]
    return replace(day, stores=stores, vehicle_types=[vehicle], depot=depots[0], depots=depots)


def events(rng, day, result, since=0.0):
    """A time within the result's day, a day less any cancelled order, and options of `solve`."""
    begins = max(since, min(route.departs for route in result.routes) - 0.2)
    now = begins + rng.random() * max(0.5, max(route.back for route in result.routes) - begins)
    options = {"now": now}
    route = rng.choice(result.routes)
    if rng.random() < 0.3:
        options["out_of_service"] = [route.number]
    route = rng.choice(result.routes)
    past = result.plan.underway and result.plan.underway.past_of(route.number)
    if rng.random() < 0.4 and not past:
        delay, rows = rng.choice([-0.1, 0, 0.3, 1.5]), []
        for stop in route.stops:
            done = stop.start + day.stores[day.node_of[stop.id] - 1].service + delay
            if 0 <= done <= now and rng.random() < 0.9:
                outcome = "failed" if rng.random() < 0.2 else "delivered"
                rows.append({"id": stop.id, "done": done, "outcome": outcome})
        options["progress"] = rows
    ahead = [s.id for r in result.routes for s in r.stops if s.start > now + 0.1]
    ahead = [id for id in ahead if id not in day.partner_of and not options.get("progress")]
    if ahead and rng.random() < 0.3:
        day = day.subset(day.node_of.keys() - {rng.choice(ahead)})
    return day, options


def assert_continues(day, before, after, options):
    """`after` is the result of planning `before` on from `now`. This reads no `Past`."""
    now, broken = options["now"], options.get("out_of_service", ())
    assert (after.status, after.lower_bound, after.now) == ("feasible", None, now)
    assert not [warning for warning in after.warnings if "fault" in warning]
    served = [stop.id for route in after.routes for stop in route.stops]
    left_out = [store.id for store in after.unserved]
    assert sorted(served + left_out) == sorted(day.node_of)
    checked = price_part(day, after.plan, left_out)
    assert checked.feasible
    assert checked.cost == after.cost < float("inf")
    again = Result.from_dict(after.to_dict(), day)
    assert (again.plan, again.cost) == (after.plan, after.cost)
    _assert_drivable_without_its_past(day, before, after, options)
    reported = {row["id"]: row["done"] for row in options.get("progress", ())}
    old, new = ({route.number: route for route in r.routes} for r in (before, after))
    for number in old.keys() | new.keys():
        trips = new[number].trips if number in new else ()
        was = old[number].trips if number in old else ()
        if any(stop.id in reported for trip in was for stop in trip.stops):
            _assert_follows_reports(day, trips, reported, now)
            continue
        gone = [t for t in was if t.departs <= now and any(s.id in day.node_of for s in t.stops)]
        if number in broken:
            done = [stop for trip in gone for stop in trip.stops if stop.start <= now]
            kept = [stop for trip in trips for stop in trip.stops]
            assert _times(kept) == _times(done)
            continue
        for trip, same in zip(gone, trips[: len(gone)], strict=True):
            _assert_kept(day, trip, same, now)
        assert all(trip.departs >= now - 1e-9 for trip in trips[len(gone) :])


def _assert_drivable_without_its_past(day, before, after, options):
    """With free departures and nothing unforeseen, the whole day is an ordinary plan."""
    was_planned = all(stop.id in day.node_of for route in before.routes for stop in route.stops)
    is_plain = options.keys() == {"now"} and was_planned and not before.plan.underway
    if is_plain and day.departure_step is not None and not after.pricing.at_risk:
        plain = price_part(day, Plan(after.plan.routes), [store.id for store in after.unserved])
        assert plain.feasible
        assert math.isclose(plain.cost, after.cost)


def _times(stops):
    return [(stop.id, round(stop.arrival, 9), round(stop.start, 9)) for stop in stops]


def _assert_kept(day, trip, same, now):
    done = [stop for stop in trip.stops if stop.start <= now]
    assert same.departs == trip.departs
    assert _times(same.stops[: len(done)]) == _times(done)
    assert all(stop.start > now - 1e-9 for stop in same.stops[len(done) :])
    had, has = ({stop.id for stop in each.stops} for each in (trip, same))
    assert had & day.node_of.keys() <= has
    assert not any(day.stores[day.node_of[id] - 1].total_demand for id in has - had)


def _assert_follows_reports(day, trips, reported, now):
    for stop in (stop for trip in trips for stop in trip.stops):
        service = day.stores[day.node_of[stop.id] - 1].service
        if stop.id in reported:
            assert stop.start <= reported[stop.id] + 1e-9
        else:
            assert stop.start + service >= now - 1e-9


def replanned(seed):
    """Plan a day on twice in a row, and judge both plans. Returns how many there were."""
    if (planned := planned_day(seed)) is None:
        return 0
    day, result, rng = planned
    now = 0.0
    for turn in range(2):
        day, options = events(rng, day, result, now)
        move_cost, now = rng.choice([0, 25]), options["now"]
        after = solve(day, start=result, move_cost=move_cost, **options, **QUICK)
        assert after.plan is not None, after.reasons
        assert_continues(day, result, after, options)
        if not (result := after).routes:
            return turn + 1
    return 2


def least_cost(day, underway):
    """Of all plans that keep the past and put nothing more at risk, each priced by the checker."""
    held = {id for past in underway.pasts for id in past.held}
    waiting = [id for id in day.node_of if id not in held]
    out = Counter(past.vehicle_type for past in underway.pasts)
    least = {frozenset(): 0.0}
    for past in underway.pasts:
        if past.departs or not past.out_of_service:
            least = _with_one_more(least, _routes(day, underway, past.vehicle_type, past, waiting))
    for vehicle in day.vehicle_types:
        routes = _routes(day, underway, vehicle.name, None, waiting)
        spare = len(waiting) if vehicle.count is None else vehicle.count - out[vehicle.name]
        for _ in range(min(spare, len(waiting))):
            least = _with_one_more(least, routes)
    skips = {id: day.stores[day.node_of[id] - 1].skip_cost for id in waiting}
    totals = (c + sum(skips[id] for id in waiting if id not in ids) for ids, c in least.items())
    return min(totals, default=math.inf)


def _routes(day, underway, kind, past, waiting):
    """The least cost of one vehicle, by the waiting stores that it serves."""
    vehicle = day.vehicle_types[day.kind_of[kind]]
    depot = day.depot_at(day.home_of(vehicle)).id
    fixed, aboard = (fixed_stops(day, past), past.aboard) if past else ((), ())
    least = {} if fixed else {frozenset(): 0.0}
    for taken in (each for n in range(len(waiting) + 1) for each in combinations(waiting, n)):
        reloads = range(min(len(taken), vehicle.max_trips - 1) + 1)
        orders = {o for n in reloads for o in permutations([*aboard, *taken, *[depot] * n])}
        for order in orders:
            route = Route(kind, fixed + order, number=past and past.number)
            priced, faults = price_route(day, route, underway)
            if priced and not faults and all(risk.id in fixed for risk in priced.at_risk):
                key = frozenset(taken)
                least[key] = min(least.get(key, math.inf), priced.costs.total)
    return least


def _with_one_more(least, routes):
    longer = {}
    for served, cost in least.items():
        for more, extra in routes.items():
            if not served & more and cost + extra < longer.get(served | more, math.inf):
                longer[served | more] = cost + extra
    return longer


def bounded(seed):
    """The result of a tiny day under way, and its least cost; None without a bound."""
    if (planned := planned_day(seed, most_stores=4)) is None:
        return None
    day, first, rng = planned
    day, options = events(rng, day, first)
    result = solve(day, start=first, threads=1, time_limit=5, iterations=300, **options)
    is_complete = len(result.unserved) == len(result.pricing.skipped)
    if not is_complete or result.restricted.lower_bound is None:
        return None
    return result, least_cost(day, result.plan.underway)
