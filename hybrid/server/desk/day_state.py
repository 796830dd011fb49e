"""A day at one point of its history, and what `price` makes of it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache, partial

from hybrid.driver.comparing import compare
from hybrid.findings import Findings, RouteChange, Unserved
from hybrid.reports.content.wording import skipped
from hybrid.reports.exports.json_record import read_record
from hybrid.server.desk.driven_day import DrivenDay, fitted
from hybrid.server.desk.history_step import HistoryStep
from hybrid.server.page_words import page_words
from instances import InputError, Instance, Plan, Pricing, Route, price
from instances.errors import shown
from instances.judging.pricing import PricedRoute, price_route
from instances.messages import options_in
from instances.problem.model import remarked
from instances.problem.past import Past, Underway

_ROUTES_REMEMBERED = 512

_Verdict = tuple[PricedRoute | None, list[str]]


class DayState:
    """A step with its instance. It never changes, and shares with `like` what they have in common.

    Once a plan is handed out, `driven` has the day's log. On a day under way, `step` is the
    `drafted` one as it fits what has happened by now.
    """

    def __init__(
        self,
        step: HistoryStep,
        orders: Instance,
        like: "DayState | None" = None,
        driven: DrivenDay | None = None,
    ) -> None:
        self.drafted, self.step, self.orders, self.driven = step, step, orders, driven
        self.instance: Instance = instance_of(step, orders, like)
        self.underway: Underway | None = None
        if driven and driven.now is not None:
            so_far = driven.plan_for(self.instance, step.breakdowns)
            self.underway = so_far.underway
            routes = tuple(fitted(self.instance, step.routes, so_far))
            moved_on = step.changed(
                step.label, plan=Plan(routes) if routes else step.plan and Plan()
            )
            self.step = replace(moved_on, solve_warnings=step.solve_warnings)
        self._verdict: Callable[[Route, int | None], _Verdict] = (
            like._verdict
            if like and like.instance is self.instance and like.underway == self.underway
            else lru_cache(_ROUTES_REMEMBERED)(partial(_verdict, self.instance, self.underway))
        )

    def price_route(self, route: Route) -> _Verdict:
        return self._verdict(route, route.number if self.past_of(route.number) else None)

    def after(self, step: HistoryStep) -> "DayState":
        """The state of another step with the same orders. It shares what has been priced."""
        return DayState(step, self.orders, self, self.driven)

    @property
    def plan(self) -> Plan:
        """The routes with their past."""
        return Plan(self.step.routes, self.underway)

    @cached_property
    def pricing(self) -> Pricing:
        return price(self.instance, self.plan)

    @cached_property
    def changes(self) -> tuple[RouteChange, ...] | None:
        """How each route differs from the plan that the drivers have, or else from the `basis`."""
        before = self.driven.plan() if self.driven else self.step.basis
        if before is None or self.step.plan is None:
            return self._own_findings.changes
        locks = () if self.driven or not self.step.result else self.step.locked
        changes = compare(self.instance, before, self.plan, locks)
        return tuple(replace(c, state="changed") if _is_news(c) else c for c in changes)

    @property
    def differing(self) -> list[int]:
        """The routes whose drivers have another plan than this one."""
        changes = self.changes if self.driven else ()
        return [change.number for change in changes or () if change.state != "kept"]

    @cached_property
    def findings(self) -> Findings:
        """What reports are made from. Only an untouched result has a status and a bound."""
        found = self._own_findings
        if self.driven and not self.differing:
            return replace(found, changes=None)
        return replace(found, changes=self.changes) if self.driven or found.changes else found

    @cached_property
    def _own_findings(self) -> Findings:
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
        found = Findings(instance, "given", "feasible", self.plan, pricing, None, 0.0, (), unserved)
        return replace(found, warnings=step.solve_warnings)

    @cached_property
    def broken(self) -> list[str]:
        """The rules that the routes break. Stores on no route are a matter of their own."""
        unplanned = set(map(_not_visited, self.instance.node_of))
        return [page_words(fault) for fault in self.pricing.violations if fault not in unplanned]

    @property
    def faults(self) -> list[str]:
        """The `broken` rules, and those that trips which have left are going to break."""
        risks = (f"route {r.route}: {page_words(r.reason)}" for r in self.pricing.at_risk)
        return [*self.broken, *risks]

    @cached_property
    def vehicles_used(self) -> Counter[str]:
        """By type, with those that have broken down or turned back."""
        types = {route.number: route.vehicle_type for route in self.step.routes}
        return Counter((types | {past.number: past.vehicle_type for past in self.pasts}).values())

    @property
    def last_number(self) -> int:
        """A new route gets a higher one, so that no driver takes it for an earlier route."""
        numbers = [*(route.number or 0 for route in self.step.routes), *self.step.dropped.values()]
        return max([0, *numbers, *(self.driven.handout.changed_in if self.driven else ())])

    def past_of(self, number: int | None) -> Past | None:
        return self.underway.past_of(number) if self.underway else None

    def progress_of(self, id: str) -> str | None:
        """The order's state in `Underway.states`; None while it is at the depot."""
        return self.underway.states.get(id) if self.underway else None

    @property
    def pasts(self) -> tuple[Past, ...]:
        return self.underway.pasts if self.underway else ()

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


def _verdict(
    instance: Instance, underway: Underway | None, route: Route, _: int | None
) -> _Verdict:
    """The last argument is a key for the cache, as routes are equal whatever their numbers."""
    return price_route(instance, route, underway)


def _is_news(change: RouteChange) -> bool:
    """Whether a locked route changed all the same, before it was locked or by a cancellation."""
    details = change.joined, change.left, change.cancelled, change.reordered, change.retimed
    return change.state == "locked" and any(details)


def _not_visited(id: str) -> str:
    return f"store '{id}' is not visited"


def instance_of(step: HistoryStep, orders: Instance, like: DayState | None) -> Instance:
    """The instance to plan: the orders less those cancelled, with today's numbers of vehicles."""
    is_same_day = like and (like.step.cancelled, like.step.counts) == (step.cancelled, step.counts)
    if like and like.orders is orders and is_same_day:
        return like.instance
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
