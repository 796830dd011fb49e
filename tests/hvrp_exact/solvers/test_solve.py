import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pyomo.environ as pyo
import pytest

from hvrp_exact import build_model, read_plan
from hvrp_exact.arcs import solve_arcs
from hvrp_exact.arcs.solution import set_start
from hvrp_exact.solvers import MipOutcome, Solver, highs, installed_version, require, solve_mip
from hvrp_exact.solvers.choice import Request
from instances import InputError, load, price
from instances.cases import published
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours
from tests.marks import thorough
from tests.oracle import brute_force, random_instance

SEVEN_STORES = ["3", "7", "9", "12", "13", "14", "16"]
OPEN_SOLVERS = ["highs", "scip", "cbc", "glpk"]


def installed(name, **options):
    if installed_version(name) is None:
        pytest.skip(f"solver {name} is not installed")
    return Solver(name, options)


def cover(least=3, unit=1.0):
    """Choose from three items; the cheapest two that make 3 cost 5 units."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), domain=pyo.Binary)
    model.enough = pyo.Constraint(expr=model.x[0] + 2 * model.x[1] + 2 * model.x[2] >= least)
    model.cost = pyo.Objective(expr=unit * (2 * model.x[0] + 3 * model.x[1] + 4 * model.x[2]))
    return model


def assert_proves(instance, solver, **options):
    outcome, optimum = solve_arcs(instance, solver, Deadline(), **options), brute_force(instance)
    assert outcome.infeasible == (optimum is None)
    if optimum is not None:
        assert price(instance, outcome.plan).cost == pytest.approx(optimum, rel=1e-6)
        assert optimum * (1 - 1e-6) <= outcome.bound <= optimum * (1 + 1e-9)


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("name", ["highs", thorough("scip"), "cbc", "glpk", "gurobi", "cplex"])
@pytest.mark.ci_every(3)
def test_solvers_agree_on_seven_stores_and_print_nothing(name, capfd):
    assert_proves(load("A").subset(SEVEN_STORES), installed(name))
    assert capfd.readouterr().out == ""


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["scip", "gurobi", "cplex"])
def test_a_persistent_interface_is_the_same_solver(name):
    installed(name)
    assert_proves(load("original", first=4), Solver(f"{name}_persistent"))


@pytest.mark.parametrize("name", [*OPEN_SOLVERS[1:], "gurobi", "cplex"])
def test_a_deadline_stops_the_translation_for_a_solver(name):
    solver = installed(name)
    backend = import_module(f"hvrp_exact.solvers.{solver.dialect.backend}")
    with pytest.raises(TimeoutError, match="before the model reached its solver"):
        backend.solve(cover(), Request(solver, Deadline(0)))


@pytest.mark.parametrize("name", OPEN_SOLVERS[1:])
def test_solvers_agree_on_awkward_cases(name):
    for seed in range(37, 45):
        assert_proves(random_instance(seed, most_stores=4), installed(name))


@pytest.mark.thorough
def test_the_true_curve_in_scip_matches_the_tangents():
    instance = load("A").subset(SEVEN_STORES)
    model = build_model(instance, nonlinear=True)
    model.loss_tangents.deactivate()
    outcome = solve_mip(model, installed("scip"), Deadline())
    assert outcome.bound == pytest.approx(brute_force(instance), rel=1e-6)


@pytest.mark.thorough
def test_the_true_curve_in_scip_under_both_orders_of_decay():
    for order in (0, 1):
        instance = load("original", first=4, set={"decay_order": order, "beta": -1.5})
        assert_proves(instance, installed("scip"), nonlinear=True)


@pytest.mark.parametrize("name", [*OPEN_SOLVERS, "appsi_highs"])
@pytest.mark.parametrize("unit", [1e-8, 1, 1e9])
def test_the_solution_is_loaded_and_the_objective_left_as_it_was(name, unit):
    model = cover(unit=unit)
    outcome = solve_mip(model, installed(name), Deadline(60))
    assert outcome == MipOutcome(True, pytest.approx(5 * unit, rel=1e-6, abs=0))
    assert pyo.value(model.cost) == pytest.approx(5 * unit, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", OPEN_SOLVERS)
def test_infeasibility_is_reported(name):
    assert solve_mip(cover(least=6), installed(name), Deadline()) == MipOutcome(infeasible=True)


def test_infeasibility_is_not_believed_unless_it_holds_without_presolve(monkeypatch):
    real = highs.solve

    def faulty_presolve(model, request):
        if request.options().get("presolve") == "off":
            return real(model, request)
        return MipOutcome(infeasible=True)

    monkeypatch.setattr(highs, "solve", faulty_presolve)
    assert solve_mip(cover(), Solver(), Deadline()) == MipOutcome(True, pytest.approx(5))


def test_infeasibility_that_cannot_be_confirmed_is_not_reported():
    assert solve_mip(cover(least=6), installed("appsi_highs"), Deadline()) == MipOutcome()


@pytest.mark.parametrize("name", OPEN_SOLVERS)
def test_a_time_limit_is_neither_an_error_nor_infeasibility(name):
    model = build_model(load("original"), strengthen=False)
    outcome = solve_mip(model, installed(name), Deadline(0.3))
    assert not outcome.infeasible
    assert outcome.bound is None or outcome.bound < 5697.4281


def test_cancelling_from_another_thread_keeps_the_best_solution(monkeypatch):
    instance, start, deadline = load("original"), published("original").plan, Deadline()
    model = build_model(instance, strengthen=False)
    set_start(model, to_tours(instance, start))
    found, keep = threading.Event(), highs._Watch._keep_solution
    monkeypatch.setattr(highs._Watch, "_keep_solution", lambda *a: (keep(*a), found.set()))
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(solve_mip, model, Solver(), deadline, warm_start=True)
        found.wait(60)
        deadline.cancel()
    assert solving.result().has_solution
    assert price(instance, read_plan(model)).cost <= price(instance, start).cost + 1e-6


@pytest.mark.parametrize("name", ["scip", "cbc", "glpk", "gurobi"])
def test_cancelling_ends_a_solve_that_would_take_hours(name):
    solver, deadline = installed(name), Deadline()
    model = build_model(load("original"), strengthen=False)
    threading.Timer(0.7, deadline.cancel).start()
    outcome = solve_mip(model, solver, deadline)
    assert not outcome.infeasible
    assert outcome.bound is None or outcome.bound < 5697.4281


@pytest.mark.parametrize("name", [*OPEN_SOLVERS, "gurobi"])
def test_a_misspelt_option_is_refused(name):
    with pytest.raises(InputError, match="tyme_limit"):
        require(installed(name, tyme_limit=3))


def test_a_wrong_value_is_refused():
    require(Solver(options={"mip_rel_gap": 0, "mip_detect_symmetry": False, "threads": 2}))
    with pytest.raises(InputError, match="does not take the value 'soon'"):
        require(Solver(options={"presolve": "soon"}))


@pytest.mark.parametrize("name", ["simplex9", "ipopt"])
def test_what_is_no_mip_solver_is_refused(name):
    with pytest.raises(InputError, match=r"no MIP solver .* use highs, scip"):
        require(Solver(name))


def test_a_missing_solver_comes_with_how_to_get_it():
    if installed_version("xpress"):
        pytest.skip("this test needs a solver that is not installed, and xpress is")
    with pytest.raises(InputError, match=r"not installed; install it .* --solver highs"):
        require(Solver("xpress"))


def test_a_linear_solver_refuses_the_true_curve():
    with pytest.raises(InputError, match="use --solver scip"):
        require(Solver(), nonlinear=True)
    with pytest.raises(InputError, match="not linear"):
        solve_mip(build_model(load("original", first=2), nonlinear=True), Solver(), Deadline())


def test_a_size_limited_licence_is_explained():
    solver = installed("gurobi")
    try:
        solve_mip(build_model(load("original")), solver, Deadline(5))
    except InputError as error:
        assert "size-limited licence" in str(error) and "--solver highs" in str(error)
    else:
        pytest.skip("this Gurobi has a full licence")
