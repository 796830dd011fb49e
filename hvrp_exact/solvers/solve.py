"""Solve a Pyomo model with any solver, under one set of promises."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from statistics import median
from typing import Any

from hvrp_exact.solvers.choice import MipOutcome, Solver
from hvrp_exact.solvers.table import dialect_of, options_for
from instances import InputError
from instances.deadline import Deadline

# Solvers' tolerances are absolute, and suit costs of about this size.
_SMALL_COST, _USUAL_COST, _LARGE_COST = 1.0, 100.0, 1e5


def require(solver: Solver, *, nonlinear: bool = False) -> None:
    """Raise `InputError`, saying what to do, unless the solver is there and takes its options."""
    _backend(solver).check_options(solver.options)
    if nonlinear and not dialect_of(solver).nonlinear:
        raise InputError(
            f"solver '{solver.name}' cannot take the non-linear model; use --solver scip,"
            " or leave out --nonlinear"
        )


def solve_mip(
    model: Any, solver: Solver, deadline: Deadline, *, warm_start: bool = False
) -> MipOutcome:
    """Minimize until the gap closes or the deadline passes, and load the best solution.

    With `warm_start`, the present values of the integer variables are the first solution.
    Presolve can wrongly reject a big-M model, so `infeasible` takes a second solve without it.
    """
    with _scaled_objective(model) as scale:
        outcome = _solve_once(model, solver, deadline, warm_start, presolve=True)
        if outcome.infeasible:
            outcome = _solve_once(model, solver, deadline, warm_start, presolve=False)
    if outcome.bound is None or not math.isfinite(outcome.bound):
        return MipOutcome(outcome.has_solution, None, outcome.infeasible)
    return MipOutcome(outcome.has_solution, outcome.bound / scale)


def _solve_once(
    model: Any, solver: Solver, deadline: Deadline, warm_start: bool, *, presolve: bool
) -> MipOutcome:
    if deadline.passed:
        return MipOutcome()
    options = options_for(solver, deadline.left, presolve=presolve)
    try:
        return _backend(solver).solve(model, options, deadline, warm_start)
    except TimeoutError:
        return MipOutcome()


def _backend(solver: Solver) -> Any:
    if solver.name != "highs":
        raise InputError(f"solver '{solver.name}' is not known")
    return import_module("hvrp_exact.solvers.highs")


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
