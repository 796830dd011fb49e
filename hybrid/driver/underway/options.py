"""The options of a solve of a day under way."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from hybrid.driver.locking import route_numbers
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.underway.continuation import Continuation
from instances import InputError, Instance, Plan, price
from instances.errors import refuse
from instances.formats.progress import read_progress, read_time
from instances.judging.advancing import advance
from instances.judging.terms import with_terms
from instances.messages import Fault, Option, say

_TIE_BREAK = 1e-9  # of the cost of the start
_SET_ASIDE = "{} cannot plan from a vehicle that is out, so {} took its place"


def plan_at(
    instance: Instance,
    start: Plan | None,
    now: object,
    out_of_service: Iterable[int] | None,
    progress: Any,
    lock: Iterable[int],
) -> Plan | None:
    """The start as it stands now; None unless the day is under way. Raises `InputError`."""
    broken = route_numbers(out_of_service, "out_of_service")
    if now is None and start is not None and start.underway:
        now = start.underway.now
    if now is None:
        if broken or progress is not None:
            raise InputError(say("breakdowns and progress need the time; give {}", Option("--now")))
        return None
    if start is None:
        raise InputError(say("a day under way needs its plan; give {}", Option("--start")))
    ids = (id for route in start.routes for id in route.stops)
    reports = () if progress is None else read_progress(progress, ids)
    day, time = with_terms(instance, None), read_time(now, "now")
    current = advance(day, start, time, progress=reports, out_of_service=broken)
    refuse(Fault("lock", f"route {n} is out of service", "unlock it") for n in broken if n in lock)
    return current


def options_at(current: Plan | None, progress: Any) -> dict[str, Any]:
    """What a result records of these options."""
    if current is None or (underway := current.underway) is None:
        return {}
    used = {"out_of_service": list(underway.out_of_service), "progress": progress is not None}
    return {"now": underway.now} | {name: value for name, value in used.items() if value}


def settings_for(change: Continuation, settings: SolveSettings) -> SolveSettings:
    """Drivers are waiting, so the search ends once it has settled, as it does with a move cost."""
    start = price(with_terms(change.instance, None), change.start).costs
    slight = _TIE_BREAK * (start.vehicles + start.drivers + start.transport) or _TIE_BREAK
    settings = replace(settings, move_cost=settings.move_cost or slight, nonlinear=False)
    if settings.ga == "paper":
        settings = replace(settings, ga="memetic", iterations=None)  # those were generations
    return replace(settings, model="auto") if settings.model == "arcs" else settings


def set_aside(settings: SolveSettings) -> list[str]:
    """A warning for each part that was asked for, and that `settings_for` replaces."""
    warnings = []
    if settings.searches and settings.ga == "paper":
        warnings.append(_SET_ASIDE.format("the paper's GA", "ruin and recreate"))
    if settings.proves and (settings.model == "arcs" or settings.nonlinear):
        warnings.append(_SET_ASIDE.format("the big-M model", "the route model"))
    return warnings
