"""Vehicle assignment in a heterogeneous fleet: each changed route gets its cheapest type."""

import math

from hvrp_ga.sisr import linked_routes
from hvrp_ga.sisr.buffers import LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either, is_rich, rich_variant
from hvrp_ga.sisr.linked_routes import (
    is_free,
    next_arrival,
    overload_as,
    penalized,
    recount,
    reprice,
    running_cost,
    set_kind,
)
from hvrp_ga.sisr.move_costs import retyping_move_cost
from hvrp_ga.sisr.rich import route_cost
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.steps import stop_cost

retime = either(linked_routes.retime, route_cost.retime)


@step
def least_cost_as(a: Arrays, control: Record, route: Record, kind: int) -> float:
    """Running cost and overload with another type, on the same legs."""
    vehicle = a.kinds[kind]
    overload = overload_as(control, vehicle, route, route.load)
    return running_cost(control, vehicle, route) + control.load_penalty * overload


@rich_variant(route_cost.least_cost_as)
@step
def cost_floor(a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int) -> float:
    """The part of `cost_as` that needs no timetable."""
    return least_cost_as(a, control, route, kind)


@rich_variant(route_cost.finish)
@step
def finish(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    """Price a route that has been retimed."""
    recount(a, plan, route)
    reprice(a, control, route)


@rich_variant(route_cost.cost_as)
@routine
def cost_as(a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int) -> float:
    """The penalized cost of a route if another type drove it."""
    vehicle, cost = a.kinds[kind], least_cost_as(a, control, route, kind)
    if not control.timed or vehicle.pace == a.kinds[route.kind].pace:
        return cost + route.stop_costs + control.warp_penalty * route.warp
    visit, start = plan.visits[route.depot], a.opens
    for _ in range(route.size + 1):
        arrival = next_arrival(a, vehicle, visit, start)
        visit = plan.visits[visit.next]
        node = a.nodes[visit.node]
        start = min(max(arrival, node.ready), node.deadline)
        cost += control.warp_penalty * max(0.0, arrival - node.deadline)
        if visit.node:
            cost += stop_cost(a, node, start)
    return cost


@step
def least_cost_as_any(a: Arrays, control: Record, route: Record) -> float:
    if is_rich(a) and not control.reassigns:
        return least_cost_as(a, control, route, as_int(route.kind))
    least = math.inf
    for kind in range(len(a.kinds)):
        least = min(least, least_cost_as(a, control, route, kind))
    return least


@step
def retype(a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int) -> None:
    set_kind(plan, route, kind)
    if control.timed or is_rich(a):
        retime(a, plan, control, route)
    finish(a, plan, control, route)


@step
def take_best_free_type(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    chosen = as_int(route.kind)
    least = penalized(control, route) - retyping_move_cost(control, route)
    for kind in range(len(a.kinds)):
        promising = kind != route.kind and cost_floor(a, plan, control, route, kind) < least
        if promising and is_free(a, plan, kind):
            cost = cost_as(a, plan, control, route, kind)
            if cost < least:
                chosen, least = kind, cost
    if chosen != route.kind:
        retype(a, plan, control, route, chosen)


@step
def swap_types_if_cheaper(
    a: Arrays, plan: LinkedPlan, control: Record, one: Record, other: Record
) -> None:
    mine, theirs = as_int(one.kind), as_int(other.kind)
    now = penalized(control, one) + penalized(control, other)
    now -= retyping_move_cost(control, one) + retyping_move_cost(control, other)
    if cost_floor(a, plan, control, one, theirs) + cost_floor(a, plan, control, other, mine) >= now:
        return
    if cost_as(a, plan, control, one, theirs) + cost_as(a, plan, control, other, mine) < now:
        retype(a, plan, control, one, theirs)
        retype(a, plan, control, other, mine)


@step
def reassign_vehicles(a: Arrays, plan: LinkedPlan, scratch: Scratch) -> None:
    """Retype the changed routes, and let them trade vehicles of types that have run out."""
    control = scratch.control
    if is_rich(a) and not control.reassigns:
        return
    touched = scratch.touched[: control.touched_count]
    for place, number in enumerate(touched):
        route = plan.routes[number]
        if not route.size:
            continue
        take_best_free_type(a, plan, control, route)
        for earlier in touched[:place]:
            other = plan.routes[earlier]
            mine, theirs = as_int(route.kind), as_int(other.kind)
            scarce = not (is_free(a, plan, mine) and is_free(a, plan, theirs))
            if scarce and other.size and theirs != mine:
                swap_types_if_cheaper(a, plan, control, route, other)
