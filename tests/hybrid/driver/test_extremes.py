"""Numbers so large or so exact that rounding, and not the rules, could decide."""

import numpy as np
import pandas as pd
import pytest

from hybrid import solve
from instances import Depot, Instance, Product, Store, VehicleType, generate
from tests.oracle import brute_force

PROVING = pytest.mark.parametrize("method", ["hybrid", "exact"])


def stores_with(*demands):
    return tuple(Store(str(number), demand) for number, demand in enumerate(demands, start=1))


@PROVING
@pytest.mark.parametrize("other_legs", [50, np.inf])
def test_large_loads_that_just_fill_a_vehicle(method, other_legs):
    km = np.full((4, 4), float(other_legs))
    km[[0, 1, 2, 3], [1, 2, 3, 0]] = 1
    stores = stores_with(10000000.3, 10000000.9, 10000000.3)
    instance = Instance(stores, (VehicleType("v", 30000001.5, 1, cost_per_km=1),), distances=km)
    result = solve(instance, method=method)
    assert (result.status, result.cost) == ("optimal", 4)


@PROVING
def test_a_large_time_that_is_just_kept(method):
    store = Store("far", 1, latest=3e7, x=2.25e9, y=0)
    instance = Instance((store,), (VehicleType("v", 1, 75, hire_cost=5),), Depot(x=0, y=0))
    result = solve(instance, method=method)
    assert (result.status, result.cost) == ("optimal", 5)


@PROVING
@pytest.mark.parametrize("forbidding", [1e6, 1e9, 1e12])
def test_a_huge_distance_in_place_of_a_closed_leg(method, forbidding):
    km = np.random.default_rng(0).integers(1, 6, (8, 8)).astype(float)
    km[0, 3:] = km[1:5, 0] = forbidding
    instance = Instance(
        stores_with(*[1] * 7), (VehicleType("v", 4, 1, cost_per_km=1),), distances=km
    )
    result = solve(instance, method=method)
    assert (result.status, result.cost) == ("optimal", brute_force(instance))


def test_the_search_ends_when_quality_rounds_to_zero():
    instance = Instance(
        stores=(Store("east", 1, x=30, y=0), Store("west", 1, x=-30, y=0)),
        vehicle_types=(VehicleType("v", 5, 1, count=1),),
        depot=Depot(opens=1.7e9, x=0, y=0),
        product=Product(unit_value=10, decay_rate=0.02),
    )
    assert solve(instance, method="ga", iterations=500).status == "unknown"


def test_a_fleet_far_too_small_is_still_filled():
    stores = tuple(Store(str(k), 1, x=k % 15, y=k // 15) for k in range(200))
    vehicles = (VehicleType("v", 20, 1, cost_per_km=1, count=1),)
    instance = Instance(stores, vehicles, Depot(x=0, y=0))
    result = solve(instance, method="ga", allow_unserved=True, iterations=100)
    assert len(result.unserved) == 180


@pytest.mark.thorough
def test_one_long_route_in_almost_any_order_is_proved(data):
    """Real orders, several at one address, which labelling alone does not prove in minutes."""
    orders = pd.read_csv(data / "califrais" / "instance_01.csv")
    fleet = {"name": ["small", "large"], "capacity": [800, 1800], "hire_cost": [260, 390]}
    vehicles = pd.DataFrame({**fleet, "speed": 35, "cost_per_km": [0.5, 0.83]})
    result = solve(Instance.from_frames(orders, vehicles, depot="0", time_unit="s"), time_limit=120)
    assert result.status == "optimal"


@pytest.mark.parametrize("is_measured", [False, True])
@pytest.mark.parametrize("options", [{}, {"method": "ga"}, {"allow_unserved": True}])
def test_distances_and_neighbours_are_given_up_after_the_deadline(
    monkeypatch, is_measured, options
):
    monkeypatch.setattr("instances.compiled.deadline.GRACE_SECONDS", 0)
    instance = generate(50, seed=1)
    assert not is_measured or instance.km.any()
    result = solve(instance, time_limit=0, **options)
    assert ("km" in vars(instance)) == is_measured
    assert result.status == "unknown" or len(result.unserved) == 50
