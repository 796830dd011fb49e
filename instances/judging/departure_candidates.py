"""The departures that are worth trying for each trip of a route, with the break at one place.

They are the whole grid where that is small. Otherwise they are an even sample and the breakpoints
of the trip's times, whose number does not depend on the `departure_step`.
"""

import math
from collections.abc import Iterator, Sequence

from instances.judging.departure_kinks import Kinks, has_many_minima
from instances.judging.overruns import TimedTrip, TripTimer

_MOST_TIMES, _SAMPLES, _HALVINGS = 100, 12, 60
_DENSER = 4  # times as many of both, where the cost has many local minima
_LEGS_A_PASS = 100_000  # a very long route gets fewer times
_RESOLUTION = 1e-11  # hours

Span = tuple[float, float]


def earliest_trips(
    timer: TripTimer, departs: Sequence[float | None], after: int | None
) -> Iterator[TimedTrip]:
    """Each trip that states no departure leaves as early as it can."""
    free, first = timer.day.begins, None
    for trip, stated in enumerate(departs):
        time = timer.earliest(trip, free) if stated is None else stated
        first = time if first is None else first
        yield (timed := timer.trip(trip, time, first, after))
        free = timed.times.free


def span_below(bounds: dict[float, float], cost: float) -> Span:
    """Of these times, those whose bound is within the cost or the least, and their neighbours."""
    times, cost = [-math.inf, *bounds, math.inf], max(cost, min(bounds.values()))
    kept = [place for place, bound in enumerate(bounds.values(), start=1) if bound <= cost]
    return times[kept[0] - 1], times[kept[-1] + 1]


class Candidates:
    """`times` are those of each trip, in order. None miss a time on the clock needlessly."""

    def __init__(
        self,
        timer: TripTimer,
        stated: Sequence[float | None],
        after: int | None,
        spans: Sequence[Span] = (),
    ) -> None:
        """With `spans`, each trip's times lie within its own."""
        self._timer, self._day, self._stated, self._after = timer, timer.day, stated, after
        self._step = self._day.step or 0.0
        self._earliest = list(earliest_trips(timer, stated, after))
        self._has_kinks = has_many_minima(timer)
        density = _DENSER if self._has_kinks else 1
        affordable = 2 + _LEGS_A_PASS // (self._day.offsets[-1] * len(stated))
        self._most = min(density * _MOST_TIMES, affordable)
        self._samples = min(density * _SAMPLES, self._most)
        self.spacing = 0.0
        """The widest gap between two times of a sample; 0 if no time of the grid is left out."""
        self.times: list[list[float]] = []
        for trip, time in enumerate(stated):
            span = spans[trip] if spans else (-math.inf, math.inf)
            self.times.append(self._spread(trip, *span) if time is None else [time])

    def _spread(self, trip: int, begin: float, end: float) -> list[float]:
        day, step, earliest = self._day, self._step, max(begin, self._earliest[trip].times.departs)
        if (last := self._last_useful(trip, earliest, end)) <= earliest:
            return [earliest]
        # The time of the break is as uncertain as the first departure, so its trip needs more.
        most = self._most * (2 if trip and day.holds_break(trip, self._after) else 1)
        if step and (count := round((last - earliest) / step)) < most:
            return [day.on_grid(earliest + k * step) for k in range(count + 1)]
        gap = (last - earliest) / self._samples
        self.spacing = max(self.spacing, gap)
        turns = sorted(time for time in self._breakpoints(trip) if earliest < time < last + step)
        turns = turns[:: 1 + len(turns) // self._most]
        sample = [earliest + k * gap for k in range(self._samples)]
        if self._has_kinks:
            kinks = Kinks(self._timer, self._stated, self._after, trip)
            first = self.times[0][0] if trip else earliest
            turns += kinks.among([*sample, *turns, last], first, self._most // 2)
        times = map(day.on_grid, [*sample, *(t - back for t in turns for back in {0, step})])
        return sorted({earliest, last, *(time for time in times if earliest < time < last)})

    def _last_useful(self, trip: int, earliest: float, end: float) -> float:
        """A later departure misses a time on the clock by more, or saves no wait and no jam."""
        day = self._day
        stores = [store for each in self._moved_with(trip) for store in day.stores(each)]
        waits = [max([s.ready, s.released or 0, *(end for _, end in s.closed)]) for s in stores]
        if trip and day.holds_break(trip, self._after):
            waits.append(self.times[0][-1] + day.vehicle.break_from)
        early, late = earliest, day.on_grid(min(end, max(*waits, *self._timer.speed_changes, 0)))
        if late <= early or not self._is_overdue(trip, late):
            return late
        for _ in range(_HALVINGS):
            middle = day.on_grid((early + late - self._step) / 2)
            if not early < middle < late or late - early < _RESOLUTION:
                break
            early, late = (early, middle) if self._is_overdue(trip, middle) else (middle, late)
        return early

    def _moved_with(self, trip: int) -> Sequence[int]:
        """The first departure begins the duty, so it may be put off for any trip's sake."""
        return [trip] if trip else range(len(self._day.trips))

    def _is_overdue(self, trip: int, time: float) -> bool:
        """Whether it misses a time on the clock by more than the earliest timetable does."""
        if trip:  # the first departure is at the earliest, which delays the break least
            timed = self._timer.trip(trip, time, self.times[0][0], self._after)
            return timed.clock_overrun > self._earliest[trip].clock_overrun
        trips = earliest_trips(self._timer, [time, *self._stated[1:]], self._after)
        pairs = zip(trips, self._earliest, strict=True)
        return any(timed.clock_overrun > least.clock_overrun for timed, least in pairs)

    def _breakpoints(self, trip: int) -> set[float]:
        """Departures that, with no wait, reach a store just as it shuts or reopens.

        In traffic, also those that just meet a window or a change of speed: between these, all
        times are linear in the departure.
        """
        day = self._day
        times: set[float] = set()
        for each in reversed(self._moved_with(trip)):
            stores = day.stores(each)
            for place, leg in reversed(list(enumerate(day.legs(each)))):
                store = stores[place] if place < len(stores) else None
                stay = store.service if store else day.vehicle.reload_time
                stay += day.vehicle.break_hours if self._after == day.offsets[each] + place else 0
                times = {time - stay for time in times}
                if store:
                    times.update(time for period in store.closed for time in period)
                if store and self._timer.speed_changes:
                    met = {*times, store.ready, store.due, latest := day.latest[each][place]}
                    times = {t for t in met if store.ready <= t <= latest and t < math.inf}
                times = {t for t in self._leaving_for(leg, times) if t >= day.begins}
        return times

    def _leaving_for(self, leg: tuple[int, int], arrivals: set[float]) -> set[float]:
        """When to start on a leg for these arrivals, or to meet a change of speed on it."""
        day, hours = self._day, self._day.leg(*leg)[1]
        times = {day.departure(leg, time, hours) for time in arrivals}
        if self._timer.speed_changes:
            first, second = day.instance.zones_on(*leg)
            times.update(time for time, _ in first.speeds)
            times.update(day.departure(leg, time, hours) for time, _ in second.speeds)
            if first is not second:
                times.update(first.departure(t, hours / 2) for t, _ in first.speeds + second.speeds)
        return times
