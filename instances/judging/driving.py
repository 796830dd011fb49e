"""Driving a route and its goods, in plain Python. Whether that keeps the rules is not asked."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from instances.fields.records import Product, Store, VehicleType
from instances.judging import loads
from instances.judging.clock import Clock, Key, Times, without_breaks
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


class Day(Clock):
    """Also what is aboard and handed over, and what that costs."""

    def __init__(self, instance: Instance, vehicle: VehicleType, trips: list[list[int]]) -> None:
        super().__init__(instance, vehicle, trips)
        self._has_cargo = loads.has_cargo(instance)
        stores = [self.stores(trip) for trip in range(len(trips))]
        self._first_loads = [loads.first_load(instance, each) for each in stores]
        self._later_loads = [loads.later_loads(instance, s) for s in stores if self._has_cargo]
        self._sds = [loads.demand_sd(each) if instance.extensions else 0.0 for each in stores]
        self._driven: dict[Key, Driven] = {}

    def drive_trip(self, trip: int, departs: float, first: float, after: int | None) -> Driven:
        """`first` is the route's first departure, and the break follows the stop at `after`."""
        key = self._key(trip, departs, first, after)
        if key not in self._driven:
            self._driven[key] = self._priced_trip(trip, self.time_trip(*key))
        return self._driven[key]

    def drive(self, departs: Sequence[float | None], after: int | None) -> list[Driven]:
        """A trip without a departure leaves as early as it can."""
        times = [each.departs for each in self.time(departs, after)]
        return [self.drive_trip(trip, time, times[0], after) for trip, time in enumerate(times)]

    def forget_breaks(self) -> None:
        super().forget_breaks()
        self._driven = without_breaks(self._driven)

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

    def _priced_trip(self, trip: int, times: Times) -> Driven:
        instance, departs, back = self.instance, times.departs, times.back
        stops: list[Stop] = []
        spoilage = lateness = 0.0
        for store, visit in zip(self.stores(trip), times.visits, strict=True):
            stop, lost = self._serve(trip, store, departs, visit, stops)
            stops.append(stop)
            spoilage += lost
            if stop.late:
                lateness += instance.handled(store) * instance.late_penalty_of(store) * stop.late
        returned = self._picked_up(stops, None, back) if self.target(trip) is not None else ()
        spoilage += sum(goods.loss for goods in returned)
        load, sd = self._first_loads[trip], self._sds[trip]
        short = loads.expected_excess(load.total, sd, self.vehicle.capacity)
        done = Trip(departs, tuple(stops), load.total, load.sizes, back, returned, sd, short)
        return Driven(done, times.km, times.hours, spoilage, lateness, times.pause, times.free)

    def _serve(
        self,
        trip: int,
        store: Store,
        departs: float,
        visit: tuple[float, float],
        before: list[Stop],
    ) -> tuple[Stop, float]:
        """The stop, and the value that the goods which are handed over have lost."""
        instance, (arrival, start), demand = self.instance, visit, store.total_demand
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
