"""Driving a route and its goods, in plain Python. Whether that keeps the rules is not asked."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from instances.fields.records import Product, VehicleType
from instances.judging import loads
from instances.judging.route_clock import RouteClock, Times, stints_of
from instances.judging.timetable import (
    Break,
    CargoStop,
    ColdRouteCosts,
    Costs,
    Goods,
    PricedRoute,
    RouteCosts,
    Stop,
    Trip,
)
from instances.problem.model import Instance
from instances.problem.past import Past


class Driven(NamedTuple):
    """A trip, and what it adds to its route."""

    trip: Trip
    km: float
    hours: float  # of driving
    spoilage: float
    lateness: float
    pause: Break | None
    free: float  # when the vehicle could leave again
    times: Times


class Parcel(NamedTuple):
    """An amount of one product that a trip hands over, at a store or at the depot."""

    product: Product
    amount: float
    born: float  # when it begins to age; infinite if it keeps until it is loaded
    picked_at: int | None  # the place in the trip of its pickup; None for goods from the depot


class Handling(NamedTuple):
    """What a route is charged by for its load and its stops. None of it depends on the time."""

    load_km: float  # the sum over legs of km x what is aboard
    service: float  # hours
    door: float  # the sum over stops of service x what stays aboard


class VehicleDay(RouteClock):
    """A route's clock, with what is aboard and handed over, and what that costs."""

    def __init__(
        self,
        instance: Instance,
        vehicle: VehicleType,
        trips: list[list[int]],
        now: float = -math.inf,
        past: Past | None = None,
    ) -> None:
        super().__init__(instance, vehicle, trips, now, past)
        self._has_cargo = loads.has_cargo(instance)
        stores = [self.stores(trip) for trip in range(len(trips))]
        self._first_loads = [loads.first_load(instance, each) for each in stores]
        self._later_loads = [loads.later_loads(instance, s) for s in stores if self._has_cargo]
        self._sds = [loads.demand_sd(each) if instance.extensions else 0.0 for each in stores]
        self.parcels = [self._parcels(trip) for trip in range(len(trips))]
        """For each trip, what is handed over at each store and then at the depot."""
        self.late_rates = [
            [instance.handled(s) * instance.late_penalty_of(s) + s.late_cost for s in each]
            for each in stores
        ]
        """For each trip, what an hour late costs at each store."""

    def drive(self, departs: Sequence[float | None], after: int | None) -> list[Driven]:
        """A trip without a departure leaves as early as it can."""
        return [self._priced_trip(*each) for each in enumerate(self.time(departs, after))]

    def age(self, parcel: Parcel, times: Times, handed_over: float) -> float:
        """Goods age at the full rate until they are loaded, and at `decay_factor` aboard."""
        loaded = times.departs if parcel.picked_at is None else times.visits[parcel.picked_at][1]
        return max(0.0, loaded - parcel.born) + self.vehicle.decay_factor * (handed_over - loaded)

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
        co2 = 0.0
        if self.instance.format > 1:
            short = self.instance.shortage_cost * sum(trip.shortage for trip in trips)
            costs = RouteCosts(**vars(costs), shortage=short)
            if self.instance.cold_chain:
                costs, co2 = self._with_cold_chain(costs, km, hours, duty)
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
            co2=co2,
            stints=stints_of(each.times for each in driven),
        )

    def overtime_cost(self, duty: float) -> float:
        overtime = duty - self.vehicle.overtime_after
        return self.vehicle.overtime_cost * overtime if overtime > 0 else 0.0

    def handling(self) -> Handling:
        load_km = service = door = 0.0
        for trip, first in enumerate(self._first_loads):
            stores = self.stores(trip)
            stops = list(zip(stores, loads.staying_aboard(stores), strict=True))
            aboard = [first.total, *(stays + store.total_pickup for store, stays in stops)]
            legs = zip(self._legs[trip], aboard, strict=False)
            load_km += sum(km * load for (_, km, _), load in legs)
            service += sum(store.service for store in stores)
            door += sum(store.service * stays for store, stays in stops)
        return Handling(load_km, service, door)

    def _with_cold_chain(
        self, costs: RouteCosts, km: float, hours: float, duty: float
    ) -> tuple[ColdRouteCosts, float]:
        """The costs with those of format 3, and the kg of CO2."""
        vehicle, (load_km, service, door) = self.vehicle, self.handling()
        co2 = vehicle.co2_per_km * km + vehicle.co2_per_load_km * load_km
        co2 += vehicle.co2_per_hour * (hours + service)
        running = vehicle.cost_per_load_km * load_km + vehicle.cost_per_service_hour * service
        terms = vars(costs) | {
            "drivers": costs.drivers + self.overtime_cost(duty),
            "transport": costs.transport + running,
            "quality": costs.quality + vehicle.door_cost * door,
        }
        return ColdRouteCosts(**terms, carbon=self.instance.carbon_price * co2), co2

    def _priced_trip(self, trip: int, times: Times) -> Driven:
        stops: list[Stop] = []
        spoilage = lateness = 0.0
        for place, (_, start) in enumerate(times.visits):
            goods = self._handed_over(trip, place, times, start)
            stops.append(stop := self._stop(trip, place, times, goods))
            spoilage += sum(each.loss for each in goods)
            if stop.late:
                lateness += self.late_rates[trip][place] * stop.late
        returned = self._handed_over(trip, len(stops), times, times.back)
        spoilage += sum(goods.loss for goods in returned)
        load, sd = self._first_loads[trip], self._sds[trip]
        short = loads.expected_excess(load.total, sd, self.vehicle.capacity)
        done = Trip(
            times.departs, tuple(stops), load.total, load.sizes, times.back, returned, sd, short
        )
        rest = times.pause, times.free, times
        return Driven(done, times.km, times.hours, spoilage, lateness, *rest)

    def _stop(self, trip: int, place: int, times: Times, goods: tuple[Goods, ...]) -> Stop:
        store, (arrival, start) = self.stores(trip)[place], times.visits[place]
        quality = min((each.quality for each in goods), default=1.0)
        visit = store.id, store.total_demand, arrival, start, quality, max(0.0, start - store.due)
        if not self._has_cargo:
            return Stop(*visit)
        sender = self.instance.sender_to.get(store.id)
        received = sender.total_pickup if sender else 0.0
        aboard = self._later_loads[trip][place]
        return CargoStop(*visit, goods, received, store.total_pickup, aboard)

    def _handed_over(self, trip: int, place: int, times: Times, now: float) -> tuple[Goods, ...]:
        goods = []
        for parcel in self.parcels[trip][place]:
            product, amount, _, picked_at = parcel
            age = self.age(parcel, times, now)
            loss = amount * product.loss_at(age) if amount else 0.0
            if loss == math.inf and trip < self.trips_left:  # no plan can save them: a write-off
                loss = amount * product.unit_value
            origin = None if picked_at is None else self.stores(trip)[picked_at].id
            goods.append(Goods(product.name, amount, product.quality(age), loss, origin))
        return tuple(goods)

    def _parcels(self, trip: int) -> list[list[Parcel]]:
        instance, opens = self.instance, self.depot.opens
        handed_over = []
        picked_up: dict[str | None, list[Parcel]] = {}  # by the store that they are for
        for place, store in enumerate(self.stores(trip)):
            released = opens if store.released is None else store.released
            plain = [(instance.product, store.total_demand)]
            deliveries = [
                Parcel(product, amount, _born(product, released), None)
                for product, amount in (instance.deliveries(store) if self._has_cargo else plain)
            ]
            handed_over.append(deliveries + picked_up.get(store.id, []))
            for product, amount in instance.pickups(store):
                parcel = Parcel(product, amount, max(store.ready, opens), place)
                picked_up.setdefault(store.pickup_to, []).append(parcel)
        return [*handed_over, [] if self.target(trip) is None else picked_up.get(None, [])]


def _born(product: Product, released: float) -> float:
    return math.inf if product.ages_from == "departure" else released
