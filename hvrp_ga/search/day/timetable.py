"""Choosing a route's departures and its break, and what they cost.

The route is laid out as a list of stops, among them the depot before each trip and the end.
Its timetable is part of the plan, so it only has to be mended after a change.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_ga.search.chance import uniform
from instances.compiled.jit import Record, Records, as_int, routine, step
from instances.compiled.steps import lateness, spoilage_at
from instances.fields.records import TOLERANCE

NO_PAUSE = 0  # no break follows the first stop, which is the depot
FINEST_SHIFT = 1e-8  # hours
RESTART_CHANCE = 0.5
_NOISE = 1 - 1e-12
_MOST_PASSES = 200


class Day(NamedTuple):
    stops: Records  # of STOP
    periods: Records
    shift: Record
    control: Record


class Change(NamedTuple):
    """The trips that leave from the stops `low` to `high` do so later by `hours`."""

    low: int
    high: int
    hours: float
    pause: int  # the stop that the break follows, unless it must come sooner


class Timing(NamedTuple):
    price: float  # with the penalty for warp
    cost: float  # of spoilage, lateness and duty
    warp: float  # hours past any limit: deadlines, shelf life, `break_by` and `max_hours`
    pause: int
    leeway: float  # by so much the route could leave later, to wait less at no cost
    waits: bool
    is_late: bool


@step
def on_grid(control: Record, time: float) -> float:
    """The first time from this one on at which a trip may leave."""
    if control.step <= 0:
        return time
    return float(control.step * np.ceil((time - TOLERANCE) / control.step) + 0.0)


@step
def outside_periods(periods: Records, stop: Record, start: float) -> float:
    for row in range(stop.first_period, stop.end_period):
        if periods[row].start < start < periods[row].end:
            start = periods[row].end
    return start


@routine
def drive(day: Day, change: Change) -> Timing:
    """Follow the clock. Each trip's departure is left in `tried`."""
    stops, periods, shift, control = day
    clock = first = departs = shift.leaves_from
    cost = warp = waited = late = 0.0
    slack, pause, rest_by = math.inf, NO_PAUSE, math.inf
    for place in range(len(stops) - 1):
        here, stop = stops[place], stops[place + 1]
        while True:
            leaves = clock
            if here.is_depot:
                hold = here.hold + (change.hours if change.low <= place <= change.high else 0.0)
                here.tried = departs = leaves = on_grid(control, max(clock, here.released, hold))
            arrival = leaves + stop.hours
            start = outside_periods(periods, stop, max(arrival, stop.ready))
            done = min(start, stop.deadline) + stop.service
            if pause or not place or (done <= rest_by and place != change.pause):
                break
            warp += max(0.0, clock - rest_by)
            clock, pause = max(clock, first + shift.break_from) + shift.break_hours, place
        if not place:
            clock, first, rest_by = leaves, leaves, leaves + shift.break_by
        waited += (leaves - clock) + (start - arrival)
        warp += max(0.0, start - stop.deadline)
        start, clock = min(start, stop.deadline), done
        slack = min(slack, waited + max(0.0, stop.aim - start))
        if control.perishes and stop.born < math.inf:
            age = max(0.0, departs - stop.born) if control.ages_in_store else 0.0
            age += shift.decay_factor * max(0.0, start - departs)
            warp += max(0.0, age - control.shelf_life)
            cost += spoilage_at(control, stop.value, min(age, control.shelf_life))[0]
        late += lateness(stop, start)
    duty = max(0.0, clock - first)
    warp += max(0.0, duty - shift.max_hours)
    cost += late + shift.duty_cost * duty
    price, leeway = cost + control.warp_penalty * warp, min(slack, waited)
    return Timing(price, cost, warp, pause, leeway, waited > 0, late + warp > 0)


@step
def keep(stops: Records) -> None:
    """Make the departures that were tried last the route's own."""
    for place in range(len(stops)):
        stop = stops[place]
        stop.departs = stop.tried
        if stop.may_wait:
            stop.hold = stop.tried


@routine
def attempt(day: Day, best: Timing, change: Change) -> Timing:
    """Make a change, and more of it, for as long as that pays."""
    while True:
        found = drive(day, change)
        if not found.price < best.price * _NOISE:
            return best
        keep(day.stops)
        best, change = found, Change(change.low, change.high, 2 * change.hours, found.pause)
        if not change.hours:
            return best


@step
def as_held(day: Day, pause: int) -> Timing:
    timing = drive(day, Change(0, 0, 0.0, pause))
    keep(day.stops)
    return timing


@routine
def afresh(day: Day, best: Timing) -> Timing:
    """Try each trip just in time for its first store, and the first as late as saves a wait.

    No timetable is better, unless the instance is `intricate`.
    """
    stops, half_step = day.stops, day.control.step / 2
    for place in range(len(stops) - 1):
        if stops[place].may_wait:
            stops[place].hold = stops[place + 1].ready - stops[place + 1].hours - half_step
    found = drive(day, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if stops[0].may_wait and found.leeway > 0:
        stops[0].hold = stops[0].tried + found.leeway - half_step
        found = drive(day, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if found.price * _NOISE <= best.price:
        keep(stops)
        return found
    for place in range(len(stops)):
        if stops[place].may_wait:
            stops[place].hold = stops[place].departs
    return best


@step
def shift_trips(day: Day, best: Timing, hours: float) -> Timing:
    """Move each trip either way by itself, or earlier with all that follow."""
    end = len(day.stops)
    for place in range(end):
        if day.stops[place].may_wait:
            before = best.price
            best = attempt(day, best, Change(place, place, hours, best.pause))
            if best.price == before:
                best = attempt(day, best, Change(place, place, -hours, best.pause))
            if day.control.lingers and place < day.stops[end - 1].trip:
                best = attempt(day, best, Change(place, end, -hours, best.pause))
    return best


@step
def move_break(day: Day, best: Timing) -> Timing:
    """Try no break, and each place up to the last that is soon enough."""
    if not best.pause:
        return best
    stops = day.stops
    found = drive(day, Change(0, 0, 0.0, as_int(NO_PAUSE)))
    if found.price <= best.price:
        keep(stops)
        best = found
    for place in range(1, found.pause):
        if place != best.pause:
            best = attempt(day, best, Change(0, 0, 0.0, place))
    return best


@routine
def settle(day: Day, pause: int, finest: float) -> Timing:
    """A good timetable from the present one, by ever smaller shifts down to the `finest`."""
    control = day.control
    best = Timing(math.inf, 0.0, 0.0, pause, 0.0, False, False)
    if control.intricate:
        best = as_held(day, pause)
    # Not always, or a timetable that is better only once it is mended would have no chance.
    if not control.intricate or control.fresh or uniform(control) < RESTART_CHANCE:
        best = afresh(day, best)
    hours, is_new = control.stride, True
    for _ in range(_MOST_PASSES if control.intricate else 0):
        before = best.price
        best = shift_trips(day, best, hours)
        if is_new or best.price < before:
            best, is_new = move_break(day, best), False
        if best.price == before:
            if hours <= max(finest, control.step) or control.step < 0:
                break
            hours /= 2
    return best


@routine
def nudge(day: Day, pause: int, visit: int) -> Timing:
    """As `settle` but quick, where only the trip of this visit has changed."""
    stops, control = day.stops, day.control
    if not control.intricate:
        return settle(day, pause, math.inf)
    best, trip = as_held(day, pause), 0
    for place in range(len(stops) if control.lingers else 0):
        if stops[place].visit == visit and not stops[place].is_depot:
            trip = stops[place].trip
    before = best.price
    if stops[trip].may_wait and best.is_late:
        best = attempt(day, best, Change(trip, trip, -control.stride, best.pause))
    if stops[trip].may_wait and best.waits and best.price == before:
        best = attempt(day, best, Change(trip, trip, control.stride, best.pause))
    return best
