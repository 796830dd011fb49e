"""The linear part of a Pyomo model as sparse rows."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from hvrp_exact.solvers.waiting import keep
from instances import InputError
from instances.compiled.deadline import Deadline

LARGEST_NUMBER = 1e6
"""With more in its rows, solvers have cut the optimum off a big-M model."""


@dataclass
class ConstraintMatrix:
    """Minimize `costs() x + offset` with `lower <= A x <= upper`; A is stored row by row."""

    variables: list[Any] = field(default_factory=list)
    objective: dict[int, float] = field(default_factory=dict)
    offset: float = 0.0
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    row_starts: list[int] = field(default_factory=lambda: [0])
    columns: list[int] = field(default_factory=list)
    coefficients: list[float] = field(default_factory=list)
    nonlinear: str | None = None  # the name of a component with terms that are left out here
    _column_of: dict[int, int] = field(default_factory=dict)

    def costs(self) -> list[float]:
        return [self.objective.get(column, 0.0) for column in range(len(self.variables))]

    def load(self, values: list[float] | None) -> bool:
        """Give the Pyomo variables the values of a solution; false if there is none."""
        for variable, value in zip(self.variables, values or (), strict=False):
            variable.set_value(value, skip_validation=True)
        return values is not None

    def is_resolvable(self) -> bool:
        """Whether no coefficient is too large, and no limit forces a value that is."""
        bounds = [variable.bounds for variable in self.variables]
        forced_up = [*self.lower, *(low for low, _ in bounds if low is not None)]
        forced_down = [*self.upper, *(high for _, high in bounds if high is not None)]
        sizes = np.concatenate([np.abs(self.coefficients), forced_up, np.negative(forced_down)])
        return bool((sizes <= LARGEST_NUMBER).all())

    def set_objective(self, model: pyo.ConcreteModel) -> None:
        objective = objective_of(model)
        self.objective, self.offset = self.terms(objective.expr, objective)

    def add_row(self, row: Any) -> None:
        low, body, high = row.to_bounded_expression(evaluate_bounds=True)
        terms, constant = self.terms(body, row)
        self.columns += terms
        self.coefficients += terms.values()
        self.row_starts.append(len(self.columns))
        self.lower.append(-math.inf if low is None else low - constant)
        self.upper.append(math.inf if high is None else high - constant)

    def terms(self, expression: Any, owner: Any) -> tuple[dict[int, float], float]:
        """The coefficient of each column in a linear expression, and its constant."""
        linear = generate_standard_repn(expression, quadratic=False)
        if not linear.is_linear():
            self.nonlinear = owner.name
        columns = map(self._column, linear.linear_vars)
        return dict(zip(columns, linear.linear_coefs, strict=True)), linear.constant

    def _column(self, variable: Any) -> int:
        column = self._column_of.setdefault(id(variable), len(self.variables))
        if column == len(self.variables):
            self.variables.append(variable)
        return column


def objective_of(model: pyo.ConcreteModel) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError("the model must have one active objective, and minimize it")
    return objectives[0]


def to_matrix(model: pyo.ConcreteModel, deadline: Deadline) -> ConstraintMatrix:
    """Translate the active rows and objective. Raises `TimeoutError` at the deadline."""
    keep(deadline)
    matrix = ConstraintMatrix()
    matrix.set_objective(model)
    for row in model.component_data_objects(pyo.Constraint, active=True):
        keep(deadline)
        matrix.add_row(row)
    return matrix
