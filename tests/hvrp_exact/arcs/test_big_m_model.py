import subprocess
import sys
from dataclasses import asdict

import pyomo.environ as pyo
import pytest

from hvrp_exact import build_model, read_plan
from hvrp_exact.solvers import Solver, solve_mip
from instances import InputError, generate, load, price
from instances.cases import NAMES, published
from instances.compiled.deadline import Deadline
from instances.problem.plan import arcs_of, to_tours
from tests.oracle import brute_force, random_instance


def relaxation(model):
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    return solve_mip(model, Solver(), Deadline()).bound


@pytest.mark.parametrize("name", NAMES)
def test_each_term_prices_the_published_plan_as_the_checker_does(name):
    instance, plan = load(name), published(name).plan
    model = build_model(instance, arcs=arcs_of(to_tours(instance, plan)))
    assert solve_mip(model, Solver(), Deadline()).has_solution
    assert set(read_plan(model).routes) == set(plan.routes)
    pricing = price(instance, plan)
    for term, amount in asdict(pricing.costs).items():
        assert amount * (1 - 5e-4) <= pyo.value(model.costs[term]) <= amount + 1e-6
    for stop in (stop for route in pricing.routes for stop in route.stops):
        assert pyo.value(model.quality[instance.node_of[stop.id]]) == pytest.approx(stop.quality)


@pytest.mark.parametrize("seed", range(60))
def test_the_model_alone_needs_no_refinement_to_come_close(seed):
    instance = random_instance(seed, most_stores=4)
    model, optimum = build_model(instance), brute_force(instance)
    outcome = solve_mip(model, Solver(), Deadline())
    assert outcome.infeasible == (optimum is None)
    if optimum is not None:
        assert price(instance, read_plan(model)).feasible
        assert outcome.bound == pytest.approx(optimum, rel=5e-4, abs=1e-6)


def test_strengthening_lifts_the_bound_but_not_past_the_optimum():
    weak, strong = (relaxation(build_model(load("original"), strengthen=s)) for s in (False, True))
    assert weak < 1000 < 5000 < strong < 5697.4281


def test_a_copy_of_the_model_works_with_pyomo_s_own_interface():
    instance = load("original", first=4)
    model = build_model(instance).clone()
    pyo.SolverFactory("highs").solve(model)
    assert price(instance, read_plan(model)).cost == pytest.approx(brute_force(instance))


def test_an_unsolved_model_has_no_plan():
    with pytest.raises(ValueError, match="solve it first"):
        read_plan(build_model(load("original", first=2)))


def test_building_stops_at_the_deadline():
    with pytest.raises(TimeoutError):
        build_model(load("original"), deadline=Deadline(0))


def test_a_hopeless_size_is_refused():
    with pytest.raises(InputError, match="take fewer stores"):
        build_model(generate(800))


@pytest.mark.thorough
def test_pyomo_is_not_imported_until_a_model_is_needed():
    code = (
        "import sys, hvrp_exact, hvrp_exact.solvers as s, hvrp_ga.paper; s.require(s.Solver());"
        "print('pyomo' in sys.modules); hvrp_exact.build_model; print('pyomo' in sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert output.split() == ["False", "True"]
