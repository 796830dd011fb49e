"""What a move would cost and break, before it is made."""

import math
from collections.abc import Iterator
from typing import Any

from hybrid.reports.content import wording
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.driven_day import trips_of
from hybrid.server.desk.edits import MoveStop
from hybrid.server.desk.fault_changes import fault_changes
from hybrid.server.desk.past_guards import require_movable
from hybrid.server.desk.stop_placement import may_reload, route_rank
from instances import InputError, Route

_ROUTES_TRIED, _SPARE_TYPES_TRIED, _SUGGESTED = 6, 3, 6


def quote(state: DayState, move: MoveStop) -> dict[str, Any]:
    """Price a move without making it. `broken` lists the faults that it adds or worsens."""
    after = move.apply(state)
    change = after.pricing.cost - state.pricing.cost
    route = next((r for r in after.step.routes if move.stop in r.stops), None)
    broken, lessened = fault_changes(state.faults, after.faults)
    return {
        "move": move.model_dump(),
        "same": after is state,
        "where": _where(after, move, route) if route else "On no route",
        "position": route and route.stops.index(move.stop),
        "cost": wording.money(after.pricing.cost),
        "change": change if math.isfinite(change) else None,
        "broken": broken,
        "lessened": lessened,
        "still_broken": sum(fault not in broken for fault in after.broken),
        "mends": bool(state.broken) and not after.broken,
    }


def suggestions(state: DayState, id: str) -> list[dict[str, Any]]:
    """The best place in each of the nearest routes and on spare vehicles; valid and cheap first.

    If none of those keeps the rules, the other routes and vehicles are tried, and further trips.
    """
    ids = state.with_partner(id)
    own = next((route.number for route in state.step.routes if id in route.stops), None)
    require_movable(state, ids, own)
    unlocked = [route for route in state.step.routes if route.number not in state.step.locked]
    nearest = sorted(unlocked, key=lambda route: _km_to(state, id, route))
    routes = [MoveStop(stop=id, route=route.number) for route in nearest]
    types = sorted(_spare_types(state), key=lambda name: route_rank(state, Route(name, (id,))))
    spare = [MoveStop(stop=id, vehicle=name) for name in types]
    trips = [
        MoveStop(stop=id, route=r.number, new_trip=True) for r in nearest if may_reload(state, r)
    ]
    found = list(_quotes(state, routes[:_ROUTES_TRIED] + spare[:_SPARE_TYPES_TRIED]))
    further = _quotes(state, routes[_ROUTES_TRIED:] + spare[_SPARE_TYPES_TRIED:] + trips)
    while all(each["broken"] for each in found) and (more := next(further, None)):
        if all(more["where"] != each["where"] for each in found):
            found.append(more)
    found.sort(key=lambda q: (bool(q["broken"]), math.inf if q["change"] is None else q["change"]))
    return found[:_SUGGESTED]


def _quotes(state: DayState, moves: list[MoveStop]) -> Iterator[dict[str, Any]]:
    """Those of the moves that change something, and that a day under way still allows."""
    for move in moves:
        try:
            each = quote(state, move)
        except InputError:
            if state.underway is None:
                raise
        else:
            if not each["same"]:
                yield each


def _where(after: DayState, move: MoveStop, route: Route) -> str:
    if move.route is None:
        where = f"New route {route.number} ({route.vehicle_type})"
    else:
        stores = [stop for stop in route.stops if stop in after.instance.node_of]
        place = f"stop {stores.index(move.stop) + 1} of {len(stores)}"
        trips = trips_of(after.instance, route.stops)
        is_alone = trips[1:] and set(trips[-1]) == set(after.with_partner(move.stop))
        where = f"Route {route.number}, {'on a new trip' if is_alone else place}"
    starts = (s.start for r in after.pricing.routes for s in r.stops if s.id == move.stop)
    return (
        f"{where}, at {wording.moment(after.instance, next(starts))}" if after.underway else where
    )


def _km_to(state: DayState, id: str, route: Route) -> float:
    node_of = state.instance.node_of
    nodes = [node_of[stop] for stop in route.stops if stop in node_of]
    return float(state.instance.km[nodes, node_of.get(id, 0)].min())


def _spare_types(state: DayState) -> list[str]:
    used = state.vehicles_used
    return [
        v.name for v in state.instance.vehicle_types if v.count is None or v.count > used[v.name]
    ]
