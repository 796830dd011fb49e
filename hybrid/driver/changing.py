"""A solve with a start: which problem is left, and which to try if that gives no plan."""

from collections.abc import Callable
from functools import partial

from hybrid.driver.replanning import Replanning
from hybrid.driver.underway.continuation import Continuation
from hybrid.result import Result
from instances import Instance, Plan


def solve_changes(
    run: Callable[[Replanning], Result],
    instance: Instance,
    start: Plan,
    current: Plan | None,
    lock: tuple[int, ...],
    move_cost: float,
) -> Result:
    """`current` is the start as it stands now, if the day is under way."""
    continuation = partial(Continuation, instance, start, current or start, lock, move_cost)
    change = continuation() if current else Replanning(instance, start, lock, move_cost)
    result = run(change)
    if isinstance(change, Continuation) and change.faulty and result.plan is None:
        result = run(change := continuation(settled=frozenset(change.faulty)))
    if result.plan is None and change.has_spare_trips and not result.interrupted:
        longer = run(continuation(reuses_locked=True))
        return result if longer.plan is None else longer
    return result
