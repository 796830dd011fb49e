"""A day's solve. Each better plan is saved as it comes, whether or not a page is watching."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from hybrid.findings import Findings, Progress
from hybrid.processes.process_parent import WorkLost
from hybrid.reports.exports.json_record import result_record
from hybrid.server.bodies import without_caches
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.day_status import figures
from hybrid.server.desk.driven_day import waiting
from hybrid.server.desk.driver_memory import start_afresh, with_usual_drivers
from hybrid.server.desk.history_step import HistoryStep
from hybrid.server.desk.saved_day import cached_day, solve_lock
from hybrid.server.job_queue import JobQueue
from hybrid.server.json_answers import Busy, cause_of
from hybrid.server.kept_files import Conflict, NotKept
from hybrid.server.page_words import page_words
from hybrid.server.solve_job import SolveJob
from instances import InputError, Instance, Plan, Route

_MOST_POINTS = 120
_RETRY_SECONDS = 0.1


class PlanningRequest(BaseModel):
    """How to plan. The present plan, if there is one, is always the start."""

    model_config = ConfigDict(extra="forbid")
    time_limit: Annotated[float, Field(gt=0)] | None = None
    move_cost: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0.0
    allow_unserved: bool = False
    usual_drivers: bool = False
    """Whether to plan afresh, with the `move_cost` for each stop that leaves its usual driver."""


@dataclass(frozen=True)
class _Saved:
    """What a solve has written to its day so far."""

    before: HistoryStep
    """The step that the solve started from."""
    revision: int
    step_file: str
    """The file of the day's present step at that revision."""
    has_step: bool = False
    """Whether it has added its step to the history, which later plans then replace."""

    def with_step(self, index: DayIndex) -> "_Saved":
        """After the solve has written the day's present step."""
        return _Saved(self.before, index.revision, index.steps[index.at]["file"], has_step=True)


class DaySolve:
    """One step of the history, however many plans it finds.

    `submit` runs a task on the day's folder in a helper process.
    """

    def __init__(self, folder: Path, submit: Callable[..., Future[Any]], queue: JobQueue) -> None:
        self.is_over, self.is_trouble_shown = False, False
        self.unsaved: tuple[int, list[str]] | None = None
        """The day's revision and the reason, if the last attempt to save failed altogether."""
        self._submit, self._queue, self._began = submit, queue, time.monotonic()
        self._job: SolveJob | None = None
        self._lock = solve_lock(folder)

    async def start(self, revision: int, request: PlanningRequest) -> None:
        try:
            self._queue.require_admission(request.model_dump())
            with suppress(OSError):  # it only informs other servers
                self._lock.acquire()
            begun = await asyncio.wrap_future(self._submit(_begin, revision, request))
            instance, keywords, self._saved = begun
            self._job = self._queue.submit(instance, keywords, self._on_change, is_admitted=True)
        except Exception:
            self._end()
            raise

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def progress(self) -> dict[str, Any]:
        """Figures as they are now, which may be ahead of the saved plan."""
        job = self._job
        history, result = (job.history, job.bare_result) if job else ((), None)
        every = len(history) // _MOST_POINTS + 1
        last = history[-1] if history else Progress(0.0, "", None, None)
        waits = "waiting for a free worker" if job and job.state == "queued" else "starting"
        return {
            "seconds": int(time.monotonic() - self._began),
            "activity": last.activity or waits,
            "figures": figures(result) if result else None,
            "history": [(p.seconds, p.cost, p.lower_bound) for p in history[::-every][::-1]],
        }

    def _on_change(self, job: SolveJob) -> None:
        is_over = job.state == "done"
        try:
            self._saved, self.unsaved = self._save_best(job, is_over), None
        except NotKept:
            job.stop()
        except InputError as error:
            self.unsaved = self._saved.revision, list(error.faults)
            if isinstance(error, Conflict):  # another server on this folder has the day
                job.stop()
        except WorkLost as error:
            self.unsaved = self._saved.revision, [f"the plan was not saved: {cause_of(error)}"]
        finally:
            if is_over:
                self._end()

    def _end(self) -> None:
        self.is_over = True
        with suppress(OSError):
            self._lock.release()

    def _save_best(self, job: SolveJob, is_over: bool) -> _Saved:
        save = _save, job.bare_result, _trouble(job), is_over
        try:
            return self._run_when_free(*save)
        except WorkLost:  # the helper may have saved the plan before it ended
            self._saved = self._run_when_free(_recover)
            return self._run_when_free(*save)

    def _run_when_free(self, task: Callable[..., _Saved], *args: Any) -> _Saved:
        while True:
            with suppress(Busy):
                return self._submit(task, self._saved, *args).result()
            time.sleep(_RETRY_SECONDS)


def _trouble(job: SolveJob) -> list[str]:
    """Why the solve ended early, if it did. The page shows which routes are locked."""
    faults = (fault.without_place() if fault.where == "lock" else fault for fault in job.faults)
    return list(map(page_words, faults)) or ([job.message] if job.message else [])


def _begin(
    folder: Path, revision: int, request: PlanningRequest
) -> tuple[Instance, dict[str, Any], _Saved]:
    """Mark the day as being solved, and return the arguments of `hybrid.solve`."""
    day = cached_day(folder)
    with day.changing(revision) as state:
        step, keywords = state.step, request.model_dump(exclude={"move_cost", "usual_drivers"})
        if step.routes or step.dropped or state.underway:
            keywords |= {
                "start": _start(state),
                "lock": step.locked,
                "move_cost": request.move_cost,
            }
        instance = state.instance
        if request.usual_drivers and not state.underway:
            instance = with_usual_drivers(folder, instance)
            keywords |= {"start": start_afresh(step), "move_cost": request.move_cost}
        index = day.mark(solving=True, trouble=[])
        saved = _Saved(step, index.revision, index.steps[index.at]["file"])
        return without_caches(instance), keywords, saved


def _save(
    folder: Path, saved: _Saved, result: Findings | None, trouble: list[str], is_over: bool
) -> _Saved:
    """Save the solve's best plan so far, and at its end whatever went wrong."""
    day = cached_day(folder)
    with day.changing(saved.revision) as state:
        if result is not None and result.plan is not None:
            result = replace(result, instance=result.instance or state.instance)
            try:
                after = state.after(_solved(saved.before, result))
                _ = after.findings  # checked again before anything is overwritten
                index = day.record(after, amend=saved.has_step, solving=not is_over)
            except InputError as error:
                trouble = list(error.faults)
            else:
                saved = saved.with_step(index)
        elif result is not None:
            trouble = trouble or list(map(page_words, result.reasons))
        if trouble or (is_over and day.read()[0].solving):
            saved = replace(saved, revision=day.mark(solving=not is_over, trouble=trouble).revision)
        return saved


def _recover(folder: Path, saved: _Saved) -> _Saved:
    """Take note of a plan that was saved without an answer.

    Only a solve adds a step and leaves the day marked as being solved, and another solve would
    have taken one more revision to begin.
    """
    index = DayIndex.read(folder)
    is_next = index.solving and index.revision == saved.revision + 1
    is_new_step = index.steps[index.at]["file"] != saved.step_file
    return saved.with_step(index) if is_next and is_new_step else saved


def _start(state: DayState) -> Plan:
    """The plan to start from, with dropped stops put back so that the changes list them.

    A route without stops keeps the solve from giving a number again that a driver has had.
    """
    step = state.step
    routes = {route.number: route for route in step.routes}
    if state.last_number:
        routes.setdefault(state.last_number, Route("", (), number=state.last_number))
    if state.underway:
        return waiting(Plan(tuple(routes.values()), state.underway))
    for id, number in step.dropped.items():
        if number not in routes:
            routes[number] = Route("", (), number=number)
        route = routes[number]
        if number not in step.locked and (id in step.cancelled or not route.vehicle_type):
            routes[number] = replace(route, stops=(*route.stops, id))
    return Plan(tuple(routes[number] for number in sorted(routes, key=lambda n: n or 0)))


def _solved(before: HistoryStep, result: Findings) -> HistoryStep:
    assert result.plan is not None and result.pricing is not None
    numbered = zip(result.plan.routes, result.plan.numbers, strict=True)
    plan = Plan(tuple(replace(route, number=number) for route, number in numbered if route.stops))
    skipped = result.pricing.skipped
    left = {s.id: page_words(s.reason) for s in result.unserved if s.id not in skipped}
    label = "Planned again" if before.plan else "Planned the day"
    warnings = tuple(map(page_words, result.warnings))
    step = replace(
        before.changed(label, plan=plan, dropped={}, unserved=left), solve_warnings=warnings
    )
    if result.plan.underway:  # its cost and its bound hold only for that minute
        return step
    return replace(step, result=result_record(replace(result, warnings=warnings)))
