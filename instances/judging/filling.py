"""The cheapest departures and break for a route that does not state them.

Every place for the break is tried, and every departure on a grid that is not too fine. Otherwise
those are tried at which something changes, and the best is refined. No bound may rest on that.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from instances.fields.records import TOLERANCE
from instances.judging.driving import Day, Driven
from instances.judging.violations import (
    duty_violations,
    is_overdue,
    rests_too_late,
    route_violations,
    trip_violations,
)

_MOST_ON_GRID, _SAMPLES, _HALVINGS = 100, 12, 60
_FINEST_SHIFT = 1e-8  # hours
_NOISE = 1e-12  # a share of the cost; of equal timetables the earliest is kept

_Choices = Callable[[int, float], Iterable[float]]
"""The departures to try for a trip, in order, given the earliest."""


class _Partial(NamedTuple):
    cost: float
    driven: tuple[Driven, ...]


_NONE = _Partial(math.inf, ())


def fill_in(day: Day, departs: Sequence[float | None], after: int | None) -> list[Driven]:
    """If no timetable is valid, the trips leave as early as they can."""
    places = [after]
    if after is None and day.vehicle.break_hours and all(time is None for time in departs):
        places += range(day.offsets[-1] - 1)
    has_choice = day.instance.departure_step is not None and None in departs
    if has_choice or places[1:]:
        best = _cheapest(_Search(day, departs, place).run() for place in places)
        if best.driven:
            return list(best.driven)
    options = [day.drive(departs, place) for place in places]
    if not options[1:]:
        return options[0]
    return min(options, key=lambda driven: len(list(route_violations(day, driven))))


def _cheapest(partials: Iterable[_Partial]) -> _Partial:
    best = _NONE
    for partial in partials:
        if partial.cost < best.cost * (1 - _NOISE):
            best = partial
    return best


class _Search:
    """For departures, with the break at one place."""

    def __init__(self, day: Day, stated: Sequence[float | None], after: int | None) -> None:
        self._day, self._stated, self._after = day, stated, after
        self._step = day.instance.departure_step
        self._changes = sorted({time for zone in day.instance.traffic for time, _ in zone.speeds})
        self._per_hour = day.vehicle.cost_per_hour if self._changes else 0.0  # else a constant
        # Caches of its own methods would be cycles, and clearing those pauses the whole program.
        self._judged: dict[tuple[int, float, float], Driven | None] = {}
        self._turning_points: dict[int, list[float]] = {}
        self._unexplored = 0.0  # the widest gap between two departures that were tried

    def run(self) -> _Partial:
        best = self._best(cache(self._spread))
        shift = self._unexplored
        while best.driven and shift >= max(_FINEST_SHIFT, self._step or 0):
            closer = _cheapest([best, self._best(self._around(best, shift))])
            best, shift = closer, shift / 2 if closer is best else shift
        self._day.forget_breaks()
        return best

    def _best(self, choices: _Choices) -> _Partial:
        firsts = self._allowed(0, self._day.begins, choices)
        return _cheapest(each for first in firsts for each in self._from(first, choices))

    def _from(self, first: float, choices: _Choices) -> Iterator[_Partial]:
        """The valid timetables with this first departure, but for those that are plainly worse."""
        day, partials = self._day, [_Partial(0.0, ())]
        for trip in range(len(day.trips)):
            longer: dict[float, _Partial] = {}
            since = first if self._holds_break(trip) else 0.0  # else it changes nothing
            for cost, before in partials:
                for time in self._allowed(trip, before[-1].free, choices) if trip else [first]:
                    if (driven := self._drive(trip, time, since)) is None:
                        continue
                    total = cost + driven.spoilage + driven.lateness + self._per_hour * driven.hours
                    if total < longer.get(time, _NONE).cost * (1 - _NOISE):
                        longer[time] = _Partial(total, (*before, driven))
            partials = [longer[time] for time in sorted(longer)]
            if trip + 1 < len(day.trips):
                partials = list(_ever_cheaper(partials))
        for cost, timetable in partials:
            duty = timetable[-1].trip.back - first
            if not any(duty_violations(day, duty, self._after is not None)):
                yield _Partial(cost + day.vehicle.duty_cost * duty, timetable)

    def _holds_break(self, trip: int) -> bool:
        return self._day.holds_break(trip, self._after)

    def _drive(self, trip: int, time: float, first: float) -> Driven | None:
        if (key := (trip, time, first)) not in self._judged:
            self._judged[key] = self._drive_and_judge(*key)
        return self._judged[key]

    def _drive_and_judge(self, trip: int, time: float, first: float) -> Driven | None:
        """None if it breaks a rule. The clock alone tells that of most, and far sooner."""
        day, times = self._day, self._day.time_trip(trip, time, first, self._after)
        if is_overdue(day, trip, times) or (
            times.pause and rests_too_late(day, times.pause, first)
        ):
            return None
        driven = day.drive_trip(trip, time, first, self._after)
        return None if any(trip_violations(day, trip, driven, first)) else driven

    def _allowed(self, trip: int, free: float, choices: _Choices) -> Iterable[float]:
        earliest = self._day.on_grid(self._day.loaded(trip, free))
        if (stated := self._stated[trip]) is not None:
            return [stated] if stated >= earliest - TOLERANCE else []
        return [earliest] if self._step is None else choices(trip, earliest)

    def _around(self, best: _Partial, shift: float) -> _Choices:
        def choices(trip: int, earliest: float) -> list[float]:
            time = best.driven[trip].trip.departs
            near = (self._day.on_grid(time + way * shift) for way in (-1, 0, 1))
            return sorted({max(earliest, each) for each in near})

        return choices

    def _spread(self, trip: int, earliest: float) -> list[float]:
        day, step = self._day, self._step or 0.0
        last = self._last_useful(trip, earliest)
        if step and (count := round((last - earliest) / step)) < _MOST_ON_GRID:
            return [day.on_grid(earliest + k * step) for k in range(count + 1)]
        gap = (last - earliest) / _SAMPLES
        self._unexplored = max(self._unexplored, gap)
        if trip not in self._turning_points:
            self._turning_points[trip] = self._find_turning_points(trip)
        turns = [time - back for time in self._turning_points[trip] for back in (0, step)]
        times = map(day.on_grid, [*(earliest + k * gap for k in range(_SAMPLES)), *turns])
        return sorted({earliest, last, *(time for time in times if earliest < time < last)})

    def _last_useful(self, trip: int, earliest: float) -> float:
        """A later departure misses a time on the clock, or has no wait or jam left to save."""
        if self._is_overdue(trip, earliest):
            return earliest
        day, step = self._day, self._step or 0.0
        trips = [trip] if trip else range(len(day.trips))
        stores = [store for each in trips for store in day.stores(each)]
        waits = (max([s.ready, s.released or 0, *(end for _, end in s.closed)]) for s in stores)
        rests = earliest + day.vehicle.break_from if trip and self._holds_break(trip) else earliest
        early, late = earliest, day.on_grid(max(rests, *waits, *self._changes))
        if not self._is_overdue(trip, late):
            return late
        for _ in range(_HALVINGS):
            middle = day.on_grid((early + late - step) / 2)
            if not early < middle < late:
                break
            early, late = (early, middle) if self._is_overdue(trip, middle) else (middle, late)
        return early

    def _is_overdue(self, trip: int, time: float) -> bool:
        day = self._day
        if trip:  # the first departure is at the earliest, which delays the break least
            return is_overdue(day, trip, day.time_trip(trip, time, day.begins, self._after))
        times = day.time([time, *self._stated[1:]], self._after)
        return any(is_overdue(day, k, each) for k, each in enumerate(times))

    def _find_turning_points(self, trip: int) -> list[float]:
        """Departures that, with no wait, reach a store just as it shuts or reopens.

        In traffic, also those that just meet a window or a change of speed: between these, all
        times are linear in the departure.
        """
        day = self._day
        times: set[float] = set()
        for each in reversed([trip] if trip else range(len(day.trips))):
            stores = day.stores(each)
            for place, leg in reversed(list(enumerate(day.legs(each)))):
                store = stores[place] if place < len(stores) else None
                stay = store.service if store else day.vehicle.reload_time
                stay += day.vehicle.break_hours if self._after == day.offsets[each] + place else 0
                times = {time - stay for time in times}
                if store:
                    times.update(time for period in store.closed for time in period)
                if store and self._changes:
                    met = {*times, store.ready, store.due, store.latest}
                    times = {t for t in met if store.ready <= t <= store.latest and t < math.inf}
                times = self._departures(leg, times)
        return list(times)

    def _departures(self, leg: tuple[int, int], arrivals: set[float]) -> set[float]:
        """For these arrivals, and for meeting a change of speed at either end or half way."""
        day, hours = self._day, self._day.leg(*leg)[1]
        times = {day.departure(leg, time, hours) for time in arrivals}
        if self._changes:
            first, second = day.instance.zones_on(*leg)
            times.update(time for time, _ in first.speeds)
            times.update(day.departure(leg, time, hours) for time, _ in second.speeds)
            if first is not second:
                times.update(first.departure(t, hours / 2) for t, _ in first.speeds + second.speeds)
        return times


def _ever_cheaper(partials: list[_Partial]) -> Iterator[_Partial]:
    """A later return must be cheaper to be of use, as a vehicle that has a choice can wait."""
    least = math.inf
    for partial in partials:
        if partial.cost < least:
            least = partial.cost
            yield partial
