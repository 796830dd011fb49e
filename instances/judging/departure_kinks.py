"""The departures at which a route's cost bends, or at which it begins to break a rule.

Under a quality curve, a loss by share, overtime or `max_driving` in traffic, the cost can have many
local minima. Those at a kink may be too narrow for an even sample, so they are sought one by one:
ages, duty and driving are piecewise linear in the departure, which suits the secant method.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from instances.judging.overruns import TripTimer
from instances.judging.route_clock import Times, stints_of

_ROUNDS = 6
_MET = 1e-10  # hours

Gauge = tuple[float, Sequence[float]]
"""A time or a length of time, and in order the values at which it matters."""


def has_many_minima(timer: TripTimer) -> bool:
    """Whether the route has one of the fields of format 3 that can bring further local minima."""
    products = (parcel.product for each in timer.perishables for _, parcel, _ in each)
    is_concave = any(p.quality_curve or (p.loss == "share" and p.decay_order) for p in products)
    return is_concave or timer.may_drive_too_long or timer.day.vehicle.overtime_cost > 0


class Kinks:
    """Those of one trip, if each later trip leaves when it is stated to, or as soon as it can."""

    def __init__(
        self, timer: TripTimer, stated: Sequence[float | None], after: int | None, trip: int
    ) -> None:
        self._timer, self._stated, self._after, self._trip = timer, stated, after, trip

    def among(self, times: Sequence[float], first: float, most: int) -> set[float]:
        """At most so many, between these times. A later trip's route leaves at `first`."""
        gauges = {time: list(self._gauges(time, first)) for time in times}
        for _ in range(_ROUNDS):
            pairs = pairwise(sorted(gauges))
            found = sorted({t for a, b in pairs for t in _crossings(a, gauges[a], b, gauges[b])})
            if not found or (room := most + len(times) - len(gauges)) <= 0:
                break
            for time in found[:: 1 + len(found) // room]:
                gauges[time] = list(self._gauges(time, first))
        return gauges.keys() - times

    def _gauges(self, time: float, first: float) -> Iterator[Gauge]:
        timer, day, first = self._timer, self._timer.day, first if self._trip else time
        timed: list[Times] = []
        for trip in range(self._trip, len(day.trips)):
            if timed:
                stated = self._stated[trip]
                time = timer.earliest(trip, timed[-1].free) if stated is None else stated
            timed.append(timer.trip(trip, time, first, self._after).times)
            yield from self._of_trip(trip, timed[-1])
        if not self._trip:
            limits = day.vehicle.overtime_after, day.limits.max_hours, day.limits.break_by
            yield timed[-1].back - first, sorted(limits)
            yield from ((t.pause.start - first, [day.limits.break_by]) for t in timed if t.pause)
        yield from ((hours, [day.vehicle.max_driving]) for hours in stints_of(timed))

    def _of_trip(self, trip: int, times: Times) -> Iterator[Gauge]:
        day = self._timer.day
        for store, (arrival, _) in zip(day.stores(trip), times.visits, strict=True):
            yield arrival, [store.ready, store.due]
        handovers = [*(start for _, start in times.visits), times.back]
        for place, parcel, _ in self._timer.perishables[trip]:
            ages = [parcel.product.shelf_life, *(age for age, _ in parcel.product.curve)]
            yield day.age(parcel, times, handovers[place]), sorted(ages)


def _crossings(
    early: float, before: list[Gauge], late: float, after: list[Gauge]
) -> Iterator[float]:
    """When each value that matters is met between two departures, if the gauges run straight."""
    for (one, marks), (other, _) in zip(before, after, strict=True):
        low, high = min(one, other) + _MET, max(one, other) - _MET
        for mark in marks[bisect_right(marks, low) : bisect_left(marks, high)]:
            yield early + (late - early) * (mark - one) / (other - one)
