"""What time costs more with one more store, in constant time from the route's slack."""

import math
from typing import NamedTuple

from hvrp_ga.search.day.trips import Way
from instances.compiled.jit import Record, step
from instances.compiled.steps import lateness

LOADS_BEFORE, LOADS_AFTER, LOADS_BOTH = 1, 2, 3  # where trips begin: the bits of `Choice.loads`
# Estimates lean low: a place that looks too good is found out, and one that looks too bad is lost.
IDLE_WEIGHT, AGEING_WEIGHT = 2.0, 0.7


class Place(NamedTuple):
    """A newcomer between two visits."""

    before: Record
    after: Record
    loads: int
    way_in: Way
    way_out: Way


class Times(NamedTuple):
    """With the newcomer, if all is done as early as it can be."""

    start: float
    ride: float  # hours from its trip's departure, waits aside
    arrival: float  # at the next visit
    added: float  # hours of work
    ends: float  # the route
    warp: float


@step
def times_with(route: Record, node: Record, released: float, at: Place) -> Times:
    before, after, loads, way_in, way_out = at
    own = released if loads & LOADS_AFTER else max(released, after.released_after)
    start = max(before.start + before.service + way_in.hours, own + way_in.onward, node.ready)
    ride = way_in.onward if loads & LOADS_BEFORE else before.ride + way_in.hours
    start = max(start, released + ride)
    warp = before.warp_before + max(0.0, start - node.deadline)
    start = min(start, node.deadline)
    arrival = max(start + node.service + way_out.hours, after.released_after + way_out.onward)
    warp += max(0.0, arrival - after.latest) + after.warp_after
    added = way_in.hours + node.service + way_out.hours - before.hours
    ends = min(arrival, after.latest) + route.busy - before.busy - before.hours - after.warp_after
    return Times(start, ride, arrival, added, ends, warp)


@step
def least_duty(route: Record, shift: Record, node: Record, at: Place, times: Times) -> float:
    before, after, _, way_in, way_out = at
    latest = max(min(node.deadline, after.latest - way_out.hours - node.service), times.start)
    leaves = min(route.leaves_by, latest - way_in.hours - before.busy + before.warp_before)
    leaves = max(leaves, shift.leaves_from)
    return float(max(route.busy + times.added - times.warp, max(route.ends, times.ends) - leaves))


@step
def longer_duty(route: Record, shift: Record, at: Place, times: Times, aim: float) -> float:
    """The hours that the present timetable gains: by leaving earlier, ending later, or by work."""
    earlier = max(0.0, route.leaves - (aim - at.way_in.hours - at.before.busy))
    later = max(0.0, times.ends - route.leaves - route.duty)
    idle = route.duty - route.busy - (shift.break_hours if route.duty > shift.break_by else 0.0)
    return float(max(earlier + later, times.added - IDLE_WEIGHT * max(0.0, idle)))


@step
def ageing(node: Record, at: Place, times: Times, aim: float) -> float:
    """Value times hours aboard, of the newcomer's goods and of those that it delays."""
    before, after, loads, _, way_out = at
    leaves = aim - times.ride
    if not loads & LOADS_BEFORE:
        leaves = max(before.leaves_from, min(before.leaves_by, leaves))
    aged: float = node.value * max(times.ride, times.start - leaves)
    if after.node and not loads & LOADS_AFTER:
        old = max(after.ride - after.service, after.start - after.leaves_by)
        waiting = max(times.arrival, after.start) - leaves
        aged += after.value_after * (max(times.ride + node.service + way_out.hours, waiting) - old)
    return aged


@step
def intricate_price(
    control: Record, route: Record, shift: Record, node: Record, at: Place, times: Times
) -> float:
    """An estimate for duty, lateness and spoilage."""
    after = at.after
    aim = node.due if node.late_rate > 0 else node.deadline
    aim = max(times.start, min(aim, after.aim - at.way_out.hours - node.service))
    longer, spare = longer_duty(route, shift, at, times, aim), shift.max_hours - route.duty
    price = shift.duty_cost * longer + control.warp_penalty * max(0.0, longer - max(0.0, spare))
    price += lateness(node, times.start)
    price += after.late_rate * max(0.0, times.arrival - max(after.aim, after.start))
    rate = AGEING_WEIGHT * control.least_spoilage * shift.decay_factor
    return float(price + rate * ageing(node, at, times, aim))


@step
def slack_price(
    control: Record,
    route: Record,
    shift: Record,
    node: Record,
    released: float,
    at: Place,
    bar: float,
) -> float:
    """Exact unless the instance is `intricate`. Once it reaches the `bar`, it stops adding."""
    times = times_with(route, node, released, at)
    price: float = control.warp_penalty * (times.warp - route.least_warp)
    if control.intricate:
        if price < bar:
            price += intricate_price(control, route, shift, node, at, times)
    elif shift.max_hours < math.inf or shift.duty_cost:
        duty = least_duty(route, shift, node, at, times)
        price += control.warp_penalty * max(0.0, duty - shift.max_hours)
        price += shift.duty_cost * (duty - route.least_duty)
    return price
