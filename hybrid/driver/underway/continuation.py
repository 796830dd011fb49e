"""A solve whose vehicles are partly out: the problem that is left, and the way back to the user's.

It stands in for `Replanning` on a day under way, and where locked vehicles must make further trips.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from hybrid.driver.comparing import by_number
from hybrid.driver.locking import closest_timings, locked_routes
from hybrid.driver.numbering import numbered
from hybrid.driver.reduced_rules import naming_reduced_rules
from hybrid.driver.replanning import Replanning
from hybrid.driver.underway.guesses import guesses
from hybrid.driver.underway.rest_of_day import RestOfDay
from hybrid.driver.underway.too_late import out_of_reach, starting_at
from hybrid.driver.underway.trips_left import finished
from hybrid.driver.underway.vehicles_out import VehicleOut
from hybrid.findings import Progress, Unserved
from hybrid.result import Result
from instances import Instance, Plan, Route, Store, VehicleType
from instances.errors import listed
from instances.judging.past_rules import cut_off
from instances.judging.pricing import price_route, price_route_with_terms
from instances.judging.route_history import moment
from instances.judging.terms import Term, Terms, terms_of, with_terms
from instances.judging.timetable import PricedRoute
from instances.messages import Option, say
from instances.problem.past import Past
from instances.variants.reducing import reduced


class Continuation(Replanning):
    """`current` is the `start` as it stands now. Raises `InputError` for a bad lock.

    With `reuses_locked`, a locked vehicle may make further trips. Those of the `settled` routes
    only finish the trips that they have left on, and those of `last_trips` may still change these.
    """

    def __init__(
        self,
        whole: Instance,
        start: Plan,
        current: Plan,
        lock: tuple[int, ...],
        move_cost: float,
        *,
        reuses_locked: bool = False,
        settled: frozenset[int] = frozenset(),
        last_trips: frozenset[int] = frozenset(),
    ) -> None:
        self._whole, self._move_cost, self._numbers = whole, float(move_cost), lock
        self._before, self._underway = start, current.underway
        self._pasts = current.underway.pasts if current.underway else ()
        self._routes, self._day = by_number(current), reduced(whole)
        self._first_new = max((*start.numbers, *(p.number for p in self._pasts)), default=0) + 1
        emptied = set(start.numbers) - set(current.numbers)
        self._locked, self._warnings = locked_routes(whole, current, sorted(set(lock) - emptied))
        self._bases = {route.number: route for route in self._locked}
        modes = dict.fromkeys(self._bases if reuses_locked else (), False)
        for past in self._pasts:
            if past.departs and past.number not in self._bases and self._underway:
                route = self._routes[past.number]
                self._bases[past.number] = finished(whole, self._underway, past, route)
                modes[past.number] = self._is_running(past)
        over = {past.number for past in self._pasts if past.is_over}
        self._is_exact = not (settled or last_trips or whole.approximations)
        self._last_trips = last_trips
        self._warnings += guesses(whole, start, current)
        self._reduce({n: is_open for n, is_open in modes.items() if n not in over | settled})
        self.start = Plan(tuple(self._reduced_start()))
        self.faulty: set[int] = set()
        """The routes that were valid as planned here, but not as they would be driven."""

    def restate(self, progress: Progress) -> Progress:
        cost = None if progress.cost is None else progress.cost + self._locked_cost
        return replace(progress, cost=cost, lower_bound=None)

    def restore(self, rest: Result) -> Result:
        result = replace(
            rest,
            status="unknown" if rest.plan is None else "feasible",
            lower_bound=None,
            history=tuple(map(self.restate, rest.history)),
            warnings=(*self._warnings, *rest.warnings),
        )
        if rest.plan is None:
            result = replace(result, reasons=tuple(self._reasons(rest)))
        else:
            result = self._with_plan(result)
        result = naming_reduced_rules(self._whole, result)
        unserved = (
            Unserved(each.id, self._too_late.get(each.id) or _from_now(each.reason))
            for each in result.unserved
        )
        return replace(result, unserved=(*unserved, *self._cut_off(result)))

    def compared(self, result: Result, bound_on_rest: float | None) -> Result:
        return super().compared(result, bound_on_rest if self._is_exact else None)

    @property
    def _is_restricted(self) -> bool:
        return True

    def _is_running(self, past: Past) -> bool:
        """Whether the last trip has a stop that the vehicle has not yet left."""
        last, now = past.visits[-1][-1], self._underway.now if self._underway else 0.0
        return bool(past.aboard) or last.state == "next" or last.leaves > now

    def _reduce(self, modes: dict[int, bool]) -> None:
        """Set `instance`. A trip that cannot keep the rules is fixed, and then its whole route."""
        held = {stop.id for base in self._bases.values() for stop in base.stops}
        held |= self._cut_off_ids.keys()
        waiting = [store for store in self._day.stores if store.id not in held]
        self._too_late = self._out_of_reach(waiting, modes)
        waiting = [replace(s, allowed_types=()) if s.id in self._too_late else s for s in waiting]
        while True:
            out = [
                VehicleOut(
                    self._day,
                    self._bases[number],
                    self._underway,
                    is_open=is_open,
                    reloads=number not in self._last_trips,
                )
                for number, is_open in modes.items()
            ]
            self._out = {v.name: v for v in out if v.is_open or v.further_trips}
            rest = RestOfDay(self._day, waiting, self._spare_types(), list(self._out.values()))
            self.instance = self._with_terms(rest.instance)
            self.committed = Plan(tuple(v.reduced_route(v.base.route) for v in self._out.values()))
            verdicts = [price_route_with_terms(self.instance, r) for r in self.committed.routes]
            broken = [
                vehicle
                for vehicle, (_, faults) in zip(self._out.values(), verdicts, strict=True)
                if faults or (not vehicle.is_open and self._passes_limits(vehicle.base))
            ]
            if not broken:
                break
            self._is_exact = False
            modes = {v.number: False for v in broken if v.is_open} | {
                v.number: v.is_open for v in self._out.values() if v not in broken
            }
        could_reload = (v for v in out if len(v.base.trips) < v.own.max_trips)
        self._is_exact &= rest.is_exact and all(vehicle.is_exact for vehicle in could_reload)
        planned = {id for route in self._routes.values() for id in route.stops}
        self.hindered_pickups = frozenset(
            vehicle.number
            for vehicle in (rest.guarded if rest.pickups - planned else ())
            if vehicle.aboard
            and len(self._routes[vehicle.number].departs) == len(vehicle.base.trips)
        )
        """The routes on which a new pickup can only follow the orders aboard, unless they give up
        further trips, of which none is planned."""
        skipped = (self._whole.stores[self._whole.node_of[id] - 1] for id in self._cut_off_ids)
        self._locked_cost = math.fsum(
            [
                *(base.costs.total for base in self._bases.values()),
                *(-priced.costs.total for priced, _ in verdicts if priced),
                *(store.skip_cost for store in skipped if store.is_optional),
            ]
        )

    def _out_of_reach(self, waiting: list[Store], out: Iterable[int]) -> dict[str, str]:
        if self._underway is None:
            return {}
        most_trips = {own.name: own.max_trips for own in self._day.vehicle_types}
        bases = (self._bases[number] for number in out)
        usable = {b.vehicle_type for b in bases if len(b.trips) < most_trips[b.vehicle_type]}
        usable |= {name for spare, name in self._spare_types() if spare.count != 0}
        now = self._underway.now
        reasons = out_of_reach(self._day, waiting, usable, now)
        at = moment(self._whole, now)
        return {id: say("from {} on, {}", at, reason) for id, reason in reasons.items()}

    def _passes_limits(self, base: PricedRoute) -> bool:
        """Whether it has used up more than its type allows, which no reduced limit can say."""
        own = self._day.vehicle_types[self._day.kind_of[base.vehicle_type]]
        stints = base.stints[-1:] if self._has_rested(base.number) else base.stints
        is_late = base.pause and base.pause.start - base.departs > own.break_by + 1e-9
        return bool(
            base.km > own.max_km + 1e-9
            or max(stints) > own.max_driving + 1e-9
            or (is_late and not self._has_rested(base.number))
        )

    def _has_rested(self, number: int) -> bool:
        return any(past.number == number and past.rest for past in self._pasts)

    @property
    def _cut_off_ids(self) -> dict[str, int]:
        return cut_off(self._whole, self._pasts)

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
                yield vehicle.reduced_route(_continuing(vehicle, route))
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

    def _with_plan(self, result: Result) -> Result:
        assert result.plan is not None
        routes = {number: base.route for number, base in self._bases.items()}
        for planned in numbered(self.instance, self.start, result.plan, self._first_new):
            route = self._whole_route(planned)
            timings = closest_timings(self._whole, route, self._underway)
            if (valid := next(timings, None)) is None:
                self.faulty.add(route.number or 0)
            routes[route.number or 0] = (
                replace(valid.route, number=route.number) if valid else route
            )
        plan = Plan(tuple(routes[number] for number in sorted(routes)), self._underway)
        longer = [r.number for r in self._locked if routes[r.number].stops != r.route.stops]
        warning = f"no plan was found without a further trip after locked route {listed(longer)}"
        return replace(result, plan=plan, warnings=result.warnings + (warning,) * bool(longer))

    def _reasons(self, rest: Result) -> Iterator[str]:
        now = f" from {moment(self._whole, self._underway.now)} on" if self._underway else ""
        locks = f" that keeps route {listed(list(self._numbers))}" if self._numbers else ""
        advice = say("; to plan the stores that can be served, use {}", Option("--allow-unserved"))
        is_advised = self._underway or any("--allow-unserved" in reason for reason in rest.reasons)
        yield say("no plan{}{} was found{}", now, locks, "" if is_advised else advice)
        yield from map(_from_now, rest.reasons)

    def _cut_off(self, result: Result) -> Iterator[Unserved]:
        for id, number in self._cut_off_ids.items() if result.plan else ():
            yield Unserved(id, f"the other end of its transfer went with route {number}")


def _from_now(reason: str) -> str:
    """The reduced day tells by `allowed_types` which vehicles can still fetch an order."""
    store, is_so, _ = reason.partition(" has no vehicle: ")
    return f"{store}{is_so}none that may serve it is spare, or can reload" if is_so else reason


def _continuing(vehicle: VehicleOut, route: Route) -> Route:
    """The vehicle's `base`, followed by the route's further trips; the route if it begins so."""
    base = vehicle.base.route
    if route.stops[: len(base.stops)] == base.stops:
        return route
    reloads = [place for place, id in enumerate(route.stops) if id == vehicle.base.depot]
    further = (
        route.stops[reloads[len(base.departs) - 1] :] if reloads[len(base.departs) - 1 :] else ()
    )
    return replace(base, stops=base.stops + further)
