"""Resource extension functions: the rules of a day, for all departures of a window at once.

Each field of a label is an optimistic bound: no departure in the window does better. For a window
of one moment they are all exact. A step returns False if every departure breaks a rule.
"""

import math

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.load_costs import haul_of
from hvrp_exact.routes.rich.spoilage_costs import shortage, stop_cost
from instances.compiled.jit import Record, Records, as_int, routine, step
from instances.compiled.opening_times import after_closed_periods
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import overtime_pay
from instances.compiled.traffic import arrival, through, zones_on


@step
def service_start(w: VehicleNetwork, stop: Record, arrival: float) -> float:
    return after_closed_periods(w.periods, stop, max(arrival, stop.ready))


@step
def may_wait(w: VehicleNetwork, stop: Record, label: Record) -> bool:
    """Whether any arrival between the label's two clocks would have to wait."""
    waits = label.clock < stop.ready
    for index in range(stop.first_period, stop.end_period):
        waits |= w.periods[index].start < label.clock_by and label.clock < w.periods[index].end
    return bool(waits)


@step
def arrival_at(w: VehicleNetwork, origin: int, target: int, leaves: float) -> float:
    """Node 0 is the type's depot as the origin, and the end of its day as the target."""
    hours, end = w.hours[origin, target], max(w.specs.end, 0)  # a leg to nowhere takes no time
    return arrival(w.traffic, origin or w.specs.home, target or end, leaves, hours)


@step
def pay(label: Record, amount: float) -> None:
    label.cost += amount
    label.money += amount


@step
def spend(label: Record, hours: float) -> None:
    label.clock += hours
    label.clock_by += hours
    label.duty += hours
    label.aboard += hours


@step
def wait_until(label: Record, time: float) -> None:
    """Wait. Only what even the latest departure would wait counts as duty and as age."""
    if time > label.clock:
        label.clock, label.clock_by = time, max(label.clock_by, time)
        label.duty = max(label.duty, time - label.began_by)
        label.aboard = max(label.aboard, time - label.left_by)


@step
def fastest(speeds: Records, zone: int, start: float, end: float) -> float:
    factor = 0.0
    for period in range(speeds.shape[1]):
        if start < speeds[zone, period].end and speeds[zone, period].start <= end:
            factor = max(factor, speeds[zone, period].factor)
    return factor


@step
def changes(speeds: Records, zone: int, start: float, end: float) -> bool:
    is_inside = False
    for period in range(speeds.shape[1]):
        is_inside |= start < speeds[zone, period].start < end
    return is_inside


@routine
def is_linear(w: VehicleNetwork, label: Record, origin: int, target: int, hours: float) -> bool:
    """Whether the leg's arrival is linear in its departure, between the label's two clocks."""
    early, late, speeds, is_bent = label.clock, label.clock_by, w.traffic.speeds, False
    for zone in zones_on(w.traffic, origin, target):
        is_bent |= changes(speeds, zone, early, late)
        early = through(speeds, zone, early, hours / 2)
        late = through(speeds, zone, late, hours / 2)
        is_bent |= changes(speeds, zone, early, late)
    return not is_bent


@routine
def drive_in_traffic(
    w: VehicleNetwork, label: Record, origin: int, target: int, hours: float
) -> None:
    """Drive a time-dependent leg. Only the hours that every departure would drive are paid."""
    leaves, leaves_by, speeds = label.clock, label.clock_by, w.traffic.speeds
    arrives = arrival(w.traffic, origin, target, leaves, hours)
    arrives_by = arrival(w.traffic, origin, target, leaves_by, hours)
    first, second = zones_on(w.traffic, origin, target)
    driven = hours / 2 / fastest(speeds, first, leaves, arrives_by)
    driven += hours / 2 / fastest(speeds, second, leaves, arrives_by)
    driven, before, label.delay = max(driven, arrives - leaves_by), label.delay, 0.0
    if leaves < leaves_by < math.inf and is_linear(w, label, origin, target, hours):
        # Over all such legs in a row, either the first or the last departure drives least.
        label.delay = before + (arrives_by - leaves_by) - (arrives - leaves)
        driven = arrives - leaves + min(label.delay, 0.0) - min(before, 0.0)
    pay(label, w.specs.per_hour * max(driven - hours / w.specs.top_factor, 0.0))
    spend(label, driven)
    label.driven += driven
    if label.duty < arrives - label.began_by or label.aboard < arrives - label.left_by:
        label.delay = 0.0
    wait_until(label, arrives)
    label.clock, label.clock_by = arrives, arrives_by


@step
def travel(
    w: VehicleNetwork, label: Record, origin: int, target: int, hours: float, km: float
) -> None:
    """Drive between two rows of the instance's matrices, and pay for the pickups aboard."""
    label.km += km
    pay(label, w.specs.per_load_km * km * label.picked_up)
    if w.traffic.has_traffic and hours > 0:
        drive_in_traffic(w, label, as_int(origin), as_int(target), hours)
    else:
        spend(label, hours)
        label.driven += hours


@step
def is_by(label: Record, latest: float) -> bool:
    """Whether the time can be kept. The departures that would miss it are given up."""
    label.began_by = min(label.began_by, latest - label.duty)
    label.left_by = min(label.left_by, latest - label.aboard)
    return label.clock <= latest


@step
def may_go_on(specs: Record, label: Record) -> bool:
    in_time = label.rested or label.duty <= specs.break_by
    in_time &= label.driven <= specs.max_driving
    return in_time and label.duty <= specs.max_hours and label.km <= specs.max_km


@step
def leave(specs: Record, label: Record, early: float, late: float) -> None:
    """Start a trip, no sooner than the label's clock but for rounding."""
    if label.trips == 0:
        label.duty, label.began_by, label.rest_from = 0.0, late, early + specs.break_from
    else:
        wait_until(label, early)
    label.clock, label.aboard, label.left_from, label.left_by = early, 0.0, early, late
    label.load, label.variance, label.trips, label.clock_by = 0.0, 0.0, label.trips + 1, late
    label.has_returns, label.returns_rate, label.returns_paid, label.delay = False, 0.0, 0.0, 0.0
    label.haul = label.picked_up = 0.0


@step
def handle_load(w: VehicleNetwork, label: Record, origin: int, store: int) -> None:
    """Pay the delivery's haul, and the door for the pickups that stay aboard."""
    stop = w.stops[store]
    label.haul += haul_of(w, origin, store)
    staying = max(label.picked_up - w.stops[stop.pickup_from].pickup, 0.0)
    pay(label, stop.demand * label.haul + w.specs.door * stop.service * staying)
    label.picked_up = staying + stop.pickup


@step
def serve(w: VehicleNetwork, label: Record, origin: int, store: int) -> bool:
    """Drive to a store and serve it. The empty leg and pickups' ageing are not paid for here."""
    specs, stop = w.specs, w.stops[store]
    travel(w, label, origin or specs.home, store, w.hours[origin, store], w.km[origin, store])
    if label.delay and may_wait(w, stop, label):
        label.delay = 0.0
    wait_until(label, service_start(w, stop, label.clock))
    label.clock_by = service_start(w, stop, label.clock_by)
    if not is_by(label, stop.latest):
        return False
    cost = stop_cost(w, store, label.clock, label.left_from, label.aboard)
    pay(label, cost)
    label.load, label.variance = label.load + stop.load, label.variance + stop.variance
    label.has_returns |= stop.sends_back
    spend(label, stop.service)
    if specs.prices_load:
        handle_load(w, label, origin, store)
    return cost < math.inf and may_go_on(specs, label)


@step
def rest(specs: Record, label: Record) -> bool:
    rest_by = label.began_by + specs.break_from
    if label.duty < specs.break_from or label.clock < label.rest_from or label.clock_by < rest_by:
        label.delay = 0.0
    if specs.max_driving < math.inf:  # another departure may drive least after the break
        label.delay = label.driven = 0.0
    wait_until(label, label.rest_from)
    label.clock_by = max(label.clock_by, rest_by)
    label.duty = max(label.duty, specs.break_from)
    in_time, label.rested = label.duty <= specs.break_by, True
    spend(label, specs.break_hours)
    return in_time and may_go_on(specs, label)


@step
def end_trip(specs: Record, label: Record) -> None:
    returns = max(label.returns_rate * label.clock - label.returns_paid, 0.0)
    pay(label, returns + shortage(specs, label.load, label.variance))


@step
def reload(w: VehicleNetwork, label: Record, origin: int) -> bool:
    stop = w.stops[origin]
    if stop.reload_cost == math.inf:
        return False
    travel(w, label, origin, w.specs.home, stop.reload_hours, stop.reload_km)
    if not is_by(label, w.specs.reloads_by):
        return False
    end_trip(w.specs, label)
    spend(label, w.specs.reload_time)
    pay(label, stop.reload_cost)
    return may_go_on(w.specs, label)


@step
def finish(w: VehicleNetwork, label: Record, origin: int) -> bool:
    """End the day, and pay for its duty. The leg is not paid for."""
    if w.money[origin, 0] == math.inf or (label.has_returns and w.specs.end == NOWHERE):
        return False
    travel(w, label, origin, w.specs.end, w.hours[origin, 0], w.km[origin, 0])
    end_trip(w.specs, label)
    pay(label, w.specs.duty_cost * label.duty + overtime_pay(w.specs, label.duty))
    return is_by(label, w.specs.ends_by) and may_go_on(w.specs, label)
