import math
from dataclasses import replace
from itertools import combinations

import pytest

from hybrid import solve
from instances import Depot, Instance, Plan, Store, VehicleType, load, price
from tests.day_oracle import RULES, optimum, random_day
from tests.oracle import brute_force, random_instance


def served_part(result):
    left_out = {store.id for store in result.unserved}
    return result.instance.subset(result.instance.node_of.keys() - left_out)


def test_an_order_too_large_is_listed_and_the_rest_is_optimal():
    base = load("original", first=6)
    instance = replace(base, stores=(replace(base.stores[0], demand=13), *base.stores[1:]))
    assert solve(instance).status == "infeasible"
    result = solve(instance, allow_unserved=True)
    assert [store.id for store in result.unserved] == ["2"]
    assert "13" in result.unserved[0].reason
    assert abs(result.cost - brute_force(served_part(result))) < 1e-6


@pytest.mark.thorough
def test_a_short_fleet_is_filled_up():
    instance = load("original", set={"1.count": 1, "2.count": 1, "3.count": 0})
    result = solve(instance, allow_unserved=True)
    assert price(served_part(result), result.plan).feasible
    smallest_left = min(instance.stores[instance.node_of[s.id] - 1].demand for s in result.unserved)
    assert sum(route.load for route in result.routes) + smallest_left > 12 + 8


def fullest(instance):
    """How few of the needed stores a plan can leave out, and the least cost of such a plan."""
    needed = [store.id for store in instance.stores if not store.is_optional]
    for count in range(len(needed) + 1):
        parts = (instance.node_of.keys() - set(out) for out in combinations(needed, count))
        if (cost := min(optimum(instance.subset(part)) for part in parts)) < math.inf:
            return count, cost


def check_fullest(instance, **options):
    result = solve(instance, allow_unserved=True, **options)
    left_out = len(result.unserved) - len(result.pricing.skipped)
    assert (left_out, result.cost) == pytest.approx(fullest(instance)), instance.name
    assert (result.status, result.pricing.violations) == ("optimal", ()), instance.name
    assert result.lower_bound == pytest.approx(result.cost), instance.name
    return left_out > 0


@pytest.mark.thorough
def test_as_many_as_can_be_are_served_as_cheaply_as_can_be():
    assert sum(check_fullest(random_instance(seed, most_stores=6)) for seed in range(80)) >= 10


@pytest.mark.thorough
@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_the_same_holds_under_the_rules_of_a_day(method):
    rules = tuple(rule for rule in RULES if rule != "allowed_types")
    days = (random_day(seed, rules, most_stores=4) for seed in range(40))
    scarce = (
        replace(day, vehicle_types=[replace(v, count=1) for v in day.vehicle_types[:1]])
        for day in days
    )
    assert sum(check_fullest(instance, method=method) for instance in scarce) >= 10


def far_and_near(km):
    """One van, for either the one near store or the two far ones."""
    stores = [Store("near", 2, x=1, y=0), Store("a", 1, x=km, y=0), Store("b", 1, x=km, y=0)]
    return Instance(stores, [VehicleType("van", 2, 50, cost_per_km=1, count=1)], Depot(x=0, y=0))


@pytest.mark.parametrize("km", [10, 1e7])
def test_one_more_store_is_worth_any_cost(monkeypatch, km):
    monkeypatch.setattr("hybrid.driver.allow_unserved._attempt", lambda *_: Plan())
    result = solve(far_and_near(km), allow_unserved=True)
    assert ([store.id for store in result.unserved], result.cost) == (["near"], 2 * km)
    assert result.status == "optimal"


@pytest.mark.parametrize("options", [{"method": "ga"}, {"method": "ga", "ga": "paper"}])
def test_without_a_proof_the_choice_is_not_called_optimal(options):
    result = solve(far_and_near(10), allow_unserved=True, **options)
    assert (result.status, len(result.unserved)) == ("feasible", 1)
    assert "not proved that no plan serves more" in result.warnings[-1]


def test_optimal_is_not_said_unless_the_count_is_proved(monkeypatch):
    monkeypatch.setattr(
        "hybrid.driver.allow_unserved._Shortfall._fullest", lambda _, plan: (plan, False)
    )
    assert solve(far_and_near(10), allow_unserved=True).status == "feasible"
