"""The checker under format 3: a day worked out by hand, and mixtures against the brute force."""

import math
from dataclasses import replace

import pytest

from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, load, price
from instances.judging.long_driving import long_driving
from instances.judging.pricing import price_route
from instances.variants.dropping_rules import without_redundant_rules
from instances.variants.pooling import pooled
from tests.day_oracle import ALL_RULES, all_days, best_plan, optimum, random_day
from tests.instances.formats.test_format_3 import SAMPLE
from tests.oracle import COLD_CHAIN, PLAIN_COLD_CHAIN, brute_force, random_instance

REEFER = Route("reefer", ("quay", "hotel", "school"), (6,), 1)
VAN = Route("van", ("alley",), (6,))


def test_each_term_of_the_sample():
    pricing = price(load(SAMPLE), Plan((REEFER, VAN)))
    load_km = 30 * 15 + 40 * 9 + 30 * 11 + 40 * 5
    co2 = [0.6 * 140 + 0.02 * load_km + 3 * (3.5 + 1), 0.2 * 20]
    bread = sum(5 * n * (1 / (1 - 0.02 * age) - 1) for n, age in [(2, 0.75), (6, 3.75), (3, 0.2)])
    assert vars(pricing.costs) == pytest.approx(
        {
            "vehicles": 120,
            "drivers": 100 + 20 * (5 - 3),
            "transport": 0.5 * 140 + 0.01 * load_km + 8 * 1 + 0.25 * 20,
            "quality": bread + 3 * 40 * 0.1 + 2 * (0.25 * 9 + 0.5 * 6 + 0.25 * 5),
            "lateness": 0.5 * (12 + 3 + 5),
            "shortage": 0,
            "skipped": 0,
            "carbon": 0.1 * sum(co2),
        }
    )
    assert [route.co2 for route in pricing.routes] == pytest.approx(co2)
    assert pricing.feasible and pricing.co2 == pytest.approx(sum(co2))


def test_older_formats_gain_no_term():
    for instance, terms in ((random_instance(1), 5), (random_day(1), 7)):
        assert len(vars(price(instance, Plan()).costs)) == terms


@pytest.mark.parametrize(
    ("changes", "route", "fault"),
    [
        ({}, replace(REEFER, break_after=None), "drives 3.5 h without a break; the max_driving"),
        ({}, replace(REEFER, break_after=0), "drives 2.75 h after its break"),
        ({}, replace(REEFER, break_after=2), "drives 2.5 h before its break"),
        ({}, Route("van", ("hotel",)), "'hotel' needs 'chilled', which the features of type 'van'"),
        ({"max_driving": 9}, Route("reefer", ("hotel", "quay")), "'quay' is served after store"),
        ({"hotel.position": "last"}, REEFER, "before store 'school'; its position is last"),
        ({"school.latest": 9.9}, REEFER, "at 9:45; the latest is 9:54, less a margin of 0.25 h"),
        ({"closes": 11.2}, REEFER, "closes at 11:12, less a margin"),
        ({"shift_end": 11.2}, REEFER, "ends at 11:12, less a margin"),
        ({"max_hours": 5.2}, REEFER, "allows 5.2 h, less a margin"),
        ({"break_by": 2.5, "break_from": 2.4}, REEFER, "into the duty, less a margin of 0.1 h"),
        ({"fish.min_quality": 0.95}, REEFER, "fish at quality 0.9; the minimum is 0.95"),
    ],
)
def test_each_rule_is_named(changes, route, fault):
    changes = {"quay.latest": 12, **changes}
    (found,) = price_route(load(SAMPLE, set=changes), route)[1]
    assert fault in found


def test_a_profile_closes_legs_for_its_types_alone():
    faults = price_route(load(SAMPLE), replace(VAN, vehicle_type="reefer"))[1]
    assert faults[0] == "the leg from 'dc' to 'alley' is closed in profile 'lorry'"


def test_the_margin_leaves_a_store_the_moment_that_it_is_ready():
    assert not price_route(load(SAMPLE, set={"alley.ready": 8.9}), VAN)[1]


def test_a_curve_runs_straight_and_keeps_its_last_value():
    fish = Product(10, quality_curve=[(1, 1), (3, 0.5)], min_quality=0.75)
    assert [fish.quality(age) for age in (0, 1, 2, 3, 99)] == [1, 1, 0.75, 0.5, 0.5]
    assert (fish.loss_at(3), replace(fish, loss="share").loss_at(3)) == (10, 5)
    assert fish.shelf_life == pytest.approx(2)
    assert replace(fish, min_quality=0.5).shelf_life == math.inf


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(90))
def test_mixtures_cost_what_the_brute_force_says(seed):
    instance = random_day(seed, ALL_RULES, most_stores=3, cold=COLD_CHAIN)
    cost, plan = best_plan(instance)
    assert optimum(pooled(without_redundant_rules(instance))) == pytest.approx(cost)
    if plan is not None:
        untimed = Plan(tuple(Route(route.vehicle_type, route.stops) for route in plan.routes))
        for pricing in (price(instance, plan), price(instance, untimed)):
            assert pricing.feasible and pricing.cost == pytest.approx(cost)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(45))
def test_an_order_of_stores_is_valid_only_if_the_brute_force_has_it(seed):
    instance = random_day(seed, ALL_RULES, most_stores=2, cold=COLD_CHAIN)
    for vehicle in instance.vehicle_types:
        valid = {route.stops for _, route in all_days(instance, vehicle)}
        for stops in (("s1",), ("s2",), ("s1", "s2"), ("s2", "s1")):
            assert (not price_route(instance, Route(vehicle.name, stops))[1]) == (stops in valid)


def test_the_two_brute_forces_agree():
    for seed in range(25):
        instance = random_instance(seed, 4, cold=PLAIN_COLD_CHAIN)
        cost = brute_force(instance)
        assert optimum(instance) == pytest.approx(math.inf if cost is None else cost)


def test_a_break_by_the_clock_that_leaves_a_long_drive_is_warned_of():
    truck = VehicleType("truck", 9, 60, break_hours=0.75, break_by=4.5)
    stores = [Store("near", 1, x=5, y=0), Store("far", 1, x=290, y=0)]
    instance = Instance(stores, [truck], Depot(x=0, y=0))
    plan = Plan((Route("truck", ("near", "far")),))
    (warning,) = long_driving(instance, price(instance, plan))
    assert "route 1 drives 9.58 h after its break" in warning and "max_driving" in warning
    limited = replace(instance, vehicle_types=[replace(truck, max_driving=4.5)])
    pricing = price(limited, plan)
    assert not pricing.feasible and not long_driving(limited, pricing)
