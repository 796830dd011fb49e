"""Changing a route, and keeping its totals and timetable up to date."""

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, Scratch
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, Records, as_index, routine, step
from instances.compiled.steps import driving_hours, lateness, load_price, spoilage, transport_cost

LEAST_WEIGHT = 0.2


@step
def touch(scratch: Scratch, number: int) -> None:
    """Note that a route is about to differ from the kept plan."""
    control = scratch.control
    if not scratch.marks[number].touched:
        scratch.marks[number].touched = True
        scratch.touched[control.touched_count] = number
        control.touched_count += 1
        control.slots = max(control.slots, number + 1)


@step
def join(a: Arrays, plan: LinkedPlan, route: Record, first: int, second: int) -> None:
    """Make `second` follow `first`."""
    tail, head = plan.visits[first], plan.visits[second]
    tail.next, head.prev = second, first
    tail.km, tail.span = a.km[tail.node, head.node], a.span[tail.node, head.node]
    route.km += tail.km
    route.span += tail.span


@step
def drop_leg(route: Record, tail: Record) -> None:
    route.km -= tail.km
    route.span -= tail.span


@routine
def link(a: Arrays, plan: LinkedPlan, store: int, after: int) -> None:
    """Put an unplanned store behind a visit. The timetable is left to `retime`."""
    before = plan.visits[after]
    route = plan.routes[before.route]
    drop_leg(route, before)
    join(a, plan, route, as_index(store), before.next)
    join(a, plan, route, as_index(after), as_index(store))
    plan.visits[store].route = before.route
    plan.visits[store].start = -1.0  # no start, so that `retime` prices it anew
    route.load += a.nodes[store].demand
    route.size += 1
    if route.size == 1:
        plan.used[route.kind] += 1


@routine
def unlink(a: Arrays, plan: LinkedPlan, store: int) -> None:
    """Take a store off its route. The timetable is left to `retime`."""
    visit = plan.visits[store]
    route = plan.routes[visit.route]
    drop_leg(route, visit)
    drop_leg(route, plan.visits[visit.prev])
    join(a, plan, route, visit.prev, visit.next)
    visit.route = UNPLANNED
    route.load -= a.nodes[store].demand
    route.size -= 1
    if route.size == 0:
        plan.used[route.kind] -= 1


@step
def set_kind(plan: LinkedPlan, route: Record, kind: int) -> None:
    if route.size:
        plan.used[route.kind] -= 1
        plan.used[kind] += 1
    route.kind = kind


@step
def is_free(a: Arrays, plan: LinkedPlan, kind: int) -> bool:
    """Whether one more vehicle of a type can be had."""
    return plan.used[kind] < a.kinds[kind].available


@step
def empty_route(plan: LinkedPlan) -> int:
    number = 0
    while plan.routes[number].size:
        number += 1
    return number


@step
def next_arrival(a: Arrays, vehicle: Record, visit: Record, start: float) -> float:
    """When the next visit is reached, if this one starts at `start`."""
    return start + a.nodes[visit.node].service + driving_hours(vehicle, visit.span)


@step
def time_forwards(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set each visit's start and the warp so far, and price the stops."""
    vehicle, before = a.kinds[route.kind], plan.visits[route.depot]
    warp = costs = 0.0
    for _ in range(route.size):
        visit = plan.visits[before.next]
        node = a.nodes[visit.node]
        start = max(next_arrival(a, vehicle, before, before.start), node.ready)
        warp += max(0.0, start - node.deadline)
        start = min(start, node.deadline)
        if a.timed_costs:
            if start != visit.start:
                visit.spoilage, visit.spoilage_rate = spoilage(a, node, start)
            costs += visit.spoilage + lateness(node, start)
        visit.start, visit.warp_before = start, warp
        before = visit
    back = next_arrival(a, vehicle, before, before.start)
    route.warp, route.stop_costs = warp + max(0.0, back - a.nodes[0].deadline), costs


@step
def slack(a: Arrays, vehicle: Record, visit: Record, after: Record) -> tuple[float, float]:
    """A visit's `latest` and `warp_after`, from the next one's (Savelsbergh's time slack, 1992)."""
    node = a.nodes[visit.node]
    latest = after.latest - next_arrival(a, vehicle, visit, 0.0)
    warp = after.warp_after + max(0.0, node.ready - latest)
    return max(min(latest, node.deadline), node.ready), warp


@step
def time_backwards(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Set what a delay at each visit does to the rest of the route."""
    vehicle, after = a.kinds[route.kind], plan.visits[route.depot]
    for _ in range(route.size):
        visit = plan.visits[after.prev]
        node = a.nodes[visit.node]
        visit.latest, visit.warp_after = slack(a, vehicle, visit, after)
        if a.timed_costs:
            rate = visit.spoilage_rate + (node.late_rate if visit.start >= node.due else 0.0)
            waits = after.start <= a.nodes[after.node].ready
            visit.delay_rate = rate if waits else rate + after.delay_rate
        after = visit


@routine
def retime(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    time_forwards(a, plan, route)
    time_backwards(a, plan, route)


@step
def pass_delay_on(a: Arrays, plan: LinkedPlan, route: Record, store: int) -> None:
    """Set starts and warp from a new store on, until waiting has absorbed its delay."""
    vehicle, before = a.kinds[route.kind], plan.visits[plan.visits[store].prev]
    while True:
        visit = plan.visits[before.next]
        node = a.nodes[visit.node]
        start = max(next_arrival(a, vehicle, before, before.start), node.ready)
        warp = before.warp_before + max(0.0, start - node.deadline)
        start = min(start, node.deadline)
        if not visit.node:
            route.warp = warp
            return
        if visit.node != store and start == visit.start and warp == visit.warp_before:
            return
        visit.start, visit.warp_before = start, warp
        before = visit


@step
def pass_latest_back(a: Arrays, plan: LinkedPlan, route: Record, store: int) -> None:
    """Set the latest starts from a new store back, until an earlier deadline binds instead."""
    vehicle, after = a.kinds[route.kind], plan.visits[plan.visits[store].next]
    visit = plan.visits[store]
    while visit.node:
        latest, warp = slack(a, vehicle, visit, after)
        if visit.node != store and latest == visit.latest and warp == visit.warp_after:
            return
        visit.latest, visit.warp_after = latest, warp
        visit, after = plan.visits[visit.prev], visit


@step
def retime_around(a: Arrays, plan: LinkedPlan, route: Record, store: int) -> None:
    """As `retime`, if the one change is a new store and no cost depends on the clock."""
    pass_delay_on(a, plan, route, store)
    pass_latest_back(a, plan, route, store)


@step
def recount(a: Arrays, plan: LinkedPlan, route: Record) -> None:
    """Add up the totals from scratch, so that rounding errors never pile up."""
    visit = plan.visits[route.depot]
    load, km, span = 0.0, visit.km, visit.span
    for _ in range(route.size):
        visit = plan.visits[visit.next]
        load += a.nodes[visit.node].demand
        km += visit.km
        span += visit.span
    route.load, route.km, route.span = load, km, span


@routine
def weigh(a: Arrays, visits: Records, route: Record) -> None:
    """Set the totals that the haul is priced by, and what each visit needs to price a change."""
    visit = visits[route.depot]
    visit.load_onward = load = route.load
    km = service = load_km = load_hours = 0.0
    for _ in range(route.size):
        km += visit.km
        visit = visits[visit.next]
        node = a.nodes[visit.node]
        load_km, load_hours = load_km + node.demand * km, load_hours + node.demand * service
        load, service = load - node.demand, service + node.service
        visit.km_before, visit.service_before, visit.load_onward = km, service, load
    route.load_km, route.load_hours, route.service = load_km, load_hours, service


@step
def haul_cost(vehicle: Record, load_km: float, load_hours: float, service: float) -> float:
    """The cost of a *haul*: fuel by load, the open door, and cooling during service."""
    return load_price(vehicle, load_km, load_hours) + vehicle.per_service_hour * service


@step
def running_cost(control: Record, vehicle: Record, route: Record) -> float:
    """Hire, driver, transport and haul of a route with this vehicle."""
    cost: float = vehicle.fixed + transport_cost(vehicle, route.km, route.span)
    if control.hauls:
        cost += haul_cost(vehicle, route.load_km, route.load_hours, route.service)
    return cost


@step
def overload_weight(control: Record, vehicle: Record, cost: float) -> float:
    """The weight of a route's overload, which grows with its cost per unit of capacity.

    With one weight for all, only the dear routes would ever be overloaded.
    """
    relative = cost * control.load_per_cost / vehicle.capacity
    return LEAST_WEIGHT + (1 - LEAST_WEIGHT) * relative


@step
def overload_as(control: Record, vehicle: Record, route: Record, load: float) -> float:
    """The weighted overload of a route, with this vehicle and load."""
    if load <= vehicle.capacity:
        return 0.0
    cost = running_cost(control, vehicle, route)
    return (load - vehicle.capacity) * overload_weight(control, vehicle, cost)


@step
def reprice(a: Arrays, control: Record, route: Record) -> None:
    vehicle = a.kinds[route.kind]
    route.overload = overload_as(control, vehicle, route, route.load)
    route.cost = running_cost(control, vehicle, route) + route.stop_costs if route.size else 0.0


@step
def penalized(control: Record, route: Record) -> float:
    return route.cost + control.load_penalty * route.overload + control.warp_penalty * route.warp


@step
def copy_route(source: LinkedPlan, target: LinkedPlan, number: int) -> None:
    target.routes[number] = source.routes[number]
    index = source.routes[number].depot
    for _ in range(source.routes[number].size + 1):
        target.visits[index] = source.visits[index]
        index = source.visits[index].next
