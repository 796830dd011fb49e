"""Driving a route by the clock, in plain Python. Whether that keeps the rules is not asked here."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from instances.fields.records import TOLERANCE, Product, Store, VehicleType
from instances.judging import loads
from instances.judging.timetable import (
    Break,
    CargoStop,
    Costs,
    Goods,
    PricedRoute,
    RouteCosts,
    Stop,
    Trip,
)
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
        self._has_cargo = loads.has_cargo(instance)
        stores = [self.stores(trip) for trip in range(len(trips))]
        self._first_loads = [loads.first_load(instance, each) for each in stores]
        self._later_loads = [loads.later_loads(instance, s) for s in stores if self._has_cargo]
        self._sds = [loads.demand_sd(each) if instance.extensions else 0.0 for each in stores]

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
        return max([free, *(s.released for s in self.stores(trip) if s.released is not None)])

    def on_grid(self, time: float) -> float:
        """The first time from this one on at which a trip may leave."""
        step = self.instance.departure_step
        return step * math.ceil((time - TOLERANCE) / step) if step else time

    def drive_trip(self, trip: int, departs: float, first: float, after: int | None) -> Driven:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        instance, stores, offset = self.instance, self.stores(trip), self.offsets[trip]
        clock, km, hours, spoilage, lateness = departs, 0.0, 0.0, 0.0, 0.0
        stops: list[Stop] = []
        pause, back = None, departs
        for place, leg in enumerate(self.legs(trip)):
            leg_km, leg_hours = self.leg(*leg)
            left, clock = clock, self.arrival(leg, clock, leg_hours)
            km, hours = km + leg_km, hours + (clock - left if instance.traffic else leg_hours)
            if place < len(stores):
                store = stores[place]
                stop, lost = self._serve(trip, store, departs, clock, stops)
                stops.append(stop)
                back = clock = stop.start + store.service
                spoilage += lost
                if stop.late:
                    lateness += (
                        instance.handled(store) * instance.late_penalty_of(store) * stop.late
                    )
            else:
                back, clock = clock, clock + self.vehicle.reload_time
            if after == offset + place:
                start = max(clock, first + self.vehicle.break_from)
                pause = Break(after, start, clock := start + self.vehicle.break_hours)
        returned = self._picked_up(stops, None, back) if self.target(trip) is not None else ()
        spoilage += sum(goods.loss for goods in returned)
        load, sd = self._first_loads[trip], self._sds[trip]
        short = loads.expected_excess(load.total, sd, self.vehicle.capacity)
        done = Trip(departs, tuple(stops), load.total, load.sizes, back, returned, sd, short)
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
        if self.instance.rules:
            short = self.instance.shortage_cost * sum(trip.shortage for trip in trips)
            costs = RouteCosts(**vars(costs), shortage=short)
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

    def _serve(
        self, trip: int, store: Store, departs: float, arrival: float, before: list[Stop]
    ) -> tuple[Stop, float]:
        """The stop, and the value that the goods which are handed over have lost."""
        instance, start, demand = self.instance, max(arrival, store.ready), store.total_demand
        for shuts, reopens in store.closed_periods():
            if shuts + TOLERANCE < start < reopens:
                start = reopens
        late = max(0.0, start - store.due)
        if not self._has_cargo:
            quality = self._delivered(instance.product, store, departs, start)
            lost = demand * instance.product.loss(quality) if demand else 0.0
            return Stop(store.id, demand, arrival, start, quality, late), lost
        goods = tuple(
            _goods(product, amount, self._delivered(product, store, departs, start))
            for product, amount in instance.deliveries(store)
        )
        goods += self._picked_up(before, store.id, start)
        quality = min((each.quality for each in goods), default=1.0)
        sender = instance.sender_to.get(store.id)
        received = sender.total_pickup if sender else 0.0
        cargo = goods, received, store.total_pickup, self._later_loads[trip][len(before)]
        stop = CargoStop(store.id, demand, arrival, start, quality, late, *cargo)
        return stop, sum(each.loss for each in goods)

    def _delivered(self, product: Product, store: Store, departs: float, start: float) -> float:
        born = self.depot.opens if store.released is None else store.released
        waited = 0.0 if product.ages_from == "departure" else max(0.0, departs - born)
        return product.quality(waited + self.vehicle.decay_factor * (start - departs))

    def _picked_up(self, stops: list[Stop], target: str | None, now: float) -> tuple[Goods, ...]:
        """The products from these stops that are for a store, or for the depot."""
        instance, goods = self.instance, []
        if not self._has_cargo or not (target is None or target in instance.sender_to):
            return ()
        for stop in stops:
            store = instance.stores[instance.node_of[stop.id] - 1]
            waited = max(0.0, stop.start - max(store.ready, self.depot.opens))
            age = waited + self.vehicle.decay_factor * (now - stop.start)
            for product, amount in instance.pickups(store) if store.pickup_to == target else ():
                goods.append(_goods(product, amount, product.quality(age), store.id))
        return tuple(goods)


def _goods(product: Product, amount: float, quality: float, origin: str | None = None) -> Goods:
    loss = amount * product.loss(quality) if amount else 0.0
    return Goods(product.name, amount, quality, loss, origin)
