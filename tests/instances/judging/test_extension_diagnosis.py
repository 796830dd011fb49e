"""The reasons why no plan exists, under traffic, products, pickups and uncertain demand."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Instance, Product, Store, VehicleType, Zone
from instances.judging.congestion import Congestion
from instances.judging.diagnosis import find_obstacles, servable_part
from instances.judging.route_clock import RouteClock, arrival_through
from tests.day_oracle import ALL_RULES, EXTENSIONS, all_days, optimum, random_day


def tight_day(seed):
    """Often without a plan: earlier deadlines, frailer goods and fewer vehicles."""
    rng = random.Random(seed)
    instance = random_day(seed, rng.choice([EXTENSIONS, ALL_RULES]), most_stores=3)
    stores = [
        replace(s, due=math.inf, latest=max(s.ready, 5) + rng.uniform(0.3, 3))
        if rng.random() < 0.4
        else s
        for s in instance.stores
    ]
    products = [replace(p, min_quality=rng.choice([0, 0.8, 0.93])) for p in instance.products]
    fleet = [replace(v, count=rng.choice([v.count, 1])) for v in instance.vehicle_types]
    return replace(instance, stores=stores, products=products, vehicle_types=fleet)


def assert_true_reasons(instance):
    """Returns the obstacles."""
    obstacles = find_obstacles(instance)
    if named := {obstacle.store for obstacle in obstacles} - {None}:
        days = (day for v in instance.vehicle_types for _, day in all_days(instance, v))
        assert not named & {stop for day in days for stop in day.stops}, instance.name
        assert set(servable_part(instance)[0].node_of) == instance.node_of.keys() - named
    assert not obstacles or optimum(instance) == math.inf, instance.name
    return obstacles


@pytest.mark.thorough
def test_no_reason_is_given_where_a_plan_or_a_route_exists():
    days = list(map(tight_day, range(500)))
    found = sum(bool(assert_true_reasons(instance)) for instance in days)
    assert found > 0.8 * sum(optimum(instance) == math.inf for instance in days) > 100


def test_many_legs_at_once_take_a_hair_less_than_one_by_one():
    for seed in range(30):
        instance = random_day(seed, ["leg_zones"] if seed % 2 else ["traffic"])
        day, traffic = RouteClock(instance, instance.vehicle_types[0], []), Congestion(instance)
        hours = np.linspace(0, 4, len(instance.nodes))
        for time in (0, 5.25, 7.1, 30):
            exact = [
                arrival_through(instance.zones_on(1, k), time, each) for k, each in enumerate(hours)
            ]
            early = exact - traffic.arrival(1, slice(None), time, hours)
            exact = [day.departure((k, 1), time, each) for k, each in enumerate(hours)]
            late = traffic.departure(slice(None), 1, time, hours) - exact
            assert -1e-14 <= min(*early, *late) <= max(*early, *late) < 1e-6


MILK = Product(decay_rate=0.1, min_quality=0.75, name="milk")
RUSH = Zone("town", ((6, 0.5), (9, 1)))


def day(a=(), b=(), van=(), truck=None, closes=20, **settings):
    """Two stores an hour from a depot that opens at 6:00, and two hours from each other."""
    order = {"demand": {"tins": 2}, "y": 0}
    fleet = [VehicleType("van", 5, 60, **dict(van))]
    return Instance(
        [Store("a", x=60, **order | dict(a)), Store("b", x=-60, **order | dict(b))],
        fleet + ([] if truck is None else [VehicleType("truck", 9, 60, **truck)]),
        Depot("dc", 6, closes, x=0, y=0),
        products=(MILK, Product(name="tins")),
        clock_times=True,
        **settings,
    )


SENDS = {"pickup": 1, "pickup_to": "b"}
SOME_MILK = {"demand": {"milk": 3}}


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (day({"pickup": 6}), "its pickup takes 6, and the capacity of type 'van' is 5"),
        (day(SOME_MILK, van={"limits": {"milk": 0}}), "type 'van' has no compartment for milk"),
        (
            day(
                {"pickup": {"milk": 3}}, van={"limits": {"milk": 2}}, truck={"limits": {"milk": 0}}
            ),
            "no compartment for milk; its pickup takes 3 of milk, and the limit of type 'van' is 2",
        ),
        (day({"demand_sd": 2}, service_level=0.95), "service_level 0.95 takes room for 5.2897"),
        (day(SOME_MILK | {"ready": 9}), "gets milk at quality 0.7 at best; the minimum is 0.75"),
        (day({"latest": 7.5}, traffic=[RUSH]), "at 8:00 at best in this traffic; its latest time"),
        (
            day(b={"skip_cost": 1}, traffic=[RUSH], closes=9.25),
            "is done at 8:00 at best with type 'van', which in this traffic must leave by 7:30",
        ),
        (day({"pickup": 1}, van={"end": "anywhere"}), "for a depot, and type 'van' ends anywhere"),
        (
            day({"pickup": {"milk": 1}, "service": 1}),
            "to a depot: with type 'van', the depot gets milk at quality 0.7 at best",
        ),
        (day({"pickup": 4}, {"pickup": 4}, {"count": 1}), "the pickups for the depot are 8 in all"),
        (
            day({"demand_sd": 1}, van={"count": 1}, service_level=0.9),
            "the total demand of 4 takes room for at least 5.28155, but all trips together hold 5",
        ),
        (
            day(SOME_MILK, SOME_MILK, {"count": 1}, {"limits": {"milk": 0}}),
            "the orders take 6 of milk, but all trips together hold 5",
        ),
    ],
)
def test_each_extension_has_its_reason(instance, reason):
    (obstacle,) = assert_true_reasons(instance)
    assert reason in obstacle.reason


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            day(SENDS | {"allowed_types": ["van"]}, {"allowed_types": ["truck"]}, truck={}),
            "store 'a' does not allow type 'truck'; store 'b' does not allow type 'van'",
        ),
        (day(SENDS | {"pickup": 4}), "the load after store 'a' takes 6, and the capacity"),
        (day(SENDS, van={"max_stops": 1}), "type 'van' has max_stops 1"),
        (day(SENDS, {"latest": 8}), "'b' is served at 9:00 at best, and its latest time is 8:00"),
        (day(SENDS, SOME_MILK), "when its own order has spoilt"),
        (day(SENDS, closes=9), "too late to end the route in time"),
        (day(SENDS | {"pickup": {"milk": 1}}), "store 'b' gets milk at quality 0.7 at best"),
        (day(SENDS | {"skip_cost": 1}, {"latest": 6.5}), "without the other end of its transfer"),
    ],
)
def test_a_transfer_is_left_out_whole(instance, reason):
    assert any(reason in obstacle.reason for obstacle in assert_true_reasons(instance))
    rest, obstacles = servable_part(instance)
    assert (rest.stores, {obstacle.store for obstacle in obstacles}) == ((), {"a", "b"})


@pytest.mark.parametrize(
    "instance",
    [
        day({"latest": 8}, traffic=[RUSH]),
        day(SENDS, {"latest": 9}),
        day(SENDS | {"pickup": {"milk": 1}}, van={"decay_factor": 0.75}),
        day({"pickup": 1}, van={"end": "anywhere", "max_trips": 2}),
        day({"pickup": 5, "demand": {"tins": 5}}),
        # The way round by b avoids the jam.
        day(
            {"latest": 9},
            traffic=[Zone("free"), Zone("jam", ((0, 0.1),))],
            leg_zones=[[0, 1, 0], [0, 0, 0], [0, 0, 0]],
        ),
    ],
)
def test_what_just_works_is_no_reason(instance):
    assert find_obstacles(instance) == [] and optimum(instance) < math.inf
