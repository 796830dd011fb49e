"""Scheduling a route: a pattern search over its trips' departures and its break's position.

The route is laid out as a list of trips. Its timetable is part of the plan, so it only has to be
repaired after a change.
"""

import math
from typing import NamedTuple

from hvrp_ga.sisr.dispatch import rules_of
from hvrp_ga.sisr.rich.trip_timing import NO_PAUSE, PendingBreak, TimedRoute, drive_trip
from hvrp_ga.sisr.rng import uniform
from instances.compiled.jit import Records, as_index, as_int, routine, step
from instances.compiled.opening_times import next_departure
from instances.compiled.steps import leg_hours, overtime_pay
from instances.compiled.traffic import departure

FINEST_SHIFT = 1e-8  # hours
RESTART_CHANCE = 0.5
_NOISE = 1e-12
_MOST_PASSES = 200


class Change(NamedTuple):
    """The trips from `low` to `high` leave later by `hours`."""

    low: int
    high: int
    hours: float
    pause: int  # the stop that the break follows, unless it must come sooner


class Timing(NamedTuple):
    price: float  # with the penalty for warp
    cost: float  # of spoilage, lateness and duty
    warp: float  # hours past any limit: deadlines, shelf life, and those on duty and driving
    duty: float
    pause: int
    leeway: float  # by so much the route could leave later, to wait less at no cost
    waits: bool
    is_late: bool


@step
def is_cheaper(one: Timing, other: Timing) -> bool:
    """By more than rounding. Where traffic is faster than free flow, a price can be negative."""
    return one.price + _NOISE * abs(one.price) < other.price


@routine
def drive(timed: TimedRoute, change: Change) -> Timing:
    """Simulate the route under a change to its timetable. Each departure is left in `tried`."""
    shift, control = timed.shift, timed.control
    clock = first = shift.leaves_from
    cost = warp = waited = driving = 0.0
    slack, pause, is_late = math.inf, as_int(NO_PAUSE), False
    for number in range(len(timed.trips)):
        trip = timed.trips[number]
        hold = trip.hold + (change.hours if change.low <= number <= change.high else 0.0)
        wish = change.pause - trip.place
        wish = wish if 0 <= wish <= trip.size else NO_PAUSE
        rests = pause == NO_PAUSE and wish != NO_PAUSE
        while True:
            trip.tried = next_departure(control.step, max(clock, trip.released, hold))
            if not number:
                clock = first = trip.tried
            rest = PendingBreak(math.inf, as_int(NO_PAUSE), number > 0, math.inf)
            if rests:
                rest = PendingBreak(first, wish, number > 0, shift.max_driving - driving)
            driven = drive_trip(timed, trip, trip.tried, rest)
            if driven.pause == 0:
                warp += max(0.0, clock - first - shift.break_by)
                clock = max(clock, first + shift.break_from) + shift.break_hours
                warp += max(0.0, driving - shift.max_driving)
                pause, rests, driving = trip.place, False, 0.0
                continue
            is_tired = shift.break_hours > 0 and driving + driven.driving > shift.max_driving
            is_due = is_tired or driven.free > first + shift.break_by
            if rests or pause != NO_PAUSE or not is_due:
                break
            rests = True
        if driven.pause != NO_PAUSE:
            pause, driving = trip.place + driven.pause, 0.0
        driving += driven.driving
        waited += trip.tried - clock
        slack = min(slack, waited + driven.slack)
        clock, cost, warp = driven.free, cost + driven.cost, warp + driven.warp
        waited, is_late = waited + driven.waited, is_late or driven.is_late
        trip.waits, trip.overdue = driven.waited > 0, driven.overdue
        trip.leeway = min(driven.slack, driven.waited)
    duty = max(0.0, clock - first)
    warp += max(0.0, duty - shift.max_hours) + max(0.0, driving - shift.max_driving)
    cost += shift.duty_cost * duty + overtime_pay(shift, duty)
    price, leeway = cost + control.warp_penalty * warp, min(slack, waited)
    return Timing(price, cost, warp, duty, pause, leeway, waited > 0, is_late or warp > 0)


@step
def keep(trips: Records) -> None:
    """Make the departures that were tried last the route's own."""
    for number in range(len(trips)):
        trip = trips[number]
        trip.departs = trip.tried
        if trip.may_wait:
            trip.hold = trip.tried


@routine
def attempt(timed: TimedRoute, best: Timing, change: Change) -> Timing:
    """Apply a change, and then twice as much, for as long as the timetable gets cheaper."""
    while True:
        found = drive(timed, change)
        if not is_cheaper(found, best):
            return best
        keep(timed.trips)
        best, change = found, Change(change.low, change.high, 2 * change.hours, found.pause)
        if not change.hours:
            return best


@step
def as_held(timed: TimedRoute, pause: int) -> Timing:
    timing = drive(timed, Change(0, 0, 0.0, pause))
    keep(timed.trips)
    return timing


@routine
def just_in_time(timed: TimedRoute, best: Timing) -> Timing:
    """Try each trip just in time for its first store, and the first as late as saves a wait.

    No timetable is better, unless the instance is `intricate`.
    """
    a, trips, half_step = timed.a, timed.trips, timed.control.step / 2
    for number in range(len(trips)):
        trip = trips[number]
        if trip.may_wait:
            store = timed.visits[timed.visits[trip.head].next].node
            home, ready = timed.shift.home, a.nodes[store].ready
            hours = leg_hours(a, timed.vehicle, as_index(home), store)
            trip.hold = departure(rules_of(a), home, as_int(store), ready, hours) - half_step
    found = drive(timed, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if trips[0].may_wait and found.leeway > 0:
        trips[0].hold = trips[0].tried + found.leeway - half_step
        found = drive(timed, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if not is_cheaper(best, found):
        keep(trips)
        return found
    for number in range(len(trips)):
        if trips[number].may_wait:
            trips[number].hold = trips[number].departs
    return best


@step
def shift_trips(timed: TimedRoute, best: Timing, hours: float) -> Timing:
    """Shift each trip alone, or earlier together with all that follow or precede it."""
    last = len(timed.trips) - 1
    for trip in range(last + 1):
        if timed.trips[trip].may_wait:
            before = best.price
            best = attempt(timed, best, Change(trip, trip, hours, best.pause))
            if best.price == before:
                best = attempt(timed, best, Change(trip, trip, -hours, best.pause))
            if timed.control.lingers and trip < last:
                best = attempt(timed, best, Change(trip, last, -hours, best.pause))
            if 0 < trip < last and best.is_late:
                best = attempt(timed, best, Change(0, trip, -hours, best.pause))
    return best


@step
def move_break(timed: TimedRoute, best: Timing, is_thorough: bool) -> Timing:
    """Try no break, and the places that are soon enough: mostly reloads, and where a trip waits.

    In traffic, even a break that is not required can pay.
    """
    may_dodge = is_thorough and timed.shift.break_hours and rules_of(timed.a).has_traffic
    if best.pause == NO_PAUSE and not may_dodge:
        return best
    found = drive(timed, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if found.price <= best.price:
        keep(timed.trips)
        best = found
    for number in range(len(timed.trips)):
        trip = timed.trips[number]
        end = trip.place + 1 + (trip.size if is_thorough or trip.waits else 0)
        end = end if found.pause == NO_PAUSE else min(end, found.pause)
        for place in range(max(1, trip.place), end if may_dodge or found.pause > 0 else 0):
            if place != best.pause:
                best = attempt(timed, best, Change(0, 0, 0.0, place))
    return best


@routine
def optimize_timetable(timed: TimedRoute, pause: int, finest: float) -> Timing:
    """A good timetable from the present one, by ever smaller shifts down to the `finest`."""
    control = timed.control
    best = Timing(math.inf, 0.0, 0.0, 0.0, pause, 0.0, False, False)
    if control.intricate:
        best = as_held(timed, pause)
    # Not always, or a timetable that is better only once it is mended would have no chance.
    if not control.intricate or control.fresh or uniform(control) < RESTART_CHANCE:
        best = just_in_time(timed, best)
    hours, is_new = control.stride, True
    for _ in range(_MOST_PASSES if control.intricate else 0):
        before = best.price
        best = shift_trips(timed, best, hours)
        if is_new or best.price < before:
            best, is_new = move_break(timed, best, finest == FINEST_SHIFT), False
        if best.price == before:
            if hours <= max(finest, control.step) or control.step < 0:
                break
            hours /= 2
    return best


@routine
def repair_timetable(timed: TimedRoute, pause: int, trip: int) -> Timing:
    """A quick `optimize_timetable`, for a route of which only this trip has changed."""
    control = timed.control
    if not control.intricate:
        return optimize_timetable(timed, pause, math.inf)
    best, trip = as_held(timed, pause), trip if control.lingers else 0
    own, before = timed.trips[trip], best.price
    earlier = later = control.stride
    if control.step == 0:
        earlier, later = own.overdue or earlier, (own.leeway if trip else best.leeway) or later
    if own.may_wait and best.is_late:
        best = attempt(timed, best, Change(trip, trip, -earlier, best.pause))
        if trip and best.price == before:
            best = attempt(timed, best, Change(0, trip, -earlier, best.pause))
    if own.may_wait and best.waits and best.price == before:
        best = attempt(timed, best, Change(trip, trip, later, best.pause))
    return best
