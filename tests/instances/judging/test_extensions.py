"""The checker and the reasons under traffic, products, pickups and uncertain demand."""

import math
import os
from dataclasses import replace

import pytest

from benchmarks.common import cases, folder_of
from hvrp_exact import build_model
from hvrp_ga import paper_ga
from instances import (
    Depot,
    InputError,
    Instance,
    Plan,
    Product,
    Route,
    Store,
    VehicleType,
    Zone,
    load,
    load_plan,
    price,
)
from instances.judging.diagnosis import find_obstacles, servable_part
from tests.day_oracle import ALL_RULES, EXTENSIONS, all_days, optimum, random_day

MILK = Product(10, 0.1, min_quality=0.5, name="milk")
PRODUCTS = {"products": (MILK, Product(name="tins"))}
JAM = {"traffic": (Zone("land"), Zone("town", ((0, 0.5), (9, 2))))}
ONCE, BACKWARDS = Route("van", ("a", "b")), Route("van", ("b", "a"))
TO_B = {"pickup": 1, "pickup_to": "b"}


def day(van=(), a=(), b=(), **settings):
    """Two stores, one and two hours east of the depot."""
    order = {"demand": {"tins": 2} if "products" in settings else 2, "y": 0}
    stores = Store("a", x=60, **order | dict(a)), Store("b", x=120, **order | dict(b))
    fleet = (VehicleType("van", 5, 60, **dict(van)),)
    return Instance(stores, fleet, Depot("dc", 6, x=0, y=0), **settings)


def priced(instance, route=ONCE):
    return price(instance, Plan((route,))).routes[0]


@pytest.mark.skipif("HVRP_DATA" not in os.environ, reason="needs the public data")
def test_the_published_plans_in_traffic_cost_their_values():
    for case in cases("tdvrptw"):
        instance = case.load()
        plan = load_plan(folder_of("tdvrptw") / "plans" / f"{case.name}.json", instance)
        for each in (plan, Plan(tuple(replace(route, departs=()) for route in plan.routes))):
            pricing = price(instance, each)
            assert pricing.violations == ()
            assert pricing.cost == pytest.approx(case.best_known, abs=2e-3), case.name


@pytest.mark.parametrize(
    ("instance", "route", "sentence"),
    [
        (day(a={"pickup": 4}), ONCE, "load 6 after store 'a' is over the capacity 5"),
        (
            day({"limits": {"m3": 1}}, b={"pickup_sizes": {"m3": 2}}),
            ONCE,
            "m3 2 after store 'b' is over the limit 1",
        ),
        (day({"limits": {"tins": 3}}, **PRODUCTS), ONCE, "tins 4 is over the limit 3"),
        (day(a=TO_B), BACKWARDS, "is for store 'b', which is served before it"),
        (day(a=TO_B, b={"skip_cost": 1}), Route("van", ("a",)), "not on the same trip"),
        (day(a=TO_B | {"skip_cost": 1}), Route("van", ("b",)), "a transfer from store 'a'"),
        (day({"end": "anywhere"}, {"pickup": 1}), ONCE, "but the route ends anywhere"),
        (day(a={"demand_sd": 1}, service_level=0.9), ONCE, "needs 5.28155"),
        (
            day(b={"demand": {"milk": 1}, "ready": 12}, **PRODUCTS),
            ONCE,
            "store 'b' gets milk at quality 0.4; the minimum is 0.5",
        ),
        (
            day(a={"pickup": {"milk": 1}}, b={"ready": 10}, **PRODUCTS),
            ONCE,
            "the depot gets milk from store 'a' at quality 0.4",
        ),
        (day(b={"zone": "town", "latest": 8}, **JAM), ONCE, "served at 8.5 h"),
    ],
)
def test_a_broken_rule_gets_one_sentence(instance, route, sentence):
    (violation,) = price(instance, Plan((route,))).violations
    assert sentence in violation


def test_a_stop_tells_its_goods_and_what_stays_aboard():
    transfer = {"pickup": {"milk": 3}, "pickup_to": "b"}
    instance = day({"decay_factor": 0.5}, transfer, {"due": 7}, late_penalty=1, **PRODUCTS)
    route = priced(instance)
    a, b = route.stops
    assert (a.aboard.total, a.aboard.sizes, b.aboard.total) == (5, {"tins": 2, "milk": 3}, 0)
    assert [(g.product, g.amount, g.quality, g.origin) for g in b.goods] == [
        ("tins", 2, 1, None),
        ("milk", 3, pytest.approx(0.85), "a"),
    ]
    assert (b.received, route.costs.lateness) == (3, 5)
    assert route.costs.quality == pytest.approx(30 * (1 / 0.85 - 1))


def test_a_full_trip_runs_short_by_its_spread():
    instance = day(a={"demand": 3, "demand_sd": 3}, b={"demand_sd": 4}, shortage_cost=2)
    assert priced(instance).costs.shortage == pytest.approx(2 * 5 / math.sqrt(math.tau))


def test_a_free_departure_dodges_the_jam():
    instance = day({"cost_per_hour": 1}, b={"zone": "town"}, departure_step=0, **JAM)
    route = priced(instance)
    assert (route.departs, route.costs.total) == pytest.approx((7.5, 3.25))


def test_a_transfer_is_never_cut_in_two():
    instance = day(a=TO_B | {"skip_cost": 1}, b={"latest": 7})
    with pytest.raises(InputError, match="keep both or neither"):
        instance.subset(["a"])
    part, obstacles = servable_part(instance)
    assert (part.stores, [each.store for each in obstacles]) == ((), ["b", "a"])  # the cause first
    assert [s.id for s in load(folder_of("rules") / "mixed-9.json", first=3).stores] == ["s1", "s2"]


def test_no_reason_is_given_where_a_plan_or_a_route_exists():
    found = 0
    for seed in range(120):
        instance = random_day(seed, ALL_RULES if seed % 2 else EXTENSIONS, most_stores=3)
        if obstacles := find_obstacles(instance):
            found += 1
            fleet = instance.vehicle_types
            served = {stop for v in fleet for _, r in all_days(instance, v) for stop in r.stops}
            assert optimum(instance) == math.inf, seed
            assert served.isdisjoint(each.store for each in obstacles), seed
    assert found > 5


@pytest.mark.parametrize("method", [paper_ga, build_model])
def test_a_method_refuses_what_it_does_not_keep(method):
    with pytest.raises(InputError, match="pickup_to"):
        method(day(a=TO_B))
