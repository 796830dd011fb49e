import math
from dataclasses import replace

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


def test_one_product_changes_or_all_do():
    changes = ["min_quality=70%", "salad.min_quality=0.5", "milk.shelf_life=2 days"]
    milk, salad, tins = override(generate(3, style="F"), changes).products
    assert (milk.min_quality, salad.min_quality, tins.min_quality) == (0.7, 0.5, 0.7)
    assert (milk.shelf_life, salad.decay_rate) == (pytest.approx(48), 0.02)


def test_amounts_of_products():
    changes = ["demand=milk: 3; tins: 1", "1.demand.salad=2", "2.demand.tins=none", "pickup=none"]
    changes += ["1.pickup.milk=4", "2.pickup=5", "2.pickup_to=3", "3.info.phone=030 12"]
    first, second, third = override(generate(3, style="F"), changes).stores
    assert (first.demand, first.pickup) == ({"milk": 3, "tins": 1, "salad": 2}, {"milk": 4})
    assert (second.demand, second.pickup, second.pickup_to) == ({"milk": 3}, 5, "3")
    assert (third.pickup, third.info) == (None, {"phone": "030 12"})


def test_traffic_changes_or_is_lifted():
    day = generate(30, style="X")
    changes = ["city.speeds=7:00 50%; 9:30 AM 1", "country.speeds=none", "north.zone=city"]
    changed = override(day, changes)
    assert [zone.speeds for zone in changed.traffic] == [(), ((7, 0.5), (9.5, 1))]
    assert changed.depots[1].zone == "city"
    assert set(day.rules) - set(override(changed, ["traffic=none"]).rules) == {"traffic", "zone"}


def test_a_type_may_be_called_like_a_field():
    case = generate(3, style="W")
    case = replace(case, vehicle_types=[replace(case.vehicle_types[0], name="pickup")])
    (truck,) = override(case, ["pickup.count=7", "pickup.limits.m3=2"]).vehicle_types
    assert (truck.count, truck.limits) == (7, {"m3": 2})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["1.demand.mlik=3"], "did you mean 'milk'?"),
        (["mlik.decay_rate=0.1"], "did you mean 'milk'?"),
        (["1.demand=3"], "beside products it must name them"),
        (["pickup=3", "1.pickup.milk=1"], "the plain number 3 as its pickup"),
        (["milk.shelf_life=9", "milk.decay_rate=0.1"], "keep one of them"),
        (["salad.shelf_life=9", "min_quality=0"], "never reaches 0"),
        (["city.speeds=9 1; 7 0.5"], "after the one before"),
        (["traffic=light"], "it must be none"),
    ],
)
def test_what_the_extensions_cannot_be_set_to(changes, words, refusal):
    assert words in refusal(override, generate(3, style="F"), changes)
