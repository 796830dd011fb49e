"""What a trip has aboard, and by how much that is too much.

Stretches of a trip are joined in constant time, as in Vidal et al. (2014). The far end of a
transfer picks up less than nothing.
"""

import math
from typing import NamedTuple

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE, LinkedPlan
from hvrp_ga.sisr.dispatch import NO, rules_of
from hvrp_ga.sisr.linked_routes import haul_cost, overload_weight
from hvrp_ga.sisr.rich.connections import connection
from hvrp_ga.sisr.rich.hauls import haul_totals
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import transport_cost
from instances.compiled.uncertainty import room_needed


class LoadSegment(NamedTuple):
    """The first, peak and last load of a sequence of stores that is a trip by itself."""

    first: float
    peak: float
    last: float


@step
def aboard_for(rules: Record, store: int, limit: int) -> LoadSegment:
    first = rules.sizes[store, limit]
    if not rules.has_pickups:
        return LoadSegment(first, first, 0.0)
    sender = rules.orders[store].pickup_from
    last = rules.pickup_sizes[store, limit] - rules.pickup_sizes[sender, limit]
    return LoadSegment(first, max(first, last), last)


@step
def joined(one: LoadSegment, other: LoadSegment) -> LoadSegment:
    peak = max(one.peak + other.first, one.last + other.peak)
    return LoadSegment(one.first + other.first, peak, one.last + other.last)


@step
def over(room: float, load: float) -> float:
    return max(0.0, load - room)


@step
def note_loads(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set `plan.aboard` for the route's visits."""
    rules = rules_of(a)
    for limit in range(rules.limits.shape[1]):
        ahead = behind = LoadSegment(0.0, 0.0, 0.0)
        early = late = plan.visits[route.depot]
        for _ in range(route.size):
            ahead = LoadSegment(0.0, 0.0, 0.0) if early.loads else ahead
            early, late = plan.visits[early.next], plan.visits[late.prev]
            ahead = joined(ahead, aboard_for(rules, early.node, limit))
            behind = LoadSegment(0.0, 0.0, 0.0) if late.loads else behind
            behind = joined(aboard_for(rules, late.node, limit), behind)
            so_far, to_come = plan.aboard[early.node, limit], plan.aboard[late.node, limit]
            so_far.peak_before, so_far.last = ahead.peak, ahead.last
            to_come.first, to_come.peak_after = behind.first, behind.peak


@step
def copy_loads(a: Arrays, source: LinkedPlan, target: LinkedPlan, number: int) -> None:
    route = source.routes[number]
    for limit in range(source.aboard.shape[1]):
        store = source.visits[route.depot].next
        for _ in range(route.size):
            target.aboard[store, limit] = source.aboard[store, limit]
            store = source.visits[store].next


@step
def added_excess(
    room: float, left: LoadSegment, own: LoadSegment, right: LoadSegment, loads: int, was: bool
) -> float:
    """The added excess over a limit when `own` goes between two segments.

    `was` tells whether a reload parted them before, and `loads` where reloads are afterwards.
    """
    old = (
        over(room, left.peak) + over(room, right.peak)
        if was
        else over(room, joined(left, right).peak)
    )
    apart = over(room, left.peak) if loads & LOADS_BEFORE else 0.0
    own = own if loads & LOADS_BEFORE else joined(left, own)
    apart += over(room, right.peak) if loads & LOADS_AFTER else 0.0
    own = own if loads & LOADS_AFTER else joined(own, right)
    return apart + over(room, own.peak) - old


@step
def delivered(load: float) -> LoadSegment:
    return LoadSegment(load, load, 0.0)


@step
def added_overload(room: float, demand: float, before: Record, after: Record, loads: int) -> float:
    """The added excess over the capacity, of the loads with which trips leave the depot."""
    left, right = delivered(before.load_before), delivered(after.load_after)
    return added_excess(room, left, delivered(demand), right, loads, before.loads)


@step
def added_risk(
    a: Arrays, room: float, store: int, before: Record, after: Record, loads: int
) -> float:
    """The added shortfall of the room that the service level needs, in the store's trip."""
    rules, mean, variance = rules_of(a), 0.0, 0.0
    if not loads & LOADS_BEFORE:
        mean, variance = before.load_before, before.variance_before
    if not loads & LOADS_AFTER:
        mean, variance = mean + after.load_after, variance + after.variance_after
    old = over(room, room_needed(rules, mean, variance))
    mean, variance = mean + a.nodes[store].demand, variance + rules.orders[store].variance
    return over(room, room_needed(rules, mean, variance)) - old


@step
def added_sizes(
    a: Arrays, plan: LinkedPlan, kind: int, store: int, last: int, before: Record, loads: int
) -> float:
    """The added excess over all further limits, with `store` and then any other `last` store."""
    rules, after, excess = rules_of(a), plan.visits[before.next], 0.0
    for limit in range(rules.limits.shape[1]):
        left, right = plan.aboard[before.node, limit], plan.aboard[after.node, limit]
        own = aboard_for(rules, as_index(store), limit)
        own = own if last == store else joined(own, aboard_for(rules, as_index(last), limit))
        excess += added_excess(
            rules.limits[kind, limit],
            LoadSegment(0.0, left.peak_before, left.last),
            own,
            LoadSegment(right.first, right.peak_after, 0.0),
            loads,
            before.loads,
        )
    return excess


@step
def least_sizes(a: Arrays, plan: LinkedPlan, route: Record, store: int) -> float:
    """About the least `added_sizes` of any place in a route with one trip."""
    rules, depot, excess = rules_of(a), plan.visits[route.depot], 0.0
    for limit in range(rules.limits.shape[1]):
        start, end = plan.aboard[depot.next, limit], plan.aboard[depot.prev, limit]
        own, room = aboard_for(rules, as_index(store), limit), rules.limits[route.kind, limit]
        excess += over(
            max(room, start.peak_after), max(start.first + own.first, end.last + own.last)
        )
    return excess


@step
def excess_sizes(a: Arrays, plan: LinkedPlan, route: Record, kind: int) -> float:
    rules, excess = rules_of(a), 0.0
    for limit in range(rules.limits.shape[1]):
        visit, aboard = plan.visits[route.depot], LoadSegment(0.0, 0.0, 0.0)
        while visit.next != route.depot:
            visit = plan.visits[visit.next]
            aboard = joined(aboard, aboard_for(rules, visit.node, limit))
            if visit.loads or visit.next == route.depot:
                excess += over(rules.limits[kind, limit], aboard.peak)
                aboard = LoadSegment(0.0, 0.0, 0.0)
    return excess


@routine
def cost_and_overload(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int
) -> tuple[float, float]:
    """The running cost and weighted overload with this type; infinite if it cannot take the route.

    Too much of any limit, too many stops and too many km all count as overload. Of the route, this
    reads only the links forwards and the reloads.
    """
    vehicle, rules = a.kinds[kind], rules_of(a)
    shift, visit = rules.shifts[kind], plan.visits[route.depot]
    km = span = load = variance = excess = 0.0
    size = trips = 0
    while True:
        before, visit = visit, plan.visits[visit.next]
        leg = connection(a, kind, before.node, visit.node, before.loads)
        km, span, trips = km + leg.km, span + leg.span, trips + before.loads
        if trips > shift.max_trips or not rules.allowed[kind, visit.node]:
            return math.inf, 0.0
        if before.loads or not visit.node:
            excess += over(vehicle.capacity, load)
            if rules.is_uncertain:
                excess += over(vehicle.capacity, room_needed(rules, load, variance))
            load = variance = 0.0
        if not visit.node:
            break
        load, size = load + a.nodes[visit.node].demand, size + 1
        variance += rules.orders[visit.node].variance
    excess += excess_sizes(a, plan, route, as_int(kind))
    excess += control.mean_order * max(0, size - shift.max_stops)
    excess += control.load_per_km * over(shift.max_km, km)
    cost = vehicle.fixed + transport_cost(vehicle, km, span)
    if control.hauls:
        cost += haul_cost(vehicle, *haul_totals(a, plan.visits, route, as_int(kind), NO))
    return cost, excess * overload_weight(control, vehicle, cost / trips)
