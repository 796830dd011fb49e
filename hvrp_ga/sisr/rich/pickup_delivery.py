"""Pickup and delivery pairs (transfers), whose two ends are removed and inserted together."""

import math
from typing import NamedTuple

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE, LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import NO, rules_of
from hvrp_ga.sisr.insertion_cost import BLINK_CHANCE, Choice
from hvrp_ga.sisr.rich.connections import connection, in_traffic, link_of
from hvrp_ga.sisr.rich.load_segments import added_overload, added_sizes, over
from hvrp_ga.sisr.rich.shortlist import bar_of, enlist
from hvrp_ga.sisr.rich.time_estimates import IDLE_WEIGHT, idle_hours, reloads_beside, suits
from hvrp_ga.sisr.rng import uniform
from hvrp_ga.sisr.ruin import remove
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import lateness, overtime_pay, transport_cost


class PartialRoute(NamedTuple):
    """Where a route has got to with the new stores, if all is done as early as it can be."""

    node: int
    leaves: float
    warp: float  # in all
    added: float  # hours of work
    price: float  # of the added transport and lateness


@step
def receiver_of(a: Arrays, store: int) -> int:
    return as_int(rules_of(a).orders[store].pickup_to)


@step
def is_received(a: Arrays, store: int) -> bool:
    return bool(rules_of(a).orders[store].pickup_from)


@step
def evict_strays(a: Arrays, plan: LinkedPlan, scratch: Scratch, route: Record) -> None:
    """Remove both ends of each transfer that is not whole and in order on one trip."""
    orders, visit, trip = rules_of(a).orders, plan.visits[route.depot], 0
    for place in range(route.size):
        trip = place if visit.loads else trip
        visit = plan.visits[visit.next]
        plan.notes[visit.node].trip, plan.notes[visit.node].place = trip, place
    index = as_int(plan.visits[route.depot].next)
    while index != route.depot:
        store, index = index, as_int(plan.visits[index].next)
        sender, receiver = orders[store].pickup_from or store, orders[store].pickup_to or store
        one, other = plan.notes[sender], plan.notes[receiver]
        is_whole = plan.visits[sender].route == plan.visits[receiver].route
        if not (is_whole and one.trip == other.trip and one.place <= other.place):
            remove(a, plan, scratch, store)


@routine
def go_on(a: Arrays, kind: int, now: PartialRoute, target: int, loads: bool) -> PartialRoute:
    """Extend the partial route to a node. Its `leaves` is then the time of arrival."""
    leg = connection(a, kind, as_index(now.node), as_index(target), loads)
    if rules_of(a).has_traffic:
        leg = in_traffic(a, link_of(kind, now.node, target, loads), leg, now.leaves)
    price = now.price + transport_cost(a.kinds[kind], leg.km, leg.span)
    return PartialRoute(target, now.leaves + leg.hours, now.warp, now.added + leg.hours, price)


@step
def serve(node: Record, now: PartialRoute, was: float) -> PartialRoute:
    """Serve the store that has been reached. If it is not new, it `was` served at that time."""
    start = max(now.leaves, node.ready)
    added = now.added + (0.0 if was > -math.inf else node.service)
    warp, start = now.warp + max(0.0, start - node.deadline), min(start, node.deadline)
    price = now.price + lateness(node, start) - lateness(node, was)
    return PartialRoute(now.node, start + node.service, warp, added, price)


@step
def instead_of(vehicle: Record, visit: Record, now: PartialRoute) -> PartialRoute:
    """Subtract the present leg from `visit` onwards, which the new legs replace."""
    price = now.price - transport_cost(vehicle, visit.km, visit.span)
    return PartialRoute(now.node, now.leaves, now.warp, now.added - visit.hours, price)


@step
def closing_price(
    control: Record, route: Record, shift: Record, last: Record, after: Record, now: PartialRoute
) -> float:
    """An estimate for the whole route, once it has reached the first visit `after` both ends."""
    warp = now.warp + max(0.0, now.leaves - after.latest) + after.warp_after
    ends = min(now.leaves, after.latest) + route.busy - last.busy - last.hours - after.warp_after
    idle = IDLE_WEIGHT * idle_hours(route, shift)
    longer = max(0.0, ends - route.leaves - route.duty, now.added - idle)
    warp += max(0.0, longer - max(0.0, shift.max_hours - route.duty))
    price = now.price + control.warp_penalty * (warp - route.least_warp) + shift.duty_cost * longer
    price += overtime_pay(shift, route.duty + longer) - overtime_pay(shift, route.duty)
    return float(price + after.late_rate * max(0.0, now.leaves - max(after.aim, after.start)))


@step
def scan_receivers(
    a: Arrays,
    plan: LinkedPlan,
    control: Record,
    at: Choice,
    now: PartialRoute,
    penalty: float,
    best: Choice,
) -> None:
    """Shortlist places for the far end, with the sender `at` a place, and just served."""
    rules, sender, kind = rules_of(a), now.node, at.kind
    receiver, order, last = receiver_of(a, sender), rules.orders[sender], plan.visits[at.after]
    route, vehicle, shift = plan.routes[last.route], a.kinds[kind], rules.shifts[kind]
    ends_trip, then, peak, picked_at = at.loads & LOADS_AFTER > 0, sender, 0.0, now.leaves
    carried = 0.0  # the price of a unit aboard from the sender on, roughly
    while True:
        after, bar = plan.visits[last.next], bar_of(plan.shortlist, control, best)
        there = serve(a.nodes[receiver], go_on(a, kind, now, receiver, NO), -math.inf)
        room = at.surcharge + penalty * min(
            order.pickup, over(vehicle.capacity, peak + order.pickup)
        )
        least = room + control.warp_penalty * (there.warp - route.least_warp)
        if least >= bar:
            return
        back = instead_of(vehicle, last, go_on(a, kind, there, as_int(after.node), ends_trip))
        price = room + closing_price(control, route, shift, last, after, back)
        price += shift.decay_factor * order.pickup_ageing * max(0.0, there.leaves - picked_at)
        price += order.pickup * carried
        if price < bar and (control.fresh or uniform(control) >= BLINK_CHANCE):
            enlist(
                plan.shortlist, control, Choice(price, at.after, kind, room, at.loads, then), 0.0
            )
        if ends_trip or not after.node:
            return
        now = instead_of(vehicle, last, go_on(a, kind, now, as_int(after.node), NO))
        now = serve(a.nodes[after.node], now, after.start)
        if at.surcharge + now.price >= bar:
            return
        carried += after.price_before - (0.0 if last.loads else last.price_before)
        last, ends_trip, then = after, after.loads, as_int(after.node)
        peak = max(peak, plan.aboard[then, -1].last + last.load_after - a.nodes[then].demand)


@routine
def scan_pairs(
    a: Arrays,
    plan: LinkedPlan,
    control: Record,
    store: int,
    route: Record,
    penalty: float,
    best: Choice,
) -> None:
    """Shortlist places in a route for the transfer that begins at this store."""
    rules, kind, receiver = rules_of(a), as_int(route.kind), receiver_of(a, store)
    shift, capacity, index = rules.shifts[kind], a.kinds[kind].capacity, as_int(route.depot)
    demand = a.nodes[store].demand + a.nodes[receiver].demand
    released = max(rules.orders[store].released, rules.orders[receiver].released)
    crowding = control.mean_order * min(2, max(0, route.size + 2 - shift.max_stops))
    for _ in range(route.size + 1):
        before = plan.visits[index]
        after = plan.visits[before.next]
        first, last = reloads_beside(before, route.trips < shift.max_trips and before.may_split)
        for loads in range(first, last + 1):
            if not suits(before, after, loads):
                continue
            excess = crowding + added_overload(capacity, demand, before, after, loads)
            excess += added_sizes(a, plan, kind, store, receiver, before, loads)
            leaves = max(
                before.start + before.service,
                released + (0.0 if loads & LOADS_BEFORE else before.ride),
            )
            now = PartialRoute(as_int(before.node), leaves, before.warp_before, 0.0, 0.0)
            now = go_on(a, kind, now, store, loads & LOADS_BEFORE > 0)
            at = Choice(0.0, index, kind, penalty * excess, loads, 0)
            scan_receivers(
                a, plan, control, at, serve(a.nodes[store], now, -math.inf), penalty, best
            )
        index = as_int(before.next)
