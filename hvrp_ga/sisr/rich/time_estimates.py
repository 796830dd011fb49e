"""Estimating the time costs of an insertion in constant time, from the route's time slack."""

import math
from typing import NamedTuple

from hvrp_ga.sisr.buffers import LOADS_AFTER, LOADS_BEFORE, LOADS_BOTH
from hvrp_ga.sisr.rich.connections import Connection
from instances.compiled.jit import Record, step
from instances.compiled.steps import lateness, overtime_pay

IDLE_WEIGHT = 2.0  # on idle hours, so that estimates lean low: only those get checked exactly


class Place(NamedTuple):
    """A position for a new store: between two visits, with the connections to and from it."""

    before: Record
    after: Record
    loads: int
    inbound: Connection
    outbound: Connection


class InsertionTimes(NamedTuple):
    """The route's times with the new store, if all is done as early as it can be."""

    start: float
    ride: float  # hours from its trip's departure, waits aside
    arrival: float  # at the next visit
    added: float  # hours of work
    ends: float  # the route
    warp: float


@step
def reloads_beside(before: Record, may_add: bool) -> tuple[int, int]:
    """The first and last of the `Choice.loads` to try behind a visit."""
    if before.loads:
        return LOADS_BEFORE, LOADS_BOTH if may_add else LOADS_AFTER
    return 0, LOADS_AFTER if may_add else 0


@step
def suits(before: Record, after: Record, loads: int) -> bool:
    """A route begins with a trip, and does not end with a reload."""
    return bool((before.node or loads & LOADS_BEFORE) and (after.node or not loads & LOADS_AFTER))


@step
def least_warp(route: Record, node: Record, before: Record, after: Record) -> float:
    """The time warp that a position adds, even if the new store were no distance away."""
    start = max(before.start + before.service, node.ready)
    late = max(start - node.deadline, start + node.service - after.latest)
    return float(late - route.least_warp) if late > 0 else -math.inf


@step
def times_with(route: Record, node: Record, released: float, at: Place) -> InsertionTimes:
    before, after, loads, inbound, outbound = at
    own = released if loads & LOADS_AFTER else max(released, after.released_after)
    start = max(before.start + before.service + inbound.hours, own + inbound.onward, node.ready)
    ride = inbound.onward if loads & LOADS_BEFORE else before.ride + inbound.hours
    start = max(start, released + ride)
    warp = before.warp_before + max(0.0, start - node.deadline)
    start = min(start, node.deadline)
    arrival = max(start + node.service + outbound.hours, after.released_after + outbound.onward)
    warp += max(0.0, arrival - after.latest) + after.warp_after
    added = inbound.hours + node.service + outbound.hours - before.hours
    ends = min(arrival, after.latest) + route.busy - before.busy - before.hours - after.warp_after
    return InsertionTimes(start, ride, arrival, added, ends, warp)


@step
def least_duty(
    route: Record, shift: Record, node: Record, at: Place, times: InsertionTimes
) -> float:
    before, after, _, inbound, outbound = at
    latest = max(min(node.deadline, after.latest - outbound.hours - node.service), times.start)
    leaves = min(route.leaves_by, latest - inbound.hours - before.busy + before.warp_before)
    leaves = max(leaves, shift.leaves_from)
    return float(max(route.busy + times.added - times.warp, max(route.ends, times.ends) - leaves))


@step
def idle_hours(route: Record, shift: Record) -> float:
    rest = shift.break_hours if route.duty > shift.break_by else 0.0
    return float(max(0.0, route.duty - route.busy - rest))


@step
def driving_left(route: Record, vehicle: Record, shift: Record) -> float:
    """The span that the route may yet drive in free flow, if its break falls just right."""
    if shift.max_driving == math.inf:
        return math.inf
    most = shift.max_driving * (2 if shift.break_hours else 1)
    return float(max(0.0, most / vehicle.pace - route.span))


@step
def longer_duty(
    route: Record, shift: Record, at: Place, times: InsertionTimes, aim: float
) -> float:
    """The hours that the present timetable gains: by leaving earlier, ending later, or by work."""
    earlier = max(0.0, route.leaves - (aim - at.inbound.hours - at.before.busy))
    later = max(0.0, times.ends - route.leaves - route.duty)
    return float(max(earlier + later, times.added - IDLE_WEIGHT * idle_hours(route, shift)))


@step
def ageing(
    shift: Record, node: Record, order: Record, at: Place, times: InsertionTimes, aim: float
) -> float:
    """The value that the new store's goods lose, and that the goods it delays lose more."""
    before, after, loads, _, outbound = at
    leaves, onward = aim - times.ride, node.service + outbound.hours
    aboard = order.pickup_ageing * (onward - max(0.0, outbound.onward))
    if not loads & LOADS_BEFORE:
        leaves = max(before.leaves_from, min(before.leaves_by, leaves))
        aboard += before.ageing_before * times.added
    ride = max(times.ride, times.start - leaves)
    aboard += order.ageing * ride
    if after.node and not loads & LOADS_AFTER:
        old = max(after.ride - after.service, after.start - after.leaves_by)
        new = max(times.ride + onward, max(times.arrival, after.start) - leaves)
        aboard += after.ageing_after * (new - old) + order.pickup_ageing * after.ride_after
    born = order.released if order.released > -math.inf else shift.opens
    waiting = order.ageing_in_store * max(0.0, times.start - ride - born)
    waiting += order.pickup_ageing * (times.start - node.ready)
    return float(waiting + shift.decay_factor * aboard)


@step
def slack_price(
    control: Record,
    route: Record,
    shift: Record,
    node: Record,
    order: Record,
    at: Place,
    bar: float,
) -> float:
    """The added cost of duty, spoilage, lateness and time warp; exact unless `intricate`.

    Once it is known to reach the `bar`, it is not worked out further.
    """
    times, after = times_with(route, node, order.released, at), at.after
    warp, longer, price = times.warp - route.least_warp, 0.0, 0.0
    if control.intricate:
        if control.warp_penalty * warp >= bar:
            return math.inf
        aim = node.due if node.late_rate > 0 else node.deadline
        aim = max(times.start, min(aim, after.aim - at.outbound.hours - node.service))
        longer = longer_duty(route, shift, at, times, aim)
        if control.estimates_wages:
            longer = max(longer, least_duty(route, shift, node, at, times) - route.duty)
            if route.duty <= shift.break_by < route.duty + longer:  # now it needs the break
                longer = max(longer, route.busy + times.added + shift.break_hours - route.duty)
        price = control.ageing_weight * ageing(shift, node, order, at, times, aim)
        price += lateness(node, times.start)
        price += after.late_rate * max(0.0, times.arrival - max(after.aim, after.start))
    elif shift.max_hours < math.inf or shift.duty_cost or shift.overtime_cost:
        longer = least_duty(route, shift, node, at, times) - route.duty
    warp += max(0.0, route.duty + longer - shift.max_hours) - max(0.0, route.duty - shift.max_hours)
    if shift.overtime_cost:
        price += overtime_pay(shift, route.duty + longer) - overtime_pay(shift, route.duty)
    return float(price + shift.duty_cost * longer + control.warp_penalty * warp)
