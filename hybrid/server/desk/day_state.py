"""A day at one point of its history, and what `price` makes of it."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

from hybrid.findings import Findings, Unserved
from hybrid.reports.content.wording import skipped
from hybrid.reports.exports.json_record import read_record
from hybrid.server.page_words import page_words
from instances import InputError, Instance, Plan, Pricing, Route, price
from instances.errors import shown
from instances.judging.pricing import PricedRoute, price_route
from instances.messages import options_in
from instances.problem.model import remarked

_ROUTES_REMEMBERED = 512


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

    def changed(self, label: str, **changes: Any) -> "HistoryStep":
        """This step with another plan or instance, and so without the solve's result."""
        step = replace(self, label=label, result=None, **changes)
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
        return json.dumps(self, default=vars)

    @staticmethod
    def from_json(text: str) -> "HistoryStep":
        values = _with_tuples(json.loads(text))
        if plan := values["plan"]:
            values["plan"] = Plan(tuple(Route(**_with_tuples(route)) for route in plan["routes"]))
        return HistoryStep(**values)


def _with_tuples(record: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(each) if isinstance(each, list) else each for key, each in record.items()}


class DayState:
    """A step with its instance, which is that of `like` if given. It never changes."""

    def __init__(self, step: HistoryStep, orders: Instance, like: "DayState | None" = None) -> None:
        self.step, self.orders = step, orders
        self.instance: Instance = like.instance if like else _today(step, orders)
        self.price_route: Callable[[Route], tuple[PricedRoute | None, list[str]]] = (
            like.price_route
            if like
            else lru_cache(_ROUTES_REMEMBERED)(partial(price_route, self.instance))
        )

    def after(self, step: HistoryStep) -> "DayState":
        """The state of another step with the same orders. It shares what has been priced."""
        is_same = (step.cancelled, step.counts) == (self.step.cancelled, self.step.counts)
        return DayState(step, self.orders, self if is_same else None)

    @cached_property
    def pricing(self) -> Pricing:
        return price(self.instance, Plan(self.step.routes))

    @cached_property
    def findings(self) -> Findings:
        """What reports are made from. Only an untouched result has a status and a bound."""
        instance, step = self.instance, self.step
        if step.plan is None:
            return Findings(instance, "given", "unknown", None, None, None, 0.0)
        if step.result:
            return read_record(step.result, instance)
        excused = set(map(_not_visited, step.unserved))
        violations = tuple(fault for fault in self.pricing.violations if fault not in excused)
        pricing = replace(self.pricing, violations=violations)
        left = {each.id: each.reason for each in skipped(instance, pricing)} | step.unserved
        unserved = tuple(Unserved(*each) for each in left.items())
        return Findings(instance, "given", "feasible", step.plan, pricing, None, 0.0, (), unserved)

    @cached_property
    def broken(self) -> list[str]:
        """The rules that the routes break. Stores on no route are a matter of their own."""
        unplanned = set(map(_not_visited, self.instance.node_of))
        return [page_words(fault) for fault in self.pricing.violations if fault not in unplanned]

    def route(self, number: int) -> Route:
        for route in self.step.routes:
            if route.number == number:
                return route
        raise InputError(f"there is no route {number}")

    def with_partner(self, id: str) -> tuple[str, ...]:
        """The store's id, followed by that of the other end of its transfer if it has one."""
        if id not in self.orders.node_of:
            raise InputError(f"there is no order {shown(id)}")
        return tuple(dict.fromkeys([id, self.orders.partner_of.get(id, id)]))


def _not_visited(id: str) -> str:
    return f"store '{id}' is not visited"


def _today(step: HistoryStep, orders: Instance) -> Instance:
    """The instance to plan: the orders less those cancelled, with today's numbers of vehicles."""
    instance = (
        orders.subset(orders.node_of.keys() - set(step.cancelled)) if step.cancelled else orders
    )
    if step.counts:
        fleet = (replace(v, count=step.counts.get(v.name, v.count)) for v in orders.vehicle_types)
        instance = replace(instance, vehicle_types=tuple(fleet))
    # Release 2 saved the terminal's words. Loading the orders gave such a warning again as a
    # record, in which the page can put its controls for the options.
    records = {warning: warning for warning in orders.warnings if any(options_in(warning))}
    warnings = tuple(records.get(warning, warning) for warning in step.warnings)
    return remarked(instance, notes=step.notes, warnings=warnings)
