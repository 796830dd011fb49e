"""The haul of a multi-trip route with pickups: fuel by load, the open door, and hours of service.

Each segment of a trip has a price for a unit aboard. A delivery pays all prices from the depot to
its store, and a pickup those from its store to wherever it is handed over.
"""

from typing import NamedTuple

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE
from hvrp_ga.sisr.dispatch import rules_of
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, Records, as_index, routine, step
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import leg_in, load_price


class HaulSegment(NamedTuple):
    """The first stops of a trip with their pickups, or its last stops with their deliveries."""

    load: float
    price: float  # of a unit that stays aboard all through it


@routine
def haul_totals(
    a: Arrays, visits: Records, route: Record, kind: int, takes_notes: bool
) -> tuple[float, float, float]:
    """The route's `load_km`, `load_hours` and `service` with this type.

    If it `takes_notes`, the visits get what `added_haul` reads. Otherwise nothing is changed.
    """
    vehicle, rules, visit = a.kinds[kind], rules_of(a), visits[route.depot]
    shift, origin = rules.shifts[kind], as_index(0)
    load_km = load_hours = service = km = hours = picked = 0.0
    while True:
        before, visit = visit, visits[visit.next]
        target = shift.home if before.loads else visit.node or shift.end
        onward = 0.0
        if before.node and target != NOWHERE:
            onward = leg_in(a.km, a.span, rules, vehicle, origin, as_index(target))[0]
        load_km, km = load_km + picked * onward, km + onward
        if takes_notes:
            before.price_after = load_price(vehicle, onward, a.nodes[origin].service)
        if not visit.node:
            break
        origin = visit.node
        if before.loads:
            km = leg_in(a.km, a.span, rules, vehicle, as_index(shift.home), origin)[0]
            picked = hours = 0.0
        node, order = a.nodes[origin], rules.orders[origin]
        picked -= rules.orders[order.pickup_from].pickup
        load_km += node.demand * km
        load_hours += node.demand * hours + picked * node.service
        picked, hours, service = picked + order.pickup, hours + node.service, service + node.service
        if takes_notes:
            visit.picked, visit.price_before = picked, load_price(vehicle, km, hours)
    for _ in range(route.size if takes_notes else 0):
        after, visit = visit, visits[visit.prev]
        visit.price_after += 0.0 if visit.loads else after.price_after
    return load_km, load_hours, service


@step
def concatenation(
    left: HaulSegment, price: float, onward: float, loads: bool, right: HaulSegment
) -> float:
    """What the loads of two segments pay for the connection between them, and for each other.

    If it `loads`, `onward` is the part of the connection's `price` that follows the depot.
    """
    if loads:
        return left.load * (price - onward) + right.load * onward
    return left.load * (price + right.price) + right.load * (left.price + price)


@routine
def added_haul(
    a: Arrays,
    kind: int,
    store: int,
    between: tuple[Record, Record],
    loads: int,
    km_in: float,
    km_out: float,
) -> float:
    """The exact cost of the haul that a store adds, with connections of these km to and from it."""
    vehicle, rules, node, (before, after) = a.kinds[kind], rules_of(a), a.nodes[store], between
    home, rate = as_index(rules.shifts[kind].home), vehicle.per_load_km
    to_store = rate * leg_in(a.km, a.span, rules, vehicle, home, store)[0]
    to_after = rate * leg_in(a.km, a.span, rules, vehicle, home, after.node)[0]
    left = HaulSegment(before.picked, before.price_before)
    right = HaulSegment(after.load_after, after.price_after)
    own, pickup = HaulSegment(node.demand, vehicle.door * node.service), rules.orders[store].pickup
    cost = concatenation(left, rate * km_in, to_store, loads & LOADS_BEFORE > 0, own)
    cost -= concatenation(left, rate * before.km, to_after, before.loads, right)
    if loads & LOADS_BEFORE:
        left = HaulSegment(pickup, to_store + own.price)
    else:
        left = HaulSegment(left.load + pickup, left.price + rate * km_in + own.price)
    cost += concatenation(left, rate * km_out, to_after, loads & LOADS_AFTER > 0, right)
    return float(cost + vehicle.per_service_hour * node.service)
