"""Giving each changed route the type of vehicle that suits it best."""

import math

from hvrp_ga.search import routes
from hvrp_ga.search.day import pricing as day
from hvrp_ga.search.routes import (
    is_free,
    next_arrival,
    overload_as,
    penalized,
    recount,
    reprice,
    running_cost,
    set_kind,
)
from hvrp_ga.search.state import Scratch, Solution
from hvrp_ga.search.staying import stake
from hvrp_ga.search.variants import either, has_rules, under_rules
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.steps import stop_cost

retime = either(routes.retime, day.retime)


@step
def least_cost_as(a: Arrays, control: Record, route: Record, kind: int) -> float:
    """Running cost and overload with another type, on the same legs."""
    vehicle = a.kinds[kind]
    overload = overload_as(control, vehicle, route, route.load)
    return running_cost(vehicle, route) + control.load_penalty * overload


@under_rules(day.least_cost_as)
@step
def cost_floor(a: Arrays, plan: Solution, control: Record, route: Record, kind: int) -> float:
    """The part of `cost_as` that needs no timetable."""
    return least_cost_as(a, control, route, kind)


@under_rules(day.finish)
@step
def finish(a: Arrays, plan: Solution, control: Record, route: Record) -> None:
    """Price a route that has been retimed."""
    recount(a, plan, route)
    reprice(a, control, route)


@under_rules(day.cost_as)
@routine
def cost_as(a: Arrays, plan: Solution, control: Record, route: Record, kind: int) -> float:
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
    if has_rules(a) and not control.refits:
        return least_cost_as(a, control, route, as_int(route.kind))
    least = math.inf
    for kind in range(len(a.kinds)):
        least = min(least, least_cost_as(a, control, route, kind))
    return least


@step
def retype(a: Arrays, plan: Solution, control: Record, route: Record, kind: int) -> None:
    set_kind(plan, route, kind)
    if control.timed or has_rules(a):
        retime(a, plan, control, route)
    finish(a, plan, control, route)


@step
def take_best_free_type(a: Arrays, plan: Solution, control: Record, route: Record) -> None:
    chosen, least = as_int(route.kind), penalized(control, route) - stake(control, route)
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
    a: Arrays, plan: Solution, control: Record, one: Record, other: Record
) -> None:
    mine, theirs = as_int(one.kind), as_int(other.kind)
    now = penalized(control, one) + penalized(control, other)
    now -= stake(control, one) + stake(control, other)
    if cost_floor(a, plan, control, one, theirs) + cost_floor(a, plan, control, other, mine) >= now:
        return
    if cost_as(a, plan, control, one, theirs) + cost_as(a, plan, control, other, mine) < now:
        retype(a, plan, control, one, theirs)
        retype(a, plan, control, other, mine)


@step
def refit(a: Arrays, plan: Solution, scratch: Scratch) -> None:
    """Retype the changed routes, and let them trade vehicles of types that have run out."""
    control = scratch.control
    if has_rules(a) and not control.refits:
        return
    touched = scratch.touched[: control.touched_count]
    for place, number in enumerate(touched):
        route = plan.routes[number]
        if not route.size:
            continue
        take_best_free_type(a, plan, control, route)
        for earlier in touched[:place]:
            other = plan.routes[earlier]
            scarce = not (is_free(a, plan, route.kind) and is_free(a, plan, other.kind))
            if scarce and other.size and other.kind != route.kind:
                swap_types_if_cheaper(a, plan, control, route, other)
