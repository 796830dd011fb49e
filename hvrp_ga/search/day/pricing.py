"""What a route costs under the rules, with the timetable that suits it."""

import math

from hvrp_ga.search.chance import uniform
from hvrp_ga.search.day.timetable import FINEST_SHIFT, NO_PAUSE, Day, Timing, nudge, settle
from hvrp_ga.search.day.trips import find_slack, rules_of, weigh
from hvrp_ga.search.state import AFTER_RELOAD, AFTER_SERVICE, NO_REST, Solution
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import driving_hours
from instances.fields.records import TOLERANCE

THOROUGH_CHANCE = 0.02  # that departures at any moment are found to the last digit
USUAL_FINENESS = 8  # shifts to a stride, otherwise


@step
def set_window(stop: Record, ready: float, deadline: float, service: float) -> None:
    """Make it a stop without goods."""
    stop.ready, stop.deadline, stop.service = ready, deadline, service
    stop.aim = deadline * (1 - 1e-14) - TOLERANCE  # the tolerance is for rounding alone
    stop.late_rate, stop.born, stop.first_period, stop.end_period = 0.0, math.inf, 0, 0
    stop.is_depot = stop.may_wait = False


@step
def set_store(stop: Record, node: Record, order: Record, shift: Record) -> None:
    set_window(stop, node.ready, node.deadline, node.service)
    stop.due, stop.value, stop.late_rate = node.due, node.value, node.late_rate
    stop.born = order.released if order.released > -math.inf else shift.opens
    stop.first_period, stop.end_period = order.first_period, order.end_period
    if node.late_rate > 0:
        stop.aim = min(stop.aim, node.due)


@routine
def lay_out(
    a: Arrays, plan: Solution, control: Record, route: Record, kind: int
) -> tuple[int, int]:
    """Fill `plan.stops`. Return their number, and the one that the break follows."""
    vehicle, rules, stops = a.kinds[kind], rules_of(a), plan.stops
    shift, index = rules.shifts[kind], as_int(route.depot)
    count, trip, pause, origin = 0, 0, NO_PAUSE, shift.home
    while True:
        visit = plan.visits[index]
        if visit.node:
            stop, order = stops[count], rules.orders[visit.node]
            set_store(stop, a.nodes[visit.node], order, shift)
            stop.hours = driving_hours(vehicle, a.span[origin, visit.node])
            stop.visit, stop.trip, origin = index, trip, as_int(visit.node)
            stops[trip].released = max(stops[trip].released, order.released)
            pause = count if visit.rests == AFTER_SERVICE else pause
            count += 1
        if visit.loads:
            stop = stops[count]
            set_window(stop, -math.inf, shift.reloads_by, shift.reload_time)
            stop.hours = driving_hours(vehicle, a.span[origin, shift.home])
            stop.is_depot, stop.may_wait = True, control.lingers if count else control.step >= 0
            stop.hold, stop.released = visit.departs if stop.may_wait else -math.inf, -math.inf
            stop.visit, trip, origin = index, count, shift.home
            pause = count if visit.rests == AFTER_RELOAD else pause
            count += 1
        index = as_int(visit.next)
        if index == route.depot:
            break
    stop, is_open = stops[count], shift.end == NOWHERE
    set_window(stop, -math.inf, shift.ends_by, 0.0)
    stop.hours = 0.0 if is_open else driving_hours(vehicle, a.span[origin, shift.end])
    stop.visit, stop.trip = index, trip
    is_needless = not shift.break_hours or (is_open and pause == count - 1)
    return count + 1, NO_PAUSE if is_needless else pause


@routine
def time_as(
    a: Arrays, plan: Solution, control: Record, route: Record, kind: int, new: int, finest: float
) -> tuple[Timing, int]:
    """The timing with this type, and the number of stops. It is quick, if a store is `new`."""
    count, pause = lay_out(a, plan, control, route, kind)
    day = Day(plan.stops[:count], rules_of(a).periods, rules_of(a).shifts[kind], control)
    return nudge(day, pause, new) if new else settle(day, pause, finest), count


@step
def adopt(plan: Solution, route: Record, timing: Timing, count: int) -> None:
    """Give the route the timetable that was found last."""
    for place in range(count - 1):
        stop = plan.stops[place]
        visit = plan.visits[stop.visit]
        if stop.is_depot:
            visit.departs = stop.departs
        else:
            visit.rests = NO_REST
    if timing.pause:
        stop = plan.stops[timing.pause]
        plan.visits[stop.visit].rests = AFTER_RELOAD if stop.is_depot else AFTER_SERVICE
    route.stop_costs, route.warp = timing.cost, timing.warp


@routine
def schedule(
    a: Arrays, plan: Solution, control: Record, route: Record, new: int, finest: float
) -> None:
    timing, count = time_as(a, plan, control, route, as_int(route.kind), new, finest)
    adopt(plan, route, timing, count)


@step
def retime(a: Arrays, plan: Solution, control: Record, route: Record) -> None:
    if not route.size:
        route.warp = route.stop_costs = route.load = 0.0
        return
    find_slack(a, plan, control, route)
    if control.intricate:
        schedule(a, plan, control, route, as_int(0), control.stride)


@routine
def finish(a: Arrays, plan: Solution, control: Record, route: Record) -> None:
    """Price a retimed route exactly."""
    route.cost = route.overload = 0.0
    if route.size:
        is_thorough = control.fresh or uniform(control) < THOROUGH_CHANCE
        finest = FINEST_SHIFT if is_thorough else control.stride / USUAL_FINENESS
        schedule(a, plan, control, route, as_int(0), finest)
        cost, route.overload = weigh(a, plan, control, route, as_int(route.kind))
        route.cost = cost + route.stop_costs


@step
def least_cost_as(a: Arrays, plan: Solution, control: Record, route: Record, kind: int) -> float:
    cost, overload = weigh(a, plan, control, route, kind)
    return cost + control.load_penalty * overload


@routine
def cost_as(a: Arrays, plan: Solution, control: Record, route: Record, kind: int) -> float:
    cost = least_cost_as(a, plan, control, route, kind)
    if cost == math.inf:
        return cost
    return cost + time_as(a, plan, control, route, kind, as_int(0), control.stride)[0].price
