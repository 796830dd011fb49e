import math
import random
from dataclasses import asdict, replace

import numpy as np
import pyomo.environ as pyo
import pytest

from benchmarks.common import cases
from hvrp_exact import build_model, read_plan
from hvrp_exact.arcs import export_model, lacking_rules, solve_arcs
from hvrp_exact.arcs.arc_network import build_network
from hvrp_exact.arcs.cuts import cuts_against, not_just
from hvrp_exact.outcome import Outcome
from hvrp_exact.solvers import Solver, solve_mip
from hybrid import solve
from instances import Depot, Instance, Plan, Store, VehicleType, load, price
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, arcs_of, to_tours
from tests.day_oracle import all_days, best_plan, optimum, random_day
from tests.hvrp_exact.solvers.test_solve import installed

RULES = (
    *("depots", "end", "shifts", "max_hours", "max_km", "max_stops", "duty_cost", "limits"),
    *("allowed_types", "skip_cost", "late_penalty"),
)
CASES = (
    *("depots", "ends", "shifts", "allowed", "optional", "sizes"),
    *("max_stops", "max_km", "shift_start", "shift_end"),
)
VAN = VehicleType("van", 10, speed=1, hire_cost=100, cost_per_km=1)


def solved(instance, solver=None, **options):
    return solve_arcs(instance, solver or Solver(), Deadline(), **options)


def assert_proved(instance, outcome):
    least = optimum(instance)
    if least == math.inf:
        assert outcome == Outcome(None, None, infeasible=True)
        return
    pricing = price(instance, outcome.plan)
    assert pricing.feasible and pricing.cost == pytest.approx(least, rel=5e-7)
    assert least * (1 - 5e-7) <= outcome.bound <= least * (1 + 1e-9)


def assert_rows_suffice(instance, strengthen):
    model = build_model(instance, strengthen=strengthen)
    outcome = solve_mip(model, Solver(), Deadline())
    assert outcome.infeasible == (optimum(instance) == math.inf)
    if not outcome.infeasible:
        pricing = price(instance, read_plan(model))
        assert pricing.feasible
        assert outcome.bound == pytest.approx(optimum(instance), rel=5e-4, abs=1e-6)
        terms = {term: pyo.value(cost) for term, cost in model.costs.items()}
        assert terms == pytest.approx(asdict(pricing.costs), rel=5e-4, abs=1e-2)


def three_stores(vehicle=VAN, **store):
    """Every leg takes one hour, and a vehicle costs far more than its legs."""
    stores = [Store(name, 1, **store) for name in "abc"]
    return Instance(stores, [vehicle], distances=1 - np.eye(4))


def prohibitive_day(seed):
    """Huge numbers stand for "never", "no limit" or "no road"."""
    rng, day = random.Random(seed), random_day(seed, RULES, most_stores=4)
    huge = rng.choice([1e9, 1e11, 1e12])  # at 1e15, the checker's tolerance is ten hours

    def raised(record, *names):
        changes = {name: huge for name in names if rng.random() < 0.15}
        for early, late in (("shift_start", "shift_end"), ("opens", "closes")):
            changes |= {late: math.inf} if early in changes else {}
        if "ready" in changes:
            changes |= {"due": math.inf, "latest": math.inf}
        return replace(record, **changes)

    limits = ("shift_start", "shift_end", "max_hours", "max_km", "duty_cost")
    depots = [raised(day.depot, "closes"), *(raised(d, "opens", "closes") for d in day.depots[1:])]
    return replace(
        day,
        depot=depots[0],
        depots=depots,
        vehicle_types=[raised(vehicle, *limits) for vehicle in day.vehicle_types],
        stores=[raised(store, "skip_cost", "late_penalty", "ready") for store in day.stores],
        distances=np.minimum(day.distances, huge),
    )


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("name", CASES)
def test_the_model_alone_proves_the_case_of_each_of_its_rules(name):
    (case,) = (case for case in cases("rules") if case.name == name)
    result = solve(case.load(), method="exact", model="arcs", screen=False, threads=1)
    assert (result.status, result.cost) == ("optimal", pytest.approx(case.best_known, abs=1e-5))


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(80))
def test_agrees_with_brute_force(seed):
    instance = random_day(seed, RULES, most_stores=4 + seed % 2)
    assert_proved(instance, solved(instance, strengthen=seed % 4 > 0))


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(100, 160))
def test_the_rows_keep_the_rules_and_price_each_term_without_refinement(seed):
    instance = random_day(seed, RULES, most_stores=4)
    assert_rows_suffice(instance, strengthen=seed % 2 > 0)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(200, 260))
def test_every_valid_route_keeps_its_arcs_and_fits_the_windows(seed):
    instance = random_day(seed, RULES, most_stores=4)
    net = build_network(instance)
    assert not lacking_rules(instance)
    for vehicle in instance.vehicle_types:
        for _, route in all_days(instance, vehicle):
            assert set(arcs_of(to_tours(instance, Plan((route,))))) <= net.hours.keys()
            for stop in price(instance, Plan((route,))).routes[0].stops:
                k = instance.node_of[stop.id]
                assert net.earliest[k] - 1e-9 <= stop.start - net.zero <= net.latest[k]


@pytest.mark.parametrize("seed", range(300, 320))
def test_the_optimum_comes_back_from_its_own_arcs(seed):
    instance = random_day(seed, RULES)
    plan = best_plan(instance)[1] or Plan()
    arcs = arcs_of(to_tours(instance, plan))
    assert_proved(instance, solved(instance, arcs=arcs, start=plan if seed % 2 else None))


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(60))
def test_a_prohibitive_number_gives_no_false_proof(seed):
    instance = prohibitive_day(seed)
    outcome, least = solved(instance), optimum(instance)
    assert least == math.inf or not outcome.infeasible
    assert (outcome.bound or 0) <= least * (1 + 1e-6) + 1e-9
    assert outcome.plan is None or price(instance, outcome.plan).feasible
    if least < 1e6:
        assert outcome.bound == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("seed", range(400, 406))
def test_the_non_linear_form(seed):
    instance = random_day(seed, RULES, most_stores=3)
    assert_proved(instance, solved(instance, installed("scip"), nonlinear=True))


@pytest.mark.parametrize("excess", [0, 5e-10, 2e-8, 2e-6])
@pytest.mark.parametrize("limit", ["shift_end", "max_hours", "max_km", "limits"])
def test_a_limit_is_kept_more_strictly_than_the_solver_keeps_it(limit, excess):
    value = {"m3": 3 - excess} if limit == "limits" else 4 - excess
    instance = three_stores(replace(VAN, **{limit: value}), sizes={"m3": 1})
    outcome = solved(instance)
    assert len(outcome.plan.routes) == (1 if excess < 1e-9 else 2)
    assert_proved(instance, outcome)


def test_a_type_whose_shift_comes_too_late_keeps_no_arc():
    fleet = [VAN, replace(VAN, name="never", shift_start=1e9)]
    instance = replace(three_stores(latest=9), vehicle_types=fleet)
    assert {kind for kind, _, _ in build_network(instance).hours} == {0}
    assert_proved(instance, solved(instance))


def test_the_best_plan_may_be_empty():
    assert solved(three_stores(skip_cost=5)) == Outcome(Plan(), pytest.approx(15))


def test_a_cut_of_one_solution_spares_those_that_serve_more():
    net = build_network(three_stores(skip_cost=5))
    arcs = arcs_of([Tour(0, (2,))])
    assert not_just(net, arcs) == (arcs, 3, (1, 3))
    assert not_just(net, []) == ([], 2, (1, 2, 3))


def test_a_route_that_ends_anywhere_is_not_cut_for_the_closing_of_its_depot():
    instance = replace(three_stores(replace(VAN, end="anywhere", max_km=1)), depot=Depot(closes=0))
    valid, too_long = arcs_of([Tour(0, (1,))]), arcs_of([Tour(0, (2, 3))])
    assert cuts_against(build_network(instance), valid + too_long) == [(too_long, 2, ())]


def test_the_paper_s_model_has_nothing_of_format_2():
    names = {component.name for component in build_model(load("original")).component_objects()}
    assert names.isdisjoint({"age", "skipped", "duty", "goods_age", "shift_start", "limits"})


def test_an_exported_file_names_the_places_and_limits_of_each_type(tmp_path):
    van = replace(VAN, depot="north", end="anywhere", limits={"m³": 2})
    depots = [Depot("south"), Depot("north")]
    stores = three_stores(sizes={"m³": 1}).stores
    export_model(Instance(stores, [van], depots=depots, distances=1 - np.eye(5)), tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text()
    assert "node 0 of type 0: from 'north' to 'anywhere'" in text
    assert "limit 0: 'm\\xb3'" in text and "limit_used_0_0_1_2" in text
