"""When a vehicle is where. This is far quicker to tell than what becomes of its goods."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from instances.fields.records import TOLERANCE, Store, VehicleType
from instances.judging.timetable import Break
from instances.problem.model import Instance

Key = tuple[int, float, float, int | None]
"""All that a trip's times depend on, as the arguments of `Clock.time_trip`."""
_Known = TypeVar("_Known")


class Times(NamedTuple):
    """Of a trip."""

    departs: float
    visits: list[tuple[float, float]]  # the arrival at each store, and the start of service
    back: float
    km: float
    hours: float  # of driving
    pause: Break | None
    free: float  # when the vehicle could leave again


def without_breaks(known: dict[Key, _Known]) -> dict[Key, _Known]:
    return {key: value for key, value in known.items() if key[-1] is None}


class Clock:
    """One vehicle and the nodes of each of its trips, at times that are still to be chosen."""

    def __init__(self, instance: Instance, vehicle: VehicleType, trips: list[list[int]]) -> None:
        self.instance, self.vehicle, self.trips = instance, vehicle, trips
        self.home, self.end = instance.home_of(vehicle), instance.end_of(vehicle)
        self.depot = instance.depot_at(self.home)
        self.begins = max(self.depot.opens, vehicle.shift_start)
        self.offsets = [0, *accumulate(len(trip) + 1 for trip in trips)]
        """Where each trip's first stop is in `Route.stops`."""
        self._stores = [[instance.stores[node - 1] for node in trip] for trip in trips]
        self._closed = [[store.closed_periods() for store in each] for each in self._stores]
        self._releases = [
            [s.released for s in each if s.released is not None] for each in self._stores
        ]
        self._legs = [[(leg, *self.leg(*leg)) for leg in self.legs(k)] for k in range(len(trips))]
        self._times: dict[Key, Times] = {}

    def stores(self, trip: int) -> list[Store]:
        return self._stores[trip]

    def target(self, trip: int) -> int | None:
        """The depot that the trip leads to."""
        return self.home if trip + 1 < len(self.trips) else self.end

    def legs(self, trip: int) -> list[tuple[int, int]]:
        nodes, target = self.trips[trip], self.target(trip)
        targets = nodes if target is None else [*nodes, target]
        return list(zip([self.home, *nodes], targets, strict=False))

    def leg(self, origin: int, target: int) -> tuple[float, float]:
        """Km and free-flow hours. A closed leg has none, so that its route can still be judged."""
        km = float(self.instance.km[origin, target])
        if origin == target or math.isinf(km):
            return 0.0, 0.0
        return km, self.instance.hours(self.vehicle, origin, target)

    def arrival(self, leg: tuple[int, int], leaves: float, hours: float) -> float:
        """At the end of a leg that takes so many hours in free flow."""
        if not self.instance.traffic:
            return leaves + hours
        first, second = self.instance.zones_on(*leg)
        return second.arrival(first.arrival(leaves, hours / 2), hours / 2)

    def departure(self, leg: tuple[int, int], arrives: float, hours: float) -> float:
        """The inverse of `arrival`."""
        if not self.instance.traffic:
            return arrives - hours
        first, second = self.instance.zones_on(*leg)
        return first.departure(second.departure(arrives, hours / 2), hours / 2)

    def loaded(self, trip: int, free: float) -> float:
        """When the trip could leave, if the vehicle is free then and any moment would do."""
        return max([free, *self._releases[trip]])

    def on_grid(self, time: float) -> float:
        """The first time from this one on at which a trip may leave."""
        step = self.instance.departure_step
        return step * math.ceil((time - TOLERANCE) / step) if step else time

    def holds_break(self, trip: int, after: int | None) -> bool:
        return after is not None and self.offsets[trip] <= after < self.offsets[trip + 1]

    def time_trip(self, trip: int, departs: float, first: float, after: int | None) -> Times:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        key = self._key(trip, departs, first, after)
        if key not in self._times:
            self._times[key] = self._walk(*key)
        return self._times[key]

    def time(self, departs: Sequence[float | None], after: int | None) -> list[Times]:
        """A trip without a departure leaves as early as it can."""
        times: list[Times] = []
        for trip, time in enumerate(departs):
            if time is None:
                time = self.on_grid(self.loaded(trip, times[-1].free if times else self.begins))
            times.append(self.time_trip(trip, time, times[0].departs if times else time, after))
        return times

    def forget_breaks(self) -> None:
        """Trips with the break are of no use for its next place, and weigh on the collector."""
        self._times = without_breaks(self._times)

    def _key(self, trip: int, departs: float, first: float, after: int | None) -> Key:
        """A trip without the break is the same wherever that falls."""
        return (
            (trip, departs, first, after)
            if self.holds_break(trip, after)
            else (trip, departs, 0.0, None)
        )

    def _walk(self, trip: int, departs: float, first: float, after: int | None) -> Times:
        stores, has_traffic = self._stores[trip], bool(self.instance.traffic)
        clock, km, hours, visits, pause, back = departs, 0.0, 0.0, [], None, departs
        for place, (leg, leg_km, leg_hours) in enumerate(self._legs[trip]):
            left, clock = clock, self.arrival(leg, clock, leg_hours)
            km, hours = km + leg_km, hours + (clock - left if has_traffic else leg_hours)
            if place < len(stores):
                start = max(clock, stores[place].ready)
                for shuts, reopens in self._closed[trip][place]:
                    if shuts + TOLERANCE < start < reopens:
                        start = reopens
                visits.append((clock, start))
                back = clock = start + stores[place].service
            else:
                back, clock = clock, clock + self.vehicle.reload_time
            if after == self.offsets[trip] + place:
                start = max(clock, first + self.vehicle.break_from)
                pause = Break(after, start, clock := start + self.vehicle.break_hours)
        return Times(departs, visits, back, km, hours, pause, clock)
