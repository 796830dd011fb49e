"""Whatever variant was solved, the result is true of the user's own instance."""

import random
from dataclasses import replace

import pytest

from hvrp_exact.routes import prover
from hvrp_exact.routes.branching.open_nodes import OpenNodes
from hybrid import solve
from hybrid.driver.final_pricing import priced_against
from instances import Depot, Instance, Plan, Route, Store, VehicleType, load, price
from tests.day_oracle import ALL_RULES, optimum, random_day
from tests.marks import thorough

DEPOT = Depot("d", x=0, y=0)


def transfer(count=None, **receiver):
    """An optional store whose pickup is for one that must be served."""
    stores = [
        Store("a", 1, x=1, y=0, pickup=1, pickup_to="b", skip_cost=500),
        Store("b", **{"demand": 1, "x": 50, "y": 0} | receiver),
        Store("c", 5, x=2, y=0),
    ]
    van = VehicleType("v", 10, 10, cost_per_km=1, hire_cost=100, count=count)
    return Instance(stores, [van], DEPOT)


@pytest.mark.parametrize("instance", [transfer(latest=1), transfer(count=1, demand=8)])
def test_a_store_that_goes_with_an_unserved_partner_pays_its_skip_cost(instance):
    seen = []
    result = solve(instance, allow_unserved=True, threads=1, on_progress=seen.append)
    assert result.cost == price(instance, result.plan).cost
    if instance.stores[1].latest == 1:
        assert (result.cost, sorted(left.id for left in result.unserved)) == (604, ["a", "b"])
    else:  # one of b and c must stay behind, and with b the van saves a's skip cost
        assert (result.cost, [left.id for left in result.unserved]) == (200, ["c"])
    assert (result.status, result.lower_bound) == ("optimal", pytest.approx(result.cost))
    assert seen[-1].cost == result.history[-1].cost == result.cost


@pytest.mark.parametrize("seed", [*range(12), *map(thorough, range(12, 80))])
@pytest.mark.ci_every(3)
def test_cost_bound_and_status_hold_under_any_options(seed):
    rng, instance = random.Random(seed), random_day(seed, ALL_RULES, most_stores=3)
    if rng.random() < 0.4:  # a twin type, which is pooled
        twin = replace(instance.vehicle_types[0], name="twin")
        instance = replace(instance, vehicle_types=(*instance.vehicle_types, twin))
    options = {"allow_unserved": rng.random() < 0.6, "threads": 1, "iterations": 300}
    first = solve(instance, method="ga", **options)
    if first.routes and rng.random() < 0.6:
        options |= {"start": first, "lock": rng.choice([[], [first.routes[0].number]])}
        options["move_cost"] = rng.choice([0, 5])
    result = solve(instance, method=rng.choice(["hybrid", "exact"]), **options)
    assert result.instance is instance
    if result.plan is None:
        return
    checked, left_out = price(instance, result.plan), [left.id for left in result.unserved]
    served = [stop.id for route in checked.routes for stop in route.stops]
    assert (result.cost, result.pricing.costs) == (checked.cost, checked.costs)
    assert sorted(served + left_out) == sorted(instance.node_of)
    assert all(fault.endswith("is not visited") for fault in checked.violations)
    assert (result.lower_bound or 0) <= result.cost
    assert result.status != "optimal" or result.gap <= 1e-6
    if checked.feasible:
        assert (result.lower_bound or 0) <= optimum(instance) * (1 + 1e-6) + 1e-9


def test_a_variants_claims_that_do_not_hold_are_withdrawn():
    instance = transfer()
    result = solve(instance, threads=1)
    dearer, cheaper = (
        replace(instance, vehicle_types=[replace(instance.vehicle_types[0], hire_cost=cost)])
        for cost in (200, 0)
    )
    assert priced_against(dearer, result).status == "feasible"
    with pytest.warns(RuntimeWarning, match="please report it"):
        undercut = priced_against(cheaper, result)
    assert (undercut.status, undercut.lower_bound, len(undercut.warnings)) == ("feasible", None, 1)
    broken = priced_against(transfer(latest=1), result)
    assert (broken.status, broken.plan) == ("unknown", None)


@pytest.mark.parametrize("source", ["shares", "root"])
def test_a_false_bound_above_the_incumbent_does_not_prove_it_optimal(source, monkeypatch):
    least_shares, lift = prover.least_shares, OpenNodes.lift
    if source == "root":
        monkeypatch.setattr(OpenNodes, "lift", lambda self, node, _: lift(self, node, 1e6))
    else:
        monkeypatch.setattr(
            prover,
            "least_shares",
            lambda *args: (each._replace(whole=each.whole + 1e6) for each in least_shares(*args)),
        )
    with pytest.warns(RuntimeWarning, match="please report it"):
        result = solve(load("original", first=5), method="exact", threads=1)
    assert result.status == "feasible"
    assert "please report it" in result.warnings[0]


def late_opening(**settings):
    stores = [Store("a", 1, ready=9, x=10, y=0)]
    return Instance(stores, [VehicleType("v", 1, 10, duty_cost=1, max_hours=4)], DEPOT, **settings)


def test_a_reason_names_the_departure_step_only_where_leaving_later_could_help():
    assert "departure_step" in solve(late_opening(), threads=1).reasons[0]
    (left,) = solve(late_opening(), threads=1, allow_unserved=True).unserved
    assert "departure_step" in left.reason
    assert solve(late_opening(departure_step=1), threads=1).cost == 2
    assert "departure_step" not in solve(transfer(count=1, demand=8), threads=1).reasons[0]


def test_a_start_is_timed_in_a_hurry_once_the_time_limit_has_passed(monkeypatch):
    instance, start = late_opening(departure_step=1), Plan((Route("v", ("a",)),))
    instance = replace(instance, vehicle_types=[replace(instance.vehicle_types[0], max_hours=20)])
    monkeypatch.setattr("hybrid.driver.stopping.GRACE_SECONDS", 0)
    monkeypatch.setattr("hybrid.driver.time_sharing._run_method", lambda *_: None)
    assert solve(instance, start=start, time_limit=0).cost == 10
    assert solve(instance, start=start).cost == 2


def test_a_bound_that_needed_no_lp_does_not_blame_the_time():
    stores = [Store("a", 0, due=0, late_penalty=100, x=5, y=0)]
    result = solve(Instance(stores, [VehicleType("v", 1, 1)], DEPOT), threads=1)
    (detail,) = (step.detail for step in result.steps if step.name == "bound")
    assert (result.status, detail.split("; ")[1]) == (
        "optimal",
        "no LP over routes had to be solved",
    )
