"""Hand a Pyomo model, linear or not, to SCIP.

Pyomo translates the model, but its own solve holds the GIL, so that no thread could stop it. It is
used only if the private methods of that translation are missing.
"""

import math
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect

from hvrp_exact.solvers.choice import MipOutcome, Request, Solver
from hvrp_exact.solvers.waiting import keep, run_until
from instances import InputError
from instances.compiled.deadline import Deadline

_HOOKS = ("_create_solver_model", "_pyomo_var_to_solver_var_map")


def version(solver: Solver) -> str | None:
    """SCIP's version, or None if it is not installed."""
    if find_spec("pyscipopt") is None:
        return None
    scip = _empty_model()
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def check_options(solver: Solver) -> None:
    """Raise `InputError` for an option that SCIP does not know, or a value that it refuses."""
    scip = _empty_model()
    known = scip.getParams()
    for name, value in solver.options.items():
        if name not in known:
            raise InputError(f"SCIP has no option '{name}'; its names read like 'limits/gap'")
        try:
            scip.setParam(name, value)
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"SCIP does not take '{value}' for its option '{name}'") from error


def solve(model: Any, request: Request) -> MipOutcome:
    """Solve once, and load the best solution into the model."""
    translator = _Translator(request.deadline)
    if not all(hasattr(translator, hook) for hook in _HOOKS):
        return _solve_by_pyomo(model, request)
    scip, variables = translator.translate(model)
    scip.hideOutput()
    scip.setParams(request.options())
    if request.warm_start:
        _set_start(scip, variables)
    if not run_until(request.deadline, scip.optimizeNogil, lambda: _interrupt(scip)):
        request.solver.node_counts.append(None)
        return MipOutcome()
    request.solver.node_counts.append(scip.getNTotalNodes())
    if scip.getStatus() == "infeasible":
        return MipOutcome(infeasible=True)
    if has_solution := scip.getNSols() > 0:
        for ours, theirs in variables.items():
            ours.set_value(scip.getVal(theirs), skip_validation=True)
    bound = scip.getDualbound()
    return MipOutcome(has_solution, -math.inf if scip.isInfinity(abs(bound)) else bound)


def _solve_by_pyomo(model: Any, request: Request) -> MipOutcome:
    """Through the public interface, which stops only at SCIP's own time limit."""
    results = ScipDirect().solve(
        model,
        solver_options=request.options(),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    request.solver.node_counts.append(None)
    if results.termination_condition == TerminationCondition.provenInfeasible:
        return MipOutcome(infeasible=True)
    if has_solution := results.solution_status != SolutionStatus.noSolution:
        results.solution_loader.load_vars()
    bound = results.objective_bound
    return MipOutcome(has_solution, bound if bound is not None and abs(bound) < 1e20 else -math.inf)


class _Translator(ScipDirect):
    """Pyomo's translation, under a deadline."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__()
        self._deadline = deadline

    def translate(self, model: Any) -> tuple[Any, Any]:
        """The SCIP model, and its variable for each of Pyomo's."""
        config = self.config(value={"timer": HierarchicalTimer()})
        return self._create_solver_model(model, config)[0], self._pyomo_var_to_solver_var_map

    def _add_constraint(self, con: Any) -> None:
        keep(self._deadline)
        super()._add_constraint(con)


def _empty_model() -> Any:
    from pyscipopt import Model

    return Model()


def _set_start(scip: Any, variables: Any) -> None:
    start = scip.createPartialSol()
    for ours, theirs in variables.items():
        if ours.is_integer() and ours.value is not None:
            scip.setSolVal(start, theirs, ours.value)
    scip.addSol(start)


def _interrupt(scip: Any) -> None:
    # SCIP refuses the request between two of its stages, with a bare Exception; it is repeated.
    with suppress(Exception):
        scip.interruptSolve()
