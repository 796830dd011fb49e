"""By how much a timetable breaks the rules on time, and the part of its cost that depends on time.

An overrun is the time by which a limit is passed, plus a minute, so that of two timetables that
are equally late the one that breaks fewer rules is better. It is counted in whole ticks, whose
sums are exact. A valid timetable has an overrun of 0.
"""

from typing import NamedTuple

from instances.judging.driving import VehicleDay
from instances.judging.route_clock import Times
from instances.problem.model import tolerant

_TICKS_AN_HOUR = 1e8
_BROKEN_RULE = round(_TICKS_AN_HOUR / 60)


class TimedTrip(NamedTuple):
    """A trip at one departure. The rules that count from the first departure are left out."""

    times: Times
    clock_overrun: int  # of the limits on the clock, which a later departure never mends
    overrun: int  # of those and of the goods' shelf lives
    cost: float  # of spoilage, lateness and driving in traffic


def overrun(hours: float, limit: float) -> int:
    return _ticks(hours - limit) if hours > limit and hours > tolerant(limit) else 0


def _ticks(hours: float) -> int:
    return _BROKEN_RULE + round(min(max(0.0, hours), 1e200) * _TICKS_AN_HOUR)


class TripTimer:
    """Times the trips of one route at any departure, each only once."""

    def __init__(self, day: VehicleDay) -> None:
        self.day, vehicle = day, day.vehicle
        self.speed_changes = sorted({t for zone in day.instance.traffic for t, _ in zone.speeds})
        self.per_hour = vehicle.cost_per_hour if self.speed_changes else 0.0  # else a constant
        self.legs_timed = 0
        self._known: dict[tuple[int, float, float, int | None], TimedTrip] = {}
        self._ends_by = [self._end_limits(trip) for trip in range(len(day.trips))]
        self._least_hours = [
            sum(day.leg(*leg)[1] for leg in day.legs(trip)) / day.instance.top_factor
            for trip in range(len(day.trips))
        ]
        self._perishables = [
            [
                (place, parcel, parcel.product.shelf_life / 2)
                for place, parcels in enumerate(each)
                for parcel in parcels
                if parcel.product.decay_rate
            ]
            for each in day.parcels
        ]

    def trip(self, trip: int, departs: float, first: float, after: int | None) -> TimedTrip:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        holds_break = self.day.holds_break(trip, after)
        key = (trip, departs, first, after) if holds_break else (trip, departs, 0.0, None)
        if (timed := self._known.get(key)) is None:
            timed = self._known[key] = self._assess(trip, self.day.time_trip(*key))
        return timed

    def earliest(self, trip: int, free: float) -> float:
        """The first departure of this trip, for a vehicle that is free at that time."""
        return self.day.on_grid(self.day.loaded(trip, free))

    def duty_overrun(self, first: float, break_start: float, back: float) -> int:
        """Of `max_hours` and `break_by`. Without a break, `break_start` is the end of the duty."""
        vehicle = self.day.vehicle
        too_long = overrun(back - first, vehicle.max_hours)
        if not vehicle.break_hours:
            return too_long
        return too_long + overrun(break_start - first, vehicle.break_by)

    def most_saved(self, trip: int, times: Times) -> float:
        """The most that driving this trip at other times could save on its cost by the hour."""
        return self.per_hour * max(0.0, times.hours - self._least_hours[trip])

    def _end_limits(self, trip: int) -> list[float]:
        day, target = self.day, self.day.target(trip)
        limits = [] if target is None else [day.instance.depot_at(target).closes]
        return limits if trip + 1 < len(day.trips) else [*limits, day.vehicle.shift_end]

    def _assess(self, trip: int, times: Times) -> TimedTrip:
        day, visits = self.day, times.visits
        self.legs_timed += len(visits) + 1
        late, spoilt, cost = 0, 0, self.per_hour * times.hours
        for limit in self._ends_by[trip]:
            late += overrun(times.back, limit)
        for store, rate, (_, start) in zip(
            day.stores(trip), day.late_rates[trip], visits, strict=True
        ):
            if start > store.due:
                cost += rate * (start - store.due)
            if start > store.latest:
                late += overrun(start, store.latest)
        for place, parcel, surely_fresh in self._perishables[trip]:
            product, amount = parcel.product, parcel.amount
            age = day.age(parcel, times, visits[place][1] if place < len(visits) else times.back)
            if amount:
                cost += amount * product.loss_at(age)
            if age > surely_fresh and product.quality(age) < product.lowest_quality:
                spoilt += _ticks(age - product.shelf_life)
        return TimedTrip(times, late, late + spoilt, cost)
