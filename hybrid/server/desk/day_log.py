"""A day's log.json: the plan that the drivers have, the clock, and what has been reported.

These are facts, which undo leaves alone. The file has a lock and a count of its own, so a report
never waits for an edit or a solve, and never makes one stale.
"""

import json
import math
import time
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from hybrid.server.desk.day_index import day_lock, explaining_damage
from hybrid.server.desk.history_step import HistoryStep
from hybrid.server.kept_files import Conflict, write_file
from instances import InputError
from instances.checking.notation import clock_text
from instances.errors import shown
from instances.formats.json_text import check_format
from instances.problem.past import Outcome

LOG_FILE = "log.json"
NOT_STARTED = "The day has not been started yet."


@dataclass(frozen=True)
class PlanVersion:
    """The plan that the drivers have. On a day under way, it holds its past until then."""

    step: HistoryStep
    version: int
    changed_in: dict[int, int]
    """The version in which each route last changed, also those that are no longer driven."""
    route_of: dict[str, int]
    """The route of each order."""


@dataclass(frozen=True)
class StopReport:
    """When a vehicle left a store, in hours on the day's clock, and what came of the visit."""

    done: float
    outcome: Outcome
    reason: str = ""


@dataclass(frozen=True)
class ReceivedTap:
    """What a driver said of a stop, on the route of this `link` as it was in that `version`."""

    link: str
    id: str
    stop: str
    outcome: Outcome | None
    reason: str
    version: int
    at: float
    """The Unix time at which it was made."""


@dataclass(frozen=True)
class DayLog:
    """What log.json holds. A day without that file has an empty log."""

    handout: PlanVersion | None = None
    midnight: float | None = None
    """The Unix time at which the day's clock shows 0:00, so no time zone comes into it."""
    reports: dict[str, StopReport] = field(default_factory=dict)
    early_taps: tuple[ReceivedTap, ...] = ()
    """Those that came before the day was started, when there was no clock to time them by."""
    count: int = 0
    """Of the changes to this log."""
    format: int = 3

    @property
    def started(self) -> bool:
        return self.midnight is not None

    @property
    def earliest(self) -> float:
        """The time of the last thing that is known to have happened. The clock cannot be before."""
        plan = self.handout and self.handout.step.plan
        handed = plan.underway.now if plan and plan.underway else 0.0
        return max([handed, *(report.done for report in self.reports.values())])

    def now(self, seconds_ago: float = 0.0) -> float | None:
        """The day's clock in hours, to the whole minute. None until the day is started."""
        if self.midnight is None:
            return None
        hours = math.floor((time.time() - seconds_ago - self.midnight) / 60) / 60
        return max(hours, 0.0 if seconds_ago else self.earliest)

    def pulse(self, now: float | None = None) -> str:
        """It changes with the log and with each minute, and so whenever a screen is out of date."""
        return f"{self.count}-{round(60 * ((self.now() if now is None else now) or 0))}"

    def has_early_tap(self, link: str, id: str) -> bool:
        return any((tap.link, tap.id) == (link, id) for tap in self.early_taps)

    def with_version(
        self, step: HistoryStep, changed: Iterable[int], orders: Container[str]
    ) -> "DayLog":
        """The log once the drivers have the step's plan, in which these routes have `changed`."""
        version, changed_in = 1, {}
        if self.handout:
            version, changed_in = self.handout.version + 1, self.handout.changed_in
        route_of = {id: r.number or 0 for r in step.routes for id in r.stops if id in orders}
        handout = PlanVersion(
            replace(step, result=None, solve_warnings=(), basis=None),
            version,
            changed_in | dict.fromkeys(changed, version),
            route_of,
        )
        reports = {id: report for id, report in self.reports.items() if id in route_of}
        return replace(self, handout=handout, reports=reports)

    @staticmethod
    def read(folder: Path) -> "DayLog":
        with explaining_damage():
            if not (folder / LOG_FILE).exists():
                return DayLog()
            values = dict(json.loads((folder / LOG_FILE).read_text(encoding="utf-8")))
            check_format(values, LOG_FILE)
            if handout := values["handout"]:
                handout["step"] = HistoryStep.from_record(handout["step"])
                handout["changed_in"] = {int(n): v for n, v in handout["changed_in"].items()}
                values["handout"] = PlanVersion(**handout)
            values["reports"] = {id: StopReport(**each) for id, each in values["reports"].items()}
            values["early_taps"] = tuple(ReceivedTap(**tap) for tap in values.get("early_taps", ()))
            return DayLog(**values)

    def write(self, folder: Path) -> "DayLog":
        """Call it only within `changing_log`."""
        log = replace(self, count=self.count + 1)
        write_file(folder / LOG_FILE, json.dumps(log, default=HistoryStep.encode, indent=1))
        return log


@contextmanager
def changing_log(folder: Path) -> Iterator[DayLog]:
    """Lock the log against every process, and yield it."""
    with day_lock(folder, "log-lock"):
        yield DayLog.read(folder)


def report_stop(
    folder: Path,
    id: str,
    outcome: Outcome | None,
    reason: str = "",
    *,
    route: int | None = None,
    seconds_ago: float = 0.0,
    done: float | None = None,
    earlier: Mapping[str, float] | None = None,
) -> DayLog:
    """Record what came of a stop, or with no `outcome` take its report back. It prices nothing.

    The stop must be in the plan that the drivers have, and on `route` if that is given. It was
    `done` at that time, or else `seconds_ago`. To repeat a report changes nothing, not even its
    time. `earlier` has the times of other stops, which count as delivered unless they are reported.
    Raises `Conflict` until the day is started, and `InputError` for any other stop or time.
    """
    with changing_log(folder) as log:
        if (now := log.now()) is None or log.handout is None:
            raise Conflict(NOT_STARTED)
        number = log.handout.route_of.get(id)
        if number is None or route not in (None, number):
            where = "in the plan that the drivers have" if route is None else f"on route {route}"
            raise InputError(f"the order {shown(id)} is not {where}")
        if done is not None and done > now + 1e-9:
            raise InputError(f"{clock_text(done)} is still to come; it is now {clock_text(now)}")
        reports = dict(log.reports)
        known = reports.pop(id, None)
        if outcome:
            if done is None and known and known.outcome == outcome:
                done = known.done
            elif done is None:
                done = log.now(max(seconds_ago, 0.0)) or 0.0
            reports[id] = StopReport(min(done, now), outcome, " ".join(reason.split()))
            for other, hours in (earlier or {}).items():
                reports.setdefault(other, StopReport(min(hours, reports[id].done), "delivered"))
        return log if reports == log.reports else replace(log, reports=reports).write(folder)
