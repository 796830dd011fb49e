"""Moves that greedy insertion would never make: 2-opt*, SWAP*, and changes to the fleet.

One of them may come before a round's ruin, which then repairs the plan around it.
"""

import math

import numpy as np

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either
from hvrp_ga.sisr.linked_routes import (
    empty_route,
    is_free,
    link,
    overload_as,
    set_kind,
    touch,
    unlink,
)
from hvrp_ga.sisr.rich.connections import home_of
from hvrp_ga.sisr.rng import below, uniform
from hvrp_ga.sisr.ruin import hand_over, remove
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import driving_cost, service_start, transport_cost

# The chances per round, added up.
_CHANGE_TYPE, _CLOSE, _OPEN, _REVERSE, _TWO_OPT, _SWAP_STAR = np.cumsum(
    [0.08, 0.02, 0.03, 0.01, 0.1, 0.12]
)
_NEAR_PARTNERS, _SCANNED_PARTNERS = 12, 40
_SWAP_STAR_STOPS = 40  # on longer routes, a SWAP* takes too long to find
_GUIDED, _BARE = 0.8, 0.5  # of 2-opt moves: to the partner that suits best; with no ruin after
# Strings are too short to reshape long routes with windows, so those swap tails far more often.
_LONG_ROUTE, _LONG_TWO_OPT, _LONG_BARE = 20, 0.4, 0.7

depot_of = either(0, home_of)


@step
def shed_overload(a: Arrays, plan: LinkedPlan, scratch: Scratch, route: Record) -> None:
    """Remove stores from one end of a route until the rest fits."""
    depot, from_front = plan.visits[route.depot], uniform(scratch.control) < 0.5
    while route.size and route.load > a.kinds[route.kind].capacity:
        remove(a, plan, scratch, as_int(depot.next if from_front else depot.prev))


@step
def route_of_kind(plan: LinkedPlan, control: Record, near: np.ndarray, kind: int) -> int:
    """A nearby route of a type that is in use, or else any."""
    for store in near:
        number = as_int(plan.visits[store].route)
        if number != UNPLANNED and plan.routes[number].kind == kind:
            return number
    while True:
        number = below(control, control.slots)
        if plan.routes[number].size and plan.routes[number].kind == kind:
            return number


@step
def change_type(a: Arrays, plan: LinkedPlan, scratch: Scratch, near: np.ndarray) -> None:
    """Give a route a random type: a free vehicle, or that of another route in exchange."""
    control, number = scratch.control, plan.visits[near[0]].route
    route, kind = plan.routes[number], below(control, len(a.kinds))
    if kind == route.kind or not a.kinds[kind].available:
        return
    touch(scratch, number)
    if not is_free(a, plan, kind) or (plan.used[kind] and uniform(control) < 0.5):
        partner = route_of_kind(plan, control, near, kind)
        touch(scratch, partner)
        set_kind(plan, plan.routes[partner], as_int(route.kind))
        shed_overload(a, plan, scratch, plan.routes[partner])
    set_kind(plan, route, kind)
    shed_overload(a, plan, scratch, route)


@step
def close_route(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int) -> None:
    route = plan.routes[plan.visits[store].route]
    while route.size:
        remove(a, plan, scratch, as_int(plan.visits[route.depot].next))


@step
def move(a: Arrays, plan: LinkedPlan, store: int, after: int) -> None:
    unlink(a, plan, as_int(store))
    link(a, plan, as_int(store), as_int(after))


@step
def open_route(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int) -> None:
    """Start a route of a random type with one store."""
    kind, number = below(scratch.control, len(a.kinds)), empty_route(plan)
    if is_free(a, plan, kind):
        touch(scratch, number)
        touch(scratch, plan.visits[store].route)
        set_kind(plan, plan.routes[number], kind)
        hand_over(a, plan, as_int(store))
        move(a, plan, store, plan.routes[number].depot)


@step
def move_tail(a: Arrays, plan: LinkedPlan, first: int, end: int, after: int) -> None:
    """Move the visits from `first` up to, but without, `end` behind `after`."""
    while first != end:
        following = plan.visits[first].next
        move(a, plan, as_index(first), as_index(after))
        first, after = following, first


@step
def reverse_between(a: Arrays, plan: LinkedPlan, one: int, other: int) -> None:
    """Reverse what lies between two stores of a route, so that they follow one another."""
    index = one
    while plan.visits[index].node and index != other:
        index = plan.visits[index].next
    first, last = (one, other) if index == other else (other, one)
    while plan.visits[first].next != last:
        move(a, plan, plan.visits[first].next, last)


@step
def two_opt(a: Arrays, plan: LinkedPlan, scratch: Scratch, one: int, other: int) -> None:
    """Make two stores adjacent: by 2-opt within a route, or by 2-opt* between two."""
    mine, theirs = plan.visits[one].route, plan.visits[other].route
    if theirs == UNPLANNED:
        return
    touch(scratch, mine)
    touch(scratch, theirs)
    if mine == theirs:
        reverse_between(a, plan, one, other)
        return
    my_tail, their_head = plan.visits[one].next, plan.visits[other].prev
    move_tail(a, plan, other, plan.routes[theirs].depot, one)
    move_tail(a, plan, my_tail, plan.routes[mine].depot, their_head)


@step
def reverse_route(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int) -> None:
    number = plan.visits[store].route
    touch(scratch, number)
    depot = plan.visits[plan.routes[number].depot]
    last = depot.prev
    while depot.next != last:
        move(a, plan, depot.next, last)


@step
def leg_price(a: Arrays, plan: LinkedPlan, control: Record, tail: Record, head: Record) -> float:
    """Roughly what it would cost more to drive from `tail` to `head`, and on as `head` does."""
    kind = plan.routes[tail.route].kind
    vehicle, depot = a.kinds[kind], as_index(depot_of(a, kind))
    arrival = service_start(a, vehicle, tail.node, tail.start, head.node)
    price = driving_cost(a, vehicle, tail.node or depot, head.node or depot)
    price -= transport_cost(vehicle, tail.km, tail.span)
    return price + control.warp_penalty * max(0.0, arrival - head.latest)


@step
def best_partner(a: Arrays, plan: LinkedPlan, control: Record, near: np.ndarray) -> int:
    """The near store on another route with which 2-opt* looks cheapest, time windows included."""
    one, partner, least = plan.visits[near[0]], near[1], math.inf
    for store in near[1:_SCANNED_PARTNERS]:
        other = plan.visits[store]
        if other.route != one.route and other.route != UNPLANNED:
            price = leg_price(a, plan, control, one, other)
            price += leg_price(a, plan, control, plan.visits[other.prev], plan.visits[one.next])
            if price < least:
                partner, least = store, price
    return partner


@step
def detour(a: Arrays, kind: int, origin: int, store: int, target: int) -> float:
    vehicle, depot = a.kinds[kind], as_index(depot_of(a, kind))
    origin, target = origin or depot, target or depot
    there = driving_cost(a, vehicle, origin, store) + driving_cost(a, vehicle, store, target)
    return there - driving_cost(a, vehicle, origin, target)


@step
def best_swap(
    a: Arrays, plan: LinkedPlan, control: Record, mine: Record, theirs: Record, given: float
) -> tuple[int, int]:
    """Which of their stores to take for an order of size `given`, and the visit to follow."""
    my_vehicle, their_vehicle = a.kinds[mine.kind], a.kinds[theirs.kind]
    visit, least, chosen, place = plan.visits[theirs.depot], math.inf, 0, 0
    for _ in range(theirs.size):
        before, visit = visit, plan.visits[visit.next]
        store, taken = visit.node, a.nodes[visit.node].demand
        overload = overload_as(control, my_vehicle, mine, mine.load + taken)
        overload += overload_as(control, their_vehicle, theirs, theirs.load + given - taken)
        saved = detour(a, theirs.kind, before.node, store, plan.visits[visit.next].node)
        price, index = control.load_penalty * overload - saved, mine.depot
        for _ in range(mine.size + 1 if price < least else 0):
            tail = plan.visits[index]
            added = detour(a, mine.kind, tail.node, store, plan.visits[tail.next].node)
            if price + added < least:
                least, chosen, place = price + added, store, index
            index = tail.next
    return chosen, place


@step
def swap_star(a: Arrays, plan: LinkedPlan, scratch: Scratch, one: int, other: int) -> bool:
    """Remove `one`, and give its room to a store of the other's route, if there are two routes.

    That store may be far from both, and each gets its own best place (SWAP*; Vidal, 2022).
    """
    mine, theirs = plan.routes[plan.visits[one].route], plan.routes[plan.visits[other].route]
    if mine.depot == theirs.depot or max(mine.size, theirs.size) > _SWAP_STAR_STOPS:
        return False
    remove(a, plan, scratch, as_int(one))
    store, after = best_swap(a, plan, scratch.control, mine, theirs, a.nodes[one].demand)
    if store:
        touch(scratch, plan.visits[other].route)
        hand_over(a, plan, as_int(store))
        move(a, plan, as_index(store), as_index(after))
    return True


@routine
def perturb(a: Arrays, plan: LinkedPlan, scratch: Scratch, near: np.ndarray) -> bool:
    """Now and then, make one such move around `near[0]`. Return whether the ruin is skipped."""
    control, store = scratch.control, near[0]
    is_long = plan.routes[plan.visits[store].route].size >= _LONG_ROUTE
    if control.timed and is_long and uniform(control) < _LONG_TWO_OPT:
        two_opt(a, plan, scratch, store, best_partner(a, plan, control, near))
        return uniform(control) < _LONG_BARE
    draw, other = uniform(control), near[below(control, min(len(near), _NEAR_PARTNERS))]
    if draw < _CHANGE_TYPE:
        change_type(a, plan, scratch, near)
    elif draw < _CLOSE:
        close_route(a, plan, scratch, store)
    elif draw < _OPEN:
        open_route(a, plan, scratch, store)
    elif draw < _REVERSE:
        reverse_route(a, plan, scratch, store)
    elif draw < _TWO_OPT and other != store:
        if control.timed and uniform(control) < _GUIDED:
            other = best_partner(a, plan, control, near)
        two_opt(a, plan, scratch, store, other)
        return uniform(control) < _BARE
    elif _TWO_OPT <= draw < _SWAP_STAR and plan.visits[other].route != UNPLANNED:
        return swap_star(a, plan, scratch, store, other)
    return False
