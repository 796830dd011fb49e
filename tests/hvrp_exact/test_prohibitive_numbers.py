"""A huge number may cost a proof where every plan pays it, and never gives a false one."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from hvrp_exact.arcs import solve_arcs
from hvrp_exact.arcs.arc_network import solvable_network
from hvrp_exact.solvers import MipOutcome, Solver, highs, solve_mip
from hybrid import solve
from instances import Instance, Store, VehicleType, price
from instances.compiled.deadline import Deadline
from tests.hvrp_exact.solvers.test_solve import OPEN_SOLVERS, cover, installed
from tests.oracle import brute_force, prohibitive_instance

ORDINARY = 1e6


def assert_sound(instance, plan, bound, infeasible, must_prove=True):
    optimum = brute_force(instance)
    if optimum is None:
        assert plan is None and (infeasible or not must_prove), instance.name
        return
    assert not infeasible and (bound or 0) <= optimum * (1 + 1e-6) + 1e-9, instance.name
    if must_prove:
        pricing = price(instance, plan)
        assert pricing.feasible, instance.name
        assert optimum > ORDINARY or bound >= pricing.cost * (1 - 1e-6), instance.name


@pytest.mark.thorough
@pytest.mark.parametrize("name", [*OPEN_SOLVERS, "gurobi", "cplex"])
def test_the_big_m_model_on_every_solver(name):
    solver = installed(name)
    for seed in range(100 if name == "highs" else 15):
        instance = prohibitive_instance(seed, most_stores=4)
        found = solve_arcs(instance, solver, Deadline(), strengthen=seed % 3 > 0)
        assert_sound(instance, found.plan, found.bound, found.infeasible)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(
    ("options", "seeds"),
    [
        ({"screen": False, "method": "exact", "model": "routes"}, range(100, 140)),
        ({"screen": False, "iterations": 1}, range(140, 170)),
        ({"iterations": 1, "model": "arcs"}, range(170, 200)),
        ({"iterations": 1, "model": "routes"}, range(200, 240)),
    ],
)
def test_a_whole_solve(options, seeds):
    for seed in seeds:
        instance = prohibitive_instance(seed, most_stores=5)
        result = solve(instance, threads=1, time_limit=None, **options)
        infeasible = result.status == "infeasible"
        assert_sound(instance, result.plan, result.lower_bound, infeasible, True)


@pytest.mark.parametrize("name", OPEN_SOLVERS)
@pytest.mark.parametrize(("least", "optimum"), [(3, 5), (6, 9 + 1e15)])
def test_real_prices_count_though_most_are_prohibitive(name, least, optimum):
    model = cover(least)
    model.last_resort = pyo.Var(range(9), domain=pyo.Binary)
    model.enough.set_value(model.enough.body + sum(model.last_resort.values()) >= least)
    model.cost.expr += 1e15 * sum(model.last_resort.values())
    assert solve_mip(model, installed(name), Deadline()) == MipOutcome(True, pytest.approx(optimum))
    assert pyo.value(model.cost) == pytest.approx(optimum)


@pytest.mark.parametrize("least", [3, 6])
def test_rows_beyond_a_solvers_resolution_prove_nothing(least):
    model = cover(least)
    model.wait = pyo.Var(domain=pyo.NonNegativeReals)
    model.big_m = pyo.Constraint(expr=model.wait >= 1 - 1e12 * model.x[0])
    outcome = solve_mip(model, Solver(), Deadline())
    assert (outcome.has_solution, outcome.bound, outcome.infeasible) == (least == 3, None, False)


@pytest.mark.parametrize("bound", [float("nan"), float("inf")])
def test_a_solvers_nan_is_no_bound(monkeypatch, bound):
    monkeypatch.setattr(highs, "solve", lambda *_: MipOutcome(bound=bound))
    assert solve_mip(cover(), Solver(), Deadline()) == MipOutcome()


def test_a_leg_that_is_no_road_goes_or_else_is_shortened():
    km = 1 - np.eye(3)
    km[1, 2] = 1e12
    van = VehicleType("van", 9, speed=1, cost_per_km=1)
    instance = Instance([Store("a", 1), Store("b", 1)], [van], distances=km)
    dropped = solvable_network(instance, best_cost=4)
    assert (0, 1, 2) not in dropped.hours and not dropped.is_shortened
    free = replace(instance, vehicle_types=[replace(van, cost_per_km=0)])
    kept = solvable_network(free, best_cost=4)
    assert kept.is_shortened and kept.hours[0, 1, 2] < 1e4 and kept.hours[0, 2, 1] == 1
