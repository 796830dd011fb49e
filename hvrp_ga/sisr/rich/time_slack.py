"""A multi-trip route's loads and forward time slack, which price an insertion in constant time.

A reload is no visit, but a mark on the visit before it, so no trip is ever empty. The slack knows
windows, releases, reloads, traffic and the length of the duty. All else is left to `scheduling`.
"""

import math

from hvrp_ga.sisr.buffers import NO_REST, LinkedPlan
from hvrp_ga.sisr.dispatch import YES, rules_of
from hvrp_ga.sisr.rich.connections import (
    Connection,
    connection,
    in_traffic,
    last_to_leave,
    link_of,
)
from hvrp_ga.sisr.rich.hauls import haul_totals
from hvrp_ga.sisr.rich.load_segments import note_loads
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.steps import driving_hours, overtime_pay


@step
def hand_over(a: Arrays, plan: LinkedPlan, store: int) -> None:
    """Leave the reload that follows a store, which is about to go, to the visit before it."""
    visit = plan.visits[store]
    if visit.loads:
        before = plan.visits[visit.prev]
        before.loads, before.departs = True, visit.departs
    visit.loads, visit.rests = False, NO_REST


@step
def backward_pass(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set the connections, each visit's latest start, and what the rest of its trip needs."""
    vehicle, rules, kind = a.kinds[route.kind], rules_of(a), as_int(route.kind)
    after = plan.visits[route.depot]
    plan.visits[after.prev].loads = False
    after.aim = after.latest = aim = latest = rules.shifts[kind].ends_by
    load = ageing = warp = rate = 0.0
    released, has_profiles = -math.inf, len(rules.profiles) > 0  # which `join` knows nothing of
    for _ in range(route.size + 1):
        visit = plan.visits[after.prev]
        visit.hours, visit.onward = driving_hours(vehicle, visit.span), -math.inf
        if visit.loads or not after.node or has_profiles:
            leg = connection(a, kind, visit.node, after.node, visit.loads)
            visit.km, visit.span, visit.hours, visit.onward = leg
            first_start = released + leg.onward / rules.top_factor
            warp, latest = warp + max(0.0, first_start - latest), max(latest, first_start)
            load, ageing, released = 0.0, 0.0, -math.inf
        if rules.has_traffic:
            link, is_apart = link_of(kind, visit.node, after.node, visit.loads), aim < latest
            latest = last_to_leave(a, link, latest)
            aim = last_to_leave(a, link, aim) if is_apart else latest
        else:
            latest, aim = latest - visit.hours, aim - visit.hours
        if visit.node:
            node, order = a.nodes[visit.node], rules.orders[visit.node]
            latest, aim = latest - node.service, aim - node.service
            warp += max(0.0, node.ready - latest)
            latest = max(min(latest, node.deadline), node.ready)
            if node.late_rate > 0 and node.due < aim:
                aim, rate = node.due, node.late_rate
            aim = max(min(aim, latest), node.ready)
            load, ageing = load + node.demand, ageing + order.ageing
            released = max(released, order.released)
            visit.latest, visit.warp_after, visit.service = latest, warp, node.service
            visit.aim, visit.late_rate = aim, rate
            visit.load_after, visit.ageing_after, visit.released_after = load, ageing, released
        after = visit
    route.leaves_by = latest


@step
def forward_pass(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set the totals, and for each visit its earliest start and what its trip has done by then."""
    rules, before = rules_of(a), plan.visits[route.depot]
    shift = rules.shifts[route.kind]
    before.start = clock = shift.leaves_from
    km = span = busy = warp = load = peak = ride = earliest = last = 0.0
    released, trips = -math.inf, 0
    for _ in range(route.size + 1):
        visit = plan.visits[before.next]
        node = a.nodes[visit.node]
        if rules.has_traffic:
            link = link_of(route.kind, before.node, visit.node, before.loads)
            free = Connection(before.km, before.span, before.hours, before.onward)
            _, _, before.hours, before.onward = in_traffic(a, link, free, clock)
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


@step
def note_cargo(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set for each visit its trip's variance, and the pickups that are aboard as it leaves."""
    orders, visit = rules_of(a).orders, plan.visits[route.depot]
    variance = ageing = hours = 0.0
    transfers = 0
    for _ in range(route.size):
        if visit.loads:
            variance = ageing = 0.0
        visit = plan.visits[visit.next]
        order = orders[visit.node]
        variance += order.variance
        ageing += order.pickup_ageing - orders[order.pickup_from].pickup_ageing
        transfers += (order.pickup_to > 0) - as_int(order.pickup_from > 0)
        visit.variance_before, visit.ageing_before = variance, ageing
        visit.may_split = not transfers
    for _ in range(route.size):
        if visit.loads or visit.next == route.depot:
            variance, hours = 0.0, -max(0.0, visit.onward)
        variance += orders[visit.node].variance
        hours += visit.service + visit.hours
        visit.variance_after, visit.ride_after = variance, hours
        visit = plan.visits[visit.prev]


@routine
def find_slack(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    """Update the slack and loads, and price the route's time: exactly, unless `intricate`."""
    rules = rules_of(a)
    shift = rules.shifts[route.kind]
    backward_pass(a, plan, route)
    forward_pass(a, plan, route)
    note_loads(a, plan, route)
    if rules.is_uncertain or rules.has_transfers or rules.has_ageing_pickups:
        note_cargo(a, plan, route)
    if control.hauls:
        totals = haul_totals(a, plan.visits, route, as_int(route.kind), YES)
        route.load_km, route.load_hours, route.service = totals
    earliest = max(shift.leaves_from, plan.visits[plan.visits[route.depot].next].released)
    route.leaves_by = earliest if control.step < 0 else max(earliest, route.leaves_by)
    duty = max(route.busy - route.warp, route.ends - route.leaves_by, 0.0)
    route.least_warp = route.warp
    route.warp += max(0.0, duty - shift.max_hours)
    route.stop_costs = shift.duty_cost * duty + overtime_pay(shift, duty)
    route.duty, route.leaves = duty, route.ends - duty
