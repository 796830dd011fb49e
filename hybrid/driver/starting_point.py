"""What a solve starts from: a plan, its locked routes, and how far its day has come."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from hybrid.driver.comparing import by_number
from hybrid.driver.locking import route_numbers
from hybrid.result import plan_of
from instances import InputError, Instance, Plan
from instances.errors import refuse
from instances.formats.progress import read_progress
from instances.formats.time_of_day import read_time
from instances.judging.advancing import advance
from instances.judging.terms import with_terms
from instances.messages import Fault, Option, say

NO_START = "locks and a move cost need a plan to change; give --start"


@dataclass(frozen=True)
class StartingPoint:
    plan: Plan
    """As it was given."""
    current: Plan
    """As it stands now: with its past if the day is under way, and else the same."""
    lock: tuple[int, ...]

    @property
    def has_only_locks(self) -> bool:
        """Whether all but the locked routes is planned afresh."""
        return not self.current.underway and by_number(self.plan).keys() <= {*self.lock}


def starting_point(
    instance: Instance,
    start: object,
    lock: Iterable[int] | None = None,
    now: object = None,
    out_of_service: Iterable[int] | None = None,
    progress: Any = None,
) -> StartingPoint | None:
    """From these keywords of `solve`; None without a start. Raises `InputError`."""
    locked, broken = route_numbers(lock, "lock"), route_numbers(out_of_service, "out_of_service")
    if start is None and locked:
        raise InputError(NO_START)
    plan = None if start is None else plan_of(start, instance, "start")
    if now is None and plan is not None and plan.underway:
        now = plan.underway.now
    if now is None:
        if broken or progress is not None:
            raise InputError(say("breakdowns and progress need the time; give {}", Option("--now")))
        return None if plan is None else StartingPoint(plan, plan, locked)
    if plan is None:
        raise InputError(say("a day under way needs its plan; give {}", Option("--start")))
    ids = (id for route in plan.routes for id in route.stops)
    reports, doubts = ([], ()) if progress is None else read_progress(progress, ids)
    day, time = with_terms(instance, None), read_time(now, "now")
    current = advance(day, plan, time, progress=reports, out_of_service=broken)
    both = (number for number in broken if number in locked)
    refuse(Fault("lock", f"route {n} is out of service", "unlock it") for n in both)
    return StartingPoint(plan, replace(current, notes=doubts), locked)
