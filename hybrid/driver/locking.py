"""Locked routes: checked, and taken out of the problem together with their stores and vehicles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from hybrid.driver.comparing import by_number, is_cancelled, without_cancelled
from instances import InputError, Instance, Plan, Route
from instances.errors import listed, refuse, shown
from instances.judging.pricing import PricedRoute, price_route_with_terms
from instances.messages import Fault, say
from instances.problem.past import Underway


def route_numbers(numbers: Iterable[int] | None, name: str) -> tuple[int, ...]:
    """The numbers of the routes that an option names, sorted and without repeats."""
    if numbers is None:
        return ()
    given: list[Any] = list(numbers) if isinstance(numbers, Iterable) else [None]
    if not all(isinstance(n, Integral) and not isinstance(n, bool) for n in given):
        raise InputError(f"{name} is {numbers!r}; give a list of route numbers, such as [1, 3]")
    return tuple(sorted(set(map(int, given))))


def locked_routes(
    instance: Instance, start: Plan, numbers: Sequence[int]
) -> tuple[list[PricedRoute], list[str]]:
    """The routes as they will be driven, and warnings. Raises `InputError` if one cannot be."""
    known = sorted(start.numbers)
    has = f"its routes are {listed(known)}" if known else "it has no routes"
    refuse(Fault("lock", f"the start has no route {n}", has) for n in numbers if n not in known)
    routes: list[PricedRoute] = []
    faults: list[str] = []
    warnings: list[str] = []
    for number, route in by_number(start).items():
        if number not in numbers:
            continue
        if cancelled := [stop for stop in route.stops if is_cancelled(instance, stop)]:
            warnings.append(
                f"locked route {number} leaves out {listed(cancelled)}: there is no such store,"
                " so the order counts as cancelled"
            )
        priced, broken = (
            _less_cancelled(instance, route)
            if cancelled
            else _as_it_stands(instance, route, start.underway)
        )
        routes += [replace(priced, number=number)] if priced else []
        faults += [say("route {} cannot stay as it is: {}", number, fault) for fault in broken]
    refuse(Fault("lock", fault, "unlock it, or mend it") for fault in faults)
    refuse(_clashes(instance, routes))
    return routes, warnings


def rest_of(instance: Instance, locked: Sequence[PricedRoute]) -> Instance:
    """The instance without the stores and the vehicles of the locked routes."""
    if not locked:
        return instance
    used = Counter(route.vehicle_type for route in locked)
    fleet = (
        vehicle
        if vehicle.count is None
        else replace(vehicle, count=vehicle.count - used[vehicle.name])
        for vehicle in instance.vehicle_types
    )
    served = {stop.id for route in locked for stop in route.stops}
    return replace(instance.subset(instance.node_of.keys() - served), vehicle_types=tuple(fleet))


def _as_it_stands(
    instance: Instance, route: Route, underway: Underway | None
) -> tuple[PricedRoute | None, list[str]]:
    """On a day under way, a delay or a cancelled order may call for another break."""
    if underway and (priced := next(closest_timings(instance, route, underway), None)):
        return priced, []
    return price_route_with_terms(instance, route, underway)


def _less_cancelled(instance: Instance, route: Route) -> tuple[PricedRoute | None, list[str]]:
    shorter = without_cancelled(instance, route)
    if priced := next(closest_timings(instance, shorter), None):
        return priced, []
    return price_route_with_terms(instance, replace(shorter, departs=(), break_after=None))


def closest_timings(
    instance: Instance, route: Route, underway: Underway | None = None
) -> Iterator[PricedRoute]:
    """Valid timings, closest first: as stated, with another break, with the first departure."""
    priced, faults = price_route_with_terms(instance, route, underway)
    if priced is None:
        return
    if not faults:
        yield priced
    rests = instance.vehicle_types[instance.kind_of[route.vehicle_type]].break_hours
    places = [None, *range(len(route.stops) if rests else 0)]
    for departs in dict.fromkeys([route.departs, route.departs[:1]] if route.departs else []):
        tried = (replace(route, departs=departs, break_after=place) for place in places)
        verdicts = (price_route_with_terms(instance, each, underway) for each in tried)
        if valid := [other for other, broken in verdicts if other and not broken]:
            yield min(valid, key=lambda other: other.costs.total)


def _clashes(instance: Instance, locked: Sequence[PricedRoute]) -> Iterator[str]:
    visits = Counter(stop.id for route in locked for stop in route.stops)
    for store in (store for store, times in visits.items() if times > 1):
        numbers = [r.number for r in locked if any(stop.id == store for stop in r.stops)]
        what = f"store {shown(store)} is visited twice by the locked routes {listed(numbers)}"
        yield Fault("lock", what)
    for vehicle in instance.vehicle_types:
        numbers = [route.number for route in locked if route.vehicle_type == vehicle.name]
        if vehicle.count is not None and len(numbers) > vehicle.count:
            what = (
                f"type {shown(vehicle.name)} has a count of {vehicle.count}, too few for the"
                f" locked routes {listed(numbers)}"
            )
            yield Fault("lock", what, f"unlock {len(numbers) - vehicle.count}")
