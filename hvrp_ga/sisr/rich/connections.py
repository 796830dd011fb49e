"""The connection from one visit to the next: a leg, or two legs and a reload at the depot.

Node 0 stands for the vehicle type's own depot at the start, and for its end.
"""

import math
from typing import NamedTuple

from hvrp_ga.sisr.dispatch import rules_of
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step
from instances.compiled.rules import NOWHERE
from instances.compiled.steps import leg_hours, leg_in
from instances.compiled.traffic import arrival, departure


class Link(NamedTuple):
    kind: int
    origin: int
    target: int
    loads: bool


class Connection(NamedTuple):
    km: float
    span: float
    hours: float  # with the reload
    onward: float  # the hours since the departure; minus infinity if no trip begins


@step
def home_of(a: Arrays, kind: int) -> int:
    return as_int(rules_of(a).shifts[kind].home)


@step
def connection(a: Arrays, kind: int, origin: int, target: int, loads: bool) -> Connection:
    """The connection's length and hours in free-flowing traffic."""
    vehicle, rules = a.kinds[kind], rules_of(a)
    pace, shift = vehicle.pace, rules.shifts[kind]
    if loads:
        home = as_index(shift.home)
        km, span = leg_in(a.km, a.span, rules, vehicle, home, target)
        onward = pace * span
        if not origin:
            return Connection(km, span, onward, onward)
        km_back, span_back = leg_in(a.km, a.span, rules, vehicle, origin, home)
        km, span = km + km_back, span + span_back
        return Connection(km, span, pace * span + shift.reload_time, onward)
    end = as_int(target) or shift.end
    if end == NOWHERE:
        return Connection(0.0, 0.0, 0.0, -math.inf)
    km, span = leg_in(a.km, a.span, rules, vehicle, origin, as_index(end))
    return Connection(km, span, pace * span, -math.inf)


@step
def at_top_speed(rules: Record, free: Connection) -> Connection:
    """The connection at the highest speed that traffic ever allows: a lower bound on its hours."""
    share = 1 / rules.top_factor
    return Connection(free.km, free.span, share * free.hours, share * free.onward)


@step
def link_of(kind: int, origin: int, target: int, loads: bool) -> Link:
    return Link(as_int(kind), as_int(origin), as_int(target), loads)


@routine
def in_traffic(a: Arrays, link: Link, free: Connection, leaves: float) -> Connection:
    """The `free` connection in traffic, for a vehicle that is ready at the time `leaves`."""
    rules, (kind, origin, target, loads) = rules_of(a), link
    shift, hours, clock = rules.shifts[kind], free.hours, leaves
    if loads:
        if origin:
            back = leg_hours(a, a.kinds[kind], as_index(origin), as_index(shift.home))
            clock = arrival(rules, origin, shift.home, clock, back) + shift.reload_time
        origin, hours = shift.home, free.onward
    departs = max(clock, a.nodes[target].ready - hours / rules.top_factor) if loads else clock
    if hours:
        hours = arrival(rules, origin, target or shift.end, departs, hours) - departs
    return Connection(free.km, free.span, clock - leaves + hours, hours if loads else -math.inf)


@routine
def last_to_leave(a: Arrays, link: Link, arrives: float) -> float:
    """The latest departure that reaches the link's target by the time `arrives`, in traffic."""
    rules, (kind, origin, target, loads) = rules_of(a), link
    shift, vehicle = rules.shifts[kind], a.kinds[kind]
    if loads:
        hours = leg_hours(a, vehicle, as_index(shift.home), as_index(target))
        arrives = departure(rules, shift.home, target, arrives, hours)
        if not origin:
            return arrives
        arrives -= shift.reload_time
    end = shift.home if loads else target or shift.end
    if end == NOWHERE:
        return arrives
    hours = leg_hours(a, vehicle, as_index(origin), as_index(end))
    return departure(rules, origin, end, arrives, hours)
