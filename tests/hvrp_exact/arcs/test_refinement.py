from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.arcs import arc_network, refinement, solve_arcs
from hvrp_exact.outcome import Outcome
from hvrp_exact.solvers import MipOutcome, Solver
from instances import (
    Depot,
    Instance,
    Plan,
    Product,
    Route,
    Store,
    VehicleType,
    generate,
    load,
    price,
)
from instances.cases import published
from instances.compiled.deadline import Deadline
from instances.problem.plan import arcs_of, to_tours
from tests.oracle import brute_force, random_instance

OPTIMUM = Plan(
    (
        Route("1", ("5", "4", "16", "11", "10", "8")),
        Route("2", ("2", "3", "9", "14", "12")),
        Route("2", ("6", "15", "7", "13")),
    )
)


def solved(instance, **options):
    return solve_arcs(instance, Solver(), Deadline(), **options)


def assert_matches_brute_force(instance, **options):
    outcome, optimum = solved(instance, **options), brute_force(instance)
    if optimum is None:
        assert outcome == Outcome(None, None, infeasible=True)
        return outcome
    pricing = price(instance, outcome.plan)
    assert pricing.feasible and not outcome.infeasible
    assert pricing.cost == pytest.approx(optimum, rel=5e-7)
    assert optimum * (1 - 5e-7) <= outcome.bound <= optimum * (1 + 1e-9)
    return outcome


def on_a_line(stores, capacity=10, **settings):
    """Every leg takes one hour, and a vehicle costs far more than its legs."""
    van = VehicleType("van", capacity, speed=1, hire_cost=100, cost_per_km=1)
    return Instance(stores, (van,), distances=1 - np.eye(len(stores) + 1), **settings)


@pytest.mark.quick_every(7)
@pytest.mark.parametrize(("strengthen", "most_stores"), [(True, 5), (False, 4)])
@pytest.mark.parametrize("seed", range(200))
@pytest.mark.ci_every(3)
def test_agrees_with_brute_force(seed, strengthen, most_stores):
    assert_matches_brute_force(random_instance(seed, most_stores), strengthen=strengthen)


@pytest.mark.quick_every(6)
@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_brute_force_on_seven_or_eight_stores(seed):
    assert_matches_brute_force(random_instance(seed, fewest_stores=7))


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_money_does_not_matter(seed, factor):
    instance = random_instance(seed, most_stores=4)
    costs = ("hire_cost", "cost_per_hour", "cost_per_km")
    rescaled = replace(
        instance,
        vehicle_types=[
            replace(vehicle, **{name: factor * getattr(vehicle, name) for name in costs})
            for vehicle in instance.vehicle_types
        ],
        product=replace(instance.product, unit_value=factor * instance.product.unit_value),
        late_penalty=factor * instance.late_penalty,
        driver_cost=factor * instance.driver_cost,
    )
    assert_matches_brute_force(rescaled)


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize("rate", [1e-6, 0.3, 0.333])
def test_goods_that_barely_decay_or_all_but_spoil(order, rate):
    product = Product(unit_value=3, decay_rate=rate, decay_order=order, beta=-2)
    instance = on_a_line([Store(name, 1) for name in "abc"], product=product)
    one_van = replace(instance.vehicle_types[0], count=1)
    assert_matches_brute_force(replace(instance, vehicle_types=[one_van]))


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("excess", [0, 5e-10, 2e-8, 3e-7, 2e-6])
@pytest.mark.parametrize("limit", ["load", "latest", "quality", "closes"])
def test_a_limit_is_kept_more_strictly_than_the_solver_keeps_it(limit, excess):
    stores = [Store(name, 1) for name in "abc"]
    instance = {
        "load": on_a_line([*stores[:2], Store("c", 1 + excess)], capacity=3),
        "latest": on_a_line([replace(store, latest=3 - excess) for store in stores]),
        "quality": on_a_line(stores, product=Product(decay_rate=0.1, min_quality=0.7 + excess)),
        "closes": on_a_line(stores, depot=Depot(closes=4 - excess)),
    }[limit]
    outcome = assert_matches_brute_force(instance)
    assert len(outcome.plan.routes) == (1 if excess < 1e-9 else 2)


def test_stores_at_one_place_without_demand_do_not_form_a_cycle():
    km = np.zeros((4, 4))
    km[0, 1:] = km[1:, 0] = 5
    instance = replace(on_a_line([Store(name, 0) for name in "abc"]), distances=km)
    assert assert_matches_brute_force(instance, strengthen=False).bound == pytest.approx(110)


def test_a_store_that_only_a_detour_reaches_in_time():
    km = np.array([[0, 1, 9], [1, 0, 1], [1, 1, 0]])
    instance = replace(on_a_line([Store("a", 1), Store("b", 1, latest=2)]), distances=km)
    assert solved(instance).plan == Plan((Route("van", ("a", "b")),))


def test_no_stores_is_an_empty_plan():
    assert solved(on_a_line([])) == Outcome(Plan(), 0.0)


@pytest.mark.parametrize("start", [None, OPTIMUM])
def test_the_optimum_of_the_paper_is_proved_on_its_own_arcs(start):
    instance = load("original")
    outcome = solved(instance, start=start, arcs=arcs_of(to_tours(instance, OPTIMUM)))
    assert outcome.plan == OPTIMUM
    assert outcome.bound == pytest.approx(5697.4281, abs=1e-4)


def test_a_poor_start_is_improved_and_its_arcs_are_allowed():
    instance = load("original")
    arcs = arcs_of(to_tours(instance, OPTIMUM))
    assert solved(instance, start=published("original").plan, arcs=arcs).plan == OPTIMUM


def test_an_invalid_start_is_no_cutoff():
    assert_matches_brute_force(load("original", first=4), start=Plan((Route("3", ("2",)),)))


def test_no_arcs_leave_no_plan():
    assert solved(load("original"), arcs=[]).infeasible


def test_a_passed_deadline_gives_the_start_back():
    outcome = solve_arcs(load("original"), Solver(), Deadline(0), start=OPTIMUM)
    assert outcome == Outcome(OPTIMUM, None)


def test_a_model_that_is_too_large_gives_the_start_back(monkeypatch):
    monkeypatch.setattr(arc_network, "MOST_ARCS", 100)
    assert solved(load("original"), start=OPTIMUM) == Outcome(OPTIMUM, None)


def test_a_solve_that_stops_at_a_limit_keeps_a_valid_bound():
    solver = Solver(options={"mip_max_nodes": 1})
    instance = load("original", first=7)
    outcome = solve_arcs(instance, solver, Deadline(), strengthen=False)
    assert 0 < outcome.bound < brute_force(instance)


@pytest.mark.parametrize("answer", [MipOutcome(infeasible=True), MipOutcome(bound=9000)])
def test_a_solver_that_contradicts_a_valid_plan_is_not_believed(monkeypatch, answer):
    monkeypatch.setattr(refinement, "solve_mip", lambda *_, **__: answer)
    with pytest.warns(RuntimeWarning, match="please report it") as caught:
        outcome = solved(load("original"), start=OPTIMUM)
    assert outcome == Outcome(OPTIMUM, None, failure=str(caught[0].message))


def test_a_large_model_is_not_begun_without_the_time_for_it(monkeypatch):
    monkeypatch.setattr(refinement, "model_on", lambda *_: pytest.fail("it began to build"))
    assert solve_arcs(generate(150), Solver(), Deadline(30)) == Outcome(None, None)
