"""One route on all days at once. The driver keeps to its stops, its break and its departures.

Limits on time are those that the user gave. A `margin` is what keeps a plan within them.
"""

import math
from collections.abc import Iterable

import numpy as np

from hybrid.simulation import daily
from hybrid.simulation.chance import Chance, Daily
from hybrid.simulation.summary import RouteRisk, StoreRisk, TripRisk
from instances import Product, Store
from instances.fields.records import TOLERANCE
from instances.judging.driving import VehicleDay
from instances.judging.timetable import PricedRoute
from instances.problem.model import tolerant

_NEVER = np.zeros(1, dtype=bool)


class Drive:
    """Drives a priced route. `costs` and `co2` are then by day, and `risk` has what went wrong."""

    def __init__(self, route: PricedRoute, chance: Chance) -> None:
        instance = self._instance = chance.instance
        self._vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
        nodes = [[instance.node_of[stop.id] for stop in trip.stops] for trip in route.trips]
        self._route, self._chance, self._day = (
            route,
            chance,
            VehicleDay(instance, self._vehicle, nodes),
        )
        self._planned = self._day.drive(route.route.departs, route.route.break_after)
        self._clock = np.array([route.departs], dtype=float)
        self._overtime = _NEVER
        self._stint = np.zeros(1)  # the hours driven since the duty began, or since the break
        self.co2 = np.zeros(1)
        self._stores: list[StoreRisk] = []
        self.costs: dict[str, Daily] = {term: np.zeros(1) for term in vars(route.costs)}
        self.fits = ~_NEVER
        for trip in range(len(nodes)):
            ends = self._drive_trip(trip)
        self._end_duty(ends)
        if instance.cold_chain:
            self._pay_for_handling()
        trips = tuple(self._load(trip) for trip in range(len(nodes)))
        shares = _share(self.fits), _share(self._overtime)
        self.risk = RouteRisk(route.vehicle_type, *shares, trips, tuple(self._stores))

    def _drive_trip(self, trip: int) -> Daily:
        """Returns when it is back at a depot, or done with its last service."""
        day, stores, legs = self._day, self._day.stores(trip), self._day.legs(trip)
        departs = self._clock = self._departure(trip) if trip else self._clock
        visits: list[tuple[Store, Daily, Daily]] = []
        starts: dict[str, Daily] = {}
        for place, store in enumerate(stores):
            self._drive_leg(legs[place])
            start = starts[store.id] = daily.service_start(store, self._clock)
            spoilt = self._deliver(store, departs, start)
            if (sender := self._instance.sender_to.get(store.id)) and sender.id in starts:
                spoilt = spoilt | self._hand_on(sender, starts[sender.id], start)
            visits.append((store, start, spoilt))
            ends = self._clock = start + store.service
            self._rest_after(day.offsets[trip] + place)
        if (target := day.target(trip)) is not None:
            self._drive_leg(legs[-1])
            ends, self._clock = self._clock, self._clock + self._vehicle.reload_time
            self._rest_after(day.offsets[trip] + len(stores))
            self._must_be_by(ends, self._instance.depot_at(target).closes)
        for store, start, spoilt in visits:
            if target is not None and store.pickup_to is None:
                spoilt = spoilt | self._hand_on(store, start, ends)
            self._judge_visit(store, start, spoilt)
        return ends

    def _departure(self, trip: int) -> Daily:
        """Of a later trip: as planned, or if the vehicle is not ready, as soon as it may.

        Without a `departure_step` it never waits. A plan that breaks these rules stays as far off.
        """
        day, step = self._day, self._instance.departure_step
        planned = self._planned[trip].trip.departs
        waits = planned - day.on_grid(day.loaded(trip, self._planned[trip - 1].free))
        earliest = np.maximum(self._clock, day.loaded(trip, -math.inf))
        if step is None:
            return earliest + waits
        if step:
            earliest = step * np.ceil((earliest - TOLERANCE) / step)
        return np.maximum(planned, earliest + min(waits, 0.0))

    def _drive_leg(self, leg: tuple[int, int]) -> None:
        km, free_flow = self._day.leg(*leg)
        leaves, hours = self._clock, free_flow * self._chance.slowness(*leg)
        if self._instance.traffic:
            for zone in self._instance.zones_on(*leg):
                self._clock = daily.arrival(zone, self._clock, hours / 2)
            hours = self._clock - leaves
        else:
            self._clock = leaves + hours
        self._pay("transport", self._vehicle.cost_per_hour * hours + self._vehicle.cost_per_km * km)
        self.co2 = self.co2 + self._vehicle.co2_per_hour * hours + self._vehicle.co2_per_km * km
        self._stint = self._stint + hours
        self._must_be_by(self._stint, self._vehicle.max_driving)

    def _rest_after(self, place: int) -> None:
        vehicle, route = self._vehicle, self._route
        if route.pause and route.pause.after == place:
            start = np.maximum(self._clock, route.departs + vehicle.break_from)
            self._must_be_by(start - route.departs, vehicle.break_by)
            self._clock, self._stint = start + vehicle.break_hours, np.zeros(1)

    def _deliver(self, store: Store, departs: Daily, start: Daily) -> Daily:
        born = self._day.depot.opens if store.released is None else store.released
        waited = np.maximum(0.0, departs - born)
        aboard = self._vehicle.decay_factor * (start - departs)
        return self._hand_over(
            (product, amount, aboard if product.ages_from == "departure" else waited + aboard)
            for product, amount in self._instance.deliveries(store)
        )

    def _hand_on(self, origin: Store, loaded: Daily, now: Daily) -> Daily:
        """What was picked up at a store."""
        waited = np.maximum(0.0, loaded - max(origin.ready, self._day.depot.opens))
        age = waited + self._vehicle.decay_factor * (now - loaded)
        return self._hand_over((*goods, age) for goods in self._instance.pickups(origin))

    def _hand_over(self, goods: Iterable[tuple[Product, float, Daily]]) -> Daily:
        """Pays for what each amount has lost at its age, and says when any is under its floor."""
        spoilt = _NEVER
        for product, amount, age in goods:
            quality = daily.quality(product, age)
            self._pay("quality", daily.loss(product, amount, age))
            spoilt = spoilt | (quality < product.lowest_quality)
        return spoilt

    def _judge_visit(self, store: Store, start: Daily, spoilt: Daily) -> None:
        rate = (
            self._instance.handled(store) * self._instance.late_penalty_of(store) + store.late_cost
        )
        self._pay("lateness", rate * np.maximum(0.0, start - store.due))
        missed = start > tolerant(store.latest)
        late = missed | (start > tolerant(store.due))
        self._stores.append(StoreRisk(store.id, _share(late), _share(missed), _share(spoilt)))

    def _end_duty(self, ends: Daily) -> None:
        vehicle, duty = self._vehicle, np.maximum(0.0, ends - self._route.departs)
        self._pay("vehicles", np.array([vehicle.hire_cost]))
        self._pay("drivers", self._instance.driver_cost + vehicle.duty_cost * duty)
        self._pay("drivers", vehicle.overtime_cost * np.maximum(0.0, duty - vehicle.overtime_after))
        self._must_be_by(ends, vehicle.shift_end)
        self._must_be_by(duty, vehicle.max_hours)
        if vehicle.break_hours and not self._route.pause:
            self._must_be_by(duty, vehicle.break_by)

    def _pay_for_handling(self) -> None:
        """Fuel by load, cooling and the door go by the mean loads. Carbon goes by all the CO2."""
        vehicle, (load_km, service, door) = self._vehicle, self._day.handling()
        running = vehicle.cost_per_load_km * load_km + vehicle.cost_per_service_hour * service
        self._pay("transport", np.array([running]))
        self._pay("quality", np.array([vehicle.door_cost * door]))
        self.co2 = self.co2 + vehicle.co2_per_load_km * load_km + vehicle.co2_per_hour * service
        self._pay("carbon", self._instance.carbon_price * self.co2)

    def _load(self, trip: int) -> TripRisk:
        planned, capacity = self._route.trips[trip], self._vehicle.capacity
        demand = sum(map(self._chance.excess_demand, self._day.trips[trip]), np.zeros(1))
        demand = demand + planned.load
        fits, short = demand <= tolerant(capacity), np.maximum(0.0, demand - capacity)
        self.fits = self.fits & fits
        if self._instance.shortage_cost:
            self._pay("shortage", self._instance.shortage_cost * short)
        return TripRisk(planned.load, _share(fits), float(short.mean()), planned.shortage)

    def _must_be_by(self, time: Daily, limit: float) -> None:
        self._overtime = self._overtime | (time > tolerant(limit))

    def _pay(self, term: str, amount: Daily) -> None:
        self.costs[term] = self.costs[term] + amount


def _share(happens: Daily) -> float:
    return float(happens.mean())
