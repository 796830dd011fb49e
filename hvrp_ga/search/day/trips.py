"""A route's trips: their legs and loads, and the time slack that prices an insertion at once.

A reload is no visit, but a mark on the visit before it, so no trip is ever empty. The slack knows
windows, releases, reloads and the length of the duty. All else is left to `timetable`.
"""

import math
from typing import NamedTuple

from hvrp_ga.search.routes import overload_weight
from hvrp_ga.search.state import NO_REST, Solution
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import driving_hours, transport_cost


class Way(NamedTuple):
    """From one visit to the next, through the depot if a trip begins there."""

    km: float
    span: float
    hours: float  # with the reload
    onward: float  # the hours since the departure; minus infinity if no trip begins


@step
def rules_of(a: Arrays) -> Record:
    return a.rules


@step
def home_of(a: Arrays, kind: int) -> int:
    return as_int(rules_of(a).shifts[kind].home)


@step
def way(a: Arrays, kind: int, origin: int, target: int, loads: bool) -> Way:
    """Node 0 stands for the type's own depot at the start, and for its end."""
    vehicle, shift = a.kinds[kind], rules_of(a).shifts[kind]
    if loads:
        km, span = a.km[shift.home, target], a.span[shift.home, target]
        onward = driving_hours(vehicle, span)
        if not origin:
            return Way(km, span, onward, onward)
        km, span = km + a.km[origin, shift.home], span + a.span[origin, shift.home]
        return Way(km, span, driving_hours(vehicle, span) + shift.reload_time, onward)
    end = as_int(target) or shift.end
    if end == NOWHERE:
        return Way(0.0, 0.0, 0.0, -math.inf)
    span = a.span[origin, end]
    return Way(a.km[origin, end], span, driving_hours(vehicle, span), -math.inf)


@step
def hand_over(a: Arrays, plan: Solution, store: int) -> None:
    """Leave the reload that follows a store, which is about to go, to the visit before it."""
    visit = plan.visits[store]
    if visit.loads:
        before = plan.visits[visit.prev]
        before.loads, before.departs = True, visit.departs
    visit.loads, visit.rests = False, NO_REST


@step
def look_back(a: Arrays, plan: Solution, route: Record) -> None:
    """Set the ways, and for each visit its latest start and what the rest of its trip needs."""
    vehicle, rules, kind = a.kinds[route.kind], rules_of(a), as_int(route.kind)
    after = plan.visits[route.depot]
    plan.visits[after.prev].loads = False
    after.aim = after.latest = aim = latest = rules.shifts[kind].ends_by
    load = value = warp = rate = 0.0
    released = -math.inf
    for _ in range(route.size + 1):
        visit = plan.visits[after.prev]
        visit.hours, visit.onward = driving_hours(vehicle, visit.span), -math.inf
        if visit.loads or not after.node:
            leg = way(a, kind, visit.node, after.node, visit.loads)
            visit.km, visit.span, visit.hours, visit.onward = leg
            warp += max(0.0, released + leg.onward - latest)
            latest = max(latest, released + leg.onward)
            load, value, released = 0.0, 0.0, -math.inf
        node = a.nodes[visit.node]
        latest, aim = latest - visit.hours - node.service, aim - visit.hours - node.service
        if visit.node:
            warp += max(0.0, node.ready - latest)
            latest = max(min(latest, node.deadline), node.ready)
            if node.late_rate > 0 and node.due < aim:
                aim, rate = node.due, node.late_rate
            visit.aim = aim = max(min(aim, latest), node.ready)
            visit.late_rate = rate
            load, value = load + node.demand, value + node.value
            released = max(released, rules.orders[visit.node].released)
            visit.latest, visit.warp_after, visit.service = latest, warp, node.service
            visit.load_after, visit.value_after, visit.released_after = load, value, released
        after = visit
    route.leaves_by = latest


@step
def look_ahead(a: Arrays, plan: Solution, route: Record) -> None:
    """Set the totals, and for each visit its earliest start and what its trip has done by then."""
    shift, before = rules_of(a).shifts[route.kind], plan.visits[route.depot]
    before.start = clock = shift.leaves_from
    km = span = busy = warp = load = peak = ride = earliest = last = 0.0
    released, trips = -math.inf, 0
    for _ in range(route.size + 1):
        visit = plan.visits[before.next]
        node = a.nodes[visit.node]
        km, span = km + before.km, span + before.span
        clock, busy, ride = clock + before.hours, busy + before.hours, ride + before.hours
        if before.loads:
            load, ride, released, trips = 0.0, before.onward, visit.released_after, trips + 1
            clock = max(clock, released + before.onward)
            earliest, last = clock - ride, max(clock, visit.aim) - ride
        if visit.node:
            clock = max(clock, node.ready)
            warp += max(0.0, clock - node.deadline)
            visit.start = min(clock, node.deadline)
            clock, busy, ride = visit.start + node.service, busy + node.service, ride + node.service
            load += node.demand
            peak = max(peak, load)
            visit.warp_before, visit.busy, visit.ride = warp, busy, ride
            visit.load_before, visit.released = load, released
            visit.leaves_from, visit.leaves_by = earliest, last
        before = visit
    route.km, route.span, route.load, route.trips, route.busy = km, span, peak, trips, busy
    route.warp, route.ends = warp + max(0.0, clock - shift.ends_by), min(clock, shift.ends_by)


@routine
def find_slack(a: Arrays, plan: Solution, control: Record, route: Record) -> None:
    """This also prices the route's time, exactly unless the instance is `intricate`."""
    shift = rules_of(a).shifts[route.kind]
    look_back(a, plan, route)
    look_ahead(a, plan, route)
    earliest = max(shift.leaves_from, plan.visits[plan.visits[route.depot].next].released)
    route.leaves_by = earliest if control.step < 0 else max(earliest, route.leaves_by)
    duty = max(route.busy - route.warp, route.ends - route.leaves_by, 0.0)
    route.warp += max(0.0, duty - shift.max_hours)
    route.least_warp, route.least_duty = route.warp, duty
    route.stop_costs = shift.duty_cost * duty


@routine
def weigh(
    a: Arrays, plan: Solution, control: Record, route: Record, kind: int
) -> tuple[float, float]:
    """The running cost and weighted overload with this type; infinite if it cannot take the route.

    Too much of any limit, too many stops and too many km all count as overload.
    """
    vehicle, rules = a.kinds[kind], rules_of(a)
    shift, before = rules.shifts[kind], plan.visits[route.depot]
    if route.trips > shift.max_trips:
        return math.inf, 0.0
    km = span = load = excess = 0.0
    for _ in range(route.size + 1):
        visit = plan.visits[before.next]
        if not rules.allowed[kind, visit.node]:
            return math.inf, 0.0
        if before.loads or not visit.node:
            leg = way(a, kind, before.node, visit.node, before.loads)
            km, span = km + leg.km, span + leg.span
            excess, load = excess + max(0.0, load - vehicle.capacity), 0.0
        else:
            km, span = km + before.km, span + before.span
        load += a.nodes[visit.node].demand
        before = visit
    for limit in range(rules.limits.shape[1]):
        for _ in range(route.size):
            before = plan.visits[before.next]
            load += rules.sizes[before.node, limit]
            if before.loads or before.next == route.depot:
                excess, load = excess + max(0.0, load - rules.limits[kind, limit]), 0.0
        before = plan.visits[route.depot]
    excess += control.mean_order * max(0, route.size - shift.max_stops)
    excess += control.load_per_km * max(0.0, km - shift.max_km)
    cost = vehicle.fixed + transport_cost(vehicle, km, span)
    return cost, excess * overload_weight(control, vehicle, cost / route.trips)
