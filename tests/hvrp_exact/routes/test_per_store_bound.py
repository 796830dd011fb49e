import math

import pytest

from hvrp_exact.routes.per_store_bound import least_shares
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from tests.day_oracle import optimum, random_day
from tests.oracle import Countdown, all_routes, prohibitive_instance, random_instance, town_instance


@pytest.mark.parametrize("make", [random_instance, prohibitive_instance, town_instance])
def test_every_route_costs_at_least_its_shares(make):
    for seed in range(60):
        instance = make(seed, most_stores=5)
        stages = list(least_shares(instance, to_arrays(instance), Deadline()))
        assert len(stages) == 4
        for vehicle in instance.vehicle_types:
            for nodes, cost in all_routes(instance, vehicle) if vehicle.count != 0 else ():
                for shares in stages:
                    assert math.fsum(shares.whole[k - 1] for k in nodes) <= cost + 1e-9


def test_no_plan_of_a_rich_problem_costs_less_than_its_shares():
    for seed in range(40):
        day = random_day(seed, most_stores=3)
        for shares in least_shares(day, to_arrays(day), Deadline()):
            assert shares.running <= shares.whole.sum() + 1e-9
            assert shares.whole.sum() <= optimum(day) + 1e-9, day.name


def test_the_first_shares_take_no_time():
    instance = town_instance(0)
    (shares,) = least_shares(instance, to_arrays(instance), Countdown(0))
    assert shares.whole.sum() > 0
