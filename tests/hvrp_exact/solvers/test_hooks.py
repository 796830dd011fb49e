"""Every solver still proves an optimum when a private name of Pyomo's has changed."""

import inspect
from importlib import import_module
from types import SimpleNamespace

import pytest

from hvrp_exact.solvers import Solver, solve_mip
from hvrp_exact.solvers.choice import Request
from hvrp_exact.solvers.hooks import watch_deadline
from instances.compiled.deadline import Deadline
from tests.hvrp_exact.solvers.test_solve import cover, installed

SCIP = "pyomo.contrib.solver.solvers.scip.scip_direct.ScipDirect"
HOOKS = [
    ("cbc", "pyomo.opt.solver.shellcmd.SystemCallSolver", "_execute_command"),
    ("glpk", "pyomo.opt.solver.shellcmd.SystemCallSolver", "_execute_command"),
    ("scip", SCIP, "_create_solver_model"),
]


def rename(monkeypatch, path, hook):
    """As a new release might: the method and its callers within the class get another name."""
    module, _, name = path.rpartition(".")
    owner = getattr(import_module(module), name)
    monkeypatch.setattr(owner, "_renamed", vars(owner)[hook], raising=False)
    monkeypatch.delattr(owner, hook)
    for method in filter(inspect.isfunction, list(vars(owner).values())):
        names = tuple("_renamed" if each == hook else each for each in method.__code__.co_names)
        monkeypatch.setattr(method, "__code__", method.__code__.replace(co_names=names))


@pytest.mark.parametrize(("name", "owner", "hook"), HOOKS)
def test_a_solver_does_without_its_hook(name, owner, hook, monkeypatch, capfd):
    solver = installed(name)
    rename(monkeypatch, owner, hook)
    outcome = solve_mip(model := cover(), solver, Deadline(60))
    assert (outcome.has_solution, outcome.bound) == (True, pytest.approx(5, rel=1e-4))
    assert model.cost() == pytest.approx(5)
    assert not solve_mip(cover(least=9), solver, Deadline(60)).has_solution
    assert capfd.readouterr().out == ""


def test_a_library_that_lacks_a_hook_is_left_as_it_is():
    interface = SimpleNamespace(_apply_solver=print, _solver_model=None, _add_var=print)
    before = dict(vars(interface))
    watch_deadline(interface, Request(Solver("gurobi"), Deadline()))
    assert vars(interface) == before
