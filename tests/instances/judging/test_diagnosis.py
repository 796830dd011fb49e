import math
import random
from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Instance, Product, Store, VehicleType, generate, load
from instances.judging.diagnosis import find_obstacles, servable_part
from instances.variants.settings import override
from tests.oracle import all_routes, brute_force, random_instance

VAN = VehicleType("van", capacity=10, speed=10)
# The direct legs to and from b take 9 h, and those by way of a take 2 h.
DETOUR = np.array([[0, 10, 90], [10, 0, 10], [90, 10, 0]], dtype=float)


def two_stores(a=None, b=None, **changes):
    stores = [replace(Store("a", 1), **a or {}), replace(Store("b", 1), **b or {})]
    return replace(Instance(stores, [VAN], distances=DETOUR), **changes)


def tightened(seed):
    """Most random instances have a plan; these are near the edge."""
    instance, rng = random_instance(seed, most_stores=5), random.Random(seed)
    closes = instance.depot.opens + rng.choice([2, 3, 4, math.inf])
    stores = [replace(s, demand=s.demand * rng.choice([1, 1, 2])) for s in instance.stores]
    return replace(instance, stores=stores, depot=replace(instance.depot, closes=closes))


@pytest.mark.thorough
def test_no_proof_is_false_and_most_impossible_cases_get_one():
    impossible = proved = 0
    for seed in range(400):
        for instance in (random_instance(seed, most_stores=5), tightened(seed)):
            obstacles, optimum = find_obstacles(instance), brute_force(instance)
            assert optimum is None or not obstacles, seed
            impossible, proved = impossible + (optimum is None), proved + bool(obstacles)
    assert proved > 0.7 * impossible > 100


def test_no_store_on_a_valid_route_is_dropped():
    for instance in map(tightened, range(300)):
        part, obstacles = servable_part(instance)
        fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]
        served = {
            k for vehicle in fleet for nodes, _ in all_routes(instance, vehicle) for k in nodes
        }
        assert {instance.nodes[k].id for k in served} <= part.node_of.keys()
        assert len(part.stores) + len(obstacles) == len(instance.stores)
        assert all(len(each.reason) > len(f"store '{each.store}' ") for each in obstacles)
        assert servable_part(part) == (part, [])


def test_a_detour_counts_there_and_back():
    assert not find_obstacles(two_stores(b={"latest": 2}))
    assert not find_obstacles(two_stores(depot=Depot(closes=4)))


def test_the_tolerance_is_kept():
    assert not find_obstacles(two_stores(b={"latest": 2 - 9e-10, "demand": 10 + 9e-10}))
    assert find_obstacles(two_stores(b={"latest": 2 - 2e-9}))


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (two_stores(b={"demand": 12}), "orders 12, but the largest capacity is 10"),
        (two_stores(b={"latest": 1.5}), "reached at 2 h at best; its latest time is 1.5 h"),
        (two_stores({"ready": 3, "service": 1}, {"latest": 4}), "reached at 5 h at best"),
        (
            two_stores(b={"latest": 1.5}, clock_times=True),
            "at 2:00 at best; its latest time is 1:30",
        ),
        (
            two_stores(product=Product(decay_rate=0.065, min_quality=0.9)),
            "quality 0.87 at best; the minimum is 0.9",
        ),
        (two_stores(depot=Depot(closes=3)), "back at 4 h at best; the depot closes at 3 h"),
        (two_stores({"latest": 1}, depot=Depot(closes=5)), "no way back"),
        (two_stores(distances=DETOUR + np.array([0, 0, math.inf])), "cannot be reached"),
    ],
)
def test_the_reason_has_the_users_id_and_numbers(instance, words):
    (obstacle,) = find_obstacles(instance)
    assert obstacle.store == "b"
    assert words in obstacle.reason


def test_dropping_a_store_closes_the_detour_through_it():
    instance = two_stores({"service": 5}, {"latest": 8}, distances=DETOUR, depot=Depot(closes=6))
    part, obstacles = servable_part(instance)
    assert not part.stores
    assert {obstacle.store for obstacle in obstacles} == {"a", "b"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"count": 1}, "total demand is 27.2, but the total capacity is 24; add at least 3.2"),
        ({"count": 0}, "every type has count 0"),
        ({"demand": 5, "1.count": 1, "2.count": 1}, "orders above 4 is 75"),
        ({"demand": 7, "1.count": 14, "2.count": 0, "3.count": 0}, "cannot share a vehicle"),
    ],
)
def test_a_fleet_that_is_too_small(changes, words):
    (obstacle,) = find_obstacles(load("original", set=changes))
    assert obstacle.store is None
    assert words in obstacle.reason


def test_no_stores_need_no_vehicle():
    assert not find_obstacles(load("original", first=0, set={"count": 0}))


@pytest.mark.parametrize("change", [{"closes": 9.5}, {"min_quality": 0.93}, {"speed": 12}])
def test_coordinates_need_no_search_to_give_the_reasons_of_their_matrix(change):
    instance = override(generate(60, style="W"), change)
    obstacles = find_obstacles(instance)
    assert obstacles and obstacles == find_obstacles(replace(instance, distances=instance.km))
