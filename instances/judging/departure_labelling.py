"""The best timetable among given departures for each trip, by dynamic programming over the trips.

The first departure couples all trips, through the break and the length of the duty. So a backward
pass without that coupling gives completion bounds, and a forward pass of labels is run only for
the first departures that these bounds leave. In traffic, the hours driven since the start or the
break are a resource of the labels, which `max_driving` limits.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from instances.fields.records import TOLERANCE
from instances.judging.overruns import MOST_LEGS, TimedTrip, TripTimer, overrun

_NOISE = 1e-12  # a share of the cost; of equal timetables the earliest is kept

Score = tuple[float, float]
"""The overrun and then the cost. Less is better."""


class Departures(NamedTuple):
    """The departures of a route's first trips, or of all of them."""

    score: Score
    departs: tuple[float, ...] = ()
    free: float = 0.0  # when the vehicle could leave again
    has_rested: bool = False
    stint: float = 0.0  # the hours driven since the start, or since the break


NO_DEPARTURES = Departures((math.inf, math.inf))


def is_better(score: Score, other: Score) -> bool:
    return score < (other[0], other[1] * (1 - _NOISE))


class _Completion(NamedTuple):
    """Lower bounds on the rest of the day, for a trip that leaves at one time."""

    score: Score
    break_start: float  # the end of the duty if no break lies ahead
    back: float
    stint: float  # the hours of driving up to the break, or to the end if no break lies ahead
    last_stint: float  # those after a break that lies ahead


class _Layer(NamedTuple):
    """One trip's departures, and the completion bounds of leaving at each, or no earlier."""

    times: list[float]
    at: list[_Completion]
    onward: list[Score]


class DepartureLabelling:
    """One solve. Besides the `candidates`, each trip may leave as early as it can."""

    def __init__(
        self,
        timer: TripTimer,
        stated: Sequence[float | None],
        after: int | None,
        candidates: Sequence[Sequence[float]],
    ) -> None:
        self._timer, self._stated, self._after = timer, stated, after
        self._vehicle, self._firsts = timer.day.vehicle, candidates[0]
        self._layers = self._completion_bounds(self._reachable(candidates))

    def best(self, incumbent: Departures) -> Departures:
        """The incumbent itself, unless there is a better timing."""
        best = incumbent
        bounds = (
            (self._bound(Departures((0, 0.0)), first, rest.score, rest), first)
            for first, rest in zip(self._firsts, self._layers[0].at, strict=True)
        )
        for bound, first in sorted(bounds):
            if is_better(best.score, bound):
                break
            wins_ties = best is not incumbent and first < best.departs[0]
            cutoff = best.score[0], best.score[1] * (1 + _NOISE if wins_ties else 1 - _NOISE)
            if wins_ties:
                cutoff = cutoff[0], math.nextafter(cutoff[1], math.inf)
            if bound < cutoff and (found := self._best_from(first, cutoff)).score < cutoff:
                best = found
        return best

    def bounds_through(self) -> list[dict[float, float]]:
        """For each departure of each trip, a lower bound on the valid timings that use it.

        It leaves out the limits on the duty, so it is infinite only where other rules are broken.
        """
        bounds = []
        frees, costs = [-math.inf], [0.0]  # of the trips so far: the least cost by each time
        for trip, layer in enumerate(self._layers):
            through, arrivals = {}, []
            for time, rest in zip(layer.times, layer.at, strict=True):
                before = costs[bisect_right(frees, time + TOLERANCE) - 1]
                before -= 0.0 if trip else self._vehicle.duty_cost * (time - self._firsts[0])
                timed = self._soonest_break(trip, time)
                through[time] = math.inf if rest.score[0] else before + rest.score[1]
                cost = math.inf if timed.overrun else before + timed.cost
                arrivals.append((timed.times.free, cost))
            bounds.append(through)
            frees = [-math.inf, *(free for free, _ in arrivals)]
            costs = list(accumulate((cost for _, cost in arrivals), min, initial=math.inf))
        return bounds

    def _reachable(self, candidates: Sequence[Sequence[float]]) -> list[list[float]]:
        """Each trip's candidates, and the times at which it can follow the trip before at once."""
        layers = [list(self._firsts)]
        for trip, times in enumerate(candidates[1:], start=1):
            if self._stated[trip] is None:
                frees = (self._soonest_break(trip - 1, time).times.free for time in layers[-1])
                soonest = [self._timer.earliest(trip, free) for free in frees]
                times = sorted({*soonest, *(time for time in times if time > soonest[0])})
            layers.append(list(times))
        return layers

    def _soonest_break(self, trip: int, time: float) -> TimedTrip:
        """The trip with its break as early as any first departure allows."""
        return self._timer.trip(trip, time, self._firsts[0] if trip else time, self._after)

    def _completion_bounds(self, reachable: list[list[float]]) -> list[_Layer]:
        layers: list[_Layer] = []
        for trip, times in reversed(list(enumerate(reachable))):
            at = [self._completion(trip, time, layers[-1] if layers else None) for time in times]
            if trip and self._timer.may_drive_too_long:
                at = list(accumulate(reversed(at), _with_least_stints))[::-1]
            onward = list(accumulate((each.score for each in reversed(at)), min))
            layers.append(_Layer(times, at, onward[::-1]))
        return layers[::-1]

    def _completion(self, trip: int, time: float, following: _Layer | None) -> _Completion:
        times, _, late, cost = self._soonest_break(trip, time)
        stint, last_stint = times.hours - times.hours_rested, times.hours_rested
        if trip and times.pause and times.pause.start < self._firsts[-1] + self._vehicle.break_from:
            cost -= self._timer.most_saved(trip, times)  # a later break may sit out a jam
            last_stint = 0.0 if self._timer.may_drive_too_long else last_stint
        if following is None:
            cost += self._vehicle.duty_cost * (times.back - self._firsts[0])
            break_start = back = times.back
        else:
            leaves, too_soon = self._next_departure(trip + 1, times.free)
            place = bisect_left(following.times, leaves)
            (later, more), rest = following.onward[place], following.at[place]
            late, cost = late + too_soon + int(later), cost + more
            break_start, back = rest.break_start, rest.back
            if times.pause:
                last_stint += rest.stint
            else:
                stint, last_stint = stint + rest.stint, rest.last_stint
        break_start = times.pause.start if times.pause else break_start
        return _Completion((late, cost), break_start, back, stint, last_stint)

    def _next_departure(self, trip: int, free: float) -> tuple[float, int]:
        """The stated or else the earliest, and the overrun if the vehicle is not free by then."""
        if (stated := self._stated[trip]) is None:
            return self._timer.earliest(trip, free), 0
        return stated, overrun(self._timer.day.loaded(trip, free), stated)

    def _bound(self, label: Departures, first: float, score: Score, rest: _Completion) -> Score:
        timer, vehicle = self._timer, self._vehicle
        late = label.score[0] + score[0] + timer.duty_overrun(first, rest.back)
        cost = label.score[1] + score[1] - vehicle.duty_cost * (first - self._firsts[0])
        if not label.has_rested:
            late += timer.break_overrun(first, rest.break_start)
        if vehicle.max_driving < math.inf:
            for hours in (label.stint + rest.stint, rest.last_stint):
                late += timer.driving_overrun(hours * (1 - _NOISE))
        if vehicle.overtime_cost:
            cost += timer.day.overtime_cost(rest.back - first)
        return late, cost

    def _best_from(self, first: float, cutoff: Score) -> Departures:
        best = self._by_time_and_score(first, cutoff)
        if self._timer.may_drive_too_long and self._layers[2:]:
            return self._by_stint_too(first, min(cutoff, best.score), best)
        return best

    def _by_stint_too(self, first: float, cutoff: Score, best: Departures) -> Departures:
        """A label that has driven for less is not dominated. Only a third trip can gain by it."""
        labels = [self._extend(Departures((0, 0.0)), 0, first, first)]
        for trip in range(1, len(self._layers)):
            longer = []
            for label in labels if self._timer.legs_timed < MOST_LEGS else ():
                times = self._promising(trip, [label], first, cutoff)
                longer += [self._extend(label, trip, time, first) for _, time in times]
            self._timer.legs_timed += len(longer)
            labels = _undominated(longer)
        found = min(labels, default=best)
        return found if is_better(found.score, best.score) else best

    def _by_time_and_score(self, first: float, cutoff: Score) -> Departures:
        labels = [self._extend(Departures((0, 0.0)), 0, first, first)]
        for trip in range(1, len(self._layers)):
            longer: list[Departures] = []
            for label, time in self._promising(trip, labels, first, cutoff):
                extended = self._extend(label, trip, time, first)
                # Dominance: a later return must be better, as the vehicle could have waited.
                if not longer or is_better(extended.score, longer[-1].score):
                    longer.append(extended)
            labels = longer
        return labels[-1] if labels else NO_DEPARTURES

    def _promising(
        self, trip: int, labels: list[Departures], first: float, cutoff: Score
    ) -> Iterator[tuple[Departures, float]]:
        """Each departure that the bounds leave, with the best label that is back in time for it."""
        times, at, onward = self._layers[trip]
        soonest = [self._next_departure(trip, label.free)[0] for label in labels]
        for label, begin, end in zip(labels, soonest, [*soonest[1:], math.inf], strict=False):
            if self._stated[trip] is not None:
                yield label, begin
                continue
            start = max(0, bisect_right(times, begin + TOLERANCE) - 1)
            for place in range(start, len(times)):
                time, rest = max(begin, times[place]), at[place]
                if time >= end or self._bound(label, first, onward[place], rest) >= cutoff:
                    break
                if time > times[place] or self._bound(label, first, rest.score, rest) < cutoff:
                    yield label, time

    def _extend(self, label: Departures, trip: int, time: float, first: float) -> Departures:
        timed = self._soonest_break(trip, time)
        if timed.times.pause and timed.times.pause.start < first + self._vehicle.break_from:
            timed = self._timer.trip(trip, time, first, self._after)
        times, late, cost = timed.times, label.score[0] + timed.overrun, label.score[1] + timed.cost
        if trip and self._stated[trip] is not None:
            late += self._next_departure(trip, label.free)[1]
        timer, has_rested = self._timer, label.has_rested
        stint = label.stint + (times.hours - times.hours_rested)
        if times.pause:
            late += timer.break_overrun(first, times.pause.start) + timer.driving_overrun(stint)
            has_rested, stint = True, times.hours_rested
        if trip + 1 == len(self._layers):
            late += timer.duty_overrun(first, times.back) + timer.driving_overrun(stint)
            late += 0 if has_rested else timer.break_overrun(first, times.back)
            cost += self._vehicle.duty_cost * (times.back - first)
            cost += timer.day.overtime_cost(times.back - first)
        return Departures((late, cost), (*label.departs, time), times.free, has_rested, stint)


def _with_least_stints(later: _Completion, earlier: _Completion) -> _Completion:
    """The earlier departure's bounds, with stints that also hold for leaving later."""
    stint, last_stint = min(earlier.stint, later.stint), min(earlier.last_stint, later.last_stint)
    return earlier._replace(stint=stint, last_stint=last_stint)


def _undominated(labels: list[Departures]) -> list[Departures]:
    """Those that no other beats or equals in score, in time and in its stint."""
    kept: list[Departures] = []
    for label in sorted(labels):
        if not any(each.free <= label.free and each.stint <= label.stint for each in kept):
            kept.append(label)
    return kept
