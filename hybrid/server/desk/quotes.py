"""What a move would cost and break, before it is made."""

import math
from collections import Counter
from typing import Any

from hybrid.reports.content import wording
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.edits import MoveStop
from hybrid.server.desk.stop_placement import route_rank
from instances import Route

_ROUTES_TRIED, _SPARE_TYPES_TRIED, _SUGGESTED = 6, 3, 6


def quote(state: DayState, move: MoveStop) -> dict[str, Any]:
    """Price a move without making it. `broken` lists only the faults that the move adds."""
    after = move.apply(state)
    change = after.pricing.cost - state.pricing.cost
    route = next((r for r in after.step.routes if move.stop in r.stops), None)
    broken = [fault for fault in after.broken if fault not in state.broken]
    return {
        "move": move.model_dump(),
        "same": after is state,
        "where": _where(after, move, route) if route else "On no route",
        "position": route and route.stops.index(move.stop),
        "cost": wording.money(after.pricing.cost),
        "change": change if math.isfinite(change) else None,
        "broken": broken,
        "still_broken": len(after.broken) - len(broken),
        "mends": bool(state.broken) and not after.broken,
    }


def suggestions(state: DayState, id: str) -> list[dict[str, Any]]:
    """The best place in each of the nearest routes and on spare vehicles; valid and cheap first."""
    state.with_partner(id)
    unlocked = [route for route in state.step.routes if route.number not in state.step.locked]
    nearest = sorted(unlocked, key=lambda route: _km_to(state, id, route))[:_ROUTES_TRIED]
    moves = [MoveStop(stop=id, route=route.number) for route in nearest]
    spare = sorted(_spare_types(state), key=lambda name: route_rank(state, Route(name, (id,))))
    moves += [MoveStop(stop=id, vehicle=name) for name in spare[:_SPARE_TYPES_TRIED]]
    quotes = [each for move in moves if not (each := quote(state, move))["same"]]
    quotes.sort(key=lambda q: (bool(q["broken"]), math.inf if q["change"] is None else q["change"]))
    return quotes[:_SUGGESTED]


def _where(after: DayState, move: MoveStop, route: Route) -> str:
    if move.route is None:
        return f"New route {route.number} ({route.vehicle_type})"
    stores = [stop for stop in route.stops if stop in after.instance.node_of]
    place = f"stop {stores.index(move.stop) + 1} of {len(stores)}"
    return f"Route {route.number}, {'on a new trip' if move.new_trip else place}"


def _km_to(state: DayState, id: str, route: Route) -> float:
    node_of = state.instance.node_of
    nodes = [node_of[stop] for stop in route.stops if stop in node_of]
    return float(state.instance.km[nodes, node_of.get(id, 0)].min())


def _spare_types(state: DayState) -> list[str]:
    used = Counter(route.vehicle_type for route in state.step.routes)
    return [
        v.name for v in state.instance.vehicle_types if v.count is None or v.count > used[v.name]
    ]
