"""How one plan differs from another. Routes with the same number are the same route."""

import math
from collections.abc import Collection, Container, Iterator
from dataclasses import replace
from itertools import chain, groupby, repeat

from hybrid.findings import Move, RouteChange
from instances import Instance, Plan, Route, price

_SAME_TIME = 1e-6  # hours


def compare(
    instance: Instance, before: Plan, after: Plan, locked: Collection[int] = ()
) -> tuple[RouteChange, ...]:
    """One entry for each route that has a stop in either plan, by number."""
    old, new = by_number(before), by_number(after)
    was_on, is_on = _route_of(instance, old), _route_of(instance, new)
    changes = []
    for number in sorted(old.keys() | new.keys()):
        was, now = old.get(number), new.get(number)
        had, has = (dict.fromkeys(route.stops if route else ()) for route in (was, now))
        joined = (id for id in has if is_on.get(id) == number != was_on.get(id))
        left = (id for id in had if was_on.get(id) == number != is_on.get(id))
        change = RouteChange(
            number,
            (now or old[number]).vehicle_type,
            "new" if was is None else "dropped" if now is None else "kept",
            joined=tuple(Move(id, was_on.get(id)) for id in joined),
            left=tuple(Move(id, is_on.get(id)) for id in left),
            cancelled=tuple(id for id in had if is_cancelled(instance, id)),
        )
        if was and now:
            change = _between(instance, change, was, now)
            change = replace(change, state="locked") if number in locked else change
        changes.append(change)
    return tuple(changes)


def usual_move_cost(instance: Instance, start: Plan) -> float:
    """A store's share of what the routes cost: few moves pay at that, unless they save a route."""
    routes = [route for route in price(instance, start).routes if math.isfinite(route.costs.total)]
    stops = sum(len(route.stops) for route in routes)
    return float(f"{sum(route.costs.total for route in routes) / (stops or 1):.2g}") or 1.0


def by_number(plan: Plan) -> dict[int, Route]:
    """The routes that have a stop."""
    pairs = zip(plan.numbers, plan.routes, strict=True)
    return {number: replace(route, number=number) for number, route in pairs if route.stops}


def is_cancelled(instance: Instance, stop: str) -> bool:
    return stop not in instance.node_of and stop not in instance.depot_nodes


def without_cancelled(instance: Instance, route: Route) -> Route:
    """The route less cancelled stores and empty trips. Its break moves to the stop before."""
    times = chain(route.departs, repeat(None))
    places: list[int] = []
    departs, reload, leaves = [], None, next(times)
    for place, stop in enumerate(route.stops):
        if stop in instance.depot_nodes:
            reload, leaves = place, next(times)
        elif stop in instance.node_of:
            departs += [leaves] if reload is not None or not places else []
            places += [reload, place] if reload is not None and places else [place]
            reload = None
    before = (
        sum(place <= route.break_after for place in places) if route.break_after is not None else 0
    )
    return replace(
        route,
        stops=tuple(route.stops[place] for place in places),
        departs=tuple(departs) if route.departs else (),
        break_after=before - 1 if before else None,
    )


def is_reordered(instance: Instance, was: Route, now: Route) -> bool:
    """Whether the stores of both are in another order, or shared out otherwise among trips."""
    stayed = instance.node_of.keys() & was.stops & set(now.stops)
    return list(_trips(instance, was, stayed)) != list(_trips(instance, now, stayed))


def is_retimed(instance: Instance, was: Route, now: Route) -> bool:
    """Whether a departure or the break differs, of those that both routes state."""
    times = zip(without_cancelled(instance, was).departs, now.departs, strict=False)
    if any(abs(a - b) > _SAME_TIME for a, b in times if a is not None and b is not None):
        return True
    is_stated = all(route.departs or route.break_after is not None for route in (was, now))
    return is_stated and _break_place(was) != _break_place(now)


def _route_of(instance: Instance, routes: dict[int, Route]) -> dict[str, int]:
    """The number of each store's route; the first, if it is visited twice."""
    visits = [(id, number) for number, route in routes.items() for id in route.stops]
    return {id: number for id, number in reversed(visits) if id in instance.node_of}


def _between(instance: Instance, change: RouteChange, was: Route, now: Route) -> RouteChange:
    reordered, retimed = is_reordered(instance, was, now), is_retimed(instance, was, now)
    is_same = (was.vehicle_type, was.stops) == (now.vehicle_type, now.stops) and not retimed
    state = change.state if is_same else "changed"
    return replace(change, state=state, reordered=reordered, retimed=retimed)


def _trips(instance: Instance, route: Route, stores: Container[str]) -> Iterator[list[str]]:
    stops = (id for id in route.stops if id in stores or id in instance.depot_nodes)
    return (list(trip) for is_trip, trip in groupby(stops, stores.__contains__) if is_trip)


def _break_place(route: Route) -> tuple[str, ...]:
    return () if route.break_after is None else route.stops[route.break_after :][:1]
