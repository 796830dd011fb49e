"""What it costs to put a store into a route under the rules, with or without a reload beside it."""

import math

from hvrp_ga.search.chance import uniform
from hvrp_ga.search.day.estimates import LOADS_AFTER, LOADS_BEFORE, LOADS_BOTH, Place, slack_price
from hvrp_ga.search.day.pricing import cost_as, schedule, time_as
from hvrp_ga.search.day.shortlist import bar_of, enlist
from hvrp_ga.search.day.trips import find_slack, rules_of, way
from hvrp_ga.search.insertion import BLINK_CHANCE, NEW_ROUTE, STRICTNESS, Choice, Newcomer, Stretch
from hvrp_ga.search.routes import (
    empty_route,
    is_free,
    link,
    overload_weight,
    running_cost,
    set_kind,
)
from hvrp_ga.search.state import NO_REST, NO_TYPE, Solution
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import transport_cost


@step
def added_excess(
    room: float, left: float, own: float, right: float, loads: int, was: bool
) -> float:
    """How much more is over a limit. The trips beside the store carry `left` and `right`."""
    old = max(0.0, left - room) + max(0.0, right - room) if was else max(0.0, left + right - room)
    apart = 0.0
    if loads & LOADS_BEFORE:
        apart, left = max(0.0, left - room), 0.0
    if loads & LOADS_AFTER:
        apart, right = apart + max(0.0, right - room), 0.0
    return apart + max(0.0, left + own + right - room) - old


@step
def added_sizes(
    rules: Record, visits: Record, kind: int, store: int, at: Record, loads: int
) -> float:
    """As `added_excess`, for all the further limits, with the store behind the visit `at`."""
    excess = 0.0
    for limit in range(rules.limits.shape[1]):
        left, visit = rules.sizes[at.node, limit], at
        while visit.node and not visits[visit.prev].loads:
            visit = visits[visit.prev]
            left += rules.sizes[visit.node, limit]
        visit = visits[at.next]
        right = rules.sizes[visit.node, limit]
        while not visit.loads:
            visit = visits[visit.next]
            right += rules.sizes[visit.node, limit]
        own = rules.sizes[store, limit]
        excess += added_excess(rules.limits[kind, limit], left, own, right, loads, at.loads)
    return excess


@step
def mark(a: Arrays, plan: Solution, control: Record, store: int, at: Choice) -> None:
    """Set the reloads beside a store that is about to follow a visit, and a likely departure."""
    before, visit, node = plan.visits[at.after], plan.visits[store], a.nodes[store]
    visit.loads, visit.rests = at.loads & LOADS_AFTER > 0, NO_REST
    visit.departs = before.departs if before.loads else -math.inf
    if at.loads & LOADS_BEFORE:
        start, following = node.ready, plan.visits[before.next].node
        out = way(a, at.kind, as_index(0), visit.node, True).hours
        if before.loads and following and not (visit.loads and before.node):
            onward = way(a, at.kind, visit.node, following, visit.loads).hours
            in_time = before.departs + before.onward - onward - node.service
            start = max(start, min(in_time, node.due, node.deadline))
        before.departs = start - out - control.step / 2
    before.loads = at.loads & LOADS_BEFORE > 0


@routine
def timed_price(a: Arrays, plan: Solution, control: Record, store: int, at: Choice) -> float:
    """What the route's time would cost in all, by its timetable."""
    before = plan.visits[at.after]
    was = before.next, before.loads, before.departs
    mark(a, plan, control, store, at)
    plan.visits[store].next, before.next = before.next, store
    timing = time_as(a, plan, control, plan.routes[before.route], at.kind, store, math.inf)[0]
    before.next, before.loads, before.departs = was
    return timing.price


@step
def larger_type(
    a: Arrays, plan: Solution, control: Record, route: Record, store: int, limit: float
) -> tuple[float, int]:
    """The least that a type with room for the store costs more, if under `limit`, and the type."""
    chosen, cost = as_int(route.kind), running_cost(a.kinds[route.kind], route)
    for kind in range(len(a.kinds)):
        larger = a.kinds[kind]
        suits = larger.capacity >= route.load + a.nodes[store].demand and is_free(a, plan, kind)
        if (
            suits
            and rules_of(a).allowed[kind, store]
            and running_cost(larger, route) - cost < limit
        ):
            upgrade = cost_as(a, plan, control, route, kind) - cost - route.stop_costs
            upgrade -= control.warp_penalty * route.warp
            if upgrade < limit:
                limit, chosen = upgrade, kind
    return limit, chosen


@step
def try_stretch(
    a: Arrays, plan: Solution, control: Record, new: Newcomer, stretch: Stretch, best: Choice
) -> Choice:
    """A route that cannot even take the load is dismissed here, without a call."""
    route = plan.routes[plan.visits[stretch.first].route]
    kind, vehicle, rules = as_int(route.kind), a.kinds[route.kind], rules_of(a)
    if not rules.allowed[kind, new.store]:
        return best
    cost, demand = running_cost(vehicle, route), a.nodes[new.store].demand
    penalty = control.load_penalty * overload_weight(control, vehicle, cost / route.trips)
    penalty *= 1 if control.favourite == NO_TYPE else STRICTNESS
    excess = min(demand, route.load + demand - vehicle.capacity)
    is_full = excess > 0 and rules.shifts[kind].max_trips == 1 and not control.upgrades
    if is_full and penalty * excess >= best.price:
        return best
    return scan(a, plan, control, new.store, stretch, penalty, best)


@routine
def scan(
    a: Arrays,
    plan: Solution,
    control: Record,
    store: int,
    stretch: Stretch,
    penalty: float,
    best: Choice,
) -> Choice:
    """The best of `best` and the stretch's places. An overload costs this `penalty`."""
    index, rules, node = as_index(stretch.first), rules_of(a), a.nodes[store]
    route = plan.routes[plan.visits[index].route]
    kind, vehicle, shift = as_int(route.kind), a.kinds[route.kind], rules.shifts[route.kind]
    chosen, capacity, upgrade, own = kind, vehicle.capacity, 0.0, as_index(store)
    excess = min(node.demand, route.load + node.demand - capacity)
    if excess > 0 and route.trips == 1:
        if control.upgrades and control.favourite == NO_TYPE:
            limit = min(bar_of(plan.shortlist, control, best), penalty * excess)
            price, chosen = larger_type(a, plan, control, route, store, limit)
            if chosen != kind:
                capacity, upgrade = math.inf, price
        if chosen == kind and shift.max_trips == 1 and penalty * excess >= best.price:
            return best
    if route.size >= rules.shifts[chosen].max_stops:
        upgrade += penalty * control.mean_order
    released, spare = rules.orders[store].released, rules.shifts[chosen].max_trips - route.trips
    km_left = max(0.0, rules.shifts[chosen].max_km - route.km)
    bar = bar_of(plan.shortlist, control, best)
    for _ in range(stretch.places):
        behind, before = as_int(index), plan.visits[index]
        index, after = before.next, plan.visits[before.next]
        is_held_up = released > before.released
        is_between = before.loads or not after.node
        may_reload = spare > 0 and (is_between or is_held_up or excess > 0)
        first = LOADS_BEFORE if before.loads else 0
        last = LOADS_BOTH if may_reload and before.loads else LOADS_AFTER
        for loads in range(
            first, 1 + (last if may_reload or (before.loads and before.node) else first)
        ):
            if not (before.node or loads & LOADS_BEFORE) or (
                loads & LOADS_AFTER and not after.node
            ):
                continue
            way_in = way(a, kind, before.node, own, loads & LOADS_BEFORE > 0)
            way_out = way(a, kind, own, after.node, loads & LOADS_AFTER > 0)
            km = way_in.km + way_out.km - before.km
            transport = transport_cost(vehicle, km, way_in.span + way_out.span - before.span)
            left, right = before.load_before, after.load_after
            over = added_excess(capacity, left, node.demand, right, loads, before.loads)
            room = upgrade + penalty * (over + control.load_per_km * max(0.0, km - km_left))
            if transport + room >= bar:
                continue
            place = Place(before, after, loads, way_in, way_out)
            time = slack_price(control, route, shift, node, released, place, bar - transport - room)
            if transport + room + time >= bar:
                continue
            room += penalty * added_sizes(rules, plan.visits, chosen, store, before, loads)
            price = transport + room + time
            if price >= bar or not (control.fresh or uniform(control) >= BLINK_CHANCE):
                continue
            choice = Choice(price, behind, chosen, room, loads)
            splits = loads and not is_between
            is_rough = control.intricate or splits or (is_held_up and not loads & LOADS_BEFORE)
            if is_rough or chosen != kind:
                enlist(plan.shortlist, control, choice, transport + room)
            else:
                best = choice
            bar = bar_of(plan.shortlist, control, best)
    return best


@routine
def confirm(a: Arrays, plan: Solution, control: Record, store: int, best: Choice) -> Choice:
    """The best of `best` and the shortlist, by exact prices. This empties the list."""
    count, control.candidates = control.candidates, 0
    for rank in range(count):
        entry = plan.shortlist[rank]
        if entry.estimate >= best.price:
            break
        route = plan.routes[plan.visits[entry.after].route]
        choice = Choice(0.0, entry.after, entry.kind, entry.surcharge, entry.loads)
        price = entry.untimed + timed_price(a, plan, control, store, choice)
        if entry.kind == route.kind:
            price -= route.stop_costs + control.warp_penalty * route.warp
        else:
            price -= time_as(a, plan, control, route, entry.kind, as_int(0), math.inf)[0].price
        if price < best.price:
            best = Choice(price, entry.after, entry.kind, entry.surcharge, entry.loads)
    return best


@step
def try_new_route(a: Arrays, plan: Solution, control: Record, store: int, best: Choice) -> Choice:
    rules, own, depot = rules_of(a), as_index(store), as_index(0)
    favoured = control.favourite != NO_TYPE and is_free(a, plan, control.favourite)
    favoured = favoured and rules.allowed[control.favourite, store]
    for kind in range(len(a.kinds)):
        vehicle, shift = a.kinds[kind], rules.shifts[kind]
        allowed = rules.allowed[kind, store] and (kind == control.favourite or not favoured)
        if not (allowed and vehicle.fixed < best.price and is_free(a, plan, kind)):
            continue
        out, back = way(a, kind, depot, own, True), way(a, kind, own, depot, False)
        price = vehicle.fixed + transport_cost(vehicle, out.km + back.km, out.span + back.span)
        if price >= best.price:
            continue
        excess = max(0.0, a.nodes[store].demand - vehicle.capacity)
        for limit in range(rules.limits.shape[1]):
            excess += max(0.0, rules.sizes[store, limit] - rules.limits[kind, limit])
        excess += control.load_per_km * max(0.0, out.km + back.km - shift.max_km)
        excess += 0.0 if shift.max_stops else control.mean_order
        price += control.load_penalty * excess * overload_weight(control, vehicle, price)
        alone = Choice(
            price, as_int(plan.routes[empty_route(plan)].depot), kind, price, LOADS_BEFORE
        )
        price += timed_price(a, plan, control, store, alone)
        if price < best.price:
            best = Choice(price, NEW_ROUTE, kind, price, LOADS_BEFORE)
    return best


@routine
def place(a: Arrays, plan: Solution, control: Record, store: int, choice: Choice) -> None:
    """Put the store behind the chosen visit, and retime its route."""
    route = plan.routes[plan.visits[choice.after].route]
    set_kind(plan, route, choice.kind)
    mark(a, plan, control, store, choice)
    link(a, plan, store, choice.after)
    find_slack(a, plan, control, route)
    if control.intricate:
        schedule(a, plan, control, route, store, math.inf)


@step
def may_reload(a: Arrays, route: Record) -> bool:
    return rules_of(a).shifts[route.kind].max_trips > 1
