"""A day's solve. Each better plan is saved as it comes, whether or not a page is watching."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from hybrid.findings import Findings, Progress
from hybrid.reports.content import wording
from hybrid.reports.exports.json_record import result_record
from hybrid.server.desk.day_state import HistoryStep
from hybrid.server.desk.saved_day import SavedDay
from hybrid.server.job_queue import JobQueue
from hybrid.server.solve_job import SolveJob
from instances import InputError, Plan, Route

_MOST_POINTS = 120


class PlanningRequest(BaseModel):
    """How to plan. The present plan, if there is one, is always the start."""

    model_config = ConfigDict(extra="forbid")
    time_limit: Annotated[float, Field(gt=0)] | None = None
    move_cost: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0.0
    allow_unserved: bool = False


class DaySolve:
    """One step of the history, however many plans it finds. Start it under the day's lock."""

    def __init__(self, day: SavedDay, request: PlanningRequest, solves: JobQueue) -> None:
        self.is_over, self._day, self._before = False, day, day.state
        self._has_step, self._began = False, time.monotonic()
        step, keywords = self._before.step, request.model_dump(exclude={"move_cost"})
        if step.routes or step.dropped:
            keywords |= {"start": _start(step), "lock": step.locked, "move_cost": request.move_cost}
        self._solve = solves.submit(self._before.instance, keywords, self._on_change)
        day.mark(solving=True, trouble=[])
        self._revision = day.index.revision

    def stop(self) -> None:
        self._solve.stop()

    def progress(self) -> dict[str, Any]:
        """Figures as they are now, which may be ahead of the saved plan."""
        history, result = self._solve.history, self._solve.result
        every = len(history) // _MOST_POINTS + 1
        last = history[-1] if history else Progress(0.0, "", None, None)
        waits = "waiting for a free worker" if self._solve.state == "queued" else "starting"
        return {
            "seconds": int(time.monotonic() - self._began),
            "activity": last.activity or waits,
            "figures": figures(result) if result else None,
            "history": [(p.seconds, p.cost, p.lower_bound) for p in history[::-every][::-1]],
        }

    def _on_change(self, solve: SolveJob) -> None:
        with self._day.lock, suppress(FileNotFoundError):  # the day was deleted
            self.is_over |= solve.state == "done"
            if self._day.index.revision != self._revision:
                solve.stop()  # another server on this folder has changed the day
                return
            try:
                self._save(solve)
            except InputError as error:
                self._day.mark(solving=not self.is_over, trouble=list(error.faults))
            self._revision = self._day.index.revision

    def _save(self, solve: SolveJob) -> None:
        result, trouble = solve.result, [solve.message] if solve.message else []
        if result is not None and result.plan is not None:
            state = self._before.after(_solved(self._before.step, result))
            _ = state.findings  # checked again before anything is overwritten
            self._day.record(state, amend=self._has_step, solving=not self.is_over)
            self._has_step = True
        elif result is not None:
            trouble = trouble or list(result.reasons)
        if self.is_over and (trouble or not self._has_step):
            self._day.mark(solving=False, trouble=trouble)


def figures(found: Findings) -> dict[str, str | None]:
    return {
        "cost": None if found.cost is None else wording.money(found.cost),
        "bound": None if found.lower_bound is None else wording.money(found.lower_bound),
        "gap": None if found.gap is None else wording.percent(found.gap),
    }


def _start(step: HistoryStep) -> Plan:
    """With what was dropped put back, so that the list of changes tells each driver of it."""
    routes = {route.number: route for route in step.routes}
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
    left = {s.id: s.reason for s in result.unserved if s.id not in result.pricing.skipped}
    label = "Planned again" if before.plan else "Planned the day"
    step = before.changed(label, plan=plan, dropped={}, unserved=left)
    return replace(step, result=result_record(result))
