"""The options of a solve, checked once."""

import math
import os
from dataclasses import dataclass, field, replace
from numbers import Integral, Real

from hvrp_exact.solvers import Solver
from instances import InputError, Plan, limits

_MOST_THREADS = 1024
_CHOICES = {
    "method": ("hybrid", "exact", "ga"),
    "ga": ("memetic", "paper"),
    "model": ("auto", "arcs", "routes"),
}


def every_core() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class SolveSettings:
    method: str
    ga: str
    model: str
    screen: bool
    solver: Solver
    time_limit: float
    gap: float
    seed: int
    iterations: int | None
    threads: int
    nonlinear: bool
    strengthen: bool
    move_cost: float = 0.0
    allow_unserved: bool = False
    start: Plan = field(default_factory=Plan)  # from which moves are counted
    committed: Plan = field(default_factory=Plan)  # valid routes whose stores are never left out

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"{name} is {value!r}; use {', '.join(choices)}")
        limit = self.time_limit
        if not isinstance(limit, Real) or math.isnan(limit) or limit < 0:
            raise InputError(f"the time limit is {limit!r}; give a number of seconds, 0 or more")
        if not isinstance(self.gap, Real) or not 0 <= self.gap < 1:
            raise InputError(f"the gap is {self.gap!r}; give a share below 1, such as 0.01 for 1%")
        for name, least in (("seed", 0), ("iterations", 1), ("threads", 1)):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Integral) and int(value) >= least):
                raise InputError(f"{name} is {value!r}; give a whole number, {least} or more")
        if not isinstance(self.move_cost, Real) or not 0 <= self.move_cost <= limits.MAGNITUDE:
            raise InputError(f"the move cost is {self.move_cost!r}; give an amount, 0 or more")
        if self.threads > _MOST_THREADS:
            raise InputError(f"threads is {self.threads}; give at most {_MOST_THREADS}")
        if self.nonlinear and self.model == "routes":
            raise InputError(
                "nonlinear is a form of the arcs model; the routes model is exact as it is"
            )

    @property
    def searches(self) -> bool:
        return self.method != "exact"

    @property
    def proves(self) -> bool:
        return self.method != "ga"

    @property
    def uses_paper_ga(self) -> bool:
        return self.searches and self.ga == "paper"

    def without_paper_ga(self) -> "SolveSettings":
        """With the memetic GA, to which the paper's number of generations does not apply."""
        iterations = None if self.uses_paper_ga else self.iterations
        return replace(self, ga="memetic", iterations=iterations)

    @property
    def asks_for_big_m(self) -> bool:
        return self.proves and (self.model == "arcs" or self.nonlinear)

    @property
    def final_model(self) -> str:
        """The model of the final MIP. Unscreened or non-linear, `auto` means the big-M model."""
        return (
            "arcs" if self.model == "auto" and (self.nonlinear or not self.screen) else self.model
        )

    @property
    def interleaves(self) -> bool:
        """Whether search and bounding overlap. A run that must repeat has them in turn."""
        return self.method == "hybrid" and self.ga == "memetic" and self.iterations is None

    @property
    def is_paper_hybrid(self) -> bool:
        is_unscreened = self.final_model == "arcs" and not self.screen
        return self.method == "hybrid" and self.ga == "paper" and is_unscreened

    @property
    def uses_routes(self) -> bool:
        return self.proves and (self.screen or self.final_model == "routes")
