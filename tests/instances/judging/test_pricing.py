import math
from dataclasses import astuple, replace

import numpy as np
import pytest

from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, load, price
from instances.cases import published
from tests.oracle import all_routes, random_instance

# Stores 2 to 16, from Tables 4, 8 and 10 of the paper.
ARRIVALS = {
    "original": "1.12 .94 2.42 .96 1.89 2.42 3.01 5.03 3.64 2.70 6.98 5.16 7.67 3.85 1.65",
    "B": "1.30 1.55 .98 1.38 7.30 5.80 3.55 2.16 4.38 3.41 5.32 4.17 4.81 4.27 2.43",
    "C": "1.75 2.00 1.32 1.36 1.00 2.00 3.80 1.73 3.46 4.02 4.27 3.64 2.86 2.67 4.92",
}
VAN = VehicleType("van", capacity=10, speed=10, hire_cost=7, cost_per_hour=3, cost_per_km=2)
TRIP = Plan((Route("van", ("a",)),))


def one_store(store=None, **changes):
    """The store is two hours from the depot."""
    store = Store(**{"id": "a", "demand": 4, **(store or {})})
    return replace(Instance((store,), (VAN,), distances=[[0, 20], [20, 0]]), **changes)


@pytest.mark.parametrize(
    ("case", "terms", "total"),
    [
        ("original", (3000, 1200, 731.562, 1017.966, 673.050), 6622.5785),
        ("A", (3600, 1600, 586.000, 857.794, 92.100), 6735.8937),
        ("B", (3000, 1200, 617.438, 500.623, 514.483), 5832.5434),
        ("C", (3600, 1600, 659.825, 836.557, 114.733), 6811.1151),
    ],
)
def test_the_papers_plans_price_to_its_totals(case, terms, total):
    pricing = price(load(case), published(case).plan)
    assert pricing.feasible
    assert astuple(pricing.costs) == pytest.approx(terms, abs=1e-3)
    assert pricing.cost == pytest.approx(total, abs=1e-4)


@pytest.mark.parametrize("case", ARRIVALS)
def test_arrival_times_match_the_papers_tables(case):
    routes = price(load(case), published(case).plan).routes
    arrival = {int(stop.id): stop.arrival for route in routes for stop in route.stops}
    printed = [float(time) for time in ARRIVALS[case].split()]
    assert [arrival[node] for node in range(2, 17)] == pytest.approx(printed, abs=0.01)


@pytest.mark.parametrize(("order", "quality"), [(0, 0.7), (1, math.exp(-0.3))])
def test_each_term_with_waiting_and_either_decay(order, quality):
    instance = one_store(
        {"ready": 8, "due": 8, "service": 0.5},
        depot=Depot(opens=5),
        product=Product(unit_value=100, decay_rate=0.1, decay_order=order, beta=-2),
        driver_cost=11,
    )
    pricing = price(instance, TRIP)
    (route,) = pricing.routes
    assert (route.stops[0].arrival, route.stops[0].start, route.back) == (7, 8, 10.5)
    assert astuple(pricing.costs) == pytest.approx((7, 11, 92, 400 * (quality**-2 - 1), 0))


def test_lateness_is_weighted_by_demand():
    assert price(one_store({"due": 1.5}, late_penalty=10), TRIP).costs.lateness == 20


def test_durations_replace_speed_but_not_distance():
    instance = one_store(durations=[[0, 1], [3, 0]], vehicle_types=[replace(VAN, speed_factor=2)])
    (route,) = price(instance, TRIP).routes
    assert (route.stops[0].arrival, route.back, route.costs.transport) == (0.5, 2, 86)


@pytest.mark.parametrize(
    ("limited", "words"),
    [
        (lambda by: one_store({"demand": 10 + by}), "over the capacity"),
        (lambda by: one_store({"latest": 2 - by}), "the latest is"),
        (lambda by: one_store(depot=Depot(closes=4 - by)), "the depot closes"),
        (lambda by: one_store(product=Product(1, 0.1, min_quality=0.8 + by)), "the minimum is"),
    ],
)
def test_each_limit_has_the_one_tolerance(limited, words):
    assert price(limited(5e-10), TRIP).feasible
    (violation,) = price(limited(2e-9), TRIP).violations
    assert words in violation


def test_a_tenth_and_two_tenths_fit_into_three():
    stores, van = [Store("a", 0.1), Store("b", 0.2)], replace(VAN, capacity=0.3)
    instance = Instance(stores, [van], distances=np.ones((3, 3)))
    assert price(instance, Plan((Route("van", ("a", "b")),))).feasible


@pytest.mark.parametrize(
    ("instance", "plan", "words"),
    [
        (one_store(product=Product(decay_rate=0.5)), TRIP, "must stay above 0"),
        (one_store(distances=[[0, 1], [math.inf, 0]]), TRIP, "from 'a' to 'depot' is closed"),
        (one_store(vehicle_types=[replace(VAN, count=0)]), TRIP, "its count is 0"),
        (one_store({"demand": 0}), Plan(), "'a' is not visited"),
        (one_store(), Plan(TRIP.routes * 2), "visited 2 times"),
        (one_store(), Plan((Route("bike", ("a",)),)), "no vehicle type 'bike'"),
        (one_store(), Plan((Route("van", ("a", "z")),)), "no store 'z'"),
    ],
)
def test_each_other_rule(instance, plan, words):
    (violation,) = price(instance, plan).violations
    assert words in violation


def test_routes_cost_what_the_brute_force_says():
    for instance in (random_instance(seed, most_stores=4) for seed in range(60)):
        vehicle = instance.vehicle_types[0]
        for nodes, cost in all_routes(instance, vehicle):
            route = Route(vehicle.name, tuple(instance.nodes[node].id for node in nodes))
            pricing = price(instance, Plan((route,)))
            assert pricing.cost == pytest.approx(cost)
            assert not [text for text in pricing.violations if text.startswith("route")]
