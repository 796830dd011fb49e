"""The checker: a plan's exact cost and the rules that it breaks, in plain Python.

Every result is priced here. It shares no code with the search and the models, which each state
the costs and rules in a form of their own.
"""

import math
import weakref
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from instances.judging.best_departures import best_departures, is_hurried
from instances.judging.driving import VehicleDay
from instances.judging.past_rules import as_kept, cut_off, judged_from_now
from instances.judging.terms import (
    CostsWithTerms,
    Term,
    Terms,
    checked_terms,
    is_users_own,
    terms_of,
)
from instances.judging.timetable import (
    Breach,
    ColdDayCosts,
    Costs,
    DayCosts,
    PricedRoute,
    Risk,
    Stop,
)
from instances.messages import Message
from instances.problem.model import Instance
from instances.problem.past import Past, Underway
from instances.problem.plan import Plan, Route

__all__ = ["Costs", "PricedRoute", "Pricing", "Stop", "price", "price_route"]

_Verdict = tuple[PricedRoute | None, list[str]]
_Case = tuple[Route, float, Past | None]
_NOT_BEGUN = Underway(-math.inf)


@dataclass(frozen=True)
class Pricing:
    """What a plan costs, and one sentence for each rule that it breaks."""

    routes: tuple[PricedRoute, ...]
    costs: Costs
    violations: tuple[str, ...]
    skipped: tuple[str, ...] = ()
    """The stores that are left out at their `skip_cost`."""
    underway: Underway | None = field(default=None, repr=False)
    """That of the plan."""

    @property
    def breaches(self) -> tuple[str, ...]:
        """The violations by which a plan that is under way does not respect its `now`."""
        parts = ((each, getattr(each, "parts", ())) for each in self.violations)
        return tuple(each for each, own in parts if any(isinstance(p, Breach) for p in own))

    @property
    def at_risk(self) -> tuple[Risk, ...]:
        """The rules that trips which have left are going to break."""
        return tuple(risk for route in self.routes for risk in route.at_risk)

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def co2(self) -> float:
        """In kg."""
        return math.fsum(route.co2 for route in self.routes)

    @property
    def feasible(self) -> bool:
        return not self.violations


def price(instance: Instance, plan: Plan, *, terms: Mapping[str, Term] | None = None) -> Pricing:
    """Price any plan. A route without stops is not driven and costs nothing.

    Unknown stores and types are violations and add no cost. A closed leg adds neither time nor
    cost, so that the rest of its route can still be judged. Fully spoilt goods cost infinity.

    Each of the `terms` is a function of a priced route. It returns a cost to add, or infinity to
    forbid the route, which is a violation.

    If the plan is `underway`, its past keeps its times and breaks no rule, but a change to it does.
    """
    pricing = price_part(instance, plan, left_out=())
    checked = checked_terms(terms, instance)
    return pricing if checked is None else _with_terms(instance, pricing, checked)


def price_part(instance: Instance, plan: Plan, left_out: Iterable[str]) -> Pricing:
    """As `price`, but it is no violation that these stores are not visited."""
    routes: list[PricedRoute] = []
    violations: list[str] = []
    for number, (priced, faults) in zip(plan.numbers, _RECENT.judge(instance, plan), strict=True):
        routes += [replace(priced, number=number)] if priced else []
        violations += [Message(f"route {number}: ", fault) for fault in faults]
    visits = Counter(stop for route in plan.routes for stop in route.stops)
    pasts = (plan.underway or _NOT_BEGUN).pasts
    violations += _lost_pasts(plan, pasts)
    violations += _wrong_visits(instance, visits, {*left_out, *cut_off(instance, pasts)})
    violations += _too_many_vehicles(instance, routes, pasts)
    terms = _add([route.costs for route in routes])
    skipped = {s.id: s.skip_cost for s in instance.stores if not visits[s.id] and s.is_optional}
    if instance.format > 1:
        terms["skipped"] = math.fsum(skipped.values())
    costs = (Costs, DayCosts, ColdDayCosts)[instance.format - 1](**terms)
    pricing = Pricing(tuple(routes), costs, tuple(violations), tuple(skipped), plan.underway)
    # A solve does not trouble its terms with a plan that is invalid anyway.
    own = None if violations else terms_of(instance)
    return pricing if own is None else _with_terms(instance, pricing, own)


def _with_terms(instance: Instance, pricing: Pricing, terms: Terms) -> Pricing:
    routes = tuple(add_terms(instance, r, terms, pricing.underway) for r in pricing.routes)
    sums = {name: math.fsum(vars(r.costs)[name] for r in routes) for name in terms.functions}
    bans = (Message(f"route {r.number}: ", ban) for r in routes for ban in _bans(r, terms))
    costs = CostsWithTerms(vars(pricing.costs) | sums)
    return replace(pricing, routes=routes, costs=costs, violations=(*pricing.violations, *bans))


def add_terms(
    instance: Instance, route: PricedRoute, terms: Terms, underway: Underway | None = None
) -> PricedRoute:
    """The route with the terms among its costs. They see it as the user's instance prices it."""
    seen = route if is_users_own(instance, terms) else as_timed(terms.instance, route.route)
    amounts = terms.amounts(seen if seen.number == 1 else replace(seen, number=1))
    past = underway and underway.past_of(route.number)
    if underway and past and all(stop.id in past.held for stop in route.stops):
        bans = _bans(replace(route, costs=CostsWithTerms(amounts)), terms)
        risks = [Risk(None, past.number, route.back, b) for b in bans if route.back > underway.now]
        route = replace(route, at_risk=(*route.at_risk, *risks))
        amounts = {name: 0.0 if value == math.inf else value for name, value in amounts.items()}
    return replace(route, costs=CostsWithTerms(vars(route.costs) | amounts))


def _bans(route: PricedRoute, terms: Terms) -> list[str]:
    amounts = vars(route.costs)
    return [f"the term '{n}' forbids it" for n in terms.functions if amounts[n] == math.inf]


class _Recent:
    """The routes of the plan that was priced last. The next plan often shares most of them."""

    def __init__(self) -> None:
        self._last: tuple[Callable[[], Instance | None], dict[_Case, _Verdict]] = lambda: None, {}

    def judge(self, instance: Instance, plan: Plan) -> list[_Verdict]:
        owner, known = self._last  # read and replaced at once, so threads need no lock
        known = known if owner() is instance else {}
        routes = [replace(r, stops=tuple(r.stops), departs=tuple(r.departs)) for r in plan.routes]
        day = plan.underway or _NOT_BEGUN
        cases = [(r, day.now, day.past_of(n)) for r, n in zip(routes, plan.numbers, strict=True)]
        verdicts = {case: known.get(case) or _verdict(instance, *case) for case in cases}
        if not is_hurried():  # else better departures may exist, which the next caller must get
            self._last = weakref.ref(instance), verdicts
        return [verdicts[case] for case in cases]


_RECENT = _Recent()


def as_driven(instance: Instance, pricing: Pricing) -> Plan:
    """The priced plan with its route numbers, and in a rich problem its departures and breaks."""
    routes = (priced.route for priced in pricing.routes)
    is_timed = instance.rules or pricing.underway
    driven = tuple(route if is_timed else replace(route, departs=()) for route in routes)
    times = {stop.id: (stop.arrival, stop.start) for r in pricing.routes for stop in r.stops}
    return Plan(driven, pricing.underway, times)


def price_route_with_terms(
    instance: Instance, route: Route, underway: Underway | None = None
) -> _Verdict:
    """As `price_route`, with the terms of a solve if the route keeps the built-in rules."""
    priced, faults = price_route(instance, route, underway)
    if priced is None or faults or (terms := terms_of(instance)) is None:
        return priced, faults
    return (priced := add_terms(instance, priced, terms, underway)), _bans(priced, terms)


def as_timed(instance: Instance, route: Route) -> PricedRoute:
    """As `price_route`, but quicker, for a route of known stores whose rules need no check."""
    trips, departs, after = _trips(instance, route)
    day = VehicleDay(instance, instance.vehicle_types[instance.kind_of[route.vehicle_type]], trips)
    return day.priced(day.drive(*best_departures(day, departs, after)))


def day_of(instance: Instance, route: Route) -> VehicleDay:
    """The vehicle and trips of a route of known stores, at times that are still to be chosen."""
    vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
    return VehicleDay(instance, vehicle, _trips(instance, route)[0])


def price_route(instance: Instance, route: Route, underway: Underway | None = None) -> _Verdict:
    """One route, if it can be driven at all, and the built-in rules that it breaks by itself.

    On a day that is `underway`, the route's `number` tells its past.
    """
    underway = underway or _NOT_BEGUN
    return _verdict(instance, route, underway.now, underway.past_of(route.number))


def _verdict(instance: Instance, route: Route, now: float, past: Past | None) -> _Verdict:
    faults = list(_unknown_names(instance, route))
    if route.vehicle_type not in instance.kind_of:
        return None, faults
    vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
    trips, departs, after = _trips(instance, route)
    if not trips:
        return None, faults
    changes: list[str] = []
    if past:
        past, changes = as_kept(instance, past, vehicle, trips, departs, after)
        after = past.rest.after if past.rest else after
    day = VehicleDay(instance, vehicle, trips, now, past)
    driven = day.drive(*best_departures(day, departs, after))
    priced, (broken, risks) = day.priced(driven), judged_from_now(day, driven)
    priced = replace(priced, number=past.number, at_risk=risks) if past else priced
    return priced, [*faults, *_misplaced(day, route), *changes, *broken]


def _trips(
    instance: Instance, route: Route
) -> tuple[list[list[int]], list[float | None], int | None]:
    """The nodes and departure of each trip, and the break's place, less what cannot be driven."""
    trips: list[list[int]] = [[]]
    after, kept = None, 0
    for place, stop in enumerate(route.stops):
        if stop in instance.node_of:
            trips[-1].append(instance.node_of[stop])
            kept += 1
        elif _is_reload(instance, stop):
            kept += bool(trips[-1])
            trips.append([])
        if place == route.break_after and kept:
            after = kept - 1
    stated = [*route.departs, *[None] * len(trips)]
    departs = [time for time, trip in zip(stated, trips, strict=False) if trip]
    if after == kept - 1 and not trips[-1]:
        after = None
    return [trip for trip in trips if trip], departs, after


def _is_reload(instance: Instance, stop: str) -> bool:
    return stop in instance.depot_nodes and bool(instance.rules)


def _add(parts: list[Costs]) -> dict[str, float]:
    names = vars(parts[0]) if parts else ()
    return {name: math.fsum(getattr(each, name) for each in parts) for name in names}


def _unknown_names(instance: Instance, route: Route) -> Iterator[str]:
    if route.stops and route.vehicle_type not in instance.kind_of:
        yield f"there is no vehicle type '{route.vehicle_type}'"
    for stop in route.stops:
        if stop not in instance.node_of and not _is_reload(instance, stop):
            yield f"there is no store '{stop}'"


def _misplaced(day: VehicleDay, route: Route) -> Iterator[str]:
    reloads = [stop for stop in route.stops if _is_reload(day.instance, stop)]
    for depot in reloads:
        if depot != day.depot.id:
            yield f"it reloads at '{depot}'; its own depot is '{day.depot.id}'"
    if len(reloads) >= len(day.trips):
        yield "a trip has no store; name the depot only between two stores"
    if len(route.departs) > len(reloads) + 1:
        yield f"it has {len(route.departs)} departures; give one for each trip"
    if route.break_after is not None and not 0 <= route.break_after < len(route.stops):
        yield f"break_after is {route.break_after}; it must be the position of a stop, from 0"


def _lost_pasts(plan: Plan, pasts: tuple[Past, ...]) -> Iterator[str]:
    driven = {number for number, r in zip(plan.numbers, plan.routes, strict=True) if r.stops}
    for past in pasts:
        if past.held and past.number not in driven:
            breach = Breach("it has left, so it must stay in the plan")
            yield Message(f"route {past.number}: ", breach)


def _wrong_visits(instance: Instance, visits: Counter[str], excused: set[str]) -> Iterator[str]:
    for store in instance.stores:
        if visits[store.id] == 0 and not (store.is_optional or store.id in excused):
            yield f"store '{store.id}' is not visited"
        elif visits[store.id] > 1:
            yield f"store '{store.id}' is visited {visits[store.id]} times"


def _too_many_vehicles(
    instance: Instance, routes: list[PricedRoute], pasts: tuple[Past, ...]
) -> Iterator[str]:
    """A vehicle that is out or out of service counts, but is itself never one too many."""
    out = {past.number: past.vehicle_type for past in pasts}
    fresh = Counter(route.vehicle_type for route in routes if route.number not in out)
    used = fresh + Counter(out.values())
    for vehicle in instance.vehicle_types:
        if vehicle.count is not None and fresh[vehicle.name] and used[vehicle.name] > vehicle.count:
            broken = sum(p.out_of_service and p.vehicle_type == vehicle.name for p in pasts)
            fault = (
                f"{used[vehicle.name]} routes use type '{vehicle.name}'"
                f"{f', {broken} of them out of service' if broken else ''};"
                f" its count is {vehicle.count}"
            )
            yield Message(Breach(fault)) if vehicle.name in out.values() else fault
