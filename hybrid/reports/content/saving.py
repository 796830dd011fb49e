"""A plan beside a baseline, such as the tours that a firm drives today: figures and the saving."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hybrid.findings import Baseline, Findings
from hybrid.reports.content import wording
from hybrid.reports.content.verdicts import judged
from hybrid.reports.content.wording import count, money
from instances import Instance, Plan, Pricing, Route, price
from instances.errors import listed


def baseline_of(instance: Instance, plan: Plan) -> Baseline:
    """The plan as `check` judges it. Only a table of tours has notes on how it was read."""
    name = "today's tours" if plan.notes else "the other plan"
    return Baseline(name, judged(instance, plan)[0], plan.notes)


class Figure(NamedTuple):
    """One figure of both plans, and the decimals that it is shown with."""

    name: str
    ours: float
    theirs: float
    decimals: int = 2

    @property
    def texts(self) -> tuple[str, str, str]:
        """Both values, and the first less the second."""
        ours, theirs = (
            f"{value:.{self.decimals}f}" if math.isfinite(value) else "infinite"
            for value in (self.ours, self.theirs)
        )
        change = self.ours - self.theirs
        return ours, theirs, f"{change:+z.{self.decimals}f}" if math.isfinite(change) else ""


@dataclass(frozen=True)
class Saving:
    """What the plan `ours` saves against the baseline. It may be less than nothing."""

    instance: Instance
    ours: Pricing
    baseline: Baseline

    @staticmethod
    def of(result: Findings) -> "Saving | None":
        """None unless the result has a plan and a baseline."""
        if result.pricing is None or result.baseline is None:
            return None
        return Saving(result.instance, result.pricing, result.baseline)

    @property
    def headings(self) -> tuple[str, str, str]:
        return "This plan", self.baseline.name.removesuffix(" plan").capitalize(), "Difference"

    @property
    def tables(self) -> dict[str, list[Figure]]:
        """By their titles: the cost terms with their total, and the work that is done."""
        plan, other = both = self.ours, self.baseline.pricing
        ours, theirs = (wording.cost_terms(self.instance, p) | {"total": p.cost} for p in both)
        measures: list[tuple[str, int, Callable[[Pricing], float]]] = [
            ("orders served", 0, lambda plan: len(_visits(plan))),
            ("vehicles used", 0, lambda plan: len(plan.routes)),
            ("trips", 0, lambda plan: sum(len(route.trips) for route in plan.routes)),
            ("km", 1, lambda plan: math.fsum(route.km for route in plan.routes)),
            ("hours on duty", 1, lambda plan: math.fsum(route.duty for route in plan.routes)),
            ("late stops", 0, self._late_stops),
            ("rules broken", 0, lambda plan: len(plan.violations)),
        ]
        return {
            "Cost": [Figure(term, cost, theirs.get(term, 0.0)) for term, cost in ours.items()],
            "Work": [Figure(name, of(plan), of(other), places) for name, places, of in measures],
        }

    @cached_property
    def like_for_like(self) -> tuple[int, float, float] | None:
        """The number of orders that both serve and what each plan costs for those alone.

        None if the whole costs can be compared: each order is served once, or paid to be skipped.
        """
        ours, theirs = self.ours, self.baseline.pricing
        if not (_only(ours, theirs) or _only(theirs, ours) or _repeated(ours) or _repeated(theirs)):
            return None
        common = _visits(ours).keys() & _visits(theirs).keys()
        return len(common), self._cost_of(common, ours), self._cost_of(common, theirs)

    @property
    def headline(self) -> str:
        name = self.baseline.name
        if self.like_for_like is None:
            return f"This plan costs {_versus(self.ours.cost, self.baseline.pricing.cost, name)}."
        orders, ours, theirs = self.like_for_like
        if not orders:
            return f"No order is served by both this plan and {name}, so no saving can be given."
        return (
            f"The totals are for different work. On the {count(orders, 'order')} that both serve,"
            f" each visited once, this plan costs {_versus(ours, theirs, name)}."
        )

    @property
    def caveats(self) -> list[str]:
        ours, theirs = self.ours, self.baseline.pricing
        return [*_caveats("this plan", ours, theirs), *_caveats(self.baseline.name, theirs, ours)]

    def record(self) -> dict[str, Any]:
        """`amount` is for the `orders` that both serve, and null if there is nothing to compare."""
        whole = len(_visits(self.ours)), self.ours.cost, self.baseline.pricing.cost
        orders, ours, theirs = self.like_for_like or whole
        is_known = math.isfinite(theirs - ours) and (orders or not self.like_for_like)
        return {
            "amount": theirs - ours if is_known else None,
            "orders": orders,
            "same_orders": self.like_for_like is None,
            "remarks": [self.headline, *self.caveats],
        }

    def _late_stops(self, plan: Pricing) -> int:
        return sum(bool(wording.late(self.instance, s)) for r in plan.routes for s in r.stops)

    def _cost_of(self, ids: Collection[str], plan: Pricing) -> float:
        """What the routes cost with only the first visit to each of these stores."""
        unseen = dict.fromkeys(ids, True)
        whole, shorter = [], []
        for priced in plan.routes:
            trips = [[s.id for s in trip.stops if unseen.pop(s.id, False)] for trip in priced.trips]
            stops = tuple(id for trip in trips if trip for id in (priced.depot, *trip))[1:]
            if stops == priced.route.stops:
                whole.append(priced)
            else:
                shorter.append(Route(priced.vehicle_type, stops))
        repriced = price(self.instance, Plan(tuple(shorter))).routes
        return math.fsum(route.costs.total for route in (*whole, *repriced))


def _caveats(name: str, plan: Pricing, other: Pricing) -> Iterator[str]:
    if only := _only(plan, other):
        yield f"Served only by {name}: {count(len(only), 'order')} ({listed(only)})."
    if twice := _repeated(plan):
        yield f"Visited more than once by {name}, with the whole order: {listed(twice)}."
    if plan.violations:
        broken = f"{count(len(plan.violations), 'rule')} broken by {name}"
        yield f"{broken}. A broken rule adds no cost, and keeping it might."


def _only(plan: Pricing, other: Pricing) -> list[str]:
    """The stores that the plan serves, and the other neither serves nor pays to skip."""
    accounted = {*_visits(other), *other.skipped}
    return [id for id in _visits(plan) if id not in accounted]


def _visits(plan: Pricing) -> Counter[str]:
    return Counter(stop.id for route in plan.routes for stop in route.stops)


def _repeated(plan: Pricing) -> list[str]:
    return [id for id, visits in _visits(plan).items() if visits > 1]


def _versus(ours: float, theirs: float, name: str) -> str:
    if not math.isfinite(theirs - ours):
        return f"{money(ours)}, against {money(theirs)} for {name}, as goods are wholly spoilt"
    if abs(theirs - ours) < 0.005:
        return f"{money(ours)}, the same as {name}"
    share = f" ({abs(theirs - ours) / theirs:.1%})" if theirs else ""
    direction = "less" if ours < theirs else "more"
    return f"{money(ours)}, which is {money(abs(theirs - ours))}{share} {direction} than {name}"
