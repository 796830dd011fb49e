"""The reduction of a day whose vehicles are partly out, or whose locked ones make further trips."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

from hybrid.driver.comparing import by_number
from hybrid.driver.locking import closest_timings
from hybrid.driver.numbering import numbered
from hybrid.driver.reduced_rules import naming_reduced_rules
from hybrid.driver.refusals import fit_for_rules
from hybrid.driver.replanning import Replanning
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.starting_point import StartingPoint
from hybrid.driver.underway.guesses import guesses
from hybrid.driver.underway.rest_of_day import RestOfDay
from hybrid.driver.underway.too_late import out_of_reach, starting_at
from hybrid.driver.underway.trips_left import finished
from hybrid.driver.underway.vehicles_out import VehicleOut
from hybrid.findings import Unserved
from hybrid.result import Result
from instances import Instance, Plan, Route, Store, VehicleType, price
from instances.errors import listed
from instances.judging.past_rules import cut_off
from instances.judging.pricing import price_route, price_route_with_terms
from instances.judging.reason_wording import time_text
from instances.judging.terms import Term, Terms, terms_of, with_terms
from instances.judging.timetable import PricedRoute
from instances.messages import Option, say
from instances.problem.past import Past
from instances.variants.reducing import reduced

_TIE_BREAK = 1e-9  # of the cost of the start
_NOISE = 1e-12  # a share of a route's cost
_SET_ASIDE = "{} cannot plan from a vehicle that is out, so {} took its place"


class Continuation(Replanning):
    """The rest of the day, in which each vehicle that is out has a type of its own.

    With `reuses_locked`, a locked vehicle may make further trips. Those of the `settled` routes
    only finish the trips that they have left on, and those of `last_trips` may still change these.
    """

    def __init__(
        self,
        whole: Instance,
        point: StartingPoint,
        move_cost: float,
        *,
        reuses_locked: bool = False,
        settled: frozenset[int] = frozenset(),
        last_trips: frozenset[int] = frozenset(),
    ) -> None:
        super().__init__(whole, point, move_cost)
        self._warnings += guesses(whole, point.plan, point.current)
        self._routes, self._day = by_number(point.current), reduced(whole)
        self._cut_off = cut_off(whole, self._pasts)
        self._bases = {route.number: route for route in self._locked}
        """By number, each route that is locked or has left, if it takes on nothing more."""
        is_open = dict.fromkeys(self._bases if reuses_locked else (), False)
        for past in self._pasts:
            if past.departs and past.number not in self._bases and self._underway:
                route = self._routes[past.number]
                self._bases[past.number] = finished(whole, self._underway, past, route)
                is_open[past.number] = _is_running(past, self._underway.now)
        done = settled | {past.number for past in self._pasts if past.is_over}
        self._is_exact = not (settled or last_trips or whole.approximations)
        for past in self._pasts:
            if is_open.get(past.number) and _breaks_a_transfer(whole, past):
                is_open[past.number] = self._is_exact = False
        self._reduce({n: is_open[n] for n in is_open if n not in done}, last_trips)
        self.start = Plan(tuple(self._reduced_start()))
        self.faulty: set[int] = set()
        """The routes that were valid as planned here, but not as they would be driven."""

    def suited(self, settings: SolveSettings) -> tuple[SolveSettings, list[str]]:
        """Drivers are waiting, so the search ends once it has settled, as with a move cost."""
        warnings = []
        if settings.uses_paper_ga:
            warnings.append(_SET_ASIDE.format("the paper's GA", "ruin and recreate"))
        if settings.asks_for_big_m:
            warnings.append(_SET_ASIDE.format("the big-M model", "the route model"))
        start = price(with_terms(self.instance, None), self.start).costs
        slight = _TIE_BREAK * (start.vehicles + start.drivers + start.transport) or _TIE_BREAK
        settings = replace(
            settings.without_paper_ga(),
            model="auto" if settings.model == "arcs" else settings.model,
            nonlinear=False,
            move_cost=settings.move_cost or slight,
            # The past is never a reason for no plan.
            allow_unserved=settings.allow_unserved or self._underway is not None,
        )
        return fit_for_rules(self.instance, settings), warnings

    @property
    def hindered_pickups(self) -> frozenset[int]:
        """The routes that plan no further trip, and would be freer for a new pickup without any.

        While a vehicle may reload, a pickup can only follow the orders aboard.
        """
        planned = {id for route in self._routes.values() for id in route.stops}
        return frozenset(
            vehicle.number
            for vehicle in (self._rest.guarded if self._rest.pickups - planned else ())
            if vehicle.aboard
            and len(self._routes[vehicle.number].departs) == len(vehicle.base.trips)
        )

    def _reduce(self, is_open: dict[int, bool], last_trips: frozenset[int]) -> None:
        """Set `instance`, given for each vehicle that can take on more if its trip can change.

        A trip that cannot keep the rules is fixed, and then its whole route.
        """
        held = {stop.id for base in self._bases.values() for stop in base.stops}
        held |= self._cut_off.keys()
        waiting = [store for store in self._day.stores if store.id not in held]
        spare = self._spare_types()
        self._too_late = self._out_of_reach(waiting, spare, is_open)
        waiting = [replace(s, allowed_types=()) if s.id in self._too_late else s for s in waiting]
        vehicle_out = partial(VehicleOut, self._day, underway=self._underway)
        while True:
            out = [
                vehicle_out(self._bases[n], is_open=is_open[n], reloads=n not in last_trips)
                for n in is_open
            ]
            usable = [vehicle for vehicle in out if vehicle.is_open or vehicle.further_trips]
            self._out = {vehicle.name: vehicle for vehicle in usable}
            self._rest = RestOfDay(self._day, waiting, spare, usable)
            self.instance = self._with_terms(self._rest.instance)
            self.committed = Plan(tuple(v.reduced_route(v.base.route) for v in usable))
            verdicts = [price_route_with_terms(self.instance, r) for r in self.committed.routes]
            pairs = zip(usable, verdicts, strict=True)
            broken = [vehicle for vehicle, (_, faults) in pairs if faults or vehicle.is_spent]
            if not broken:
                break
            self._is_exact = False
            is_open = {vehicle.number: False for vehicle in broken if vehicle.is_open}
            is_open |= {v.number: v.is_open for v in usable if v not in broken}
        could_reload = (v for v in out if len(v.base.trips) < v.own.max_trips)
        self._is_exact &= self._rest.is_exact and all(v.is_exact for v in could_reload)
        skipped = (store for store in self._whole.stores if store.id in self._cut_off)
        self._fixed_cost = math.fsum(
            [
                *(base.costs.total for base in self._bases.values()),
                *(-priced.costs.total for priced, _ in verdicts if priced),
                *(store.skip_cost for store in skipped if store.is_optional),
            ]
        )

    def _out_of_reach(
        self, waiting: list[Store], spare: list[tuple[VehicleType, str]], out: Iterable[int]
    ) -> dict[str, str]:
        """By id, why no vehicle can serve a waiting store any more."""
        if self._underway is None:
            return {}
        most_trips = {own.name: own.max_trips for own in self._day.vehicle_types}
        bases = (self._bases[number] for number in out)
        usable = {b.vehicle_type for b in bases if len(b.trips) < most_trips[b.vehicle_type]}
        usable |= {name for kind, name in spare if kind.count != 0}
        now = self._underway.now
        reasons = out_of_reach(self._day, waiting, usable, now)
        at = time_text(self._whole, now)
        return {id: say("from {} on, {}", at, reason) for id, reason in reasons.items()}

    def _spare_types(self) -> list[tuple[VehicleType, str]]:
        """Each type less its vehicles that are out, and each vehicle that has turned back empty."""
        now = self._underway.now if self._underway else 0.0
        taken = {past.number: past.vehicle_type for past in self._pasts}
        used = Counter((taken | {n: base.vehicle_type for n, base in self._bases.items()}).values())
        spare = []
        for own in self._day.vehicle_types:
            count = None if own.count is None else max(0, own.count - used[own.name])
            spare.append((starting_at(replace(own, count=count), now), own.name))
        self._turned_back = {}
        for past in self._pasts:
            if past.number not in self._bases and not past.out_of_service:
                own = self._day.vehicle_types[self._day.kind_of[past.vehicle_type]]
                self._turned_back[name := f"{own.name} of route {past.number}"] = past
                spare.append(
                    (starting_at(replace(own, name=name, count=1), past.free_from), own.name)
                )
        return spare

    def _with_terms(self, instance: Instance) -> Instance:
        """The user's terms see each route whole, with its past."""
        if (terms := terms_of(self._whole)) is None:
            return instance

        @lru_cache(maxsize=8)
        def whole(route: Route) -> PricedRoute:
            priced = price_route(terms.instance, self._whole_route(route), self._underway)[0]
            assert priced is not None
            return replace(priced, number=1)

        def seeing_whole(term: Term) -> Term:
            return lambda priced: term(whole(replace(priced.route, number=None)))

        functions = {name: seeing_whole(term) for name, term in terms.functions.items()}
        return with_terms(instance, Terms(functions, instance))

    def _reduced_start(self) -> Iterator[Route]:
        """Each route that can still change, and one without a type for the stores of the others."""
        out = {vehicle.number: vehicle for vehicle in self._out.values()}
        names = {past.number: name for name, past in self._turned_back.items()}
        kept = set(out)
        for number, route in self._routes.items():
            if vehicle := out.get(number):
                yield vehicle.reduced_route(vehicle.continued_by(route))
            elif number not in self._bases:
                kept.add(number)
                yield replace(route, vehicle_type=names.get(number, route.vehicle_type))
        lost = (route for n, route in by_number(self._before).items() if n not in {*kept, *names})
        stores = self.instance.node_of
        yield Route("", tuple(id for route in lost for id in route.stops if id in stores))

    def _whole_route(self, route: Route) -> Route:
        if vehicle := self._out.get(route.vehicle_type):
            return vehicle.whole_route(route)
        if past := self._turned_back.get(route.vehicle_type):
            return replace(route, vehicle_type=past.vehicle_type, number=past.number)
        return route

    def _put_together(self, found: Result) -> Result:
        result = naming_reduced_rules(self._whole, super()._put_together(found))
        unserved = [
            Unserved(each.id, self._too_late.get(each.id) or _from_now(each.reason))
            for each in result.unserved
        ]
        for id, number in self._cut_off.items() if result.plan else ():
            unserved.append(Unserved(id, f"the other end of its transfer went with route {number}"))
        return replace(result, unserved=tuple(unserved))

    def _with_whole_plan(self, result: Result, plan: Plan) -> Result:
        routes = {number: base.route for number, base in self._bases.items()}
        for planned in numbered(self.instance, self.start, plan, self._first_new):
            route = self._whole_route(planned)
            number = route.number or 0
            if valid := next(closest_timings(self._whole, route, self._underway), None):
                route = self._leaving_soonest(replace(valid, number=number))
            else:
                self.faulty.add(number)
            routes[number] = route
        plan = Plan(tuple(routes[number] for number in sorted(routes)), self._underway)
        longer = [r.number for r in self._locked if routes[r.number].stops != r.route.stops]
        warning = f"no plan was found without a further trip after locked route {listed(longer)}"
        return replace(result, plan=plan, warnings=result.warnings + (warning,) * bool(longer))

    def _leaving_soonest(self, priced: PricedRoute) -> Route:
        """New trips are urgent, but in traffic the search takes any cheapest departure."""
        route, before = priced.route, self._routes.get(priced.number)
        known = len(before.departs) if before else 0
        if not (self._underway and self._whole.traffic and route.departs[known:]):
            return route
        open_ended = replace(route, departs=route.departs[:known])
        other, faults = price_route_with_terms(self._whole, open_ended, self._underway)
        if other is None or faults or other.costs.total > priced.costs.total * (1 + _NOISE):
            return route
        return min(route, replace(other.route, number=route.number), key=lambda r: r.departs)

    def _why_no_plan(self, found: Result) -> Iterator[str]:
        now = f" from {time_text(self._whole, self._underway.now)} on" if self._underway else ""
        locks = f" that keeps route {listed(list(self._lock))}" if self._lock else ""
        advice = say("; to plan the stores that can be served, use {}", Option("--allow-unserved"))
        is_advised = self._underway or any("--allow-unserved" in reason for reason in found.reasons)
        yield say("no plan{}{} was found{}", now, locks, "" if is_advised else advice)
        yield from map(_from_now, found.reasons)


def _is_running(past: Past, now: float) -> bool:
    """Whether the last trip has a stop that the vehicle has not yet left."""
    last = past.visits[-1][-1]
    return bool(past.aboard) or last.state == "next" or last.leaves > now


def _breaks_a_transfer(instance: Instance, past: Past) -> bool:
    """Whether an order aboard is one end of a transfer that this trip can no longer make."""
    on_trip = {*past.aboard, *(visit.id for visit in past.visits[-1])}
    for id in instance.partner_of.keys() & past.aboard:
        is_sender = instance.stores[instance.node_of[id] - 1].pickup_to is not None
        if instance.partner_of[id] not in (past.aboard if is_sender else on_trip):
            return True
    return False


def _from_now(reason: str) -> str:
    """The reduced day tells by `allowed_types` which vehicles can still fetch an order."""
    store, is_so, _ = reason.partition(" has no vehicle: ")
    return f"{store}{is_so}none that may serve it is spare, or can reload" if is_so else reason
