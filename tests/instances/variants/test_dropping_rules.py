import math
from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Instance, Product, Store, VehicleType
from instances.judging.pricing import price_route
from instances.variants.dropping_rules import has_only_bans, without_bans, without_redundant_rules
from instances.variants.route_maxima import RouteMaxima
from tests.day_oracle import ALL_RULES, RULES, all_days, random_day

BANS = ("max_hours", "max_km", "max_stops", "limits", "allowed_types")


def day(store=None, home=None, **van):
    """Five stores of 2 units, each 10 km from every other place. A van holds three orders."""
    stores = [Store(f"s{k}", 2, ready=7, service=0.5, **store or {}) for k in range(5)]
    fleet = [VehicleType("van", 7, 20, **van)]
    product, km = Product(unit_value=5, decay_rate=0.01), 10 * (1 - np.eye(6))
    return Instance(stores, fleet, home or Depot("dc", 6, 18), product, 3, distances=km)


def with_fleet(instance, rules_of):
    fleet = [replace(vehicle, **rules_of(vehicle)) for vehicle in instance.vehicle_types]
    return replace(instance, vehicle_types=fleet)


def valid_days(instance):
    fleet = (vehicle for vehicle in instance.vehicle_types if vehicle.count != 0)
    return {route: cost for vehicle in fleet for cost, route in all_days(instance, vehicle)}


@pytest.mark.parametrize(
    ("redundant", "needed"),
    [
        (day(max_stops=3), day(max_stops=2)),
        (day(max_km=40), day(max_km=39.99)),
        (day(max_hours=12.001), day(max_hours=11.99)),
        (day(shift_end=18), day(shift_end=17.99)),
        (day(shift_start=6), day(shift_start=6.01)),
        (day({"latest": 9}, shift_end=10), day({"latest": 9}, shift_end=9.99)),
        (day(None, Depot("dc", 6, 7.2), max_stops=2), day(None, Depot("dc", 6, 7.5), max_stops=2)),
        (day(None, Depot("dc", 6, 7), max_km=20.1), day(None, Depot("dc", 6, 7), max_km=19.9)),
        (day({"sizes": {"m3": 1}}, limits={"m3": 4}), day({"sizes": {"m3": 1}}, limits={"m3": 2})),
        (day({"closed": [(5, 7)]}), day({"closed": [(5, 7.01)]})),
        (day({"latest": 9, "closed": [(9, 11)]}), day({"latest": 9, "closed": [(8.99, 11)]})),
        (day({"released": 6}), day({"released": 5})),
        (day({"late_penalty": 3}), day({"late_penalty": 0})),
        (day(depot="dc", end="dc"), day(end="anywhere")),
        (day(reload_time=1, break_by=4), day(reload_time=1, max_trips=2)),
        (day({"allowed_types": ["van"]}), day(decay_factor=0.5)),
    ],
)
def test_a_rule_goes_only_if_it_cannot_act(redundant, needed):
    assert redundant.rules
    assert without_redundant_rules(redundant).rules == ()
    assert without_redundant_rules(needed) is needed


def test_the_rules_of_a_type_without_vehicles_cannot_act():
    plain = day()
    spare = VehicleType("spare", 9, 30, count=0, max_stops=1, duty_cost=5)
    stores = [replace(store, allowed_types=["van"]) for store in plain.stores]
    ruled = replace(plain, stores=stores, vehicle_types=[*plain.vehicle_types, spare])
    assert without_redundant_rules(ruled).rules == ()
    hired = with_fleet(ruled, lambda _: {"count": 1})
    assert without_redundant_rules(hired) is hired


def test_a_variant_shares_the_distances():
    stores = [Store("a", 1, x=1, y=0), Store("b", 1, x=0, y=1)]
    ruled = Instance(stores, [VehicleType("van", 5, 20, max_stops=9)], Depot(x=0, y=0))
    assert without_redundant_rules(ruled).km is ruled.km


@pytest.mark.parametrize("rules", [RULES, ALL_RULES], ids=["rules", "extensions"])
def test_no_valid_route_passes_the_maxima(rules):
    for instance in (random_day(seed, rules, most_stores=3) for seed in range(60)):
        most = RouteMaxima(instance)
        for vehicle in instance.vehicle_types:
            free = replace(vehicle, limits={})
            for _, route in list(all_days(instance, free))[-20:]:
                priced = price_route(instance, route)[0]
                assert priced.back <= most.end(vehicle), instance.name
                assert priced.duty <= most.duty(vehicle), instance.name
                assert len(priced.stops) <= most.stops(vehicle), instance.name
                assert priced.km <= most.km(vehicle), instance.name
                loads = [trip.sizes for trip in priced.trips]
                loads += [stop.aboard.sizes for stop in priced.stops if hasattr(stop, "aboard")]
                for name, size in (each for load in loads for each in load.items()):
                    assert size <= most.load(vehicle, name), instance.name


@pytest.mark.parametrize("rules", [RULES, ALL_RULES], ids=["rules", "extensions"])
def test_the_valid_routes_and_their_costs_stay_the_same(rules):
    changed = 0
    for instance in (random_day(seed, rules, most_stores=3) for seed in range(130, 200)):
        if (fewer := without_redundant_rules(instance)) is not instance:
            changed += 1
            ours, theirs = valid_days(fewer), valid_days(instance)
            assert ours.items() <= theirs.items(), instance.name
            # The brute force tries departures only as long as a store has a time to wait for.
            for route in theirs.keys() - ours.keys():
                priced, faults = price_route(fewer, route)
                assert (priced.costs.total, faults) == (pytest.approx(theirs[route]), [])
    assert changed > 30


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(
    ("rule", "need", "step"),
    [
        ("max_stops", lambda route: len(route.stops), 1),
        ("max_km", lambda route: route.km, 1e-6),
        ("max_hours", lambda route: route.duty, 1e-6),
        ("shift_end", lambda route: route.back, 1e-6),
    ],
)
def test_a_limit_just_below_what_some_route_needs_stays(rule, need, step):
    others = [name for name in ALL_RULES if name not in (rule, "shifts")]
    for instance in (random_day(seed, others, most_stores=3) for seed in range(40)):
        for kind, vehicle in enumerate(instance.vehicle_types):
            days = all_days(instance, vehicle)
            most = max((need(price_route(instance, route)[0]) for _, route in days), default=0)
            if most > step:
                ruled = with_fleet(instance, lambda _, limit=most - step: {rule: limit})
                kept = without_redundant_rules(ruled).vehicle_types[kind]
                assert getattr(kept, rule) not in (None, math.inf), instance.name


def test_without_bans_each_valid_route_stays_valid_at_its_cost():
    days = [random_day(seed, BANS, most_stores=3) for seed in range(30)]
    for instance in filter(has_only_bans, days):
        relaxed = without_bans(instance)
        assert relaxed.rules == ()
        assert valid_days(instance).items() <= valid_days(relaxed).items()
    assert sum(map(has_only_bans, days)) > 15
    assert not has_only_bans(day(max_km=30, duty_cost=1))
