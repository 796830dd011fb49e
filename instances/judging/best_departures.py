"""The departures and the break for a route that does not state them.

They are those that break the rules on time least, and of these the cheapest. Every place for the
break is tried. On a coarse grid the result is exact; on a fine one the best of some candidates is
refined by a pattern search, so no bound may rest on it. The work does not grow with the fineness.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from instances.judging.departure_candidates import Candidates, Span, earliest_trips, span_below
from instances.judging.departure_labelling import (
    NO_DEPARTURES,
    DepartureLabelling,
    Departures,
    is_better,
)
from instances.judging.driving import VehicleDay
from instances.judging.overruns import MOST_LEGS, TripTimer

_REACH, _MOST_ROUNDS = 4, 60  # of the pattern search: shifts to either side, and rounds
_FINEST_SHIFT = 1e-9  # hours

_IS_LATE: ContextVar[Callable[[], bool]] = ContextVar("is late", default=lambda: False)


@contextmanager
def hurried_when(is_late: Callable[[], bool]) -> Iterator[None]:
    """Within the block, any valid timetable will do once `is_late` says so."""
    token = _IS_LATE.set(is_late)
    try:
        yield
    finally:
        _IS_LATE.reset(token)


def is_hurried() -> bool:
    return _IS_LATE.get()()


def best_departures(
    day: VehicleDay, stated: Sequence[float | None], after: int | None
) -> tuple[Sequence[float | None], int | None]:
    """The departures, and the position of the stop that the break follows."""
    return search_departures(day, stated, after)[:2]


def search_departures(
    day: VehicleDay, stated: Sequence[float | None], after: int | None
) -> tuple[Sequence[float | None], int | None, bool]:
    """As `best_departures`, and whether the search was complete, so that no others are better."""
    places = [after]
    if after is None and day.vehicle.break_hours and all(time is None for time in stated):
        places += range(day.open_from, day.offsets[-1] - 1)
    stated = [*day.past.departs, *stated[day.trips_left :]]
    if not places[1:] and (day.step is None or None not in stated):
        return stated, after, True
    search = _DepartureSearch(timer := TripTimer(day), stated)
    search.run(places)
    is_cut_short = is_hurried() or timer.legs_timed > MOST_LEGS / 2
    return search.best.departs or stated, search.after, not (search.is_sampled or is_cut_short)


class _DepartureSearch:
    def __init__(self, timer: TripTimer, stated: Sequence[float | None]) -> None:
        self._timer, self._stated = timer, stated
        self.best = NO_DEPARTURES
        self.after: int | None = None
        self.is_sampled = False  # whether it has left out any time of the grid that might be best
        self._without_break: list[dict[float, float]] = []  # `bounds_through`

    def run(self, places: list[int | None]) -> None:
        floors = {}  # no timetable is less late than the earliest, or drives at more than top speed
        for after in places:
            trips = earliest_trips(self._timer, self._stated, after)
            floors[after] = sum(timed.clock_overrun for timed in trips)
            floors[after] += self._timer.least_driving_overrun(after)
            if self._timer.legs_timed > MOST_LEGS / 2:
                break
        for after in floors if is_hurried() else ():
            if not floors[after] and not (found := self._earliest_with(after)).score[0]:
                self.best, self.after = found, after
                return
        for after in sorted(floors, key=floors.__getitem__):
            if floors[after] > self.best.score[0] or self._is_done(self.best, floors[after]):
                break
            if is_better((found := self._best_with(after, floors[after])).score, self.best.score):
                self.best, self.after = found, after

    def _is_done(self, found: Departures, floor: int) -> bool:
        """Whether to make do with this timing, when no other has an overrun below the `floor`."""
        if found is NO_DEPARTURES:
            return False
        is_settled = floor > 0 or found.score[0] == 0  # whether the route is valid
        return self._timer.legs_timed > MOST_LEGS or (is_settled and is_hurried())

    def _earliest_with(self, after: int | None) -> Departures:
        trips = earliest_trips(self._timer, self._stated, after)
        return self._solve(after, [[timed.times.departs] for timed in trips], NO_DEPARTURES)

    def _best_with(self, after: int | None, floor: int) -> Departures:
        if self._timer.day.step is None or (floor and is_hurried()):
            return self._earliest_with(after)
        candidates = Candidates(self._timer, self._stated, after, self._spans(after))
        labelling = DepartureLabelling(self._timer, self._stated, after, candidates.times)
        if after is None and self._timer.day.vehicle.break_hours:
            self._without_break = labelling.bounds_through()
        if not candidates.spacing:
            return labelling.best(self.best)
        self.is_sampled = True
        return self._refined(after, labelling.best(NO_DEPARTURES), candidates, floor)

    def _spans(self, after: int | None) -> list[Span]:
        """When the trips must leave to beat the best. A break saves nothing but time in a jam."""
        timer, (overrun, cost) = self._timer, self.best.score
        if overrun:
            return []
        saved = (
            timer.most_saved(trip, timer.trip(trip, time, time, None).times)
            for trip, times in enumerate(self._without_break)
            if timer.day.holds_break(trip, after)
            for time in times
        )
        cost += max(saved, default=0.0)
        return [span_below(bounds, cost) for bounds in self._without_break]

    def _refined(
        self, after: int | None, best: Departures, candidates: Candidates, floor: int
    ) -> Departures:
        """Pattern search: try a few shifts of each departure, and shorten them if none helps."""
        day = self._timer.day
        finest = max(_FINEST_SHIFT, day.step or 0.0)
        shift = max(finest, candidates.spacing / _REACH)
        for _ in range(_MOST_ROUNDS):
            if self._is_done(best, floor):
                break
            shifts = [k * shift for k in range(-_REACH, _REACH + 1)]
            around = [
                sorted({min(max(day.on_grid(time + by), times[0]), times[-1]) for by in shifts})
                for time, times in zip(best.departs, candidates.times, strict=True)
            ]
            before, best = best, self._solve(after, around, best)
            moved = max(abs(a - b) for a, b in zip(before.departs, best.departs, strict=True))
            if moved < (_REACH - 0.5) * shift:  # else the best may lie further on
                if shift == finest:
                    break
                shift = max(finest, shift / _REACH)
        return best

    def _solve(
        self, after: int | None, times: list[list[float]], incumbent: Departures
    ) -> Departures:
        return DepartureLabelling(self._timer, self._stated, after, times).best(incumbent)
