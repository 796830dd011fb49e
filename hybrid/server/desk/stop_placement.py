"""Taking stops off routes and putting them on. A route that is not locked gets new times."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hybrid.driver.comparing import without_cancelled
from hybrid.reports.content.itinerary import store_of, vehicle_of
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.driven_day import takes_pickups, trips_of
from instances import InputError, Plan, Route
from instances.errors import shown
from instances.judging.best_departures import hurried_when
from instances.judging.past_rules import can_join
from instances.judging.pricing import PricedRoute, price_route

_CANCELLED = ""  # no store has this id
_STOPS_PRICED, _LEAST_PLACES = 3_000, 4  # to rank the places of one route
_STOPS_RETIMED, _LEAST_RETIMED = 600, 2  # so every valid place, on a route of up to 24 stops


def without(state: DayState, routes: Iterable[Route], ids: Collection[str]) -> list[Route]:
    """The routes less these stops, and less any trip or route that they leave empty."""
    shorter = (_shortened(state, r, ids) if any(id in r.stops for id in ids) else r for r in routes)
    return [route for route in shorter if route.stops]


def _shortened(state: DayState, route: Route, ids: Collection[str]) -> Route:
    """A locked route keeps its departures and its break, as far as the rules let it."""
    if route.number in state.step.locked and (timed := state.price_route(route)[0]):
        stops = tuple(_CANCELLED if stop in ids else stop for stop in route.stops)
        kept = without_cancelled(state.instance, replace(timed.route, stops=stops))
        kept = replace(kept, number=route.number)
        for option in _nearest_timings(kept, has_break=timed.pause is not None):
            if not state.instance.rules or not option.stops:
                return replace(option, departs=())
            if (verdict := state.price_route(option))[0] and not verdict[1]:
                return replace(verdict[0].route, number=route.number)
        if state.price_route(route)[1]:  # new times would not be the cancellation's doing
            return kept
    return _retimed(state, route, [stop for stop in route.stops if stop not in ids])


def _nearest_timings(route: Route, *, has_break: bool) -> Iterator[Route]:
    """The route as it is, then with its break further off, then with only its first departure."""
    at = route.break_after or 0
    places = sorted(range(len(route.stops)), key=lambda place: abs(place - at)) if has_break else []
    for departs in dict.fromkeys([route.departs, route.departs[:1]]):
        for place in (*places, None):
            yield replace(route, departs=departs, break_after=place)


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
    """Each place is ranked with the departures and the break that are best for it."""
    places = _open_places(state, route, rest, block[0])
    if not places or (position is not None and min(position, len(rest)) not in places):
        raise InputError(_why_closed(state, route, block[0]))
    if position is None:
        places = _promising_places(state, route, rest, block, places)
    options = [
        Route(route.vehicle_type, (*rest[:place], *block, *rest[place:]), number=route.number)
        for place in (places if position is None else [position])
    ]
    retimed = (_retimed(state, route, each.stops) for each in _worth_retiming(state, options))
    return min(retimed, key=lambda each: route_rank(state, each))


def _worth_retiming(state: DayState, options: list[Route]) -> list[Route]:
    """To find the cheapest timetable is slow, but whether there is a valid one is soon known."""
    if len(options) == 1:
        return options
    with hurried_when(lambda: True):
        ranks = [_rank(*price_route(state.instance, each, state.underway)) for each in options]
    best = sorted(range(len(options)), key=ranks.__getitem__)
    most = max(_STOPS_RETIMED // len(options[0].stops), _LEAST_RETIMED)
    valid = [k for k in best if not ranks[k][0]][:most]
    return [options[k] for k in valid or best[:_LEAST_RETIMED]]


def fixed_stops(state: DayState, route: Route) -> int:
    """How many of the route's first stops and reloads are past, or are being driven to."""
    past = state.past_of(route.number)
    return sum(len(trip) + 1 for trip in past.visits) - 1 if past and past.visits else 0


def _open_places(state: DayState, route: Route, rest: list[str], id: str) -> Sequence[int]:
    """An order aboard stays on its trip, and one at the depot waits for a trip that is to come."""
    instance, past = state.instance, state.past_of(route.number)
    if past is None or not past.departs:
        return range(len(rest) + 1)
    first = fixed_stops(state, route)
    reloads = (k for k in range(first, len(rest)) if rest[k] in instance.depot_nodes)
    last = next(reloads, len(rest))
    if id in past.held:
        return range(first, last + 1)
    may_join = takes_pickups(past, state.underway) and can_join(
        instance, store_of(instance, id), past.departs[-1]
    )
    return range(first if may_join else last + 1, len(rest) + 1)


def _why_closed(state: DayState, route: Route, id: str) -> str:
    if state.progress_of(id):
        return f"the order {shown(id)} stays on its trip, after the stop that is next"
    return f"that trip of route {route.number} has left, and {shown(id)} is at the depot"


def needs_new_trip(state: DayState, route: Route, id: str) -> bool:
    """Whether only a further trip of this vehicle could take the order."""
    return not _open_places(state, route, [stop for stop in route.stops if stop != id], id)


def may_reload(state: DayState, route: Route) -> bool:
    trips, past = len(trips_of(state.instance, route.stops)), state.past_of(route.number)
    return trips < vehicle_of(state.instance, route).max_trips and not (past and past.is_over)


def _promising_places(
    state: DayState, route: Route, rest: list[str], block: list[str], among: Sequence[int]
) -> Sequence[int]:
    """All these positions, or in a long route only those with the shortest detours."""
    most = max(_STOPS_PRICED // (len(rest) + 1), _LEAST_PLACES)
    if len(among) <= most:
        return among
    instance, vehicle = state.instance, vehicle_of(state.instance, route)
    home, km = instance.home_of(vehicle), instance.km_of(vehicle)
    path = [home, *(instance.node_of.get(stop, home) for stop in rest), home]
    before, after = path[:-1], path[1:]
    first, last = instance.node_of[block[0]], instance.node_of[block[-1]]
    with np.errstate(invalid="ignore"):  # closed legs are infinite
        detours = km[before, first] + km[last, after] - km[before, after]
    places = [k for k in np.argsort(detours, kind="stable").tolist() if k in among][:most]
    if store_of(instance, block[0]).position:  # it belongs next to the depot, whatever the detour
        places += [k for k in among if home in (before[k], after[k])]
    return sorted(set(places))


def route_rank(state: DayState, route: Route) -> tuple[int, float]:
    """A key that sorts the best route first: by the rules that it breaks, then by its cost."""
    return _rank(*state.price_route(route))


def _rank(priced: PricedRoute | None, faults: list[str]) -> tuple[int, float]:
    if priced is None:
        return len(faults), math.inf
    return len(faults) + len(priced.at_risk), priced.costs.total


def _retimed(state: DayState, route: Route, stops: Sequence[str]) -> Route:
    """The vehicle on these stops, with the departures and the break that `price` finds."""
    bare = Route(route.vehicle_type, _without_empty_trips(state, stops), number=route.number)
    priced = state.price_route(bare)[0] if state.instance.rules or state.underway else None
    return replace(priced.route if priced else bare, number=route.number)


def _without_empty_trips(state: DayState, stops: Sequence[str]) -> tuple[str, ...]:
    depots, kept = state.instance.depot_nodes, [stop for stop, _ in groupby(stops)]
    return tuple(s for k, s in enumerate(kept) if s not in depots or 0 < k < len(kept) - 1)
