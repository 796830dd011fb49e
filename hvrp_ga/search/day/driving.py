"""Following the clock through one trip. The same trips come up again and again, so it is noted."""

import math
from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, Records, as_index, routine, step
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import driving_hours, lateness, spoilage_at
from instances.fields.records import TOLERANCE

NO_PAUSE = -1
_MIXER, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


class Day(NamedTuple):
    """A route whose timetable is sought, with the type that would drive it."""

    a: Arrays
    visits: Records
    trips: Records  # of TRIP
    memo: Records  # of DRIVEN
    vehicle: Record
    shift: Record
    control: Record


class Rest(NamedTuple):
    """A break that is still to be taken."""

    first: float  # the route's first departure; infinite if there is no such break
    wish: int  # the stop that it follows, unless it must come sooner. The trip's depot is 0
    may_precede: bool  # whether it can be taken before the trip leaves


@step
def mixed(key: int, more: int) -> int:
    """A hash of both."""
    product = (np.uint64(key) ^ np.uint64(more)) * _MIXER
    return product ^ (product >> _HALF)  # type: ignore[return-value]


@step
def bits(time: float) -> int:
    whole = np.float64(time).view(np.uint64)
    return whole ^ (whole >> _HALF)  # type: ignore[return-value]


@step
def outside_periods(periods: Records, order: Record, start: float) -> float:
    for row in range(order.first_period, order.end_period):
        if periods[row].start < start < periods[row].end:
            start = periods[row].end
    return start


@step
def last_in_time(deadline: float) -> float:
    """The tolerance is for rounding alone."""
    return deadline * (1 - 1e-14) - TOLERANCE


@step
def hand_over(day: Day, store: int, departs: float, start: float, driven: Record) -> None:
    """Add what a store's goods have lost, and its lateness."""
    control, shift, node = day.control, day.shift, day.a.nodes[store]
    if control.perishes:
        age = shift.decay_factor * max(0.0, start - departs)
        if control.ages_in_store:
            released = day.a.rules.orders[store].released
            age += max(0.0, departs - (released if released > -math.inf else shift.opens))
        driven.warp += max(0.0, age - control.shelf_life)
        driven.cost += spoilage_at(control, node.value, min(age, control.shelf_life))[0]
    if node.late_rate > 0:
        driven.cost += lateness(node, start)
        driven.is_late |= start > node.due
        driven.slack = min(driven.slack, driven.waited + max(0.0, node.due - start))


@routine
def follow(day: Day, trip: Record, departs: float, rest: Rest, driven: Record) -> None:
    """Fill in `driven`. It stops short if the break has to come before the trip."""
    a, shift, rules = day.a, day.shift, day.a.rules
    clock, rest_by, wish = departs, rest.first + shift.break_by, rest.wish
    visit, origin = day.visits[trip.head], shift.home
    driven.cost = driven.warp = driven.waited = 0.0
    driven.slack, driven.pause, driven.is_late = math.inf, NO_PAUSE, False
    for place in range(trip.size + 1):
        visit = day.visits[visit.next]
        store = as_index(visit.node if place < trip.size else 0)
        node = a.nodes[store]
        target, ready, deadline, service = np.int64(store), node.ready, node.deadline, node.service
        if not store:
            target, ready, deadline, service = trip.target, -math.inf, trip.back_by, trip.reload
        hours = 0.0 if target == NOWHERE else driving_hours(day.vehicle, a.span[origin, target])
        while True:
            arrival = clock + hours
            start = outside_periods(rules.periods, rules.orders[store], max(arrival, ready))
            done = min(start, deadline) + service
            if (done <= rest_by and place != wish) or not (place or rest.may_precede):
                break
            driven.pause = place
            if not place:
                return
            driven.warp += max(0.0, clock - rest_by)
            clock = max(clock, rest.first + shift.break_from) + shift.break_hours
            rest_by, wish = math.inf, NO_PAUSE
        driven.waited += start - arrival
        driven.warp += max(0.0, start - deadline)
        start, clock, origin = min(start, deadline), done, target
        driven.slack = min(driven.slack, driven.waited + max(0.0, last_in_time(deadline) - start))
        if store:
            hand_over(day, store, departs, start, driven)
    driven.free = clock


@step
def drive_trip(day: Day, trip: Record, departs: float, rest: Rest) -> Record:
    """Its DRIVEN, which the next call may overwrite."""
    key = mixed(trip.signature, bits(departs))
    if rest.first < math.inf:
        key = mixed(mixed(key, bits(rest.first)), 2 * rest.wish + rest.may_precede)
    driven = day.memo[(np.uint64(key) >> _HALF) & np.uint64(len(day.memo) - 1)]
    if driven.key != key:
        driven.key = key
        follow(day, trip, departs, rest, driven)
    return driven
