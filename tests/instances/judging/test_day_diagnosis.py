"""The reasons why no plan exists, under format 2."""

import math
from dataclasses import replace

import pytest

from instances import Depot, Instance, Product, Store, VehicleType
from instances.judging.diagnosis import find_obstacles, servable_part
from tests.day_oracle import all_days, optimum, random_day


@pytest.mark.thorough
def test_no_reason_is_given_where_a_plan_or_a_route_exists():
    found = infeasible = 0
    for seed in range(700):
        instance = random_day(seed, most_stores=3)
        obstacles = find_obstacles(instance)
        fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]
        if named := {obstacle.store for obstacle in obstacles} - {None}:
            served = {stop for v in fleet for _, day in all_days(instance, v) for stop in day.stops}
            assert not named & served, seed
        assert not obstacles or optimum(instance) == math.inf, seed
        found, infeasible = found + bool(obstacles), infeasible + (optimum(instance) == math.inf)
    assert found > 0.6 * infeasible > 30


def day(van=(), store=(), stores=1, **settings):
    """Stores an hour from a depot that opens at 6:00."""
    return Instance(
        [Store(f"s{k}", 2, x=60, y=0, **dict(store)) for k in range(stores)],
        [VehicleType("van", 4, 60, **dict(van)), VehicleType("truck", 9, 60, count=0)],
        depots=(Depot("dc", 6, 20, x=0, y=0), Depot("far", 0, 8, x=240, y=0)),
        clock_times=True,
        **settings,
    )


FRAIL = Product(decay_rate=0.1, min_quality=0.95)


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (day(store={"allowed_types": ["truck"]}), "none that may serve it is available"),
        (day({"limits": {"m3": 1}}, {"sizes": {"m3": 2}}), "it takes 2 of m3, and the limit"),
        (day({"max_km": 100}), "takes 120 km at best with type 'van', whose max_km is 100"),
        (day({"max_hours": 1.5}), "takes 2 h at best with type 'van', whose max_hours is 1.5"),
        (day({"shift_end": 7.5}), "end at 8:00 at best; the shift of 'van' ends at 7:30"),
        (day({"shift_start": 9}, {"latest": 9.5}), "is reached at 10:00 at best"),
        (day({"end": "far"}), "back at 10:00 at best; the depot closes at 8:00"),
        (day(store={"released": 9, "latest": 9.5}), "10:00 at best after its order's release"),
        (day(store={"closed": [[6, 12]], "latest": 11}), "is reached and open at 12:00 at best"),
        (day({"decay_factor": 0.6}, product=FRAIL), "gets quality 0.94 at best"),
        (day(product=replace(FRAIL, ages_from="departure")), "gets quality 0.9 at best"),
        (day({"count": 1, "max_trips": 2}, stores=5), "capacity is 8 over all trips"),
        (day({"count": 1, "max_stops": 1}, stores=2), "max_stops allows 1 in all"),
        (
            day({"count": 1, "limits": {"m3": 3}}, {"sizes": {"m3": 2}}, stores=2),
            "the orders take 4 of m3, but all trips together hold 3",
        ),
    ],
)
def test_each_rule_has_its_reason(instance, reason):
    (obstacle,) = find_obstacles(instance)
    assert reason in obstacle.reason


def test_stores_that_allow_few_types_are_counted_by_themselves():
    instance = day({"count": 1}, {"allowed_types": ["van"]}, stores=3)
    fleet = instance.vehicle_types[0], VehicleType("truck", 9, 60)
    (obstacle,) = find_obstacles(replace(instance, vehicle_types=fleet))
    assert obstacle.reason.startswith("for the stores that allow only 'van', the total demand is 6")


@pytest.mark.parametrize(
    "instance",
    [
        day({"count": 1, "max_trips": 2}, stores=4),
        day({"count": 0}, {"skip_cost": 5}),
        day({"count": 1}, {"skip_cost": 5, "latest": 6}, stores=9),
        day({"end": "anywhere", "max_km": 60, "shift_end": 7}),
        day({"decay_factor": 0.5}, product=FRAIL),
    ],
)
def test_a_rule_that_makes_room_is_no_reason(instance):
    assert find_obstacles(instance) == []
    assert servable_part(instance) == (instance, [])
