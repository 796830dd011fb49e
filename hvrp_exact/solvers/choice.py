"""Which solver to use, what it is asked, and what it answers."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from hvrp_exact.solvers.dialects import DIALECTS, Dialect
from instances import InputError, Instance
from instances.compiled.deadline import Deadline

if TYPE_CHECKING:
    from hvrp_exact.solvers.matrix import ConstraintMatrix

_RELATIVE_GAP = 1e-7
_LARGEST_INTEGER = 2_000_000_000
_LONGEST_LIMIT = 1e6  # seconds; GLPK counts milliseconds in 32 bits


class SolverFailure(InputError):
    """The solver gave up on a model, for its licence, its options or a fault of its own."""


@dataclass(frozen=True)
class Solver:
    """A solver by name. `options`, in the solver's own names, win over all other settings."""

    name: str = "highs"
    options: Mapping[str, Any] = field(default_factory=dict)
    threads: int = 1
    seed: int = 0
    node_counts: list[int | None] = field(default_factory=list, compare=False, repr=False)
    """Grows by the nodes of each branch and bound with it; by None where a solver does not tell."""

    @property
    def dialect(self) -> Dialect:
        """Its entry in the table. Without one it gets only a time limit and `options`."""
        family = re.sub("_(direct|persistent)$", "", self.name)
        if family not in DIALECTS:
            return Dialect(interface=self.name, nonlinear=True)
        known = DIALECTS[family]
        return known if family == self.name else replace(known, interface=self.name)

    def fit_for(self, instance: Instance) -> "Solver":
        """With no relative gap if there are skip costs, which may dwarf all others."""
        if self.dialect.gap is None or "skip_cost" not in instance.rules:
            return self
        return replace(self, options={self.dialect.gap: 0.0, **self.options})


@dataclass(frozen=True)
class Request:
    """One call of a solver."""

    solver: Solver
    deadline: Deadline
    warm_start: bool = False
    presolve: bool = True
    matrix: "ConstraintMatrix | None" = None  # if the model is translated already

    def options(self) -> dict[str, Any]:
        """Our settings in the solver's names, with the time that is left now; then the user's."""
        solver, dialect, seconds = self.solver, self.solver.dialect, self.deadline.left
        ours: dict[str | None, Any] = {
            dialect.gap: _RELATIVE_GAP if dialect.reports_bound else 0,
            dialect.threads: max(solver.threads, 1),
            dialect.seed: solver.seed % _LARGEST_INTEGER + 1,  # to CBC, 0 means the time of day
        }
        if seconds < _LONGEST_LIMIT:
            whole = max(1, math.floor(seconds))
            ours[dialect.time_limit] = whole if dialect.whole_seconds else seconds
        named = {name: value for name, value in ours.items() if name is not None}
        no_presolve = {} if self.presolve else dialect.no_presolve
        return {**named, **dialect.always, **solver.options, **no_presolve}


@dataclass(frozen=True)
class MipOutcome:
    """Whether the model now holds a solution, a bound on its minimum, or that it has none."""

    has_solution: bool = False
    bound: float | None = None
    infeasible: bool = False
    stopped_short: bool = False  # there is a solution, but a limit came before its proof
