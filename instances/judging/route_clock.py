"""The times of a route: when it reaches each stop, rests and is back, given its departures."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from instances.fields.records import TOLERANCE, Store, VehicleType, Zone
from instances.judging.timetable import Break
from instances.problem.margins import closes_of, duty_limits, latest_of
from instances.problem.model import Instance


class Times(NamedTuple):
    """The timetable of one trip."""

    departs: float
    visits: list[tuple[float, float]]  # the arrival at each store, and the start of service
    back: float
    km: float
    hours: float  # of driving
    pause: Break | None
    free: float  # when the vehicle could leave again
    hours_rested: float = 0.0  # those of its `hours` that follow its `pause`


def stints_of(trips: Iterable[Times]) -> tuple[float, ...]:
    """The hours driven before the break and after it, or in all if there is none."""
    stints = [0.0]
    for times in trips:
        stints[-1] += times.hours - times.hours_rested
        stints += [times.hours_rested] if times.pause else []
    return tuple(stints)


def arrival_through(halves: tuple[Zone, Zone], leaves: float, hours: float) -> float:
    """When a leg of so many hours in free flow ends, if its halves are driven in these zones."""
    return halves[1].arrival(halves[0].arrival(leaves, hours / 2), hours / 2)


class RouteClock:
    """One vehicle and the nodes of each of its trips, at times that are still to be chosen."""

    def __init__(self, instance: Instance, vehicle: VehicleType, trips: list[list[int]]) -> None:
        self.instance, self.vehicle, self.trips = instance, vehicle, trips
        self.home, self.end = instance.home_of(vehicle), instance.end_of(vehicle)
        self.depot = instance.depot_at(self.home)
        self.begins = max(self.depot.opens, vehicle.shift_start)
        self.limits = duty_limits(vehicle, instance.margin)
        self.offsets = [0, *accumulate(len(trip) + 1 for trip in trips)]
        """Where each trip's first stop is in `Route.stops`."""
        self._stores = [[instance.stores[node - 1] for node in trip] for trip in trips]
        self.latest = [[latest_of(s, instance.margin) for s in each] for each in self._stores]
        """For each trip, the latest start of each service that keeps the margin."""
        self._closed = [[store.closed_periods() for store in each] for each in self._stores]
        self._releases = [
            [s.released for s in each if s.released is not None] for each in self._stores
        ]
        self._legs = [[(leg, *self.leg(*leg)) for leg in self.legs(k)] for k in range(len(trips))]
        self._zones = [
            [instance.zones_on(*leg) if instance.traffic else None for leg, _, _ in each]
            for each in self._legs
        ]
        step = instance.departure_step
        self.step = step if step is None or step > 2 * TOLERANCE else 0.0
        """The `departure_step`, or 0 if it is so small that every moment passes as a multiple."""

    def stores(self, trip: int) -> list[Store]:
        return self._stores[trip]

    def target(self, trip: int) -> int | None:
        """The depot that the trip leads to."""
        return self.home if trip + 1 < len(self.trips) else self.end

    def closes(self, trip: int) -> float:
        """By when the trip must reach its depot to keep the margin."""
        if (target := self.target(trip)) is None:
            return math.inf
        return closes_of(self.instance.depot_at(target), self.instance.margin)

    def legs(self, trip: int) -> list[tuple[int, int]]:
        nodes, target = self.trips[trip], self.target(trip)
        targets = nodes if target is None else [*nodes, target]
        return list(zip([self.home, *nodes], targets, strict=False))

    def leg(self, origin: int, target: int) -> tuple[float, float]:
        """Km and free-flow hours. A closed leg has none, so that its route can still be judged."""
        km = float(self.instance.km_of(self.vehicle)[origin, target])
        if origin == target or math.isinf(km):
            return 0.0, 0.0
        return km, self.instance.hours(self.vehicle, origin, target)

    def departure(self, leg: tuple[int, int], arrives: float, hours: float) -> float:
        """When to start on a leg of so many hours in free flow, to arrive at this time."""
        if not self.instance.traffic:
            return arrives - hours
        first, second = self.instance.zones_on(*leg)
        return first.departure(second.departure(arrives, hours / 2), hours / 2)

    def loaded(self, trip: int, free: float) -> float:
        """When the trip could leave, if the vehicle is free then and any moment would do."""
        return max([free, *self._releases[trip]])

    def on_grid(self, time: float) -> float:
        """The first time from this one on at which a trip may leave."""
        step = self.step
        return step * math.ceil((time - TOLERANCE) / step) if step else time

    def holds_break(self, trip: int, after: int | None) -> bool:
        return after is not None and self.offsets[trip] <= after < self.offsets[trip + 1]

    def time(self, departs: Sequence[float | None], after: int | None) -> list[Times]:
        """A trip without a departure leaves as early as it can."""
        times: list[Times] = []
        for trip, time in enumerate(departs):
            if time is None:
                time = self.on_grid(self.loaded(trip, times[-1].free if times else self.begins))
            times.append(self.time_trip(trip, time, times[0].departs if times else time, after))
        return times

    def time_trip(self, trip: int, departs: float, first: float, after: int | None) -> Times:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        stores, zones = self._stores[trip], self._zones[trip]
        rests_at = None if after is None else after - self.offsets[trip]
        clock, km, hours, visits, pause, back = departs, 0.0, 0.0, [], None, departs
        unrested = 0.0
        for place, (_, leg_km, leg_hours) in enumerate(self._legs[trip]):
            if halves := zones[place]:
                left, clock = clock, arrival_through(halves, clock, leg_hours)
                hours += clock - left
            else:
                clock, hours = clock + leg_hours, hours + leg_hours
            km += leg_km
            if place < len(stores):
                start = max(clock, stores[place].ready)
                for shuts, reopens in self._closed[trip][place]:
                    if shuts + TOLERANCE < start < reopens:
                        start = reopens
                visits.append((clock, start))
                back = clock = start + stores[place].service
            else:
                back, clock = clock, clock + self.vehicle.reload_time
            if place == rests_at:
                start = max(clock, first + self.vehicle.break_from)
                clock = start + self.vehicle.break_hours
                pause, unrested = Break(self.offsets[trip] + place, start, clock), hours
        return Times(
            departs, visits, back, km, hours, pause, clock, hours - unrested if pause else 0.0
        )
