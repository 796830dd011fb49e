"""A solve sees `margin`, `needs`, `position` and carbon only as other fields."""

from dataclasses import replace

import pytest

from hvrp_ga import memetic
from hybrid import solve
from instances import Depot, Instance, Plan, Route, Store, VehicleType
from tests.oracle import brute_force

STORES = [Store(name, 1, x=10 * k, y=k * k, latest=2.2) for k, name in enumerate("abc", start=1)]
VAN = VehicleType("van", 3, 20, cost_per_km=1, co2_per_km=0.5)
LINE = Instance(STORES, [VAN], Depot(x=0, y=0), carbon_price=2)
LINE = replace(LINE, distances=LINE.km)


def changed(instance, name, **values):
    stores = [replace(store, **values) if store.id == name else store for store in instance.stores]
    return replace(instance, stores=stores)


def test_the_plan_is_priced_as_the_user_stated_the_problem():
    instance = replace(changed(LINE, "b", position="first"), margin=0.3)
    result = solve(instance, threads=1, start=Plan((Route("van", ("a", "b", "c")),)))
    assert (result.status, result.instance) == ("optimal", instance)
    assert result.cost == pytest.approx(brute_force(instance))
    assert result.cost == pytest.approx(2 * result.pricing.costs.carbon)
    assert memetic(instance, iterations=200).cost == pytest.approx(result.cost)


def test_a_store_that_is_left_out_is_told_the_word_that_it_needs():
    result = solve(changed(LINE, "b", needs=["ramp"]), threads=1, allow_unserved=True)
    (left_out,) = result.unserved
    assert "store 'b' needs 'ramp'" in left_out.reason


def test_a_proof_that_takes_a_search_names_the_margin():
    apart = changed(replace(LINE, vehicle_types=[replace(VAN, count=1)]), "a", service=0.5)
    apart = changed(apart, "a", latest=0.9)
    assert solve(apart, threads=1).status == "optimal"
    result = solve(replace(apart, margin=0.3), threads=1)
    assert result.status == "infeasible" and "a margin of 0.3 h" in result.reasons[-1]


def test_a_long_drive_after_the_break_is_warned_of():
    resting = replace(VAN, speed=5, break_hours=0.75, break_by=2.5)
    stores = [replace(store, latest=99) for store in STORES]
    result = solve(replace(LINE, stores=stores, vehicle_types=[resting]), threads=1)
    assert any("max_driving" in warning for warning in result.warnings)
