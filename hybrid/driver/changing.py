"""A solve with a start: which problem is left, and which others are worth a try."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hybrid.driver.replanning import Replanning
from hybrid.driver.underway.continuation import Continuation
from hybrid.result import Result
from instances import Instance, Plan


def solve_changes(
    run: Callable[[Replanning, float, float], Result],
    instance: Instance,
    start: Plan,
    current: Plan | None,
    lock: tuple[int, ...],
    move_cost: float,
) -> Result:
    """`current` is the start as it stands now, if the day is under way.

    `run` solves a problem, given the seconds that earlier solves took, and its share of the rest.
    """
    continuation = partial(Continuation, instance, start, current or start, lock, move_cost)
    change = continuation() if current else Replanning(instance, start, lock, move_cost)
    numbers = change.hindered_pickups if isinstance(change, Continuation) else frozenset()
    result = run(change, 0.0, 0.5 if numbers else 1.0)
    if isinstance(change, Continuation) and not result.interrupted:
        if change.faulty and result.plan is None:
            result = run(continuation(settled=frozenset(change.faulty)), result.seconds, 1.0)
        elif numbers:
            result = _better(result, run(continuation(last_trips=numbers), result.seconds, 1.0))
    if _left_out(result) and change.has_spare_trips and not result.interrupted:
        longer = run(continuation(reuses_locked=True), result.seconds, 1.0)
        result = _better(result, longer, _left_out)  # a lower cost does not lift a lock
    return result


def _left_out(result: Result) -> float:
    """How many stores go unserved that have no skip cost; without a plan, infinity."""
    pricing = result.pricing
    return math.inf if pricing is None else len(result.unserved) - len(pricing.skipped)


def _rank(result: Result) -> tuple[float, float]:
    return _left_out(result), (result.restricted and result.restricted.objective) or 0.0


def _better(first: Result, second: Result, rank: Callable[[Result], Any] = _rank) -> Result:
    """The one of lower rank, or else the first, with the time of both."""
    best = min(first, second, key=rank)
    return replace(best, seconds=second.seconds, interrupted=second.interrupted)
