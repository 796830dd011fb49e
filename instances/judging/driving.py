"""Driving a route by the clock, in plain Python. Whether that keeps the rules is not asked here."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from instances.fields.amounts import Amounts
from instances.fields.records import TOLERANCE, Store, VehicleType
from instances.judging.timetable import Break, Costs, PricedRoute, Stop, Trip
from instances.problem.model import Instance


class Driven(NamedTuple):
    """A trip, and what it adds to its route."""

    trip: Trip
    km: float
    hours: float  # of driving
    spoilage: float
    lateness: float
    pause: Break | None
    free: float  # when the vehicle could leave again


class Day:
    """One vehicle and the nodes of each of its trips, at times that are still to be chosen."""

    def __init__(self, instance: Instance, vehicle: VehicleType, trips: list[list[int]]) -> None:
        self.instance, self.vehicle, self.trips = instance, vehicle, trips
        self.home, self.end = instance.home_of(vehicle), instance.end_of(vehicle)
        self.depot = instance.depot_at(self.home)
        self.begins = max(self.depot.opens, vehicle.shift_start)
        self.offsets = [0, *accumulate(len(trip) + 1 for trip in trips)]
        """Where each trip's first stop is in `Route.stops`."""

    def stores(self, trip: int) -> list[Store]:
        return [self.instance.stores[node - 1] for node in self.trips[trip]]

    def target(self, trip: int) -> int | None:
        """The depot that the trip leads to."""
        return self.home if trip + 1 < len(self.trips) else self.end

    def legs(self, trip: int) -> list[tuple[int, int]]:
        nodes, target = self.trips[trip], self.target(trip)
        targets = nodes if target is None else [*nodes, target]
        return list(zip([self.home, *nodes], targets, strict=False))

    def leg(self, origin: int, target: int) -> tuple[float, float]:
        """Km and hours. A closed leg has none, so that the rest of its route can be judged."""
        km = float(self.instance.km[origin, target])
        if origin == target or math.isinf(km):
            return 0.0, 0.0
        return km, self.instance.hours(self.vehicle, origin, target)

    def loaded(self, trip: int, free: float) -> float:
        """When the trip could leave, if the vehicle is free then and any moment would do."""
        return max([free, *(s.released for s in self.stores(trip) if s.released is not None)])

    def on_grid(self, time: float) -> float:
        """The first time from this one on at which a trip may leave."""
        step = self.instance.departure_step
        return step * math.ceil((time - TOLERANCE) / step) if step else time

    def drive_trip(self, trip: int, departs: float, first: float, after: int | None) -> Driven:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        instance, stores, offset = self.instance, self.stores(trip), self.offsets[trip]
        clock, km, hours, spoilage, lateness = departs, 0.0, 0.0, 0.0, 0.0
        stops, pause, back = [], None, departs
        for place, leg in enumerate(self.legs(trip)):
            leg_km, leg_hours = self.leg(*leg)
            km, hours, clock = km + leg_km, hours + leg_hours, clock + leg_hours
            if place < len(stores):
                store = stores[place]
                stops.append(stop := self._serve(store, departs, arrival=clock))
                back = clock = stop.start + store.service
                if store.demand:
                    spoilage += store.demand * instance.product.loss(stop.quality)
                    lateness += store.demand * instance.late_penalty_of(store) * stop.late
            else:
                back, clock = clock, clock + self.vehicle.reload_time
            if after == offset + place:
                start = max(clock, first + self.vehicle.break_from)
                pause = Break(after, start, clock := start + self.vehicle.break_hours)
        load = math.fsum(store.demand for store in stores)
        done = Trip(departs, tuple(stops), load, _sizes(stores), back)
        return Driven(done, km, hours, spoilage, lateness, pause, clock)

    def drive(self, departs: Sequence[float | None], after: int | None) -> list[Driven]:
        """A trip without a departure leaves as early as it can."""
        driven: list[Driven] = []
        for trip, time in enumerate(departs):
            if time is None:
                time = self.on_grid(self.loaded(trip, driven[-1].free if driven else self.begins))
            first = driven[0].trip.departs if driven else time
            driven.append(self.drive_trip(trip, time, first, after))
        return driven

    def priced(self, driven: list[Driven]) -> PricedRoute:
        vehicle, trips = self.vehicle, tuple(each.trip for each in driven)
        km, hours = sum(each.km for each in driven), sum(each.hours for each in driven)
        duty = max(0.0, trips[-1].back - trips[0].departs)
        costs = Costs(
            vehicle.hire_cost,
            self.instance.driver_cost + (vehicle.duty_cost * duty if vehicle.duty_cost else 0),
            vehicle.cost_per_hour * hours + vehicle.cost_per_km * km,
            sum(each.spoilage for each in driven),
            sum(each.lateness for each in driven),
        )
        return PricedRoute(
            vehicle.name,
            tuple(stop for trip in trips for stop in trip.stops),
            math.fsum(trip.load for trip in trips),
            km,
            trips[-1].back,
            costs,
            trips,
            next((each.pause for each in driven if each.pause), None),
            self.depot.id,
            None if self.end is None else self.instance.nodes[self.end].id,
        )

    def _serve(self, store: Store, departs: float, arrival: float) -> Stop:
        start, product = max(arrival, store.ready), self.instance.product
        for shuts, reopens in store.closed_periods():
            if shuts + TOLERANCE < start < reopens:
                start = reopens
        born = self.depot.opens if store.released is None else store.released
        waited = 0.0 if product.ages_from == "departure" else max(0.0, departs - born)
        quality = product.quality(waited + self.vehicle.decay_factor * (start - departs))
        return Stop(store.id, store.demand, arrival, start, quality, max(0.0, start - store.due))


def _sizes(stores: list[Store]) -> Amounts:
    names = dict.fromkeys(name for store in stores for name in store.sizes)
    return Amounts({name: math.fsum(s.sizes.get(name, 0) for s in stores) for name in names})
