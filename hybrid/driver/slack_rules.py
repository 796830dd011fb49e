"""Rules that only forbid routes are often slack, so a solve first tries the paper's problem.

That relaxation has a hub of its own, which refuses no plan for those rules. So its tree prunes
only by its own plans, and its bound, or its proof that no plan exists, holds for the true problem
too. The true hub takes that bound, and the plans that pass the checker of the true instance.
"""

import math
from collections.abc import Callable

from hybrid.driver.hub import Hub
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import OPTIMAL_GAP, Progress, Step
from instances import Instance
from instances.compiled.deadline import Deadline
from instances.judging.terms import terms_of
from instances.problem.plan import Tour, to_plan, to_tours
from instances.variants.dropping_rules import has_only_bans, without_bans

MOST_STORES = 2300  # with more, neither problem has an LP, so there is no better bound to gain
# For how long the rules may seem to bind: times the stores cubed, at least, and of the time left.
PATIENCE_SECONDS, LEAST_PATIENCE, PATIENCE_SHARE = 2e-6, 0.05, 0.2
# What the rules may add to the cost and still count as slack: a share of it, and of the gap.
SLACK_COST, SLACK_GAP = 0.003, 0.5

Stage = Callable[[Hub, SolveSettings, tuple[Tour, ...], Deadline], None]


def tries_relaxation(instance: Instance, settings: SolveSettings) -> bool:
    is_tree = settings.proves and settings.screen and terms_of(instance) is None
    return is_tree and has_only_bans(instance) and len(instance.stores) <= MOST_STORES


def relaxation_first(
    stage: Stage, hub: Hub, settings: SolveSettings, start: tuple[Tour, ...], deadline: Deadline
) -> None:
    """Run the stage without the rules while they are slack, and with them if work is left."""
    if not tries_relaxation(hub.instance, settings) or deadline.passed:
        stage(hub, settings, start, deadline)
        return
    clock = _Probation(deadline, _patience(hub.instance, settings, deadline))
    relaxed = _relaxed_hub(hub, clock)
    relaxed.offer(_carried_over(hub.best[1] or start, hub, relaxed))
    stage(relaxed, settings, _carried_over(start, hub, relaxed), clock)
    is_done = hub.is_settled or (deadline.passed and hub.best[1] is not None)
    dropped = f"without {', '.join(hub.instance.rules)}"
    if is_done:
        detail = f"the next steps did {dropped}; the plan was checked against all rules"
        relaxed.steps.insert(0, Step("relax", 0.0, detail))
    else:
        detail = f"{dropped}: a bound of {relaxed.bound or 0:.4f}; the next steps keep all rules"
        relaxed.steps = [Step("relax", clock.elapsed, detail)]
    hub.take_over(relaxed)
    if not is_done:
        stage(hub, settings, start, deadline)


class _Probation(Deadline):
    """Also passes, and for good, once the rules have seemed to bind for `patience` seconds."""

    def __init__(self, parent: Deadline, patience: float) -> None:
        super().__init__(parent=parent)
        self._patience, self._ends = patience, math.inf

    @property
    def left(self) -> float:
        if self.elapsed >= self._ends:
            self.cancel()
        return super().left

    def note(self, *, is_slack: bool) -> None:
        self._ends = math.inf if is_slack else min(self._ends, self.elapsed + self._patience)


def _relaxed_hub(hub: Hub, clock: _Probation) -> Hub:
    """A hub for the relaxation, which passes on each finding as it comes."""
    offered, activity = None, ""

    def relay(progress: Progress) -> None:
        nonlocal offered, activity
        cost, tours = relaxed.best
        if progress.activity != activity:
            hub.announce(activity := progress.activity)
        if tours is not None and tours is not offered:
            hub.offer(offered := tours)
        if relaxed.bound is not None:
            hub.raise_bound(relaxed.bound)
        clock.note(is_slack=_are_slack(hub, cost))

    relaxed = Hub(without_bans(hub.instance), clock, relay)
    return relaxed


def _are_slack(hub: Hub, relaxed_cost: float) -> bool:
    """Whether a plan that keeps the rules is nearly as cheap as the best one without them."""
    cost, tours = hub.best
    if tours is None:
        return False
    allowed = min(SLACK_COST * cost, SLACK_GAP * (cost - (hub.bound or 0.0)))
    return cost - relaxed_cost <= max(allowed, SLACK_GAP * OPTIMAL_GAP * cost)


def _patience(instance: Instance, settings: SolveSettings, deadline: Deadline) -> float:
    if settings.iterations is not None:  # a run that must repeat cannot go by the clock
        return 0.0
    seconds = max(LEAST_PATIENCE, PATIENCE_SECONDS * len(instance.stores) ** 3)
    return min(seconds, PATIENCE_SHARE * deadline.left)


def _carried_over(tours: tuple[Tour, ...], hub: Hub, relaxed: Hub) -> tuple[Tour, ...]:
    """Tours of the true problem, less the departures and reloads that the paper's lacks."""
    return tuple(to_tours(relaxed.instance, to_plan(hub.instance, tours)))
