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
MOST_LEGS = 500_000
"""So many may be timed for one route. Only one of hundreds of stops gets there."""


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
        per_hour = vehicle.cost_per_hour + day.instance.carbon_price * vehicle.co2_per_hour
        self.per_hour = per_hour if self.speed_changes else 0.0  # else a constant
        self.legs_timed = 0
        self._known: dict[tuple[int, float, float, int | None], TimedTrip] = {}
        self._ends_by = [self._end_limits(trip) for trip in range(len(day.trips))]
        hours = [[day.leg(*leg)[1] for leg in day.legs(trip)] for trip in range(len(day.trips))]
        self._least_hours = [sum(each) / day.instance.top_factor for each in hours]
        self._free_flow = [leg for each in hours for leg in each]
        slowest = min([1.0, *(f for zone in day.instance.traffic for _, f in zone.speeds)])
        self.may_drive_too_long = bool(self.speed_changes) and (
            sum(self._free_flow) > slowest * vehicle.max_driving
        )
        """Whether the departures may decide if `max_driving` is kept."""
        self.perishables = [
            [
                (place, parcel, parcel.product.shelf_life / 2)
                for place, parcels in enumerate(each)
                for parcel in parcels
                if parcel.product.decays
            ]
            for each in day.parcels
        ]
        """For each trip, what decays: the place of its handover, and an age that surely passes."""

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

    def duty_overrun(self, first: float, back: float) -> int:
        return overrun(back - first, self.day.limits.max_hours)

    def break_overrun(self, first: float, break_start: float) -> int:
        """Of `break_by`. Without a break, `break_start` is the end of the duty."""
        day = self.day
        return overrun(break_start - first, day.limits.break_by) if day.vehicle.break_hours else 0

    def driving_overrun(self, hours: float) -> int:
        """Of `max_driving`, by one stint: the driving before the break, or that after it."""
        return overrun(hours, self.day.vehicle.max_driving)

    def least_driving_overrun(self, after: int | None) -> int:
        """No departures give less with the break at this place."""
        legs, cut = self._free_flow, 0 if after is None else after + 1
        stints = (sum(each) / self.day.instance.top_factor for each in (legs[:cut], legs[cut:]))
        return sum(self.driving_overrun(hours * (1 - 1e-12)) for hours in stints)

    def most_saved(self, trip: int, times: Times) -> float:
        """The most that driving this trip at other times could save on its cost by the hour."""
        return self.per_hour * max(0.0, times.hours - self._least_hours[trip])

    def _end_limits(self, trip: int) -> list[float]:
        day, closes = self.day, self.day.closes(trip)
        return [closes] if trip + 1 < len(day.trips) else [closes, day.limits.shift_end]

    def _assess(self, trip: int, times: Times) -> TimedTrip:
        day, visits = self.day, times.visits
        self.legs_timed += len(visits) + 1
        late, spoilt, cost = 0, 0, self.per_hour * times.hours
        for limit in self._ends_by[trip]:
            late += overrun(times.back, limit)
        for store, latest, rate, (_, start) in zip(
            day.stores(trip), day.latest[trip], day.late_rates[trip], visits, strict=True
        ):
            if start > store.due:
                cost += rate * (start - store.due)
            if start > latest:
                late += overrun(start, latest)
        for place, parcel, surely_fresh in self.perishables[trip]:
            product, amount = parcel.product, parcel.amount
            age = day.age(parcel, times, visits[place][1] if place < len(visits) else times.back)
            if amount:
                cost += amount * product.loss_at(age)
            if age > surely_fresh and product.quality(age) < product.lowest_quality:
                spoilt += _ticks(age - product.shelf_life)
        return TimedTrip(times, late, late + spoilt, cost)
