import math

import pytest

from instances import generate, load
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


def test_the_rules_of_a_day():
    changes = ["departure_step=15min", "ages_from=Release", "end=anywhere", "van.depot=north"]
    changes += ["closed=12:00-13:00; 16-17", "allowed_types=van,reefer", "2.skip_cost=7"]
    day = override(generate(3, style="D"), [*changes, "north.opens=7", "closes=20"])
    assert (day.departure_step, day.product.ages_from) == (0.25, "release")
    assert [(v.depot, v.end) for v in day.vehicle_types[::2]] == [
        (None, "anywhere"),
        ("north", "anywhere"),
    ]
    assert {(s.closed, s.allowed_types) for s in day.stores} == {
        (((12, 13), (16, 17)), ("van", "reefer"))
    }
    assert day.stores[1].skip_cost == 7 != day.stores[0].skip_cost
    assert [(depot.opens, depot.closes) for depot in day.depots] == [(5, 20), (7, 20)]


def test_late_penalty_is_the_setting_unless_stores_are_named():
    setting = load("original", set={"late_penalty": 3})
    assert (setting.late_penalty, setting.format) == (3, 1)
    assert load("original", set={"stores.late_penalty": 3}).stores[0].late_penalty == 3


def test_one_limit_changes_and_the_others_stay():
    changes = {"limits.Frozen": 4, "van.limits.m3": "none", "reefer.limits": "kg: 2"}
    fleet = override(generate(3, style="D"), changes).vehicle_types
    assert [v.limits for v in fleet] == [{"kg": 2}, {"m3": 3.4, "Frozen": 4}, {"Frozen": 4}]


def test_every_rule_can_be_lifted():
    day = generate(40, style="D")
    lifted = dict.fromkeys(set(day.rules) - {"depots", "max_trips", "decay_factor"}, "none")
    assert override(day, lifted | {"max_trips": 1, "decay_factor": 1}).rules == ("depots",)


def test_a_rule_that_is_not_supported_is_no_misprint(refusal):
    assert "info is not supported" in refusal(load, "original", set={"info": 1})
