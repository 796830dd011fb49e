import math

import pytest

from instances import load
from instances.variants.settings import override


def test_each_kind_of_key():
    changes = ["min_quality=90%", "driver_cost=1", "opens=0:30", "service=6 min", "2.count=3"]
    instance = override(load("original"), [*changes, "cost_per_km=0,5"])
    assert (instance.product.min_quality, instance.driver_cost) == (0.9, 1)
    assert instance.depot.opens == 0.5
    assert {store.service for store in instance.stores} == {0.1}
    assert [vehicle.count for vehicle in instance.vehicle_types] == [None, 3, None]
    assert {vehicle.cost_per_km for vehicle in instance.vehicle_types} == {0.5}


@pytest.mark.parametrize("nothing", [None, "none", math.inf])
def test_a_limit_can_be_lifted(nothing):
    instance = override(load("original", set={"count": 2}), {"latest": nothing, "count": nothing})
    assert (instance.stores[0].latest, instance.vehicle_types[0].count) == (math.inf, None)


def test_an_earlier_latest_takes_due_with_it():
    store = load("original", set={"latest": 3}).stores[0]
    assert (store.due, store.latest) == (3, 3)


def test_all_bad_changes_are_listed(refusal):
    changes = {"min_qualty": 1, "beta": 2, "van.count": 1, "2.colour": 1, "demand": "1,200"}
    message = refusal(override, load("original"), changes)
    for words in ("5 faults", "'min_quality'?", "0 or less", "no vehicle type 'van'", "may mean"):
        assert words in message
    assert "after --set, stores[0]" in refusal(override, load("original"), ["ready=9"])
    assert "KEY=VALUE" in refusal(override, load("original"), ["beta"])
