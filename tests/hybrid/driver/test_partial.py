from dataclasses import replace

from hybrid import solve
from hybrid.driver.partial import fullest_plan, stores_of
from instances import Plan, load, price
from instances.compiled.deadline import Deadline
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


def test_a_short_fleet_is_filled_up():
    instance = load("original", set={"1.count": 1, "2.count": 1, "3.count": 0})
    result = solve(instance, allow_unserved=True)
    assert price(served_part(result), result.plan).feasible
    smallest_left = min(instance.stores[instance.node_of[s.id] - 1].demand for s in result.unserved)
    assert sum(route.load for route in result.routes) + smallest_left > 12 + 8


def test_fitting_a_store_in_nearby_keeps_the_counts_of_the_whole_plan(monkeypatch):
    monkeypatch.setattr("hybrid.driver.partial.RETRY_STORES", 6)
    instance = load("original", set={"1.count": 1, "2.count": 1, "3.count": 1})
    plan = fullest_plan(instance, Plan(), 0, Deadline())
    assert len(plan.routes) == 3
    assert price(instance.subset(stores_of(plan)), plan).feasible


def test_nobody_is_left_out_who_could_be_served_as_well():
    partial = 0
    for seed in range(80):
        instance = random_instance(seed, most_stores=6)
        result = solve(instance, allow_unserved=True)
        served = served_part(result)
        assert price(served, result.plan).feasible, seed
        assert bool(result.unserved) == (brute_force(instance) is None), seed
        for store in result.unserved:
            assert brute_force(instance.subset({*served.node_of, store.id})) is None, seed
        partial += bool(result.unserved)
    assert partial >= 10
