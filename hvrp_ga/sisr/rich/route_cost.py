"""The exact cost of a route in the rich variant, with the timetable that suits it."""

import math

from hvrp_ga.sisr.buffers import AFTER_RELOAD, AFTER_SERVICE, NO_REST, LinkedPlan
from hvrp_ga.sisr.dispatch import rules_of
from hvrp_ga.sisr.rich.load_segments import cost_and_overload
from hvrp_ga.sisr.rich.scheduling import FINEST_SHIFT, Timing, optimize_timetable, repair_timetable
from hvrp_ga.sisr.rich.time_slack import find_slack
from hvrp_ga.sisr.rich.trip_timing import NO_PAUSE, TimedRoute, mixed
from hvrp_ga.sisr.rng import uniform
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step

THOROUGH_CHANCE = 0.02  # that departures at any moment are found to the last digit
OPTIMIZE_CHANCE = 0.3  # that a ruined route's timetable is optimized, not only repaired
USUAL_FINENESS = 8  # shifts to a stride, otherwise
_NO_STORE = 1 << 32


@step
def lay_out(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int, new: int
) -> tuple[int, int, int]:
    """Fill `plan.trips`. Return their number, the break's place, and the trip of a `new` store."""
    rules, index = rules_of(a), as_int(route.depot)
    shift, visit = rules.shifts[kind], plan.visits[index]
    count, place, pause, changed = 0, 0, NO_PAUSE, 0
    while True:
        trip = plan.trips[count]
        trip.head, trip.place = index, place
        trip.may_wait = control.lingers if count else control.step >= 0
        trip.hold = visit.departs if trip.may_wait else -math.inf
        pause = place if visit.rests == AFTER_RELOAD else pause
        signature, released = mixed(kind, _NO_STORE), -math.inf
        while True:
            index, place = as_int(visit.next), place + 1
            visit = plan.visits[index]
            signature = mixed(signature, index)
            released = max(released, rules.orders[index].released)
            pause = place if visit.rests == AFTER_SERVICE else pause
            changed = count if index == new else changed
            if visit.loads or visit.next == route.depot:
                break
        trip.tail, trip.size, trip.released, count = index, place - trip.place, released, count + 1
        if visit.next == route.depot:
            break
        trip.target, trip.back_by, trip.reload = shift.home, shift.reloads_by, shift.reload_time
        trip.signature, place = mixed(signature, 0), place + 1
    trip.target, trip.back_by, trip.reload = shift.end, shift.ends_by, 0.0
    trip.signature = signature
    return count, pause if shift.break_hours else NO_PAUSE, changed


@routine
def time_as(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int, new: int, finest: float
) -> tuple[Timing, int]:
    """Time the route with this type; return the timing and the number of trips.

    If a store is `new`, the timetable is only repaired. Otherwise it is optimized.
    """
    count, pause, changed = lay_out(a, plan, control, route, kind, new)
    vehicle, shift = a.kinds[kind], rules_of(a).shifts[kind]
    timed = TimedRoute(
        a, plan.visits, plan.notes, plan.trips[:count], plan.memo, vehicle, shift, control
    )
    if new:
        return repair_timetable(timed, pause, changed), count
    return optimize_timetable(timed, pause, finest), count


@step
def adopt(plan: LinkedPlan, route: Record, timing: Timing, count: int) -> None:
    """Give the route the timetable that was found last."""
    for number in range(count):
        trip = plan.trips[number]
        visit = plan.visits[trip.head]
        visit.departs = trip.departs
        if timing.pause == trip.place:
            visit.rests = AFTER_RELOAD
        for place in range(trip.place + 1, trip.place + trip.size + 1):
            visit = plan.visits[visit.next]
            visit.rests = AFTER_SERVICE if place == timing.pause else NO_REST
    route.leaves = plan.trips[0].departs
    route.stop_costs, route.warp, route.duty = timing.cost, timing.warp, timing.duty


@routine
def schedule(
    a: Arrays, plan: LinkedPlan, control: Record, route: Record, new: int, finest: float
) -> None:
    timing, count = time_as(a, plan, control, route, as_int(route.kind), new, finest)
    adopt(plan, route, timing, count)


@step
def retime(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    if not route.size:
        route.warp = route.stop_costs = route.load = 0.0
        return
    find_slack(a, plan, control, route)
    if control.intricate:
        is_quick = not control.fresh and uniform(control) >= OPTIMIZE_CHANCE
        schedule(a, plan, control, route, as_int(route.depot if is_quick else 0), control.stride)


@routine
def finish(a: Arrays, plan: LinkedPlan, control: Record, route: Record) -> None:
    """Price a retimed route exactly."""
    route.cost = route.overload = 0.0
    if route.size:
        is_thorough = control.fresh or uniform(control) < THOROUGH_CHANCE
        finest = FINEST_SHIFT if is_thorough else control.stride / USUAL_FINENESS
        schedule(a, plan, control, route, as_int(0), finest)
        cost, route.overload = cost_and_overload(a, plan, control, route, as_int(route.kind))
        route.cost = cost + route.stop_costs


@step
def least_cost_as(a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int) -> float:
    cost, overload = cost_and_overload(a, plan, control, route, kind)
    return cost + control.load_penalty * overload


@routine
def cost_as(a: Arrays, plan: LinkedPlan, control: Record, route: Record, kind: int) -> float:
    cost = least_cost_as(a, plan, control, route, kind)
    if cost == math.inf:
        return cost
    return cost + time_as(a, plan, control, route, kind, as_int(0), control.stride)[0].price
