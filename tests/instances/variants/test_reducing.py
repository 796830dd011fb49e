"""`reduced` keeps the validity of every plan, and the cost of every valid one."""

import random
from dataclasses import replace

import pytest

from instances import Depot, Instance, Plan, Route, Store, VehicleType, price
from instances.judging.pricing import price_part
from instances.variants.reducing import reduced
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import COLD_CHAIN, random_instance

REDUCIBLE = ("margin", "needs", "position", "carbon")
KNOWN_TO_NO_SOLVER = {*REDUCIBLE, "features", "carbon_price", "co2_per_km", "co2_per_hour"}


def random_route(instance, rng):
    vehicle, ids = rng.choice(instance.vehicle_types), list(instance.node_of)
    stops = rng.sample(ids, rng.randint(1, min(3, len(ids))))
    if vehicle.max_trips > 1 and stops[1:] and rng.random() < 0.5:
        stops.insert(1, vehicle.depot or instance.depot.id)
    return Route(vehicle.name, tuple(stops))


def assert_alike(instance, routes):
    simpler = reduced(instance)
    assert KNOWN_TO_NO_SOLVER.isdisjoint(simpler.cold_chain)
    assert (simpler.node_of, simpler.kind_of) == (instance.node_of, instance.kind_of)
    for route in routes:
        ours, theirs = (price_part(i, Plan((route,)), i.node_of) for i in (instance, simpler))
        assert ours.feasible == theirs.feasible, (ours.violations, theirs.violations)
        assert not ours.feasible or ours.cost == pytest.approx(theirs.cost)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(80))
def test_every_route_keeps_its_validity_and_its_cost(seed):
    rng, cold = random.Random(seed), REDUCIBLE if seed % 3 else COLD_CHAIN
    day = random_day(seed, ALL_RULES, cold=cold) if seed % 5 else random_instance(seed, cold=cold)
    if seed % 7 == 0:
        day = replace(day, margin=rng.choice([2.6, 4, 6.5]))
    assert_alike(day, [random_route(day, rng) for _ in range(20)])


def test_an_instance_with_nothing_to_reduce_is_itself():
    instance = random_day(1, cold=("fuel", "curve", "profiles"))
    assert reduced(instance) is instance


@pytest.mark.parametrize("seed", (0, 2, 3, 4))
def test_a_profile_that_all_types_share_becomes_the_instances_legs(seed):
    rng, day = random.Random(seed), random_day(seed, ALL_RULES, cold=("profiles", "position"))
    fleet = [replace(vehicle, profile=day.profiles[0].name) for vehicle in day.vehicle_types]
    day = replace(day, vehicle_types=fleet, profiles=day.profiles[:1])
    assert not reduced(day).profiles
    assert_alike(day, [random_route(day, rng) for _ in range(20)])


def test_a_depot_that_the_margin_closes_before_it_opens_still_ends_and_starts_routes():
    depots = [Depot("early", 0, x=0, y=0), Depot("late", 9, 10, x=0, y=0)]
    stores = [Store(f"s{x}", 1, x=x, y=0) for x in (1, 3.75, 4.25)]
    ends = [(home.id, end.id) for home in depots for end in depots]
    fleet = [VehicleType(a + b, 9, 1, depot=a, end=b, max_trips=2) for a, b in ends]
    instance = Instance(stores, fleet, depots=depots, margin=2)
    days = [[s.id] for s in stores] + [["s1", depot.id, "s3.75"] for depot in depots]
    assert_alike(instance, [Route(v.name, tuple(stops)) for v in fleet for stops in days])
    plan = Plan(tuple(Route("earlylate", (store.id,)) for store in stores))
    assert price(instance, plan).violations == (
        "route 3: the vehicle is back at 8.5 h; depot 'late' closes at 10 h, less a margin of 2 h",
    )


def test_positions_close_legs_where_there_are_durations_alone():
    stores = [Store("a", 1, position="last"), Store("b", 1)]
    hours = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    instance = Instance(stores, [VehicleType("van", 9, 1, cost_per_hour=1)], durations=hours)
    assert not reduced(instance).has_km
    assert_alike(instance, [Route("van", ("a", "b")), Route("van", ("b", "a"))])
