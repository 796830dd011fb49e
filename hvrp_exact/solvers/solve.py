"""Solve a Pyomo model with any solver, under one set of promises."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from statistics import median
from typing import Any

from hvrp_exact.solvers.choice import MipOutcome, Request, Solver
from hvrp_exact.solvers.failures import failures_explained
from hvrp_exact.solvers.table import DIALECTS
from instances import InputError
from instances.compiled.deadline import Deadline

# Solvers' tolerances are absolute, and suit costs of about this size.
_SMALL_COST, _USUAL_COST, _LARGE_COST = 1.0, 100.0, 1e5


def installed_version(name: str) -> str | None:
    """The version of a solver, or None if it is not installed."""
    solver = Solver(name)
    return _backend(solver).version(solver)


def require(solver: Solver, *, nonlinear: bool = False) -> None:
    """Raise `InputError`, saying what to do, unless the solver is there and takes its options."""
    name = solver.name
    if name not in DIALECTS and name not in _backend(solver).names():
        raise InputError(
            f"there is no MIP solver '{name}'; use {', '.join(DIALECTS)}, or another name in"
            " Pyomo's SolverFactory"
        )
    if installed_version(name) is None:
        raise InputError(
            f"solver '{name}' is not installed; {solver.dialect.install}, or use --solver highs"
        )
    if nonlinear and not solver.dialect.nonlinear:
        raise InputError(
            f"solver '{name}' cannot take the non-linear model; use --solver scip,"
            " or leave out --nonlinear"
        )
    with failures_explained(solver):
        _backend(solver).check_options(solver)


def solve_mip(
    model: Any, solver: Solver, deadline: Deadline, *, warm_start: bool = False
) -> MipOutcome:
    """Minimize until the gap closes or the deadline passes, and load the best solution.

    With `warm_start`, the present values of the integer variables are the first solution.
    Presolve can wrongly reject a big-M model, so `infeasible` takes a second solve without it,
    and is never the answer of a solver whose presolve we cannot switch off.
    Raises `SolverFailure` if the solver does not go through with it.
    """
    if deadline.passed:
        return MipOutcome()
    request = Request(solver, deadline, warm_start and solver.dialect.warm_start)
    with _scaled_objective(model) as scale:
        outcome = _solve_once(model, request)
        if outcome.infeasible:
            confirmation = replace(request, presolve=False)
            can_confirm = solver.dialect.no_presolve and not deadline.passed
            outcome = _solve_once(model, confirmation) if can_confirm else MipOutcome()
    if outcome.bound is None or not math.isfinite(outcome.bound):
        return replace(outcome, bound=None)
    return replace(outcome, bound=outcome.bound / scale)


def _solve_once(model: Any, request: Request) -> MipOutcome:
    with failures_explained(request.solver):
        try:
            return _backend(request.solver).solve(model, request)
        except TimeoutError:
            return MipOutcome()


def _backend(solver: Solver) -> Any:
    """A module with the functions `version`, `check_options` and `solve`."""
    return import_module(f"hvrp_exact.solvers.{solver.dialect.backend}")


@contextmanager
def _scaled_objective(model: Any) -> Iterator[float]:
    """Multiply the objective by a power of two for a while, if money is in an extreme unit."""
    from pyomo.core import Objective
    from pyomo.repn import generate_standard_repn

    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError("the model must have one active objective, and minimize it")
    objective, original = objectives[0], objectives[0].expr
    costs = [abs(cost) for cost in generate_standard_repn(original).linear_coefs if cost]
    typical = median(costs) if costs else _USUAL_COST
    usual = _SMALL_COST <= typical <= _LARGE_COST
    scale = 1.0 if usual else 2.0 ** round(math.log2(_USUAL_COST / typical))
    objective.expr = scale * original
    try:
        yield scale
    finally:
        objective.expr = original
