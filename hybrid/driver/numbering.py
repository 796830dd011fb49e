"""Giving the routes that a solve found the numbers, and where they can the form, of the start's."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from hybrid.driver.comparing import by_number, is_reordered, is_retimed, without_cancelled
from hybrid.driver.locking import closest_timings
from instances import Instance, Plan, Route
from instances.compiled.homes import NO_HOME, homes_of
from instances.judging.pricing import price_route_with_terms
from instances.problem.plan import to_tours

_NOISE = 1e-12  # a share of a route's cost


def numbered(instance: Instance, start: Plan, plan: Plan, first_new: int) -> list[Route]:
    """The routes of a valid plan, numbered so that the fewest stores count as moved."""
    homes, fresh, before = homes_of(instance, start), count(first_new), by_number(start)
    routes = []
    for route, home in zip(plan.routes, homes.match(to_tours(instance, plan)), strict=True):
        if home == NO_HOME:
            routes.append(replace(route, number=next(fresh)))
        else:
            was = without_cancelled(instance, before[homes.numbers[home]])
            familiar = _timed_like(instance, was, _most_like(instance, was, route))
            routes.append(replace(familiar, number=was.number))
    return routes


def _most_like(instance: Instance, was: Route, route: Route) -> Route:
    """The route in the start's order of stops, if that is valid and costs no more."""
    for familiar in _familiar_forms(instance, was, route):
        (other, faults), (own, _) = (
            price_route_with_terms(instance, familiar),
            price_route_with_terms(instance, route),
        )
        if other and own and not faults and other.costs.total <= own.costs.total * (1 + _NOISE):
            return other.route
    return route


def _timed_like(instance: Instance, was: Route, route: Route) -> Route:
    """The route with the start's departures and break, if those are valid and cost no more."""
    if (
        not is_retimed(instance, was, route)
        or (own := price_route_with_terms(instance, route)[0]) is None
    ):
        return route
    rests_at = None if was.break_after is None else was.stops[was.break_after]
    after = route.stops.index(rests_at) if rests_at in route.stops else None
    wanted = replace(route, departs=was.departs[: len(own.trips)], break_after=after)
    most = own.costs.total * (1 + _NOISE)
    timings = closest_timings(instance, wanted)
    return next((other.route for other in timings if other.costs.total <= most), route)


def _familiar_forms(instance: Instance, was: Route, route: Route) -> Iterator[Route]:
    old, new = ([id for id in each.stops if id in instance.node_of] for each in (was, route))
    is_same = was == route or (was.stops == route.stops and not was.departs)
    if sorted(old) == sorted(new) and not is_same:
        yield was
    backwards = Route(route.vehicle_type, route.stops[::-1])
    if is_reordered(instance, was, route) and not is_reordered(instance, was, backwards):
        yield backwards
