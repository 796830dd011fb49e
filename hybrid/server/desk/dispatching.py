"""The dispatcher's tasks on a day's log: handing a plan out, the clock, and progress by hand."""

import math
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from hybrid.reports.content.itinerary import store_of
from hybrid.reports.content.wording import moment
from hybrid.server.desk.day_log import NOT_STARTED, DayLog, changing_log, report_stop
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.day_tasks import record_order, view_of
from hybrid.server.desk.driver_memory import remember_drivers
from hybrid.server.desk.late_order import UNCLEAR_TIME, with_second_order
from hybrid.server.desk.saved_day import SavedDay, cached_day
from hybrid.server.drivers.phone_tasks import update_links
from hybrid.server.kept_files import Conflict
from hybrid.server.page_words import page_words
from instances import InputError, Instance, Plan
from instances.errors import shown
from instances.formats.time_of_day import read_time
from instances.judging.pricing import as_driven
from instances.problem.past import Outcome


class ClockSetting(BaseModel):
    """What the day's clock shows now; it runs on from there. None takes the day's start back."""

    model_config = ConfigDict(extra="forbid")
    time: str | float | None
    hand_out: bool = False
    """Whether the drivers get the present plan first. At the day's start they always do."""


class ProgressEntry(BaseModel):
    """What came of a stop, and when it was `done` if not just now. No outcome takes that back."""

    model_config = ConfigDict(extra="forbid")
    stop: str
    outcome: Outcome | None
    done: str | float | None = None
    reason: Annotated[str, Field(max_length=200)] = ""
    with_earlier: bool = False
    """Whether the route's stops before it that have no report were delivered."""


class SecondOrder(BaseModel):
    """A failed order to send again, and when its window closes if it does."""

    model_config = ConfigDict(extra="forbid")
    stop: str
    latest: str | float | None = None


def hand_out(folder: Path, revision: int) -> bytes:
    day = cached_day(folder)
    with day.changing(revision):
        with changing_log(folder) as log:
            if (later := _handed_out(log, day.state)) is not log:
                later.write(folder)
        return _marked(day)


def set_clock(folder: Path, revision: int, setting: ClockSetting) -> bytes:
    day = cached_day(folder)
    with day.changing(revision) as state:
        if state.step.breakdowns and not state.underway:  # of a start that was taken back
            day.record(state.after(state.step.changed("Forgot the breakdowns", breakdowns={})))
        with changing_log(folder) as log:
            later = _not_started(log) if setting.time is None else _at_time(log, day.state, setting)
            later.write(folder)
        return _marked(day)


def enter_progress(folder: Path, entry: ProgressEntry) -> None:
    if (state := cached_day(folder).handed_out) is None:
        raise Conflict(NOT_STARTED)
    done, earlier = _read_clock(state.instance, entry.done, "the time"), {}
    for route in state.pricing.routes:
        if entry.stop not in (ids := [stop.id for stop in route.stops]):
            continue
        if (past := state.past_of(route.number)) and past.out_of_service:
            raise InputError(f"route {route.number} is out of service, and its stops are final")
        before = route.stops[: ids.index(entry.stop)] if entry.with_earlier else ()
        earlier = {s.id: s.start + store_of(state.instance, s.id).service for s in before}
    report_stop(folder, entry.stop, entry.outcome, entry.reason, done=done, earlier=earlier)


def send_again(folder: Path, revision: int, order: SecondOrder) -> bytes:
    day = cached_day(folder)
    with day.changing(revision) as state:
        if state.underway is None or state.progress_of(order.stop) != "failed":
            raise InputError(f"the order {shown(order.stop)} has not failed")
        latest = _read_clock(state.instance, order.latest, "the window's end")
        latest = math.inf if latest is None else latest
        if latest <= state.underway.now:
            raise InputError("that window has closed; give a later time, or none")
        known = replace(state.orders, warnings=state.step.warnings)
        return record_order(day, state, with_second_order(known, order.stop, latest))


def _handed_out(log: DayLog, state: DayState) -> DayLog:
    """The log once the drivers have this plan. Its version rises only if a route differs."""
    if not state.step.routes and not log.handout:
        raise InputError("there is no plan yet; plan the day first")
    if breaches := state.pricing.breaches:
        raise InputError(f"this plan cannot be driven: {page_words(breaches[0])}; plan again")
    if log.handout and not state.differing:
        return log
    timed = as_driven(state.instance, state.pricing)
    step = replace(state.step, plan=replace(state.plan, stated_times=timed.stated_times))
    changed = state.differing if log.handout else state.plan.numbers
    return log.with_version(step, changed, state.instance.node_of)


def _at_time(log: DayLog, state: DayState, setting: ClockSetting) -> DayLog:
    if (hours := _read_clock(state.instance, setting.time, "the time")) is None:
        raise InputError("give the time, as in 9:30")
    if setting.hand_out or not log.started:
        log = _handed_out(log, state)
    if hours < log.earliest - 1e-9:
        raise InputError(
            f"the clock cannot go back before {moment(state.instance, log.earliest)}, when a stop"
            " was reported or a plan handed out; take that report back, or the day's start"
        )
    # A millisecond more, as the clock is rounded down to the minute.
    return replace(log, midnight=time.time() - 3600 * hours - 1e-3)


def _not_started(log: DayLog) -> DayLog:
    """The drivers keep their plan, and all that has happened is forgotten."""
    handout = log.handout
    if handout:
        step = replace(handout.step, plan=Plan(handout.step.routes), breakdowns={})
        handout = replace(handout, step=step)
    return DayLog(handout, count=log.count)


def _read_clock(instance: Instance, given: object, name: str) -> float | None:
    if given in (None, ""):
        return None
    if instance.clock_times and isinstance(given, str) and UNCLEAR_TIME.fullmatch(given.strip()):
        raise InputError(f"{name} is {shown(given)}; write it with a colon, as in 8:30")
    return read_time(given, name)


def _marked(day: SavedDay) -> bytes:
    """The view, after the list of days and the command line's files have been brought up to it."""
    update_links(day.folder)
    day.mark(solving=False)
    remember_drivers(day)
    return view_of(day)
