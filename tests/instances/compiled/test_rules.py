"""The arrays and compiled steps of the extensions, against the checker."""

import math

import pytest

from instances.compiled.arrays import to_arrays
from instances.compiled.jit import kernel
from instances.compiled.steps import spoilage_at
from instances.compiled.traffic import arrival, departure
from instances.compiled.uncertainty import expected_shortage
from instances.judging.loads import expected_excess
from instances.judging.route_clock import arrival_through
from tests.day_oracle import random_day


@kernel
def _there_and_back(rules, origin, target, time, hours):
    arrives = arrival(rules, origin, target, time, hours)
    return arrives, departure(rules, origin, target, arrives, hours)


@kernel
def _shortage(mean, variance, capacity):
    return expected_shortage(mean, variance, capacity)


@kernel
def _loss(rules, first, end, age):
    total = 0.0
    for row in range(first, end):
        goods = rules.goods[row]
        total += spoilage_at(rules.products[goods.product], goods.value, age)[0]
    return total


def test_traffic_is_driven_as_the_checker_does_and_can_be_undone():
    for seed in range(20):
        instance = random_day(seed, ("depots", "traffic", "leg_zones"))
        if not instance.rules:
            continue
        rules = to_arrays(instance).rules
        last = len(instance.nodes) - 1
        for leg in [(0, 1), (1, 2), (2, last), (last, 1)]:
            halves = instance.zones_on(*leg) if instance.traffic else None
            for time, hours in [(4.0, 3.0), (5.0, 0.0), (5.9, 0.7), (11.0, 1.0), (math.inf, 1.0)]:
                expected = arrival_through(halves, time, hours) if halves else time + hours, time
                assert _there_and_back(rules, *leg, time, hours) == pytest.approx(expected)


@pytest.mark.parametrize(("mean", "sd"), [(3.0, 0.0), (9.0, 0.0), (3.0, 2.0), (7.0, 0.5)])
def test_the_expected_shortage_is_the_checkers(mean, sd):
    assert _shortage(mean, sd * sd, 5.0) == pytest.approx(expected_excess(mean, sd, 5))


def test_each_store_points_to_its_goods_and_its_transfer():
    for seed in range(20):
        instance = random_day(seed, ("products", "pickups", "transfers"))
        rules = to_arrays(instance).rules
        for node, store in enumerate(instance.stores, start=1):
            order = rules.orders[node]
            rows = order["first_delivery"], order["first_pickup"], order["end_pickup"]
            for k, goods in enumerate([instance.deliveries(store), instance.pickups(store)]):
                lost = sum(amount * each.loss_of(each.quality(2)) for each, amount in goods)
                assert _loss(rules, *rows[k : k + 2], 2.0) == pytest.approx(lost)
            if store.pickup_to:
                assert rules.orders[order["pickup_to"]]["pickup_from"] == node
