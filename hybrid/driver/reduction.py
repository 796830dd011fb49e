"""Every solve reduces the user's problem to an ordinary instance, solves that, and maps it back.

`Reduction` is the whole problem, `Replanning` what a start and its locks leave of it, and
`Continuation` what is left once vehicles are out.
"""

from dataclasses import dataclass, replace
from typing import Any

from hvrp_exact.solvers import require
from hybrid.driver.approximated import solve_approximated
from hybrid.driver.final_pricing import priced_against
from hybrid.driver.recording import recorded
from hybrid.driver.refusals import fit_for_rules
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.stopping import hurried_after
from hybrid.driver.watching import Observers
from hybrid.findings import Progress
from hybrid.result import Result
from instances import Instance, Plan
from instances.compiled.deadline import Deadline
from instances.judging.long_driving import long_driving
from instances.judging.terms import terms_of

_PAPER = "the paper's GA knows no move cost, so ruin and recreate searched"


class Reduction:
    """The solvers get `instance`, and begin with `start`."""

    def __init__(self, whole: Instance) -> None:
        self._whole = self.instance = whole
        self.start = Plan()
        self.committed = Plan()
        """A valid part of a plan of `instance`, none of whose stores may be left out."""

    def suited(self, settings: SolveSettings) -> tuple[SolveSettings, list[str]]:
        """The settings for `instance`, and a warning for each part that had to be replaced."""
        if settings.move_cost and settings.uses_paper_ga:
            return fit_for_rules(self._whole, settings.without_paper_ga()), [_PAPER]
        return fit_for_rules(self._whole, settings), []

    def restate(self, progress: Progress) -> Progress:
        """The cost and bound of `instance` as those of the whole."""
        return progress

    def restore(self, found: Result) -> Result:
        """A result of `instance` as one of the whole, priced by the checker."""
        result = priced_against(self._whole, found)
        if result.pricing is not None:
            warnings = result.warnings + long_driving(self._whole, result.pricing)
            result = replace(result, warnings=warnings)
        if (terms := terms_of(self._whole)) is None:
            return result
        return replace(result, instance=terms.instance, terms=tuple(terms.functions))


@dataclass
class ReductionSolver:
    """Solves one reduction after another, all within the time limit of the settings."""

    settings: SolveSettings
    options: dict[str, Any]  # for the result to record
    observers: Observers
    preparing: Deadline  # counts the time outside the solves
    spent: float = 0.0  # seconds, in the solves so far

    def solve(self, reduction: Reduction, share: float = 1.0) -> Result:
        """Take at most this share of the time that is left."""
        settings, warnings = reduction.suited(self.settings)
        left = max(0.0, settings.time_limit - self.preparing.elapsed - self.spent)
        settings = replace(
            settings, start=reduction.start, committed=reduction.committed, time_limit=share * left
        )

        def finish(found: Result) -> Result:
            return recorded(reduction.restore(found), settings, self.options)

        with self.preparing.paused():
            if settings.proves:
                require(settings.solver, nonlinear=settings.nonlinear)
            observers = self.observers.through(finish, reduction.restate)
            found = solve_approximated(reduction.instance, settings, observers)
        with hurried_after(Deadline(), max(0.0, settings.time_limit - found.seconds)):
            result = finish(found)
        self.spent += result.seconds
        return replace(result, seconds=self.spent, warnings=(*result.warnings, *warnings))
