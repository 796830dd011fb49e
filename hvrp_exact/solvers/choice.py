"""Which solver to use, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

RELATIVE_GAP = 1e-7


@dataclass(frozen=True)
class Solver:
    """A solver by name. `options`, in the solver's own names, win over all other settings."""

    name: str = "highs"
    options: Mapping[str, Any] = field(default_factory=dict)
    threads: int = 1
    seed: int = 0


@dataclass(frozen=True)
class MipOutcome:
    """Whether the model now holds a solution, a bound on its minimum, or that it has none."""

    has_solution: bool = False
    bound: float | None = None
    infeasible: bool = False
