"""The reasons why no plan exists, under format 3."""

import math
from dataclasses import replace

import numpy as np
import pytest

from instances import Product, Profile
from instances.judging.diagnosis import find_obstacles
from tests.day_oracle import ALL_RULES, all_days, optimum, random_day
from tests.instances.judging.test_day_diagnosis import day
from tests.oracle import COLD_CHAIN

WILTING = Product(quality_curve=[(2, 0.6)], min_quality=0.9)


@pytest.mark.thorough
def test_no_reason_is_given_where_a_plan_or_a_route_exists():
    found = infeasible = 0
    for seed in range(300):
        instance = random_day(seed, ALL_RULES, most_stores=3, cold=COLD_CHAIN)
        obstacles = find_obstacles(instance)
        fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]
        if named := {obstacle.store for obstacle in obstacles} - {None}:
            served = {stop for v in fleet for _, day in all_days(instance, v) for stop in day.stops}
            assert not named & served, seed
        assert not obstacles or optimum(instance) == math.inf, seed
        found, infeasible = found + bool(obstacles), infeasible + (optimum(instance) == math.inf)
    assert found > 0.6 * infeasible > 30


def on_profile(km, **store):
    legs = np.where(np.eye(3), 0, km)
    return day({"profile": "lorry"}, store, profiles=[Profile("lorry", legs)])


def by_a_detour(position):
    """The second store is in time only by way of the first."""
    instance = day(stores=2, distances=[[0, 9, 9, 99], [9, 0, 9, 99], [9, 9, 0, 9], [9, 9, 9, 0]])
    first, second = instance.stores
    return replace(instance, stores=[first, replace(second, latest=7, position=position)])


def with_one_chilled_van():
    instance = day({"features": ["chilled"], "count": 1}, {"needs": ["Chilled"]}, stores=3)
    van, truck = instance.vehicle_types
    return replace(instance, vehicle_types=[van, replace(truck, count=None)])


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (day(store={"needs": ["tail lift"]}), "needs 'tail lift', which the features of type"),
        (day(product=Product(needs=["chilled"])), "needs 'chilled'"),
        (with_one_chilled_van(), "for the stores that need 'Chilled', the total demand is 6"),
        (day(store={"latest": 7.2}, margin=0.5), "latest time is 7:12, less a margin of 0.5 h"),
        (day(margin=15), "back at 8:00 at best; the depot closes at 20:00, less a margin of 15 h"),
        (day({"shift_end": 8.2}, margin=0.5), "ends at 8:12, less a margin"),
        (day({"max_hours": 2.2}, margin=3), "whose max_hours is 2.2, less a margin of 3 h"),
        (day({"max_driving": 1.5}), "takes 2 h of driving at best with type 'van', whose max_dri"),
        (day({"max_driving": 0.9, "break_hours": 1}), "is 0.9 before its break and again after"),
        (day({"count": 1}, {"position": "last"}, stores=2), "position of 2 stores is last"),
        (by_a_detour("first"), "is reached at 7:39 at best, as its position is first"),
        (on_profile(math.inf), "every way there is closed (see profile 'lorry')"),
        (on_profile(120, latest=7.5), "is reached at 8:00 at best"),
        (day(product=WILTING), "gets quality 0.8 at best"),
    ],
)
def test_the_reason_names_the_rule(instance, reason):
    (obstacle,) = find_obstacles(instance)
    assert reason in obstacle.reason


@pytest.mark.parametrize(
    "instance",
    [
        on_profile(30, latest=6.5),
        by_a_detour("last"),
        day({"max_driving": 1, "break_hours": 1}),
        day(store={"ready": 7, "latest": 7.2}, margin=0.5),
    ],
)
def test_what_only_just_works_gets_none(instance):
    assert not find_obstacles(instance) and optimum(instance) < math.inf
