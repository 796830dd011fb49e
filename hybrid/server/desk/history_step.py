"""One step of a day's history, and its form in JSON."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from instances import Plan, Route
from instances.formats.past_record import read_underway, underway_record


@dataclass(frozen=True)
class HistoryStep:
    """The day after one change. Undo and redo go from one such step to another."""

    orders: str
    """The file of the instance with every order so far, and the whole fleet."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    label: str = ""
    """What was done to get here."""
    cancelled: tuple[str, ...] = ()
    counts: dict[str, int | None] = field(default_factory=dict)
    """Today's number of vehicles, for the types of which it was changed."""
    plan: Plan | None = None
    locked: tuple[int, ...] = ()
    dropped: dict[str, int] = field(default_factory=dict)
    """The route of each stop that was cancelled, or lost its vehicle, since the last solve."""
    unserved: dict[str, str] = field(default_factory=dict)
    """Why the last solve left a store out, for those that are still out."""
    result: dict[str, Any] | None = None
    """What the solve said of this very plan and instance. Any change to either discards it."""
    solve_warnings: tuple[str, ...] = ()
    """Those of the solve that gave this plan. They outlast its `result` once the day is started."""
    breakdowns: dict[int, float] = field(default_factory=dict)
    """The time at which each of these routes lost its vehicle, on a day under way."""
    basis: Plan | None = None
    """The last solved plan before this one. Changes count from it until a plan is handed out."""

    def changed(self, label: str, **changes: Any) -> "HistoryStep":
        """This step with another plan or instance, and so without the solve's result."""
        basis = self.plan if self.result or self.basis is None else self.basis
        step = replace(self, label=label, result=None, solve_warnings=(), basis=basis, **changes)
        numbers, served = {route.number for route in step.routes}, step.served
        unserved = step.unserved.keys() - served - set(step.cancelled)
        return replace(
            step,
            locked=tuple(number for number in step.locked if number in numbers),
            dropped={id: number for id, number in step.dropped.items() if id not in served},
            unserved={id: why for id, why in step.unserved.items() if id in unserved},
        )

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.plan.routes if self.plan else ()

    @property
    def served(self) -> set[str]:
        return {stop for route in self.routes for stop in route.stops}

    def to_json(self) -> str:
        return json.dumps(self, default=self.encode)

    @staticmethod
    def encode(value: Any) -> dict[str, Any]:
        """The `default` of `json.dumps`, for a step and for whatever holds one."""
        if not isinstance(value, Plan):
            return vars(value)
        past = {**underway_record(value.underway), "stated_times": value.stated_times}
        return {"routes": value.routes, **(past if value.underway else {})}

    @staticmethod
    def from_record(record: dict[str, Any]) -> "HistoryStep":
        values = _with_tuples(record)
        values |= {key: _plan(values[key]) for key in ("plan", "basis") if values.get(key)}
        values["breakdowns"] = {int(n): at for n, at in values.get("breakdowns", {}).items()}
        return HistoryStep(**values)


def _plan(record: dict[str, Any]) -> Plan:
    routes = tuple(Route(**_with_tuples(route)) for route in record["routes"])
    times = _with_tuples(record.get("stated_times", {}))
    return Plan(routes, read_underway(record, "the plan"), times)


def _with_tuples(record: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(each) if isinstance(each, list) else each for key, each in record.items()}
