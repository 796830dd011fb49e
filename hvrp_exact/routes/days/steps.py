"""The rules of a day, one step at a time, for all the departures of a window at once.

Each field of a label bounds what is true of any of those departures, from its kind side. For a
window of one moment they are all exact. A step returns False if every departure breaks a rule.
"""

import math

from hvrp_exact.routes.days.state import Way
from instances.compiled.jit import Record, routine, step
from instances.compiled.steps import lateness, spoilage
from instances.fields.records import TOLERANCE


@step
def on_grid(terms: Record, time: float) -> float:
    """The first departure from this time on."""
    if terms.step <= 0:
        return time
    steps = (time - TOLERANCE) / terms.step
    return terms.step * -(-steps // 1.0)


@step
def service_start(w: Way, stop: Record, arrival: float) -> float:
    start = max(arrival, stop.ready)
    for index in range(stop.first_period, stop.end_period):
        if w.periods[index].start < start < w.periods[index].end:
            start = w.periods[index].end
    return start


@routine
def stop_cost(w: Way, store: int, start: float, age: float) -> float:
    """Infinite if the goods are too old. It never falls with the start or the age."""
    if age > w.terms.shelf_life:
        return math.inf
    if not w.goods.timed_costs:
        return 0.0
    node = w.goods.nodes[store]
    return (spoilage(w.goods, node, age)[0] if age > 0 else 0.0) + lateness(node, start)


@step
def age_since_release(terms: Record, stop: Record, left_from: float, start: float) -> float:
    if not terms.ages_released:
        return 0.0
    left = max(left_from, stop.born)
    return left - stop.born + terms.decay_factor * max(start - left, 0.0)


@step
def pay(label: Record, amount: float) -> None:
    label.cost += amount
    label.money += amount


@step
def spend(label: Record, hours: float) -> None:
    label.clock += hours
    label.duty += hours
    label.aboard += hours


@step
def wait_until(label: Record, time: float) -> None:
    """Only what even the latest departure would wait counts as duty and as age."""
    if time > label.clock:
        label.clock = time
        label.duty = max(label.duty, time - label.began_by)
        label.aboard = max(label.aboard, time - label.left_by)


@step
def is_by(label: Record, latest: float) -> bool:
    """Whether the time can be kept. The departures that would miss it are given up."""
    label.began_by = min(label.began_by, latest - label.duty)
    label.left_by = min(label.left_by, latest - label.aboard)
    return label.clock <= latest


@step
def may_go_on(terms: Record, label: Record) -> bool:
    in_time = label.rested or label.duty <= terms.break_by
    return in_time and label.duty <= terms.max_hours and label.km <= terms.max_km


@step
def leave(terms: Record, label: Record, early: float, late: float) -> None:
    """Start a trip, no sooner than the label's clock but for rounding."""
    if label.trips == 0:
        label.duty, label.began_by, label.rest_from = 0.0, late, early + terms.break_from
    else:
        wait_until(label, early)
    label.clock, label.aboard, label.left_from, label.left_by = early, 0.0, early, late
    label.load, label.trips = 0.0, label.trips + 1


@step
def serve(w: Way, label: Record, origin: int, store: int) -> bool:
    """Drive to a store and serve it. The leg is not paid for, and loads are not checked."""
    terms, stop = w.terms, w.stops[store]
    spend(label, w.hours[origin, store])
    wait_until(label, service_start(w, stop, label.clock))
    if not is_by(label, stop.latest):
        return False
    age = age_since_release(terms, stop, label.left_from, label.clock)
    if terms.ages_aboard:
        age = terms.decay_factor * label.aboard
    cost = stop_cost(w, store, label.clock, age)
    pay(label, cost)
    spend(label, stop.service)
    label.km += w.km[origin, store]
    return cost < math.inf and may_go_on(terms, label)


@step
def rest(terms: Record, label: Record) -> bool:
    wait_until(label, label.rest_from)
    label.duty = max(label.duty, terms.break_from)
    in_time, label.rested = label.duty <= terms.break_by, True
    spend(label, terms.break_hours)
    return in_time and may_go_on(terms, label)


@step
def reload(w: Way, label: Record, origin: int) -> bool:
    stop = w.stops[origin]
    spend(label, stop.reload_hours)
    if stop.reload_cost == math.inf or not is_by(label, w.terms.reloads_by):
        return False
    spend(label, w.terms.reload_time)
    pay(label, stop.reload_cost)
    label.km += stop.reload_km
    return may_go_on(w.terms, label)


@step
def finish(w: Way, label: Record, origin: int) -> bool:
    """End the day, and pay for its duty. The leg is not paid for."""
    if w.money[origin, 0] == math.inf:
        return False
    spend(label, w.hours[origin, 0])
    pay(label, w.terms.duty_cost * label.duty)
    label.km += w.km[origin, 0]
    return is_by(label, w.terms.ends_by) and may_go_on(w.terms, label)
