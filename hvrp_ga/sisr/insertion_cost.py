"""The cost of inserting one store into one route, in the plain variant. Nothing is changed."""

import math
from typing import NamedTuple

from hvrp_ga.sisr.buffers import LinkedPlan
from hvrp_ga.sisr.dispatch import rich_variant
from hvrp_ga.sisr.linked_routes import haul_cost, next_arrival
from hvrp_ga.sisr.rng import uniform
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, step
from instances.compiled.steps import driving_hours, lateness, spoilage, transport_cost

BLINK_CHANCE = 0.01
STRICTNESS = 100  # how much dearer an overload looks in a round with a favourite
NEW_ROUTE, LEFT_OUT = 0, -1  # in place of a visit to follow


class Choice(NamedTuple):
    """Where to put a store: behind a visit or on a new route, and that route's type from then."""

    price: float
    after: int
    kind: int
    surcharge: float  # the part of the price that is paid for room
    loads: int  # if rich: on which sides of the store a trip begins
    then: int  # for a transfer: the visit that its far end follows


class Unplanned(NamedTuple):
    """A store to insert, with the tangent to its spoilage at its ready time."""

    store: int
    spoilage: float
    spoilage_rate: float


class Positions(NamedTuple):
    """Places in a route: behind the visit `first`, and behind those that follow it."""

    first: int
    places: int


@step
def without_tangent(a: Arrays, store: int) -> Unplanned:
    """The rich variant estimates spoilage in its own way."""
    return Unplanned(store, 0.0, 0.0)


@rich_variant(without_tangent)
@step
def unplanned(a: Arrays, store: int) -> Unplanned:
    node, spoils = a.nodes[store], a.timed_costs
    lost, rate = spoilage(a, node, min(node.ready, node.deadline)) if spoils else (0.0, 0.0)
    return Unplanned(store, lost, rate)


@step
def delay_cost(
    a: Arrays, plan: LinkedPlan, concavity: float, vehicle: Record, visit: Record, arrival: float
) -> float:
    """What the rest of a route pays more when `visit` is reached at `arrival`.

    Lateness and a loss by share are exact. Other spoilage is close to linear, so its tangents do.
    """
    extra = 0.0
    while visit.node:
        node = a.nodes[visit.node]
        start = min(max(arrival, node.ready), node.deadline)
        if start == visit.start:
            break
        delay = start - visit.start
        ageing = -math.expm1(-concavity * delay) / concavity if concavity else delay
        extra += visit.spoilage_rate * ageing
        extra += lateness(node, start) - lateness(node, visit.start)
        arrival = next_arrival(a, vehicle, visit, start)
        visit = plan.visits[visit.next]
    return extra


@step
def timed_price(
    a: Arrays,
    plan: LinkedPlan,
    control: Record,
    new: Unplanned,
    before: Record,
    spans: tuple[float, float],
    room: float,
) -> float:
    """The added time warp penalty, spoilage and lateness with the new store behind `before`.

    Once the price is known to reach `room`, a cheap underestimate is returned.
    """
    route, after, node = plan.routes[before.route], plan.visits[before.next], a.nodes[new.store]
    vehicle = a.kinds[route.kind]
    span_in, span_out = spans
    leaves = before.start + a.nodes[before.node].service
    start = max(leaves + driving_hours(vehicle, span_in), node.ready)
    warp = before.warp_before + max(0.0, start - node.deadline)
    start = min(start, node.deadline)
    arrival = start + node.service + driving_hours(vehicle, span_out)
    warp += max(0.0, arrival - after.latest) + after.warp_after
    price = control.warp_penalty * (warp - route.warp)
    if not a.timed_costs or price >= room:
        return price
    price += lateness(node, start)
    wait, delay = start - node.ready, max(arrival, a.nodes[after.node].ready) - after.start
    if control.concavity:  # the tangents lie above a concave loss, and these parabolas below it
        wait *= 1 - control.concavity * wait / 2
        delay *= 1 - control.concavity * delay / 2
    estimate = price + (new.spoilage + new.spoilage_rate * wait) + after.delay_rate * delay
    if estimate >= room:
        return estimate
    price += spoilage(a, node, start)[0]
    return price + delay_cost(a, plan, control.concavity, vehicle, after, arrival)


@step
def added_haul(vehicle: Record, node: Record, before: Record, km_in: float, detour: float) -> float:
    """The store's goods ride through all stops before it, and the later goods through its own."""
    load_km = node.demand * (before.km_before + km_in) + before.load_onward * detour
    load_hours = node.demand * before.service_before + before.load_onward * node.service
    return haul_cost(vehicle, load_km, load_hours, node.service)


@step
def cheapest_place(
    a: Arrays,
    plan: LinkedPlan,
    control: Record,
    new: Unplanned,
    positions: Positions,
    vehicle: Record,
    limit: float,
) -> tuple[float, int]:
    """The least price under `limit` among the positions, and the visit to follow, or 0 for none.

    Now and then a position, if not the only one yet, is skipped: these are SISR's blinks.
    """
    store, index = as_index(new.store), as_index(positions.first)
    place, hauls = 0, control.hauls
    for _ in range(positions.places):
        before = plan.visits[index]
        following = plan.visits[before.next].node
        # Reading along the new store's own row spares the cache.
        origin, target = (store, before.node) if control.symmetric else (before.node, store)
        span_in, span_out = a.span[origin, target], a.span[store, following]
        km = a.km[origin, target] + a.km[store, following] - before.km
        price = transport_cost(vehicle, km, span_in + span_out - before.span)
        if hauls:
            price += added_haul(vehicle, a.nodes[store], before, a.km[origin, target], km)
        if control.timed and price + new.spoilage < limit:
            price += timed_price(a, plan, control, new, before, (span_in, span_out), limit - price)
        else:
            price += new.spoilage
        if price < limit and (uniform(control) >= BLINK_CHANCE or limit == math.inf):
            limit, place = price, index
        index = before.next
    return limit, place
