"""The cheapest insertion into a multi-trip route, with or without a reload beside the store."""

import math

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE, NO_TYPE, LinkedPlan
from hvrp_ga.sisr.dispatch import NO, YES, rules_of
from hvrp_ga.sisr.insertion_cost import (
    BLINK_CHANCE,
    NEW_ROUTE,
    STRICTNESS,
    Choice,
    Positions,
    Unplanned,
)
from hvrp_ga.sisr.linked_routes import empty_route, is_free, overload_weight, running_cost
from hvrp_ga.sisr.move_costs import retyping_move_cost
from hvrp_ga.sisr.rich.connections import (
    Connection,
    at_top_speed,
    connection,
    in_traffic,
    link_of,
)
from hvrp_ga.sisr.rich.exact_insertion import price_with
from hvrp_ga.sisr.rich.hauls import added_haul
from hvrp_ga.sisr.rich.least_costs import least_spoilage
from hvrp_ga.sisr.rich.load_segments import (
    added_overload,
    added_risk,
    added_sizes,
    least_sizes,
    over,
)
from hvrp_ga.sisr.rich.pickup_delivery import receiver_of, scan_pairs
from hvrp_ga.sisr.rich.route_cost import cost_as
from hvrp_ga.sisr.rich.shortlist import bar_of, enlist
from hvrp_ga.sisr.rich.time_estimates import (
    IDLE_WEIGHT,
    Place,
    driving_left,
    idle_hours,
    least_warp,
    reloads_beside,
    slack_price,
    suits,
)
from hvrp_ga.sisr.rng import uniform
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import transport_cost


@step
def larger_type(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, store: int, limit: float
) -> tuple[float, int]:
    """The least that a type with room for the store costs more, if under `limit`, and the type."""
    chosen = as_int(route.kind)
    cost = running_cost(control, a.kinds[chosen], route) - retyping_move_cost(control, route)
    for kind in range(len(a.kinds)):
        larger = a.kinds[kind]
        has_room = larger.capacity >= route.load + a.nodes[store].demand
        may_serve = is_free(a, plan, kind) and rules_of(a).allowed[kind, store]
        if has_room and may_serve and running_cost(control, larger, route) - cost < limit:
            upgrade = cost_as(a, plan, control, route, kind) - cost - route.stop_costs
            upgrade -= control.warp_penalty * route.warp
            if upgrade < limit:
                limit, chosen = upgrade, kind
    return limit, chosen


@step
def try_positions(
    a: Arrays, plan: LinkedPlan, control: Record, new: Unplanned, positions: Positions, best: Choice
) -> Choice:
    """The best of `best` and these positions. A route without room is dismissed before `scan`."""
    route = plan.routes[plan.visits[positions.first].route]
    kind, vehicle, rules = as_int(route.kind), a.kinds[route.kind], rules_of(a)
    if not rules.allowed[kind, new.store]:
        return best
    cost, demand = running_cost(control, vehicle, route), a.nodes[new.store].demand
    penalty = control.load_penalty * overload_weight(control, vehicle, cost / route.trips)
    penalty *= 1 if control.favourite == NO_TYPE else STRICTNESS
    if receiver_of(a, new.store):
        scan_pairs(a, plan, control, new.store, route, penalty, best)
        return best
    if rules.shifts[kind].max_trips == 1:
        excess = min(demand, over(vehicle.capacity, route.load + demand))
        if not (excess and control.upgrades):
            excess += least_sizes(a, plan, route, new.store)
            if excess and penalty * excess >= best.price:
                return best
    return scan(a, plan, control, new.store, positions, penalty, best)


@step
def connections_in_traffic(
    a: Arrays, kind: int, store: int, at: Place
) -> tuple[Connection, Connection]:
    """The connections to and from the new store, at the speeds of their time of day."""
    before, after, loads, inbound, outbound = at
    node, leaves = a.nodes[store], before.start + before.service
    link = link_of(kind, before.node, store, loads & LOADS_BEFORE > 0)
    inbound = in_traffic(a, link, inbound, leaves)
    leaves = min(max(leaves + inbound.hours, node.ready), node.deadline) + node.service
    link = link_of(kind, store, after.node, loads & LOADS_AFTER > 0)
    return inbound, in_traffic(a, link, outbound, leaves)


@step
def time_price(
    a: Arrays, control: Record, route: Record, store: int, at: Place, bar: float
) -> float:
    """As `slack_price`. Traffic takes long to follow, so the top speed is tried first."""
    rules, (before, after, loads, inbound, outbound) = rules_of(a), at
    node, order, shift = a.nodes[store], rules.orders[store], rules.shifts[route.kind]
    if rules.has_traffic:
        inbound, outbound = at_top_speed(rules, inbound), at_top_speed(rules, outbound)
    is_final = not rules.has_traffic
    while True:
        place = Place(before, after, loads, inbound, outbound)
        price = slack_price(control, route, shift, node, order, place, bar)
        if is_final or price >= bar:
            return price
        (inbound, outbound), is_final = connections_in_traffic(a, route.kind, store, at), True


@routine
def scan(
    a: Arrays,
    plan: LinkedPlan,
    control: Record,
    store: int,
    positions: Positions,
    penalty: float,
    best: Choice,
) -> Choice:
    """The best of `best` and these positions. An overload costs this `penalty`.

    A place whose price is only an estimate goes on the shortlist instead.
    """
    index, rules, node = as_index(positions.first), rules_of(a), a.nodes[store]
    route, order = plan.routes[plan.visits[index].route], rules.orders[store]
    kind, vehicle, shift = as_int(route.kind), a.kinds[route.kind], rules.shifts[route.kind]
    chosen, upgrade, own, bar = kind, 0.0, as_index(store), bar_of(plan.shortlist, control, best)
    excess = min(node.demand, route.load + node.demand - vehicle.capacity)
    if excess > 0 and route.trips == 1:
        if control.upgrades and control.favourite == NO_TYPE:
            price, chosen = larger_type(a, plan, control, route, store, min(bar, penalty * excess))
            upgrade = price if chosen != kind else 0.0
        if chosen == kind and shift.max_trips == 1 and penalty * excess >= bar:
            return best
    if route.size >= rules.shifts[chosen].max_stops:
        upgrade += penalty * control.mean_order
    capacity, km_left = a.kinds[chosen].capacity, over(route.km, rules.shifts[chosen].max_km)
    has_spare_trip = route.trips < rules.shifts[chosen].max_trips
    is_tight = excess > 0 or rules.has_pickups or rules.is_uncertain
    wage = shift.duty_cost if control.estimates_wages else 0.0
    idle, spoilt = IDLE_WEIGHT * idle_hours(route, shift), least_spoilage(a, control, store)
    span_left = driving_left(route, vehicle, shift) if chosen == kind else math.inf
    for _ in range(positions.places):
        behind, before = as_int(index), plan.visits[index]
        index, after = before.next, plan.visits[before.next]
        if control.timed and control.warp_penalty * least_warp(route, node, before, after) >= bar:
            continue
        is_held_up, is_between = order.released > before.released, before.loads or not after.node
        may_reload = has_spare_trip and before.may_split and (is_between or is_held_up or is_tight)
        first, last = reloads_beside(before, may_reload)
        for loads in range(first, last + 1):
            if not suits(before, after, loads):
                continue
            more = added_overload(capacity, node.demand, before, after, loads)
            if upgrade + penalty * more - transport_cost(vehicle, before.km, before.span) >= bar:
                continue
            inbound = connection(a, kind, before.node, own, loads & LOADS_BEFORE > 0)
            outbound = connection(a, kind, own, after.node, loads & LOADS_AFTER > 0)
            km, span = inbound.km + outbound.km, inbound.span + outbound.span
            km, span = km - before.km, span - before.span
            transport = transport_cost(vehicle, km, span)
            if control.hauls:
                between = before, after
                transport += added_haul(a, kind, own, between, loads, inbound.km, outbound.km)
            more += control.load_per_km * over(km_left, km)
            work = inbound.hours + node.service + outbound.hours - before.hours
            if transport + upgrade + penalty * more + wage * max(0.0, work - idle) + spoilt >= bar:
                continue
            more += added_sizes(a, plan, chosen, store, store, before, loads)
            if transport + upgrade + penalty * more >= bar:
                continue
            if rules.is_uncertain:
                more += added_risk(a, capacity, store, before, after, loads)
            room = upgrade + penalty * more
            price = transport + room
            if span > span_left:
                price += control.warp_penalty * (span - span_left) * vehicle.pace / rules.top_factor
            if price < bar and control.timed:
                at = Place(before, after, loads, inbound, outbound)
                price += time_price(a, control, route, store, at, bar - price)
            if price >= bar or not (control.fresh or uniform(control) >= BLINK_CHANCE):
                continue
            choice = Choice(price, behind, chosen, room, loads, 0)
            is_rough = (loads and not is_between) or (is_held_up and not loads & LOADS_BEFORE)
            if control.intricate or (control.timed and is_rough) or chosen != kind:
                enlist(plan.shortlist, control, choice, transport + room)
            else:
                best = choice
            bar = bar_of(plan.shortlist, control, best)
    return best


@step
def try_new_route(a: Arrays, plan: LinkedPlan, control: Record, store: int, best: Choice) -> Choice:
    rules, own, depot = rules_of(a), as_index(store), as_index(0)
    last = as_index(receiver_of(a, store) or store)
    favoured = control.favourite != NO_TYPE and is_free(a, plan, control.favourite)
    favoured = favoured and rules.allowed[control.favourite, store]
    for kind in range(len(a.kinds)):
        vehicle = a.kinds[kind]
        allowed = rules.allowed[kind, store] and (kind == control.favourite or not favoured)
        if not (allowed and vehicle.fixed < best.price and is_free(a, plan, kind)):
            continue
        out = connection(a, kind, depot, own, YES)
        back = connection(a, kind, last, depot, NO)
        price = vehicle.fixed + transport_cost(vehicle, out.km + back.km, out.span + back.span)
        if price >= best.price:
            continue
        alone = alone_on(a, plan, control, store, plan.routes[empty_route(plan)], kind)
        if alone.price < best.price:
            best = Choice(alone.price, NEW_ROUTE, kind, alone.price, alone.loads, alone.then)
    return best


@step
def alone_on(
    a: Arrays, plan: LinkedPlan, control: Record, store: int, empty: Record, kind: int
) -> Choice:
    """The choice of a new route for the store. Its price is infinite if the type is barred."""
    depot, then = as_int(empty.depot), store if receiver_of(a, store) else 0
    price = price_with(a, plan, control, store, Choice(0.0, depot, kind, 0.0, LOADS_BEFORE, then))
    return Choice(price, depot, kind, 0.0, LOADS_BEFORE, then)


@step
def may_reload(a: Arrays, route: Record) -> bool:
    return rules_of(a).shifts[route.kind].max_trips > 1
