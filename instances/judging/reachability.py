"""How early one type of vehicle can serve each store, and whether it can get home from there.

Distances may break the triangle inequality, so a detour by other stores can beat the direct leg,
and may be the only way. The searches here allow every walk that keeps the windows of the stores
on it. They ignore that loads add up, that no store is visited twice, the break and
what becomes of pickups. Times on the clock follow the traffic, unless the instance is large;
lengths of time take it at its fastest. So no real route does better: what they rule out is
impossible. This shares no code with the solvers.
"""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from instances.fields.records import TOLERANCE, Product, VehicleType
from instances.judging.congestion import Congestion, Nodes
from instances.judging.misfits import misfit
from instances.problem.legs import barred_by_position
from instances.problem.margins import duty_limits, latest_of
from instances.problem.model import Instance, tolerant

# The checker adds the same hours in another order. Rounding must never make a false proof.
_ROUNDING = 1e-12
# Distances from coordinates keep the triangle inequality to within that rounding, but great
# circles lose digits towards the far side of the earth.
_EXACT_KM = 10_000
_ALL = slice(None)
_LARGEST = float(np.finfo(float).max)
# These keep the searches to about a second: legs x periods x types, and places visited.
_MOST_IN_TRAFFIC = 1e7
_MOST_ONWARD = 2_000


def past_rounding(limit: np.ndarray) -> np.ndarray:
    """A limit that rounding errors cannot pass."""
    return limit + _ROUNDING * (1 + np.abs(limit))


def passing(limit: np.ndarray) -> np.ndarray:
    """The most that the checker may let pass."""
    return past_rounding(limit + TOLERANCE)


class NodeTimes:
    """The demands, times and legs of an instance, by node. Limits include the tolerance."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.demand = self.by_node((store.total_demand for store in instance.stores), 0)
        self.ready = self.by_node((store.ready for store in instance.stores), 0)
        self.service = self.by_node((store.service for store in instance.stores), 0)
        latest = (latest_of(store, instance.margin) for store in instance.stores)
        self.latest = passing(self.by_node(latest, np.inf))
        self.released = self.by_node((store.released for store in instance.stores), None)
        self.closed = [
            (node, float(passing(np.array(shuts))), reopens)
            for node, store in enumerate(instance.stores if "closed" in instance.rules else (), 1)
            for shuts, reopens in store.closed_periods()
        ]
        self.life_from_release = self._shelf_life("release")
        self.life_from_departure = self._shelf_life("departure")
        self.is_kept = self.by_node((1 for _ in instance.stores), 0) > 0
        """False for a depot, and for a store that has been ruled out and so leads nowhere."""
        has_matrix = instance.distances is not None or instance.durations is not None
        self.direct_is_best = not has_matrix and instance.span[0].max() < _EXACT_KM
        """Whether no detour is shorter, on the instance's own legs."""
        periods = max([10, *(len(zone.speeds) for zone in instance.traffic)])
        is_small = (
            len(instance.nodes) ** 2 * periods * len(instance.vehicle_types) <= _MOST_IN_TRAFFIC
        )
        self.congestion = Congestion(instance) if instance.traffic and is_small else None
        self.searches_left = _MOST_ONWARD // len(instance.nodes)
        self._spans: dict[str | None, np.ndarray] = {}  # by profile

    def span(self, vehicle: VehicleType) -> np.ndarray:
        """`Instance.span_of`, with the legs closed that positions bar, if a detour could pay."""
        instance, span = self.instance, self.instance.span_of(vehicle)
        is_direct = self.direct_is_best and vehicle.profile is None and self.congestion is None
        if is_direct or "position" not in instance.cold_chain:
            return span
        if vehicle.profile not in self._spans:
            self._spans[vehicle.profile] = span = span.copy()
            stores = slice(1, len(instance.stores) + 1)
            span[stores, stores][barred_by_position(instance)] = np.inf
        return self._spans[vehicle.profile]

    def by_node(self, values: Iterable[float | None], at_depots: float | None) -> np.ndarray:
        """One value for each store. None becomes NaN."""
        return np.array([at_depots, *values, *[at_depots] * len(self.instance.depots[1:])], float)

    def speed(self, vehicle: VehicleType) -> float:
        """Units of `span` in an hour, at the most."""
        return self.instance.speed_of(vehicle) * self.instance.top_factor

    def _shelf_life(self, ages_from: str) -> np.ndarray:
        """For each store, the shortest shelf life of its deliveries with this `ages_from`."""
        instance = self.instance
        lives = {p.name: p.shelf_life for p in instance.all_products if p.ages_from == ages_from}
        ordered = (instance.deliveries(store) for store in instance.stores)
        least = (min([np.inf, *(lives.get(p.name, np.inf) for p, _ in each)]) for each in ordered)
        return past_rounding(self.by_node(least, np.inf))


class Reach:
    """What one type of vehicle can do at best. Each array has a value for each node."""

    def __init__(self, times: NodeTimes, vehicle: VehicleType) -> None:
        instance = times.instance
        self.times, self.vehicle, self._speed = times, vehicle, times.speed(vehicle)
        self._span, self._km = times.span(vehicle), instance.km_of(vehicle)
        self._direct_is_best = times.direct_is_best and vehicle.profile is None
        self.limits = duty_limits(vehicle, instance.margin)
        self.most_driving = vehicle.max_driving * (2 if vehicle.break_hours else 1)
        self._home, self._end = instance.home_of(vehicle), instance.end_of(vehicle)
        opens = self.opens = instance.depot_at(self._home).opens
        self._begins = max(opens, vehicle.shift_start)
        self._born = np.where(np.isnan(times.released), opens, times.released)
        self._leaves = np.maximum(self._born, self._begins)
        self.closes = np.inf if self._end is None else instance.depot_at(self._end).closes
        """As the user gave it, before the margin is taken off."""
        reloads = [self._home] if vehicle.max_trips > 1 else []
        self.unloads_at = reloads if self._end is None else [*reloads, self._end]
        ends_by = min(self.closes - instance.margin, self.limits.shift_end)
        self._ends_by = float(passing(np.array(ends_by)))

    @cached_property
    def carries(self) -> np.ndarray:
        t, vehicle, instance = self.times, self.vehicle, self.times.instance
        fits = t.is_kept & (t.demand <= tolerant(vehicle.capacity)) & (vehicle.max_stops != 0)
        if vehicle.limits or {"allowed_types", "needs"} & {*instance.rules} or instance.extensions:
            fits &= t.by_node((not misfit(instance, vehicle, [s]) for s in instance.stores), 0) > 0
        return fits

    @cached_property
    def serves_alone(self) -> np.ndarray:
        """Whether driving straight there and back may keep every rule. This takes no search."""
        t = self.times
        there, back = (way / self._speed for way in self._direct(self._span))
        start = self.start_after(self._drive(self._home, _ALL, self._leaves))
        ends = start + t.service
        ends = ends if self._end is None else self._drive(_ALL, self._end, ends)
        return (
            self.carries
            & (np.isfinite(ends) & (start <= self.deadline) & (ends <= self._ends_by))
            & self._is_fresh(there)
            & self._is_short(there + t.service + back, np.add(*self._direct(self._km)))
            & self._may_drive(there + back)
        )

    @cached_property
    def deadline(self) -> np.ndarray:
        """The last start of service that keeps the latest time and the quality."""
        if not (factor := self.vehicle.decay_factor):
            return self.times.latest
        # The soonest departure is the kindest, as goods age no faster aboard.
        left = self.times.life_from_release - (self._leaves - self._born)
        return np.minimum(self.times.latest, past_rounding(self._leaves + left / factor))

    @cached_property
    def start(self) -> np.ndarray:
        """The earliest start of service; infinite where no way leads."""
        arrival = self._arrivals(self._home, self._begins)
        if "released" in self.times.instance.rules:
            arrival = np.maximum(arrival, self._leaves + self._hours_there)
        return self.start_after(arrival)

    def start_after(self, arrival: np.ndarray) -> np.ndarray:
        return self._when_open(np.maximum(arrival, self.times.ready))

    def onward(self, node: int) -> np.ndarray | None:
        """The earliest arrivals after serving a store, or None if that would take too long."""
        t = self.times
        leaves = self.start[node] + t.service[node]
        if t.searches_left and not self._drives_direct:
            t.searches_left -= 1
            return self._arrivals(node, leaves)
        return leaves + self._span[node] / self._speed if self._direct_is_best else None

    @cached_property
    def in_time(self) -> np.ndarray:
        in_time = self.carries & np.isfinite(self.start) & (self.start <= self.deadline)
        return in_time & self._is_fresh(self._hours_there) if self.times.instance.rules else in_time

    def age(self, node: int, product: Product) -> float:
        """The least age that a store's goods can have on delivery."""
        factor, leaves = self.vehicle.decay_factor, self._leaves[node]
        if product.ages_from == "departure":
            return factor * self._hours_there[node]
        return leaves - self._born[node] + factor * (self.start[node] - leaves)

    @cached_property
    def back(self) -> np.ndarray:
        """The earliest end of the route, if no store on the way home made the vehicle wait."""
        return self.start + self.times.service + self._hours_back

    @cached_property
    def duty(self) -> np.ndarray:
        return self._hours_there + self.times.service + self._hours_back

    @cached_property
    def km(self) -> np.ndarray:
        km, no_service = self._km, np.zeros_like(self.times.service)
        there = self._shortest(self._home, km, 1.0, no_service, self.carries)
        return there + self._shortest(self._end, km.T, 1.0, no_service, self._on_way_home)

    @cached_property
    def driving(self) -> np.ndarray:
        """The hours of driving, before and after the break together."""
        span, speed, no_service = self._span, self._speed, np.zeros_like(self.times.service)
        there = self._shortest(self._home, span, speed, no_service, self.carries)
        return there + self._shortest(self._end, span.T, speed, no_service, self._on_way_home)

    @cached_property
    def leave_by(self) -> np.ndarray:
        """The last moment to leave each store, and still end the route in time."""
        t = self.times
        if self._end is None:
            return np.full(len(self._span), self._ends_by)
        # The way home is the same search with time and legs reversed. It gives the moments
        # negated; the largest float stands in for "never closes".
        opening = -np.minimum(self.deadline + t.service, _LARGEST)
        closing = np.where(self.in_time, -(self.start + t.service), np.inf)
        if self.vehicle.max_trips > 1:
            opening[self._home] = -_LARGEST
        ends = -min(self._ends_by, _LARGEST)
        if self._drives_direct:
            return -self._drive_back(self._end, ends)
        usable = self._on_way_home
        return -_dijkstra(self._end, ends, self._drive_back, opening, closing, t.service, usable)

    @cached_property
    def gets_home(self) -> np.ndarray:
        return self.in_time & (self.start + self.times.service <= self.leave_by)

    @cached_property
    def may_serve(self) -> np.ndarray:
        """False is a proof that no route of this type serves the store."""
        possible = self.gets_home
        if min(self.vehicle.max_hours, self.vehicle.max_km) < np.inf:
            possible = possible & self._is_short(self.duty, self.km)
        if self.most_driving < np.inf:
            possible = possible & self._may_drive(self.driving)
        return possible

    def _may_drive(self, hours: np.ndarray) -> np.ndarray:
        """Each of two stints has the tolerance. In traffic they have the clock's rounding too."""
        clock = np.maximum(self._leaves, self.times.ready)
        return hours <= passing(np.array(self.most_driving + TOLERANCE)) + _ROUNDING * clock

    def _is_short(self, hours: np.ndarray, km: np.ndarray) -> np.ndarray:
        most_hours, most_km = passing(np.array([self.limits.max_hours, self.vehicle.max_km]))
        # A duty is the difference of two times on the clock, and has their rounding.
        clock = np.maximum(self._leaves, self.times.ready)
        return (hours <= most_hours + _ROUNDING * clock) & (km <= most_km)

    def _is_fresh(self, hours_aboard: np.ndarray) -> np.ndarray:
        t, aboard = self.times, self.vehicle.decay_factor * np.minimum(hours_aboard, _LARGEST)
        rounding = _ROUNDING * np.maximum(self._leaves, t.ready)
        return (aboard <= t.life_from_departure + rounding) & (
            self._leaves - self._born + aboard <= t.life_from_release + rounding
        )

    def _when_open(self, start: np.ndarray) -> np.ndarray:
        for node, shuts, reopens in self.times.closed:
            if shuts < start[node] < reopens:
                start[node] = reopens
        return start

    def _direct(self, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return legs[self._home], np.zeros(len(legs)) if self._end is None else legs[:, self._end]

    @cached_property
    def _on_way_home(self) -> np.ndarray:
        """The stores that it may pass, and its depot if it may reload."""
        usable = self.in_time.copy()
        usable[self._home] = self.vehicle.max_trips > 1
        return usable

    @cached_property
    def _hours_there(self) -> np.ndarray:
        t = self.times
        return self._shortest(self._home, self._span, self._speed, t.service, self.carries)

    @cached_property
    def _hours_back(self) -> np.ndarray:
        t = self.times
        return self._shortest(self._end, self._span.T, self._speed, t.service, self._on_way_home)

    def _shortest(
        self,
        depot: int | None,
        legs: np.ndarray,
        speed: float,
        service: np.ndarray,
        usable: np.ndarray,
    ) -> np.ndarray:
        """Shortest paths from a depot to each node, with no regard to time windows."""
        zero, never = np.zeros(len(legs)), np.full(len(legs), np.inf)
        if depot is None:
            return zero
        if self._direct_is_best:
            return legs[depot] / speed
        return _dijkstra(
            depot, 0.0, lambda node, time: time + legs[node] / speed, zero, never, service, usable
        )

    @property
    def _drives_direct(self) -> bool:
        """In traffic, a detour through a faster zone may be quicker."""
        return self._direct_is_best and self.times.congestion is None

    def _arrivals(self, origin: int, leaves: float) -> np.ndarray:
        def drive(node: int, time: float) -> np.ndarray:
            return self._drive(node, _ALL, time)

        t = self.times
        if self._drives_direct:
            return drive(origin, leaves)
        return _dijkstra(origin, leaves, drive, t.ready, self.deadline, t.service, self.carries)

    def _drive(self, origins: Nodes, targets: Nodes, leaves: float | np.ndarray) -> np.ndarray:
        t = self.times
        hours = self._span[origins, targets] / self._speed
        if t.congestion is None:
            return leaves + hours
        return t.congestion.arrival(origins, targets, leaves, hours * t.instance.top_factor)

    def _drive_back(self, target: int, negated: float) -> np.ndarray:
        t = self.times
        hours = self._span[:, target] / self._speed
        if t.congestion is None:
            return negated + hours
        return -t.congestion.departure(_ALL, target, -negated, hours * t.instance.top_factor)


def _dijkstra(
    node: int,
    leaves: float,
    drive: Callable[[int, float], np.ndarray],
    ready: np.ndarray,
    deadline: np.ndarray,
    service: np.ndarray,
    usable: np.ndarray,
) -> np.ndarray:
    """The earliest arrivals. It allows waiting, as arriving later never helps."""
    arrival, unvisited = np.full(len(ready), np.inf), usable.copy()
    while leaves < np.inf:
        unvisited[node] = False
        np.minimum(arrival, drive(node, leaves), out=arrival)
        start = np.maximum(arrival, ready)
        departure = np.where(unvisited & (start <= deadline), start + service, np.inf)
        node = int(departure.argmin())
        leaves = departure[node]
    return arrival
