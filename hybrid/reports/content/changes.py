"""In words: how a plan differs from its start, and what is proved about it. Plain text."""

from collections import Counter
from collections.abc import Iterator

from hybrid.findings import Findings, Move, Restricted, RouteChange

_STATES = {"kept": "unchanged", "locked": "locked", "changed": "changed", "new": "new"}
_STATES |= {"dropped": "no longer driven"}


def summary(result: Findings) -> str:
    """How the plan differs from its start, in one line; nothing if it had no start."""
    if not result.changes:
        return ""
    states: Counter[str] = Counter(change.state for change in result.changes)
    routes = ", ".join(f"{states[each]} {word}" for each, word in _STATES.items() if states[each])
    counts = {
        "moved": len(result.moved),
        "added": sum(move.route is None for change in result.changes for move in change.joined),
        "cancelled": sum(len(change.cancelled) for change in result.changes),
    }
    stores = ", ".join(f"{n} {name}" for name, n in counts.items() if n or name == "moved")
    return f"Stores: {stores}. Routes: {routes}."


def route_lines(result: Findings) -> list[str]:
    """One line for each route whose driver has something new to learn."""
    return [
        f"Route {change.number}{_vehicle(change)}: {describe(change)}"
        for change in result.changes or ()
        if any(_details(change))
    ]


def describe(change: RouteChange) -> str:
    state = [] if change.state == "changed" else [_STATES[change.state]]
    return "; ".join([*state, *_details(change)])


def coverage(result: Findings) -> str:
    """What a move cost has kept, and what is proved under it or under locks; else nothing."""
    return " ".join(filter(None, [usual_drivers(result), _proved(result)]))


def usual_drivers(result: Findings) -> str:
    """How many stores keep their usual driver, and what that costs; nothing if it was not asked."""
    if (drivers := result.usual_drivers) is None:
        return ""
    said = f"Usual drivers: {len(drivers.kept)} of {len(drivers.kept) + len(drivers.moved)} stores"
    said += f" keep theirs, with {drivers.move_cost:,.10g} counted against each change"
    if drivers.absent:
        said += f"; the driver of {len(drivers.absent)} more is not at work"
    if (extra := drivers.extra_cost) is None:
        return f"{said}."
    if extra < 0.005:
        return f"{said}. No cheaper plan was found without them."
    return f"{said}. That costs {extra:,.2f} more than the cheapest plan found without them."


def _proved(result: Findings) -> str:
    restricted = result.restricted
    if restricted is None or restricted.objective is None:
        return ""
    plans, figure = _plans(result, restricted), "cost"
    if restricted.move_cost:
        figure = f"cost + {restricted.move_cost:,.10g} for each moved store"
    if restricted.is_optimal:
        proved = f"it is proved that no {plans} does better"
    elif restricted.lower_bound is None:
        proved = f"another {plans} may do better"
    else:
        proved = f"no {plans} comes to less than {restricted.lower_bound:,.2f}"
    is_moot = result.status == "optimal" or result.now is not None
    afresh = "" if is_moot else " A plan made afresh may cost less."
    return f"By {figure}, this plan comes to {restricted.objective:,.2f}; {proved}.{afresh}"


def _plans(result: Findings, restricted: Restricted) -> str:
    terms = []
    if numbers := ", ".join(map(str, restricted.locked)):
        terms.append(f"keeps {'routes' if restricted.locked[1:] else 'route'} {numbers}")
    if result.now is not None:
        terms.append("keeps the past and puts nothing more at risk")
    if result.pricing and len(result.unserved) > len(result.pricing.skipped):
        terms.append("serves as many stores")
    return f"plan that {' and '.join(terms)}" if terms else "plan"


def _vehicle(change: RouteChange) -> str:
    return f" ({change.vehicle_type})" if change.vehicle_type else ""


def _details(change: RouteChange) -> Iterator[str]:
    for route, ids in _by_route(change.joined).items():
        yield f"adds {ids}" if route is None else f"takes {ids} from route {route}"
    for route, ids in _by_route(change.left).items():
        yield f"leaves {ids} unserved" if route is None else f"gives {ids} to route {route}"
    if change.cancelled:
        yield f"drops {', '.join(change.cancelled)} (cancelled)"
    if change.reordered:
        yield "its stops are in a new order"
    if change.retimed:
        yield "a departure or the break has moved"


def _by_route(moves: tuple[Move, ...]) -> dict[int | None, str]:
    routes = dict.fromkeys(move.route for move in moves)
    return {route: ", ".join(m.id for m in moves if m.route == route) for route in routes}
