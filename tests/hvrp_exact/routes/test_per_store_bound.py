import math

import pytest

from hvrp_exact.routes.per_store_bound import least_shares
from instances import Depot, Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.variants.reducing import reduced
from tests.day_oracle import optimum, random_day
from tests.oracle import (
    COLD_CHAIN,
    Countdown,
    all_routes,
    prohibitive_instance,
    random_instance,
    town_instance,
)
from tests.proving import laden_instance


@pytest.mark.parametrize(
    "make", [random_instance, prohibitive_instance, town_instance, laden_instance]
)
def test_every_route_costs_at_least_its_shares(make):
    for seed in range(60):
        instance = make(seed, most_stores=5)
        stages = list(least_shares(reduced(instance), to_arrays(reduced(instance)), Deadline()))
        assert len(stages) == 4
        for vehicle in instance.vehicle_types:
            for nodes, cost in all_routes(instance, vehicle) if vehicle.count != 0 else ():
                for shares in stages:
                    assert math.fsum(shares.whole[k - 1] for k in nodes) <= cost + 1e-9


@pytest.mark.parametrize("cold", [(), COLD_CHAIN, ("profiles", "fuel")])
def test_no_plan_of_a_rich_problem_costs_less_than_its_shares(cold):
    for seed in range(40):
        day = random_day(seed, most_stores=3, cold=cold)
        least = optimum(day)
        for shares in least_shares(reduced(day), to_arrays(reduced(day)), Deadline()):
            assert shares.running <= shares.whole.sum() + 1e-9
            assert shares.whole.sum() <= least + 1e-9, day.name


def test_a_share_has_the_service_and_the_fuel_for_its_demand():
    van = VehicleType("van", 4, 50, cost_per_km=1, cost_per_load_km=0.5, cost_per_service_hour=6)
    instance = Instance((Store("s", 4, x=10, y=0, service=0.5),), (van,), Depot(x=0, y=0))
    *_, shares = least_shares(instance, to_arrays(instance), Deadline())
    assert shares.whole == pytest.approx([20 + 20 + 3])


def test_the_first_shares_take_no_time():
    instance = town_instance(0)
    (shares,) = least_shares(instance, to_arrays(instance), Countdown(0))
    assert shares.whole.sum() > 0
