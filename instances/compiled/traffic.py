"""Driving in traffic, compiled. Leaving later never arrives earlier.

`origin` and `target` are rows of the matrices, and `hours` are the leg's hours in free flow.
Infinite hours or times give infinite times.
"""

from instances.compiled.jit import Records, as_int, routine, step
from instances.compiled.rules import NO_ZONE, Rules

_PLACES = -1  # the row of `Rules.zones` that has the places' own


@step
def zones_on(rules: Rules, origin: int, target: int) -> tuple[int, int]:
    """Where the first and the second half of a leg are driven."""
    zones = rules.zones
    if len(zones) > 1 and zones[origin, target] != NO_ZONE:
        return as_int(zones[origin, target]), as_int(zones[origin, target])
    return as_int(zones[_PLACES, origin]), as_int(zones[_PLACES, target])


@step
def arrival(rules: Rules, origin: int, target: int, leaves: float, hours: float) -> float:
    """When a vehicle that leaves then is at the target."""
    if not rules.has_traffic:
        return leaves + hours
    first, second = zones_on(rules, origin, target)
    if first != second:
        hours /= 2
        leaves = through(rules.speeds, first, leaves, hours)
    return through(rules.speeds, second, leaves, hours)


@step
def departure(rules: Rules, origin: int, target: int, arrives: float, hours: float) -> float:
    """The last moment to leave, for a vehicle that must be at the target by then."""
    if not rules.has_traffic:
        return arrives - hours
    first, second = zones_on(rules, origin, target)
    if first != second:
        hours /= 2
        arrives = back_through(rules.speeds, second, arrives, hours)
    return back_through(rules.speeds, first, arrives, hours)


@routine
def through(speeds: Records, zone: int, clock: float, hours: float) -> float:
    """When so many hours of free flow, begun at `clock` in one zone, are done."""
    for k in range(speeds.shape[1]):
        period = speeds[zone, k]
        if clock < period.end:
            room = (period.end - clock) * period.factor
            if hours <= room:
                return clock + hours / period.factor
            clock, hours = period.end, hours - room
    return clock


@routine
def back_through(speeds: Records, zone: int, clock: float, hours: float) -> float:
    """The inverse of `through`."""
    for k in range(speeds.shape[1] - 1, -1, -1):
        period = speeds[zone, k]
        if period.start < clock:
            room = (clock - period.start) * period.factor
            if hours <= room:
                return clock - hours / period.factor
            clock, hours = period.start, hours - room
    return clock
