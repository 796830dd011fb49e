"""The times of a route: when it reaches each stop, rests and is back, given its departures."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from instances.fields.records import TOLERANCE, Store, VehicleType, Zone
from instances.judging.timetable import Break
from instances.problem.margins import closes_of, duty_limits, latest_of
from instances.problem.model import Instance
from instances.problem.past import Past

_NO_PAST = Past(0, "")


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
    """One vehicle and the nodes of each of its trips, at times that are still to be chosen.

    The trips must begin with the visits of any `past`, which keep their times. No other trip
    leaves before `now`.
    """

    def __init__(
        self,
        instance: Instance,
        vehicle: VehicleType,
        trips: list[list[int]],
        now: float = -math.inf,
        past: Past | None = None,
    ) -> None:
        self.instance, self.vehicle, self.trips = instance, vehicle, trips
        self.now, self.past = now, past or _NO_PAST
        self.trips_left = len(self.past.departs)
        """How many of the trips have left."""
        self.home = instance.home_of(vehicle)
        self.end = None if self.past.is_stranded else instance.end_of(vehicle)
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

    def arrival(self, leg: tuple[int, int], leaves: float) -> float:
        _, hours = self.leg(*leg)
        if not self.instance.traffic:
            return leaves + hours
        return arrival_through(self.instance.zones_on(*leg), leaves, hours)

    def departure(self, leg: tuple[int, int], arrives: float, hours: float) -> float:
        """When to start on a leg of so many hours in free flow, to arrive at this time."""
        if not self.instance.traffic:
            return arrives - hours
        first, second = self.instance.zones_on(*leg)
        return first.departure(second.departure(arrives, hours / 2), hours / 2)

    def loaded(self, trip: int, free: float) -> float:
        """When the trip could leave, if the vehicle is free then and any moment would do."""
        if trip < self.trips_left:
            return self.past.departs[trip]
        return max([free, self.now, self.past.free_from, *self._releases[trip]])

    def on_grid(self, time: float) -> float:
        """The first time from this one on at which a trip may leave."""
        step = self.step
        return step * math.ceil((time - TOLERANCE) / step) if step else time

    @property
    def open_from(self) -> int:
        """The first position in `Route.stops` that the vehicle has not left by now."""
        if not self.trips_left:
            return 0
        fixed = self.past.visits[-1]
        is_there = bool(fixed) and (fixed[-1].leaves > self.now or fixed[-1].state == "next")
        return self.offsets[self.trips_left - 1] + len(fixed) - is_there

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
        fixed = self.past.visits[trip] if trip < self.trips_left else ()
        for place, (_, leg_km, leg_hours) in enumerate(self._legs[trip]):
            if halves := zones[place]:
                left, clock = clock, arrival_through(halves, clock, leg_hours)
                hours += clock - left
            else:
                clock, hours = clock + leg_hours, hours + leg_hours
            km += leg_km
            if place < len(fixed):
                visits.append((fixed[place].arrival, fixed[place].start))
                back = clock = fixed[place].leaves
            elif place < len(stores):
                start = max(clock, stores[place].ready)
                for shuts, reopens in self._closed[trip][place]:
                    if shuts + TOLERANCE < start < reopens:
                        start = reopens
                visits.append((clock, start))
                back = clock = start + stores[place].service
            else:
                has_reloaded = trip + 1 < self.trips_left
                back = min(clock, self.past.departs[trip + 1]) if has_reloaded else clock
                clock = back + self.vehicle.reload_time
            if place == rests_at:
                start, clock = self._break(clock, first)
                pause, unrested = Break(self.offsets[trip] + place, start, clock), hours
        rested = hours - unrested if pause else 0.0
        return Times(departs, visits, back, km, hours, pause, clock, rested)

    def _break(self, free: float, first: float) -> tuple[float, float]:
        """Its start and end. A new one lies in the past only if the vehicle stood idle for it."""
        if self.past.rest:
            return self.past.rest.start, self.past.rest.end
        start, hours = max(free, first + self.vehicle.break_from), self.vehicle.break_hours
        start = self.now if start < self.now < start + hours else start
        return start, start + hours
