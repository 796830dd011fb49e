"""Taking stops off routes and putting them on. Every route that is touched gets new times."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hybrid.reports.content.itinerary import vehicle_of
from hybrid.server.desk.day_state import DayState
from instances import Plan, Route

_PLACES_RETIMED = 2
_STOPS_PRICED, _LEAST_PLACES = 3_000, 4  # to rank the places of one route


def without(state: DayState, routes: Iterable[Route], ids: Collection[str]) -> list[Route]:
    """The routes less these stops, and less any trip or route that they leave empty."""
    shorter = (
        _retimed(state, route, [stop for stop in route.stops if stop not in ids])
        if any(id in route.stops for id in ids)
        else route
        for route in routes
    )
    return [route for route in shorter if route.stops]


def moved(state: DayState, id: str, target: Route, position: int | None, new_trip: bool) -> Plan:
    """The plan with the store put before `position` of the target, or else where it fits best.

    The other end of its transfer comes along. A target that the plan lacks is added to it.
    """
    instance, pair = state.instance, state.with_partner(id)
    ids = [each for each in pair if each == id or new_trip or each not in target.stops]
    rest = [stop for stop in target.stops if stop not in ids]
    if new_trip:
        rest.append(instance.nodes[instance.home_of(vehicle_of(instance, target))].id)
        position = len(rest)
    elif position is not None and id in target.stops[:position]:
        position -= 1
    route = _placed(state, target, rest, ids[::-1] if id in instance.sender_to else ids, position)
    for partner in () if new_trip else ids[1:]:
        route = _placed(state, route, [s for s in route.stops if s != partner], [partner], None)
    if route.stops == target.stops:
        return Plan(state.step.routes)
    others = without(state, (r for r in state.step.routes if r.number != target.number), ids)
    return Plan(tuple(sorted([*others, route], key=lambda each: each.number or 0)))


def _placed(
    state: DayState, route: Route, rest: list[str], block: list[str], position: int | None
) -> Route:
    places = _promising_places(state, route, rest, block) if position is None else [position]
    options = [[*rest[:place], *block, *rest[place:]] for place in places]
    # To find departures and a break is slow, so the places are first ranked with the old ones.
    if len(options) > 1:
        options.sort(key=lambda stops: route_rank(state, _with_old_times(route, stops)))
    tried = []
    for stops in options[:_PLACES_RETIMED]:
        tried.append(_retimed(state, route, stops))
        if not route_rank(state, tried[-1])[0]:
            break
    return min(tried, key=lambda each: route_rank(state, each))


def _promising_places(
    state: DayState, route: Route, rest: list[str], block: list[str]
) -> Sequence[int]:
    """Every position of the route, or in a long one only those with the shortest detours."""
    most = max(_STOPS_PRICED // (len(rest) + 1), _LEAST_PLACES)
    if len(rest) < most:
        return range(len(rest) + 1)
    instance, vehicle = state.instance, vehicle_of(state.instance, route)
    home, km = instance.home_of(vehicle), instance.km_of(vehicle)
    path = [home, *(instance.node_of.get(stop, home) for stop in rest), home]
    before, after = path[:-1], path[1:]
    first, last = instance.node_of[block[0]], instance.node_of[block[-1]]
    with np.errstate(invalid="ignore"):  # closed legs are infinite
        detours = km[before, first] + km[last, after] - km[before, after]
    places = np.argsort(detours, kind="stable")[:most].tolist()
    if instance.stores[first - 1].position:  # it belongs next to the depot, whatever the detour
        places += [k for k in range(len(before)) if home in (before[k], after[k])]
    return sorted(set(places))


def route_rank(state: DayState, route: Route) -> tuple[int, float]:
    """A key that sorts the best route first: by the rules that it breaks, then by its cost."""
    priced, faults = state.price_route(route)
    return len(faults), priced.costs.total if priced else math.inf


def _with_old_times(route: Route, stops: list[str]) -> Route:
    """The route on other stops, with its break and first departure. Later trips are retimed."""
    after = None if route.break_after is None else stops.index(route.stops[route.break_after])
    return Route(route.vehicle_type, tuple(stops), route.departs[:1], after)


def _retimed(state: DayState, route: Route, stops: Sequence[str]) -> Route:
    """The vehicle on these stops, with the departures and the break that `price` finds."""
    bare = Route(route.vehicle_type, _without_empty_trips(state, stops))
    priced = state.price_route(bare)[0] if state.instance.rules else None
    return replace(priced.route if priced else bare, number=route.number)


def _without_empty_trips(state: DayState, stops: Sequence[str]) -> tuple[str, ...]:
    depots, kept = state.instance.depot_nodes, [stop for stop, _ in groupby(stops)]
    return tuple(s for k, s in enumerate(kept) if s not in depots or 0 < k < len(kept) - 1)
