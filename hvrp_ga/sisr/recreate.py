"""SISR's recreate step: greedy insertion with blinks, of the removed stores one by one."""

import math
from typing import Any, cast

import numpy as np

from hvrp_ga.sisr import linked_routes
from hvrp_ga.sisr.buffers import NO_TYPE, UNPLANNED, LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either, is_rich, rich_variant
from hvrp_ga.sisr.insertion_cost import (
    LEFT_OUT,
    NEW_ROUTE,
    STRICTNESS,
    Choice,
    Positions,
    Unplanned,
    cheapest_place,
    unplanned,
)
from hvrp_ga.sisr.linked_routes import (
    empty_route,
    haul_cost,
    is_free,
    link,
    overload_weight,
    penalized,
    retime,
    retime_around,
    running_cost,
    set_kind,
    touch,
)
from hvrp_ga.sisr.move_costs import retyping_move_cost
from hvrp_ga.sisr.rich import (
    exact_insertion,
    least_costs,
    optional_stores,
    pickup_delivery,
    trip_insertion,
)
from hvrp_ga.sisr.rng import below, uniform
from hvrp_ga.sisr.ruin import first_visit
from hvrp_ga.sisr.vehicle_assignment import cost_as, least_cost_as_any
from instances.compiled.arrays import Arrays
from instances.compiled.homes import NO_HOME
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.steps import driving_cost, service_start, stop_cost

NEAREST_STORES, NEAR_STORES, FARTHEST_STORES = 5, 30, 60  # whose routes are tried; see `is_too_far`
SCANNED_STOPS = 18  # in a longer route, only the ends and the places beside near stores are tried
FAVOURITE_CHANCE = 0.2
RETIMING_GAIN = 0.5  # in short legs: what a better timetable may save, once all stores are back
REASSIGN_CHANCE = 0.15  # in the rich variant, where each type needs a timetable of its own

_RANDOM, _LARGEST, _FARTHEST, _NEAREST, _NARROWEST, _EARLIEST = range(6)
_LOTS = (*[_RANDOM] * 4, *[_LARGEST] * 4, _FARTHEST, _FARTHEST, _NEAREST, _NARROWEST, _EARLIEST)
_UNTIMED_LOTS = _LOTS.index(_NARROWEST)

weigh = either(linked_routes.weigh, cast(Any, None))  # the rich variant does so as it retimes
leave_out = either(None, optional_stores.leave_out)
may_reload = either(False, trip_insertion.may_reload)
is_out_of_reach = either(False, least_costs.is_out_of_reach)
cost_to_come = either(0.0, least_costs.cost_to_come)
receiver_of = either(0, pickup_delivery.receiver_of)
is_received = either(False, pickup_delivery.is_received)


@step
def sort_key(a: Arrays, control: Record, store: int, order: int) -> float:
    node = a.nodes[store]
    if order == _RANDOM:
        return uniform(control)
    if order == _LARGEST:
        return -node.demand
    if order == _FARTHEST:
        return -a.km[0, store]
    if order == _NEAREST:
        return a.km[0, store]
    return node.deadline - node.ready if order == _NARROWEST else node.deadline


@step
def sort_removed(a: Arrays, scratch: Scratch) -> None:
    """Sort the removed stores into one of several orders, drawn by lot."""
    control, stores, keys = scratch.control, scratch.removed, scratch.order
    order = _LOTS[below(control, len(_LOTS) if control.timed else _UNTIMED_LOTS)]
    for count in range(control.removed_count):
        store, place = stores[count], count
        key = sort_key(a, control, store, order)
        while place and keys[place - 1] > key:
            stores[place], keys[place] = stores[place - 1], keys[place - 1]
            place -= 1
        stores[place], keys[place] = store, key


@step
def price_alone(a: Arrays, control: Record, vehicle: Record, store: int) -> float:
    node, own, depot = a.nodes[store], as_index(store), as_index(0)
    start = service_start(a, vehicle, depot, a.opens, own)
    warp = max(0.0, start - node.deadline)
    start -= warp
    warp += max(0.0, service_start(a, vehicle, own, start, depot) - a.nodes[0].deadline)
    overload = max(0.0, node.demand - vehicle.capacity)
    price = vehicle.fixed + driving_cost(a, vehicle, depot, own)
    price += driving_cost(a, vehicle, own, depot)
    if control.hauls:
        price += haul_cost(vehicle, node.demand * a.km[0, store], 0.0, node.service)
    overload *= overload_weight(control, vehicle, price)
    price += control.warp_penalty * warp + control.load_penalty * overload
    return price + stop_cost(a, node, start)


@rich_variant(trip_insertion.alone_on)
@step
def alone_on(
    a: Arrays, plan: LinkedPlan, control: Record, store: int, empty: Record, kind: int
) -> Choice:
    price = price_alone(a, control, a.kinds[kind], store)
    return Choice(price, as_int(empty.depot), kind, 0.0, 0, 0)


@rich_variant(trip_insertion.try_new_route)
@step
def try_new_route(a: Arrays, plan: LinkedPlan, control: Record, store: int, best: Choice) -> Choice:
    favoured = control.favourite != NO_TYPE and is_free(a, plan, control.favourite)
    for kind in range(len(a.kinds)):
        vehicle, allowed = a.kinds[kind], kind == control.favourite or not favoured
        if allowed and vehicle.fixed < best.price and is_free(a, plan, kind):
            price = price_alone(a, control, vehicle, store)
            if price < best.price:
                best = Choice(price, NEW_ROUTE, kind, price, 0, 0)
    return best


@step
def make_room(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, demand: float, limit: float
) -> tuple[float, int]:
    """The price of room for `demand`, by overloading or by a larger type, and which type."""
    vehicle, chosen = a.kinds[route.kind], as_int(route.kind)
    excess = route.load + demand - vehicle.capacity
    if excess <= 0:
        return 0.0, chosen
    cost = running_cost(control, vehicle, route)
    penalty = control.load_penalty * overload_weight(control, vehicle, cost)
    price = penalty * min(excess, demand)
    if control.favourite != NO_TYPE:
        return STRICTNESS * price, chosen
    for kind in range(len(a.kinds)):
        larger = a.kinds[kind]
        # The new stop is timed at the old pace, and a fresh plan is kept even if that misleads.
        is_safe = not (control.fresh and control.timed and larger.pace > vehicle.pace)
        if larger.capacity >= route.load + demand and is_safe and is_free(a, plan, kind):
            upgrade = running_cost(control, larger, route) - cost
            upgrade -= penalty * max(0.0, excess - demand)
            if control.timed and larger.pace != vehicle.pace and upgrade < min(price, limit):
                upgrade = cost_as(a, plan, control, route, kind)
                upgrade -= cost_as(a, plan, control, route, as_int(route.kind))
            upgrade += retyping_move_cost(control, route)
            if upgrade < price:
                price, chosen = upgrade, kind
    return price, chosen


@rich_variant(trip_insertion.try_positions)
@step
def try_positions(
    a: Arrays, plan: LinkedPlan, control: Record, new: Unplanned, positions: Positions, best: Choice
) -> Choice:
    route = plan.routes[plan.visits[positions.first].route]
    surcharge, kind = make_room(a, plan, control, route, a.nodes[new.store].demand, best.price)
    if surcharge + new.spoilage < best.price:
        limit = best.price - surcharge
        price, after = cheapest_place(a, plan, control, new, positions, a.kinds[kind], limit)
        if after:
            return Choice(price + surcharge, after, kind, surcharge, 0, 0)
    return best


@rich_variant(exact_insertion.confirm)
@step
def confirm(a: Arrays, plan: LinkedPlan, control: Record, store: int, best: Choice) -> Choice:
    """Return `best` as it is: the plain variant has no shortlist of estimates to price exactly."""
    return best


@step
def whole(route: Record) -> Positions:
    return Positions(as_int(route.depot), route.size + 1)


@step
def is_too_far(
    a: Arrays, route: Record, new: Unplanned, other: int, rank: int, best: Choice
) -> bool:
    """Whether to look no further than the `rank`th nearest store.

    Once the leg there costs more than the best place, few places beyond can do better. Short
    routes have been tried whole by then, but a long one may pass by at a better time further off.
    """
    if rank >= NEAR_STORES and route.size <= SCANNED_STOPS:
        return True
    leg = driving_cost(a, a.kinds[route.kind], as_index(new.store), other)
    return leg + new.spoilage > best.price


@rich_variant(optional_stores.first_choice)
@step
def first_choice(a: Arrays, control: Record, store: int) -> Choice:
    return Choice(math.inf, NEW_ROUTE, 0, math.inf, 0, 0)


@routine
def try_home(a: Arrays, plan: LinkedPlan, scratch: Scratch, new: Unplanned, best: Choice) -> Choice:
    """The store's route of the start, where it saves the move cost. This must be tried first."""
    control, store, number = scratch.control, new.store, scratch.homes[new.store]
    route, kind = plan.routes[number], as_int(scratch.home_kinds[number])
    receiver = receiver_of(a, store)
    bonus = control.move_cost * (2 if receiver and scratch.homes[receiver] == number else 1)
    at = Choice(best.price + bonus, NEW_ROUTE, kind, 0.0, 0, 0)
    if route.size and route.kind == kind:
        first_visit(scratch, number)
        at = try_positions(a, plan, control, new, whole(route), at)
        at = confirm(a, plan, control, store, at)
    elif not route.size and is_free(a, plan, kind):
        at = alone_on(a, plan, control, store, route, kind)
    if at.after == NEW_ROUTE or not at.price - bonus < best.price:
        return best
    return Choice(at.price - bonus, at.after, at.kind, at.surcharge, at.loads, at.then)


@step
def choose(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int, near: np.ndarray) -> Choice:
    """Try the routes of nearby stores, and a new route. If room costs extra, look further."""
    control, new = scratch.control, unplanned(a, store)
    best = first_choice(a, control, store)
    control.stamp += 1
    if control.move_cost and scratch.homes[store] != NO_HOME:
        best = try_home(a, plan, scratch, new, best)
    for rank, other in enumerate(near[:FARTHEST_STORES]):
        number = plan.visits[other].route
        if number == UNPLANNED:
            continue
        route = plan.routes[number]
        if rank >= NEAREST_STORES and is_too_far(a, route, new, other, rank, best):
            break
        by_wages = is_rich(a) and control.estimates_wages and rank >= NEAREST_STORES
        if by_wages and is_out_of_reach(a, plan, control, store, other, best):
            break
        is_long = route.size > SCANNED_STOPS and not (may_reload(a, route) or receiver_of(a, store))
        if is_long:
            beside = Positions(as_int(plan.visits[other].prev), 2)
            best = try_positions(a, plan, control, new, beside, best)
        if first_visit(scratch, number):
            ends = Positions(as_int(plan.visits[route.depot].prev), 2)
            positions = ends if is_long else whole(route)
            best = try_positions(a, plan, control, new, positions, best)
    best = try_new_route(a, plan, control, store, confirm(a, plan, control, store, best))
    if best.surcharge > 0:
        for number in range(control.slots):
            route = plan.routes[number]
            has_room = route.load + a.nodes[store].demand <= a.kinds[route.kind].capacity
            is_worth_it = has_room or best.price == math.inf or may_reload(a, route)
            if is_worth_it and route.size and first_visit(scratch, number):
                best = try_positions(a, plan, control, new, whole(route), best)
    return confirm(a, plan, control, store, best)


@rich_variant(exact_insertion.place)
@step
def place(a: Arrays, plan: LinkedPlan, control: Record, store: int, choice: Choice) -> None:
    """Put the store behind the chosen visit, and retime its route."""
    route = plan.routes[plan.visits[choice.after].route]
    keeps_timetable = route.size > 0 and route.kind == choice.kind and not a.timed_costs
    set_kind(plan, route, choice.kind)
    link(a, plan, store, choice.after)
    if control.hauls:
        weigh(a, plan.visits, route)
    if control.timed and keeps_timetable:
        retime_around(a, plan, route, store)
    elif control.timed:
        retime(a, plan, control, route)


@step
def insert(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int, choice: Choice) -> None:
    if is_rich(a) and choice.after == LEFT_OUT:
        leave_out(a, scratch.control, store)
        return
    after = choice.after or as_int(plan.routes[empty_route(plan)].depot)
    touch(scratch, plan.visits[after].route)
    chosen = Choice(0.0, after, choice.kind, 0.0, choice.loads, choice.then)
    place(a, plan, scratch.control, store, chosen)


@step
def draw_favourite(a: Arrays, control: Record) -> None:
    """Now and then, draw a vehicle type whose new routes are this round's only added capacity.

    Store by store, an overload or a larger vehicle nearly always looks cheaper than a new route.
    """
    control.favourite = NO_TYPE
    if len(a.kinds) > 1 and not control.fresh and uniform(control) < FAVOURITE_CHANCE:
        control.favourite = below(control, len(a.kinds))


@step
def least_cost_delta(a: Arrays, trial: LinkedPlan, kept: LinkedPlan, scratch: Scratch) -> float:
    """What the trial plan already costs more, even if each changed route gets its best type."""
    control = scratch.control
    total: float = control.skip_penalties
    for number in scratch.touched[: control.touched_count]:
        route = trial.routes[number]
        if route.size:
            total += least_cost_as_any(a, control, route) + route.stop_costs
            total += control.warp_penalty * route.warp
        total -= penalized(control, kept.routes[number])
    return total


@routine
def recreate(
    a: Arrays,
    trial: LinkedPlan,
    kept: LinkedPlan,
    scratch: Scratch,
    neighbours: np.ndarray,
    allowed: float,
) -> bool:
    """Insert every removed store, or give up once the cost has risen by more than is `allowed`.

    In the plain variant, at least one vehicle must exist.
    """
    control = scratch.control
    sort_removed(a, scratch)
    draw_favourite(a, control)
    if is_rich(a):
        control.reassigns = control.fresh or uniform(control) < REASSIGN_CHANCE
    for number in scratch.touched[: control.touched_count if control.hauls else 0]:
        weigh(a, trial.visits, trial.routes[number])
    removed, control.removed_count = scratch.removed[: control.removed_count], 0
    gain = RETIMING_GAIN * control.short_leg if control.intricate else 0.0
    for done, waiting in enumerate(removed):
        store = as_int(waiting)
        if is_received(a, store):  # it comes with its sender
            continue
        to_come = max(0.0, cost_to_come(a, trial, scratch, done, len(removed)) - gain)
        if least_cost_delta(a, trial, kept, scratch) + to_come > allowed:
            return False
        insert(a, trial, scratch, store, choose(a, trial, scratch, store, neighbours[store]))
    return not is_rich(a) or least_cost_delta(a, trial, kept, scratch) <= allowed + gain
