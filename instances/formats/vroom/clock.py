"""VROOM's seconds as hours on a clock, whether they count from 0 or are Unix timestamps."""

import math
from datetime import UTC, datetime

from instances.formats.vroom.keys import NEVER
from instances.formats.vroom.problem import Item, Problem

_DAY = 86_400
_FIRST_TIMESTAMP = 100_000_000  # in 1973; no plan spans three years


class Clock:
    """Timestamps count from the midnight before the first, in UTC.

    A vehicle with no start of its own leaves at that midnight, so there must be `lead` seconds
    between it and the first window.
    """

    def __init__(self, problem: Problem, lead: float) -> None:
        self._problem, self._origin = problem, 0
        pauses = [pause for vehicle in problem.vehicles for pause in vehicle.get("breaks")]
        items = [*problem.vehicles, *problem.tasks, *pauses]
        windows = [window for item in items for window in _given(item)]
        self.is_used = bool(windows)
        if stamps := [start for start, _ in windows if start >= _FIRST_TIMESTAMP]:
            self._count_from(min(stamps), lead)

    def windows(self, item: Item) -> list[tuple[float, float]]:
        """The item's time windows in hours, sorted and merged. Without any, it is always open."""
        merged: list[tuple[float, float]] = []
        for start, end in sorted(_given(item)) or [(0, NEVER)]:
            if end < self._origin:
                fault = "a time window counts from 0 while others are timestamps; use one kind"
                self._problem.faults.add(item.where, fault)
            if merged and start <= merged[-1][1]:
                start, other_end = merged.pop()
                end = max(end, other_end)
            merged.append((start, end))
        return [(self._hours(start), self._hours(end)) for start, end in merged]

    def _hours(self, seconds: float) -> float:
        return math.inf if seconds >= NEVER else max(seconds - self._origin, 0) / 3600

    def _count_from(self, first: float, lead: float) -> None:
        problem = self._problem
        free = [v for v in problem.vehicles if v.get("time_window", [0])[0] < _FIRST_TIMESTAMP]
        self._origin = int(max(first - lead, 0) if free else first) // _DAY * _DAY
        midnight = f"{datetime.fromtimestamp(self._origin, UTC):%Y-%m-%d} 0:00 UTC"
        problem.notes.append(f"timestamps are shown in UTC, as hours from {midnight}")
        for vehicle in free:
            warning = f"no time_window says when it may leave, so it leaves at {midnight}"
            problem.warnings.add(vehicle.where, warning)
        if free and self._may_need_longer(first - self._origin, lead):
            rule = f"a vehicle without a time_window leaves no earlier than {midnight}"
            for task in problem.tasks:
                problem.approximate(task, rule, "latest", math.inf)
            for vehicle in free:
                problem.approximate(vehicle, rule, "shift_end", math.inf)

    def _may_need_longer(self, seconds: float, lead: float) -> bool:
        """Whether the tasks that are open from the start could outlast these seconds."""
        early = [task for task in self._problem.tasks if self._opens_at_once(task)]
        stays = (
            max([task.get(key, 0), *task.get(f"{key}_per_type", {}).values()])
            for task in early
            for key in ("setup", "service")
        )
        return bool((len(early) + 1) * lead + sum(stays) > seconds)

    def _opens_at_once(self, task: Item) -> bool:
        return min(_given(task), default=(0, NEVER))[0] < _FIRST_TIMESTAMP


def _given(item: Item) -> list[tuple[float, float]]:
    windows = [item.get("time_window")] if item.get("time_window") else item.get("time_windows", ())
    return [(start, end) for start, end in windows]
