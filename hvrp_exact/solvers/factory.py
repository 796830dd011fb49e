"""Solve with any other solver in Pyomo's factory: CBC, GLPK, Gurobi, CPLEX and the rest."""

import io
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.opt import TerminationCondition
from pyomo.opt.solver import SystemCallSolver
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from hvrp_exact.solvers.choice import MipOutcome, Request, Solver
from hvrp_exact.solvers.hooks import PROGRAMS, labeler, watch_deadline
from instances.compiled.deadline import Deadline

# Pyomo reads a program's unfinished bound from its log, which has as few as six digits.
_LOG_ROUNDING = 1e-5
_INTEGRALITY = 1e-4
_INFEASIBLE = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)


def names() -> list[str]:
    """What Pyomo knows, less its test doubles and the solvers that ignore integers."""
    return sorted(name for name in pyo.SolverFactory if not name.startswith(("_", "ipopt")))


def version(solver: Solver) -> str | None:
    """The solver's version, or None if it is not installed."""
    with _silence(descriptors=True):
        try:
            interface = pyo.SolverFactory(solver.dialect.interface)
            if not interface.available(exception_flag=False):
                return None
            return ".".join(map(str, (interface.version() or ())[:3])) or "unknown"
        except Exception:  # each interface fails in its own way when its solver is missing
            return None


def check_options(solver: Solver) -> None:
    """Try the options on a tiny model, so that a wrong one is reported before any real work."""
    if solver.options:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(domain=pyo.Binary)
        model.row = pyo.Constraint(expr=model.x >= 0.5)
        model.cost = pyo.Objective(expr=model.x)
        solve(model, Request(replace(solver, node_counts=[]), Deadline()))


def solve(model: Any, request: Request) -> MipOutcome:
    """Solve once, and load the best solution into the model."""
    interface = pyo.SolverFactory(request.solver.dialect.interface)
    is_program = isinstance(interface, SystemCallSolver)
    watch_deadline(interface, request)
    with _silence(descriptors=not is_program):
        if isinstance(interface, PersistentSolver):
            interface.set_instance(model)
        results = interface.solve(model, load_solutions=False, **_keywords(interface, request))
        request.solver.node_counts.append(_nodes(interface, results))
        if results.solver.termination_condition in _INFEASIBLE:
            # CBC also says "infeasible" when time ran out before its first solution.
            return MipOutcome(infeasible=not request.deadline.passed)
        has_solution = _load(model, results)
    return MipOutcome(has_solution, _bound(results, rounded=is_program))


def _keywords(interface: Any, request: Request) -> dict[str, Any]:
    dialect = request.solver.dialect
    keywords: dict[str, Any] = {"options": request.options()}
    if dialect.time_limit is None and math.isfinite(request.deadline.left):
        keywords["timelimit"] = math.ceil(request.deadline.left)
    if request.warm_start and getattr(interface, "warm_start_capable", bool)():
        keywords["warmstart"] = True
    if request.solver.name in PROGRAMS:
        keywords["labeler"] = labeler(request.deadline)
    return keywords


def _nodes(interface: Any, results: Any) -> int | None:
    """Pyomo reads the count from the logs of CBC and GLPK. Gurobi and CPLEX are asked."""
    library: Any = getattr(interface, "_solver_model", None)
    try:
        if hasattr(library, "use_aborter"):
            return int(library.solution.progress.get_num_nodes_processed())
        if hasattr(library, "NodeCount"):
            return int(library.NodeCount)
        count = int(results.solver.statistics.branch_and_bound.number_of_bounded_subproblems)
    except Exception:  # each fails in its own way where it has no count
        return None
    # Pyomo says 0 for a search that GLPK did not finish.
    is_finished = results.solver.termination_condition in (
        TerminationCondition.optimal,
        *_INFEASIBLE,
    )
    return count if count or is_finished else None


def _load(model: Any, results: Any) -> bool:
    """Load the solution, unless there is none or it is only that of a relaxation."""
    stopped_early = TerminationCondition.intermediateNonInteger
    if not len(results.solution) or results.solver.termination_condition == stopped_early:
        return False
    if not results.solution(0).variable:
        return False
    variables = list(model.component_data_objects(pyo.Var))
    for variable in variables:
        if not variable.fixed:
            variable.set_value(0, skip_validation=True)  # a solver may list only the non-zeros
    model.solutions.load_from(results)
    integers = (variable.value for variable in variables if variable.is_integer())
    return all(abs(value - round(value)) <= _INTEGRALITY for value in integers)


def _bound(results: Any, *, rounded: bool) -> float | None:
    bound = results.problem.lower_bound
    if not isinstance(bound, int | float):
        return None
    optimal = results.solver.termination_condition == TerminationCondition.optimal
    if rounded and not (optimal and bound == results.problem.upper_bound):
        return bound - _LOG_ROUNDING * abs(bound)
    return bound


@contextmanager
def _silence(*, descriptors: bool) -> Iterator[None]:
    """Pyomo logs to standard output, and libraries print their licences there."""
    with ExitStack() as stack:
        stack.enter_context(LoggingIntercept(io.StringIO(), "pyomo"))
        if descriptors:
            stack.enter_context(capture_output(capture_fd=True))
        yield
