"""Simulating one trip from a given departure. The same trips recur, so results are memoized."""

import math
from typing import NamedTuple

import numpy as np

from hvrp_ga.sisr.dispatch import rules_of
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, Records, as_index, as_int, routine, step
from instances.compiled.opening_times import after_closed_periods
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import lateness, leg_hours, product_loss
from instances.compiled.traffic import arrival, departure
from instances.compiled.uncertainty import expected_shortage
from instances.fields.records import TOLERANCE

NO_PAUSE = -1
_MIXER, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


class TimedRoute(NamedTuple):
    """A route whose timetable is sought, with the type that would drive it."""

    a: Arrays
    visits: Records
    notes: Records
    trips: Records  # of TRIP
    memo: Records  # of DRIVEN
    vehicle: Record
    shift: Record
    control: Record


class PendingBreak(NamedTuple):
    """A break that is still to be taken."""

    first: float  # the route's first departure; infinite if there is no such break
    wish: int  # the stop that it follows, unless it must come sooner. The trip's depot is 0
    may_precede: bool  # whether it can be taken before the trip leaves
    driving: float  # the hours that may be driven before it


@step
def mixed(key: int, more: int) -> int:
    """Combine a hash with one more integer."""
    product = (np.uint64(key) ^ np.uint64(more)) * _MIXER
    return product ^ (product >> _HALF)  # type: ignore[return-value]


@step
def bits(time: float) -> int:
    whole = np.float64(time).view(np.uint64)
    return whole ^ (whole >> _HALF)  # type: ignore[return-value]


@step
def aim_of(node: Record, deadline: float) -> float:
    """The last start that costs no lateness. The tolerance is for rounding alone."""
    aim = deadline * (1 - 1e-14) - TOLERANCE
    return float(min(aim, node.due) if node.late_rate > 0 else aim)


@step
def add_spoilage(
    rules: Record, rows: tuple[int, int], in_store: float, other: float, driven: Record
) -> None:
    """Add the spoilage of these rows of goods to `driven`, and any age past shelf life as warp.

    Goods that age from the departure are spared the hours `in_store`.
    """
    for row in range(rows[0], rows[1]):
        goods = rules.goods[row]
        product = rules.products[goods.product]
        age = other if product.ages_from_departure else other + in_store
        driven.warp += max(0.0, age - product.shelf_life)
        driven.cost += product_loss(
            rules.curves, product, goods.value, min(age, product.shelf_life)
        )[0]


@step
def deliver(timed: TimedRoute, order: Record, departs: float, start: float, driven: Record) -> None:
    born = order.released if order.released > -math.inf else timed.shift.opens
    aboard = timed.shift.decay_factor * max(0.0, start - departs)
    rows = order.first_delivery, order.first_pickup
    add_spoilage(rules_of(timed.a), rows, max(0.0, departs - born), aboard, driven)


@step
def add_cargo(timed: TimedRoute, trip: Record, back: float, driven: Record) -> None:
    """Add what its pickups have lost, and its shortage. A pickup with nowhere to go is warp."""
    a, shift, rules, visit = timed.a, timed.shift, rules_of(timed.a), timed.visits[trip.head]
    mean = variance = 0.0
    for _ in range(trip.size):
        visit = timed.visits[visit.next]
        node, order = a.nodes[visit.node], rules.orders[visit.node]
        loaded = timed.notes[visit.node].start
        mean, variance = mean + node.demand, variance + order.variance
        handed = timed.notes[order.pickup_to].start if order.pickup_to else back
        age = max(0.0, loaded - max(node.ready, shift.opens))
        age += shift.decay_factor * max(0.0, handed - loaded)
        add_spoilage(rules, (order.first_pickup, order.end_pickup), 0.0, age, driven)
        if order.sends_back and trip.target == NOWHERE:
            driven.warp += timed.control.stride
    if rules.shortage_cost:
        driven.cost += rules.shortage_cost * expected_shortage(
            mean, variance, timed.vehicle.capacity
        )


@step
def last_departure(timed: TimedRoute, trip: Record, back: float) -> float:
    """The latest departure in traffic that makes no store late, and the trip end no later."""
    a, index, target, clock = timed.a, trip.tail, trip.target, back
    for place in range(trip.size, -1, -1):
        origin = index if place else timed.shift.home
        if target != NOWHERE:
            hours = leg_hours(a, timed.vehicle, as_index(origin), as_index(target))
            clock = departure(rules_of(a), origin, target, clock, hours)
        if place:
            node = a.nodes[index]
            clock = max(node.ready, min(clock - node.service, aim_of(node, node.deadline)))
        index, target = as_int(timed.visits[index].prev), origin
    return clock


@routine
def follow(
    timed: TimedRoute, trip: Record, departs: float, rest: PendingBreak, driven: Record
) -> None:
    """Simulate the trip into `driven`. Stop early if the break has to come before the trip."""
    a, shift, rules = timed.a, timed.shift, rules_of(timed.a)
    clock, rest_by, wish = departs, rest.first + shift.break_by, rest.wish
    visit, origin, start = timed.visits[trip.head], shift.home, departs
    driven.cost = driven.warp = driven.waited = driven.overdue = 0.0
    driving, may_drive = 0.0, rest.driving
    driven.slack, driven.pause, driven.is_late = math.inf, NO_PAUSE, False
    for place in range(trip.size + 1):
        visit = timed.visits[visit.next]
        store = as_index(visit.node if place < trip.size else 0)
        node, order = a.nodes[store], rules.orders[store]
        target, ready, deadline, service = as_int(store), node.ready, node.deadline, node.service
        if not store:
            target, ready, deadline, service = trip.target, -math.inf, trip.back_by, trip.reload
        wish = NO_PAUSE if target == NOWHERE else wish  # no break follows the route's end
        hours = 0.0
        if target != NOWHERE:
            hours = leg_hours(a, timed.vehicle, as_index(origin), as_index(target))
        while True:
            there = arrival(rules, origin, target, clock, hours) if hours else clock
            start = after_closed_periods(rules.periods, order, max(there, ready))
            done = min(start, deadline) + service
            can_go_on = done <= rest_by and driving + (there - clock) <= may_drive
            if (can_go_on and place != wish) or not (place or rest.may_precede):
                break
            driven.pause = place
            if not place:
                return
            driven.warp += max(0.0, clock - rest_by) + max(0.0, driving - may_drive)
            clock = max(clock, rest.first + shift.break_from) + shift.break_hours
            rest_by, wish, may_drive, driving = math.inf, NO_PAUSE, math.inf, 0.0
        driving += there - clock
        if rules.has_traffic:
            driven.cost += timed.vehicle.per_hour * (there - clock - hours)
        spare = aim_of(node, deadline) - start
        driven.waited += start - there
        driven.warp += max(0.0, start - deadline)
        driven.slack = min(driven.slack, driven.waited + max(0.0, spare))
        driven.overdue = driven.overdue if driven.waited else max(driven.overdue, -spare)
        start, clock, origin = min(start, deadline), done, target
        timed.notes[store].start = start
        driven.cost += lateness(node, start)
        driven.is_late |= spare < -2 * TOLERANCE
        deliver(timed, order, departs, start, driven)
    driven.free, driven.driving = clock, driving
    if timed.control.prices_cargo:
        add_cargo(timed, trip, start, driven)
    if rules.has_traffic and timed.control.step == 0 and (driven.waited or driven.is_late):
        later = last_departure(timed, trip, start) - departs
        driven.slack, driven.overdue = max(0.0, later), max(0.0, -later)
        driven.waited = max(driven.waited, later)


@step
def drive_trip(timed: TimedRoute, trip: Record, departs: float, rest: PendingBreak) -> Record:
    """The trip's DRIVEN record, from the memo if it is there. The next call may overwrite it."""
    key = mixed(trip.signature, bits(departs))
    if rest.first < math.inf:
        key = mixed(mixed(key, bits(rest.first)), 2 * rest.wish + rest.may_precede)
        key = mixed(key, bits(rest.driving))
    driven = timed.memo[(np.uint64(key) >> _HALF) & np.uint64(len(timed.memo) - 1)]
    if driven.key != key:
        driven.key = key
        follow(timed, trip, departs, rest, driven)
    return driven
