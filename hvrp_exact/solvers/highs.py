"""Hand a Pyomo model to HiGHS.

Pyomo's own interface cannot be stopped while it translates or solves, ignores misspelt options,
and redirects the whole process's output, progress included. So the rows go over directly.
"""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np

from hvrp_exact.solvers.choice import MipOutcome, Request, Solver
from hvrp_exact.solvers.waiting import run_until
from instances import InputError

if TYPE_CHECKING:
    from hvrp_exact.solvers.matrix import ConstraintMatrix

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)


def version(solver: Solver) -> str:
    """The version of HiGHS, which is always installed."""
    return highspy.Highs().version()


def check_options(solver: Solver) -> None:
    """Raise `InputError` for an option that HiGHS does not know, or a value that it refuses."""
    _configured(solver.options)


def solve(model: Any, request: Request) -> MipOutcome:
    """Solve once, and load the best solution into the model."""
    matrix = request.matrix
    assert matrix is not None
    matrix.set_objective(model)
    if matrix.nonlinear:
        raise InputError(f"'{matrix.nonlinear}' is not linear; use a solver that takes it, as scip")
    if not matrix.variables:
        holds = all(low <= 0 <= high for low, high in zip(matrix.lower, matrix.upper, strict=True))
        return MipOutcome(True, matrix.offset) if holds else MipOutcome(infeasible=True)
    lp = _as_lp(matrix)
    highs = _configured(request.options())
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        return MipOutcome()
    if request.warm_start:
        _set_start(highs, matrix)
    watch = _Watch(highs)
    if not run_until(request.deadline, highs.run, watch.stop):
        request.solver.node_counts.append(watch.nodes)
        return MipOutcome(matrix.load(watch.values))
    request.solver.node_counts.append(max(highs.getInfo().mip_node_count, 0))
    if highs.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return MipOutcome(infeasible=True)
    return MipOutcome(matrix.load(_final_values(highs)), _final_bound(highs))


class _Watch:
    """Keeps the latest solution and node count of a running solve, and can stop it."""

    def __init__(self, highs: highspy.Highs) -> None:
        self.values: list[float] | None = None
        self.nodes, self._stopping = 0, False
        highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        highs.cbMipInterrupt.subscribe(self._check_in)

    def stop(self) -> None:
        self._stopping = True

    def _keep_solution(self, event: Any) -> None:
        self.values = event.data_out.mip_solution.tolist()

    def _check_in(self, event: Any) -> None:
        self.nodes = event.data_out.mip_node_count
        event.interrupt(self._stopping)


def _configured(options: Mapping[str, Any]) -> highspy.Highs:
    highs = highspy.Highs()
    # A log that the user asks for must not mix with results on standard output.
    highs.setOptionValue("log_to_console", False)
    for name, value in options.items():
        if highs.getOptionType(name)[0] != highspy.HighsStatus.kOk:
            raise InputError(f"HiGHS has no option '{name}'; see its list of options")
        if highs.setOptionValue(name, str(value)) == highspy.HighsStatus.kError:
            raise InputError(f"HiGHS does not take the value '{value}' for its option '{name}'")
    return highs


def _as_lp(matrix: "ConstraintMatrix") -> highspy.HighsLp:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(matrix.variables), len(matrix.lower)
    lp.col_cost_, lp.offset_ = matrix.costs(), matrix.offset
    bounds = [variable.bounds for variable in matrix.variables]
    lp.col_lower_ = [-math.inf if low is None else low for low, _ in bounds]
    lp.col_upper_ = [math.inf if high is None else high for _, high in bounds]
    kinds = highspy.HighsVarType
    lp.integrality_ = [
        kinds.kInteger if variable.is_integer() else kinds.kContinuous
        for variable in matrix.variables
    ]
    lp.row_lower_, lp.row_upper_ = matrix.lower, matrix.upper
    rows = lp.a_matrix_
    rows.format_ = highspy.MatrixFormat.kRowwise
    rows.start_, rows.index_, rows.value_ = matrix.row_starts, matrix.columns, matrix.coefficients
    return lp


def _set_start(highs: highspy.Highs, matrix: "ConstraintMatrix") -> None:
    known = {
        column: variable.value
        for column, variable in enumerate(matrix.variables)
        if variable.is_integer() and variable.value is not None
    }
    if known:
        values = np.array(list(known.values()), dtype=np.float64)
        highs.setSolution(len(known), np.array(list(known), dtype=np.int32), values)


def _final_values(highs: highspy.Highs) -> list[float] | None:
    feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return list(highs.getSolution().col_value) if feasible else None


def _final_bound(highs: highspy.Highs) -> float:
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.mip_node_count < 0:  # a model without integers
        return info.objective_function_value if status == _Status.kOptimal else -math.inf
    return info.mip_dual_bound if status in (_Status.kOptimal, *_STOPPED) else -math.inf
