"""Solve a Pyomo model with any solver, under one set of promises."""

import math
from dataclasses import replace
from importlib import import_module
from typing import Any

from hvrp_exact.solvers.choice import MipOutcome, Request, Solver
from hvrp_exact.solvers.dialects import DIALECTS
from hvrp_exact.solvers.failures import failures_explained
from instances import InputError
from instances.compiled.deadline import Deadline

_MOST_SCALES = 4
_CLOSED_GAP = 4e-7


def installed_version(name: str) -> str | None:
    """The version of a solver, or None if it is not installed."""
    solver = Solver(name)
    return _backend(solver).version(solver)


def require(solver: Solver, *, nonlinear: bool = False) -> None:
    """Raise `InputError`, saying what to do, unless the solver is there and takes its options."""
    name = solver.name
    if name not in DIALECTS and name not in import_module(f"{__package__}.factory").names():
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
    model: Any,
    solver: Solver,
    deadline: Deadline,
    *,
    warm_start: bool = False,
    best_cost: float | None = None,
) -> MipOutcome:
    """Minimize until the gap closes or the deadline passes, and load the best solution.

    With `warm_start`, the present values of the integer variables are the first solution.
    `best_cost`, that of a known solution, sets the scale of money. A model whose rows hold numbers
    that a solver cannot resolve gives solutions, but neither a bound nor `infeasible`.
    Raises `SolverFailure` if the solver does not go through with it.
    """
    from hvrp_exact.solvers.matrix import objective_of, to_matrix

    objective = objective_of(model)
    try:
        matrix = to_matrix(model, deadline)
    except TimeoutError:
        return MipOutcome()
    is_resolvable = matrix.is_resolvable()
    if deadline.passed:
        return MipOutcome()
    request = Request(solver, deadline, warm_start and solver.dialect.warm_start, matrix=matrix)
    outcome, fitter_cost = _solve_at_scale(model, objective, request, best_cost)
    for _ in range(_MOST_SCALES - 1):
        if fitter_cost is None or deadline.passed:
            break
        request = replace(request, warm_start=solver.dialect.warm_start)
        again, fitter_cost = _solve_at_scale(model, objective, request, fitter_cost)
        outcome = again if again.has_solution else replace(outcome, stopped_short=True)
    if is_resolvable:
        return outcome
    return MipOutcome(outcome.has_solution, stopped_short=outcome.has_solution)


def _solve_at_scale(
    model: Any, objective: Any, request: Request, cost: float | None
) -> tuple[MipOutcome, float | None]:
    """The outcome, and the cost of its solution if that shows the scale to be unfit."""
    from pyomo.core import value

    from hvrp_exact.solvers.scaling import scaled

    original = objective.expr
    fitted = scaled(original, cost)
    objective.expr = fitted.expression
    try:
        outcome = _solve_and_confirm(model, request)
    finally:
        objective.expr = original
    bound = fitted.true_bound(outcome.bound)
    seen = value(fitted.expression, exception=False) if outcome.has_solution else None
    if seen is None or not math.isfinite(seen):
        return MipOutcome(False, bound, outcome.infeasible), None
    true, noise = value(original), _CLOSED_GAP * max(abs(seen), 1.0)
    is_solved = outcome.bound is not None and outcome.bound >= seen - noise
    underpriced = not cost and true * fitted.factor > seen + noise
    is_unfit = true != 0 and (underpriced or not (fitted.is_narrow and fitted.resolves(true)))
    return MipOutcome(True, bound, stopped_short=not is_solved), true if is_unfit else None


def _solve_and_confirm(model: Any, request: Request) -> MipOutcome:
    """Presolve can wrongly reject a big-M model, so `infeasible` takes a second solve without it.

    It is never the answer of a solver whose presolve we cannot switch off.
    """
    outcome = _solve_once(model, request)
    if not outcome.infeasible:
        return outcome
    if not request.solver.dialect.no_presolve:
        return MipOutcome()
    return _solve_once(model, replace(request, presolve=False))


def _solve_once(model: Any, request: Request) -> MipOutcome:
    if request.deadline.passed:
        return MipOutcome()
    with failures_explained(request.solver):
        try:
            return _backend(request.solver).solve(model, request)
        except TimeoutError:
            return MipOutcome()


def _backend(solver: Solver) -> Any:
    """A module with the functions `version`, `check_options` and `solve`."""
    return import_module(f"{__package__}.{solver.dialect.backend}")
