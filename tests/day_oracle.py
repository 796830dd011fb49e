"""Small mixtures of formats 2 and 3, and a brute force that shares no code with the product.

With a `departure_step` of 0 it tries each earliest departure and the multiples of `FINE_STEP`. Its
value is then the cost of a valid plan: no bound may pass it, and a search may beat it.
"""

import math
import random
from dataclasses import replace
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, Zone
from tests.oracle import may_follow, quality_at, rates, unit_loss, with_cold_chain

SLACK = 1e-9
FINE_STEP = 0.25
RULES = (
    *("depots", "end", "departure_step", "ages_from", "released", "decay_factor", "shifts"),
    *("max_hours", "max_km", "max_stops", "duty_cost", "break", "trips", "limits", "closed"),
    *("allowed_types", "skip_cost", "late_penalty"),
)
EXTENSIONS = ("traffic", "leg_zones", "products", "pickups", "transfers", "uncertain")
ALL_RULES = RULES + EXTENSIONS


def random_day(seed, rules=RULES, step=None, most_stores=5, cold=()):
    """Some of these `rules`, on legs that may be asymmetric, zero, closed or not metric.

    It has some of the `cold` fields too, which are names in `oracle.COLD_CHAIN`.
    """
    if cold:
        return with_cold_chain(random_day(seed, rules, step, most_stores), seed, cold)
    rng = random.Random(f"day-{seed}")
    share = rng.choice([0.15, 0.35, 0.6, 0.9])
    used = {rule for rule in rules if rng.random() < share} or {rng.choice(rules)}
    if step is None and "departure_step" in used:
        step = rng.choice([0.5, 0.75, 1, 1.5])
    most = min(most_stores, 4) if step is not None and "trips" in used else most_stores
    depots = [Depot("dc", 5, rng.choice([11, 13, math.inf]))]
    if "depots" in used:
        depots += [
            Depot(f"d{k}", rng.choice([4, 5, 6.25]), rng.choice([9, 12, math.inf]))
            for k in range(rng.randint(1, 2))
        ]
    fleet = [_vehicle(rng, used, f"v{k}", depots) for k in range(rng.randint(1, 3))]
    stores = [_store(rng, used, f"s{k + 1}", fleet) for k in range(rng.randint(min(2, most), most))]
    size = len(depots) + len(stores)
    instance = Instance(
        name=f"day-{seed}",
        stores=stores,
        vehicle_types=fleet,
        depots=depots,
        product=Product(
            unit_value=rng.choice([0, 50, 300]),
            decay_rate=rng.choice([0, 0.02, 0.05, 0.1]),
            decay_order=rng.randint(0, 1),
            beta=rng.choice([-1, -1, -0.5, -2]),
            min_quality=rng.choice([0, 0, 0.4, 0.7]),
            ages_from="departure" if "ages_from" in used else "release",
        ),
        late_penalty=rng.choice([0, 10, 40]),
        driver_cost=rng.choice([0, 60]),
        distances=_legs(rng, size),
        durations=_legs(rng, size) / 45 if rng.random() < 0.15 else None,
        departure_step=step,
    )
    for rule, extend in _EXTEND.items():
        if rule in used:
            instance = extend(instance, rng)
    return instance


def _with_traffic(instance, rng):
    def speeds():
        times = sorted(rng.sample([0, 5, 5.25, 5.6, 6, 6.5, 7, 7.75, 8.5, 9.5], rng.randint(1, 4)))
        return [(time, rng.choice([0.2, 0.4, 0.7, 1, 1.3, 2.5])) for time in times]

    def placed(places):
        return [replace(place, zone=rng.choice([None, *names])) for place in places]

    names = ["town", "ring", "land"][: rng.randint(1, 3)]
    depots = placed(instance.depots or [instance.depot])
    return replace(
        instance,
        traffic=[Zone(name, speeds()) for name in names],
        stores=placed(instance.stores),
        depot=depots[0],
        depots=depots,
        vehicle_types=[
            replace(v, cost_per_hour=rng.choice([0, 20, 150])) for v in instance.vehicle_types
        ],
    )


def _with_leg_zones(instance, rng):
    instance = instance if instance.traffic else _with_traffic(instance, rng)
    size, zones = len(instance.distances), [*range(len(instance.traffic))] * 3 + [math.inf]
    legs = np.array([rng.choices(zones, k=size) for _ in range(size)], float)
    np.fill_diagonal(legs, 0)
    return replace(instance, leg_zones=legs)


def _with_products(instance, rng):
    salad = Product(
        unit_value=rng.choice([0, 80, 200]),
        decay_rate=rng.choice([0.03, 0.08]),
        decay_order=rng.randint(0, 1),
        beta=rng.choice([-1, -0.8]),
        min_quality=rng.choice([0, 0.5, 0.75]),
        ages_from=rng.choice(["release", "departure"]),
        name="salad",
    )
    products = [replace(instance.product, name="milk"), salad, Product(name="tins")]
    compartments = [{}, {}, {"milk": 2.5}, {"salad": 0}, {"milk": 4, "tins": 2}]
    return replace(
        instance,
        product=Product(),
        products=products,
        stores=[replace(s, demand=_mixture(rng, products, s.demand)) for s in instance.stores],
        vehicle_types=[
            replace(v, limits=v.limits | rng.choice(compartments)) for v in instance.vehicle_types
        ],
    )


def _mixture(rng, products, total):
    chosen = rng.sample(products, rng.randint(1, len(products)))
    return {product.name: round(total / len(chosen), 1) for product in chosen}


def _pickup(instance, rng):
    amount, is_limited = rng.choice([0.5, 1, 2, 3]), "limits" in instance.rules
    is_named = instance.products and rng.random() < 0.7
    return {
        "pickup": _mixture(rng, instance.products, amount) if is_named else amount,
        "pickup_sizes": rng.choice([{}, {"m3": 1.5}, {"cold": 1}]) if is_limited else {},
    }


def _without_demand(rng):
    return {"demand": None, "sizes": {}} if rng.random() < 0.3 else {}


def _with_pickups(instance, rng):
    stores = [
        replace(s, **_pickup(instance, rng), **_without_demand(rng)) if rng.random() < 0.6 else s
        for s in instance.stores
    ]
    return replace(instance, stores=stores)


def _with_transfers(instance, rng):
    stores = list(instance.stores)
    ends = rng.sample(range(len(stores)), 2 * min(len(stores) // 2, rng.randint(1, 2)))
    for origin, target in zip(ends[::2], ends[1::2], strict=True):
        if stores[origin].ready > stores[target].ready:
            origin, target = target, origin
        pickup = _pickup(instance, rng) | _without_demand(rng)
        stores[origin] = replace(stores[origin], pickup_to=stores[target].id, **pickup)
        stores[target] = replace(stores[target], **_without_demand(rng))
    return replace(instance, stores=stores)


def _with_uncertainty(instance, rng):
    return replace(
        instance,
        stores=[replace(s, demand_sd=rng.choice([0, 0.2, 0.5, 1])) for s in instance.stores],
        service_level=rng.choice([0.5, 0.8, 0.95]),
        shortage_cost=rng.choice([0, 100, 1000]),
    )


_EXTEND = {
    "traffic": _with_traffic,
    "leg_zones": _with_leg_zones,
    "products": _with_products,
    "pickups": _with_pickups,
    "transfers": _with_transfers,
    "uncertain": _with_uncertainty,
}


def _picker(rng, used):
    def pick(rule, **choices):
        is_on = rule in used and rng.random() < 0.7
        return {name: rng.choice(values) for name, values in choices.items() if is_on}

    return pick


def _vehicle(rng, used, name, depots):
    pick, ids = _picker(rng, used), [depot.id for depot in depots]
    return VehicleType(
        name,
        capacity=rng.choice([3, 4.5, 6] if "trips" in used else [3, 6, 12]),
        speed=rng.choice([40, 60]),
        hire_cost=rng.choice([0, 80, 400]),
        cost_per_hour=rng.choice([0, 20]),
        cost_per_km=rng.choice([0, 1, 1, 2]),
        count=rng.choice([None, None, None, 1, 2, 3]),
        speed_factor=rng.choice([1, 1.25]),
        **pick("depots", depot=ids),
        **pick("end", end=["anywhere", rng.choice(ids)]),
        **pick("shifts", shift_start=[0, 5.5, 6.6], shift_end=[9, 11.5, math.inf]),
        **pick("max_hours", max_hours=[2.5, 4, 6]),
        **pick("max_km", max_km=[70, 110, 160]),
        **pick("max_stops", max_stops=[1, 2, 3]),
        **pick("duty_cost", duty_cost=[5, 40]),
        **pick("trips", max_trips=[2, 3], reload_time=[0, 0.3]),
        **pick("break", break_hours=[0.25, 0.75], break_from=[0, 0.5, 1.5], break_by=[1.5, 2, 3]),
        **pick("limits", limits=[{"m3": 3}, {"m3": 5, "cold": 2}, {"cold": 0}]),
        **pick("decay_factor", decay_factor=[0, 0.3, 0.8]),
    )


def _store(rng, used, name, fleet):
    pick, names = _picker(rng, used), [vehicle.name for vehicle in fleet]
    ready = rng.choice([0, 5 + rng.randint(0, 16) / 4, rng.uniform(5, 9)])
    due = rng.choice([math.inf, max(ready, 5) + rng.uniform(0, 3)])
    shuts = rng.choice([5.5, 6, rng.uniform(5, 9)])
    lunch, later = (shuts, shuts + rng.choice([0.5, 1.5])), (shuts + 1, shuts + 2.25)
    return Store(
        name,
        demand=rng.choice([0, 1, 2, 3, *(rng.randint(1, 30) / 10 for _ in range(3))]),
        ready=ready,
        due=due,
        latest=due + rng.choice([1.5, 3, 5, math.inf]),
        service=rng.choice([0, 0.1, 0.25]),
        **pick("limits", sizes=[{"m3": rng.randint(0, 25) / 10}, {"m3": 1, "cold": 1}]),
        **pick("released", released=[4, 5.5, rng.uniform(5, 8)]),
        **pick("closed", closed=[[lunch], [later, lunch]]),
        **pick("allowed_types", allowed_types=[names, names, rng.sample(names, 1)]),
        **pick("skip_cost", skip_cost=[0, 40, 150, 900]),
        **pick("late_penalty", late_penalty=[0, 100]),
    )


def _legs(rng, size):
    points = np.array([(rng.uniform(-20, 20), rng.uniform(-20, 20)) for _ in range(size)])
    km = np.hypot(*(points[:, None] - points).T)
    if rng.random() < 0.5:
        km *= [rng.choices([1, 0.3, 2.5, 0], [12, 2, 2, 1], k=size) for _ in range(size)]
        km += [rng.choices([0, math.inf], [12, 1], k=size) for _ in range(size)]
    np.fill_diagonal(km, 0)
    return km


class _State(NamedTuple):
    """A vehicle that is done at a place."""

    cost: float = 0.0
    clock: float = 0.0
    km: float = 0.0
    stops: tuple = ()
    departs: tuple = ()
    trip: tuple = ()  # the stores of the trip under way
    break_after: int | None = None
    starts: tuple = ()  # of service at the stores of `trip`
    driven: float = 0.0  # hours, since the start or the break
    ride: float = 0.0  # what a unit costs that has been aboard since the trip left


class _Driver:
    """Tries every day of one type of vehicle."""

    def __init__(self, instance, vehicle):
        self.instance, self.vehicle = instance, vehicle
        depots = {depot.id: depot for depot in instance.depots or [instance.depot]}
        self.home = depots[vehicle.depot or instance.depot.id]
        self.end = None if vehicle.end == "anywhere" else depots[vehicle.end or self.home.id]
        self.rows = {place.id: k for k, place in enumerate([*depots.values(), *instance.stores])}
        self.products = {
            product.name: product for product in instance.products or [instance.product]
        }
        self.stores = [store for store in instance.stores if self._may_serve(store)]
        times = [[s.ready, s.released or 0, *(end for _, end in s.closed)] for s in self.stores]
        times += [[time] for zone in instance.traffic for time, _ in zone.speeds]
        self.roads = next((p for p in instance.profiles if p.name == vehicle.profile), instance)
        self.per_km, self.per_load_km, self.per_hour, self.per_service = rates(instance, vehicle)
        self.break_by = max(vehicle.break_from, vehicle.break_by - instance.margin)
        self.senders = {store.pickup_to: store for store in instance.stores if store.pickup_to}
        self.held = {}
        self.nothing_to_wait_for = max(map(max, times), default=0)

    def _may_serve(self, store):
        def bare(words):
            return {word.lower().replace(" ", "") for word in words}

        goods = [product for product, _ in self._named(store.demand) + self._named(store.pickup)]
        needy = [store, *(goods if self.instance.products else [self.instance.product])]
        is_allowed = store.allowed_types is None or self.vehicle.name in store.allowed_types
        return is_allowed and all(bare(n.needs) <= bare(self.vehicle.features) for n in needy)

    def days(self):
        """The cost and `Route` of each valid day."""
        yield from self._leave(_State(clock=max(self.home.opens, self.vehicle.shift_start)))

    def _leave(self, state):
        step, free = self.instance.departure_step, state.clock
        times = {free, *(s.released for s in self.stores if (s.released or 0) > free)}
        if step is not None:
            # Waiting for the break's hour is the one thing left that a later trip can avoid.
            rests = state.departs[0] + self.vehicle.break_from if state.departs else 0
            unit, last = step or FINE_STEP, max(free, rests, self.nothing_to_wait_for)
            grid = range(math.ceil((free - SLACK) / unit), math.ceil(last / unit) + 1)
            times = {k * unit for k in grid} | (set() if step else times)
        for time in sorted(times):
            loaded = state._replace(clock=time, departs=(*state.departs, time), trip=(), starts=())
            yield from self._go_on(loaded._replace(ride=0.0), self.home, free)

    def _go_on(self, state, place, free):
        for store in self.stores:
            if store.id not in state.stops and (served := self._serve(state, place, store)):
                for rested in self._with_or_without_break(served):
                    yield from self._go_on(rested, store, free)
                    if self._left_in_time(rested, free):
                        yield from self._reload(rested, store)
                if self._left_in_time(served, free):
                    yield from self._finish(served, store)

    def _left_in_time(self, state, free):
        earliest = max([free, *(store.released or 0 for store in state.trip)])
        return self.instance.departure_step is not None or state.departs[-1] == earliest

    def _drive(self, state, origin, target):
        instance, vehicle, roads = self.instance, self.vehicle, self.roads
        leg = self.rows[origin.id], self.rows[target.id]
        if roads.distances is None:
            km = math.dist((origin.x, origin.y), (target.x, target.y))
        else:
            km = float(roads.distances[leg])
        hours = km / vehicle.speed
        if roads.durations is not None:
            hours = float(roads.durations[leg]) / vehicle.speed_factor
        if math.isinf(km + hours) or state.km + km > vehicle.max_km + SLACK:
            return None
        if instance.traffic:
            clock = state.clock
            for zone in self._zones(leg, origin, target):
                clock = _after_driving(zone.speeds, clock, hours / 2)
            hours = clock - state.clock
        if state.driven + hours > vehicle.max_driving + SLACK:
            return None
        cost = state.cost + km * self.per_km + hours * self.per_hour
        return state._replace(
            cost=cost + km * self.per_load_km * _picked_up(state.trip),
            clock=state.clock + hours,
            km=state.km + km,
            driven=state.driven + hours,
            ride=state.ride + km * self.per_load_km,
        )

    def _zones(self, leg, *places):
        traffic, legs = self.instance.traffic, self.instance.leg_zones
        if legs is not None and math.isfinite(legs[leg]):
            return [traffic[int(legs[leg])]] * 2
        return [next((z for z in traffic if z.name == place.zone), traffic[0]) for place in places]

    def _serve(self, state, origin, store):
        vehicle, departs, trip = self.vehicle, state.departs[-1], (*state.trip, store)
        if not self._fits(state, trip) or not (state := self._drive(state, origin, store)):
            return None
        start = max(state.clock, store.ready)
        for shuts, reopens in _merged(store.closed):
            start = reopens if shuts + SLACK < start < reopens else start
        cost = state.cost + self._pickups_loss(state, store.id, start)
        for product, amount in self._ordered(store):
            born = self.home.opens if store.released is None else store.released
            waited = 0 if product.ages_from == "departure" else departs - born
            cost += _loss(product, amount, waited + vehicle.decay_factor * (start - departs))
        latest = max(store.ready, store.latest - self.instance.margin)
        if cost == math.inf or start > latest + SLACK or self._is_over(state, start):
            return None
        penalty = self.instance.late_penalty if store.late_penalty is None else store.late_penalty
        received = self.senders[store.id].pickup if store.id in self.senders else 0
        moved = _total(store.demand) + _total(store.pickup) + _total(received)
        door = vehicle.door_cost * store.service
        cost += _total(store.demand) * state.ride + self.per_service * store.service
        cost += door * (_picked_up(state.trip) - _total(received)) if door else 0
        return state._replace(
            cost=cost + (moved * penalty + store.late_cost) * max(0, start - store.due),
            ride=state.ride + door,
            clock=start + store.service,
            stops=(*state.stops, store.id),
            trip=trip,
            starts=(*state.starts, start),
        )

    def _ordered(self, store):
        if isinstance(store.demand, dict | None) or self.instance.products:
            return self._named(store.demand)
        return [(self.instance.product, store.demand)]

    def _named(self, goods):
        amounts = goods if isinstance(goods, dict) else {}
        return [(self.products[name], amount) for name, amount in amounts.items() if amount > 0]

    def _pickups_loss(self, state, target, now):
        loss = 0
        for store, start in zip(state.trip, state.starts, strict=True):
            if store.pickup and store.pickup_to == target:
                waited = start - max(store.ready, self.home.opens)
                age = waited + self.vehicle.decay_factor * (now - start)
                loss += sum(_loss(*goods, age) for goods in self._named(store.pickup))
        return loss

    def _fits(self, state, trip):
        """Further stores only add to what is aboard at each moment so far."""
        vehicle, served = self.vehicle, len(state.stops) - len(state.departs) + 1
        sender = self.senders.get(trip[-1].id)
        return (
            (trip[-1].released or 0) <= state.departs[-1] + SLACK
            and (vehicle.max_stops is None or served < vehicle.max_stops)
            and (sender is None or sender in trip)
            and may_follow(trip[:-1], trip[-1])
            and self._holds(trip)
        )

    def _holds(self, trip):
        if (ids := tuple(store.id for store in trip)) not in self.held:
            mean, sd = _demand_of(trip)
            needed = mean + NormalDist().inv_cdf(self.instance.service_level) * sd
            self.held[ids] = needed <= self.vehicle.capacity + SLACK and all(
                self._holds_after(trip, ids[:done]) for done in range(len(trip) + 1)
            )
        return self.held[ids]

    def _holds_after(self, trip, done):
        aboard = [(s.demand, self._ordered(s), s.sizes) for s in trip if s.id not in done]
        taken = [s for s in trip if s.id in done and s.pickup_to not in done]
        aboard += [(s.pickup, self._named(s.pickup), s.pickup_sizes) for s in taken]
        sizes = [{**sizes, **{p.name: amount for p, amount in goods}} for _, goods, sizes in aboard]
        return sum(
            _total(goods) for goods, _, _ in aboard
        ) <= self.vehicle.capacity + SLACK and all(
            sum(each.get(name, 0) for each in sizes) <= limit + SLACK
            for name, limit in self.vehicle.limits.items()
        )

    def _end_trip(self, state, store, depot):
        """At the depot, or where it is if there is none."""
        ids = [each.id for each in state.trip]
        for each in state.trip:
            if each.pickup_to is not None and each.pickup_to not in ids:
                return None
            is_empty = not _total(each.pickup) + _total(each.pickup_sizes)
            if not (depot or each.pickup_to or is_empty):
                return None
        if depot:
            state = self._drive(state, store, depot)
            if not state or state.clock > depot.closes - self.instance.margin + SLACK:
                return None
        cost = state.cost + self._pickups_loss(state, None, state.clock)
        if self.instance.shortage_cost:
            mean, sd = _demand_of(state.trip)
            room, normal = (self.vehicle.capacity - mean) / (sd or 1), NormalDist()
            cost += self.instance.shortage_cost * sd * (normal.pdf(room) - room * normal.cdf(-room))
        return state._replace(cost=cost) if cost < math.inf else None

    def _is_over(self, state, time):
        last = min(self.vehicle.shift_end, state.departs[0] + self.vehicle.max_hours)
        return time > last - self.instance.margin + SLACK

    def _with_or_without_break(self, state):
        yield state
        vehicle, first = self.vehicle, state.departs[0]
        start = max(state.clock, first + vehicle.break_from)
        is_due = vehicle.break_hours and state.break_after is None
        if is_due and start <= first + self.break_by + SLACK:
            clock = start + vehicle.break_hours
            yield state._replace(clock=clock, break_after=len(state.stops) - 1, driven=0.0)

    def _reload(self, state, store):
        may_reload = len(state.departs) < self.vehicle.max_trips
        if may_reload and (back := self._end_trip(state, store, self.home)):
            clock, stops = back.clock + self.vehicle.reload_time, (*back.stops, self.home.id)
            for rested in self._with_or_without_break(back._replace(clock=clock, stops=stops)):
                yield from self._leave(rested)

    def _finish(self, served, store):
        vehicle = self.vehicle
        for state in self._with_or_without_break(served) if self.end else [served]:
            if not (state := self._end_trip(state, store, self.end)):
                continue
            duty = state.clock - state.departs[0]
            needs_break = vehicle.break_hours and duty > self.break_by + SLACK
            if not self._is_over(state, state.clock) and not (
                needs_break and state.break_after is None
            ):
                fixed = vehicle.hire_cost + self.instance.driver_cost
                fixed += vehicle.overtime_cost * max(0, duty - vehicle.overtime_after)
                route = Route(vehicle.name, state.stops, state.departs, state.break_after)
                yield state.cost + fixed + duty * vehicle.duty_cost, route


def _total(goods):
    return sum(goods.values()) if isinstance(goods, dict) else goods or 0


def _picked_up(trip):
    """What is aboard of the pickups of these stores, as the vehicle leaves the last."""
    ids = [store.id for store in trip]
    return sum(_total(store.pickup) for store in trip if store.pickup_to not in ids)


def _demand_of(trip):
    return sum(_total(s.demand) for s in trip), math.sqrt(sum(s.demand_sd**2 for s in trip))


def _loss(product, amount, age):
    quality, can_reach_0 = (
        quality_at(product, age),
        product.quality_curve or not product.decay_order,
    )
    if quality < product.min_quality - SLACK or quality <= (SLACK if can_reach_0 else 0):
        return math.inf
    return amount * unit_loss(product, quality)


def _after_driving(speeds, clock, hours):
    factor = [1, *(factor for time, factor in speeds if time <= clock)][-1]
    change = min((time for time, _ in speeds if time > clock), default=math.inf)
    if clock + hours / factor <= change:
        return clock + hours / factor
    return _after_driving(speeds, change, hours - (change - clock) * factor)


def _merged(periods):
    periods = sorted(periods)
    for k, (start, end) in enumerate(periods[:-1]):
        if periods[k + 1][0] <= end:
            return _merged([*periods[:k], (start, max(end, periods[k + 1][1])), *periods[k + 2 :]])
    return periods


class _RouteDriver(_Driver):
    """Tries every timetable of one route."""

    def __init__(self, instance, route):
        super().__init__(instance, instance.vehicle_types[instance.kind_of[route.vehicle_type]])
        self.stops = route.stops

    def _is_next(self, state, place):
        return self.stops[len(state.stops) :][:1] == (place.id,)

    def _serve(self, state, origin, store):
        return self._is_next(state, store) and super()._serve(state, origin, store)

    def _reload(self, state, store):
        return super()._reload(state, store) if self._is_next(state, self.home) else ()

    def _finish(self, served, store):
        return super()._finish(served, store) if served.stops == self.stops else ()


def cheapest_timetable(instance, route, step):
    """The least cost of a route with any break, and with departures at multiples of the step."""
    days = _RouteDriver(replace(instance, departure_step=step), route).days()
    return min((cost for cost, _ in days), default=math.inf)


def all_days(instance, vehicle):
    """The cost and `Route` of every valid day of a type, timing included."""
    return _Driver(instance, vehicle).days()


@cache
def best_plan(instance):
    """The least cost and a plan that has it; infinity and None if there is none."""
    ids = frozenset(store.id for store in instance.stores)
    plans = {frozenset(): (0.0, ())}
    for vehicle in instance.vehicle_types:
        days = {}
        for cost, route in all_days(instance, vehicle):
            _keep(days, ids.intersection(route.stops), cost, route)
        for _ in range(len(ids) if vehicle.count is None else min(vehicle.count, len(ids))):
            for served, (cost, routes) in list(plans.items()):
                for more, (added, route) in days.items():
                    if not served & more:
                        _keep(plans, served | more, cost + added, (*routes, route))
    best = {}
    for served, (cost, routes) in plans.items():
        skipped = sum(store.skip_cost for store in instance.stores if store.id not in served)
        _keep(best, "all", cost + skipped, Plan(routes))
    return best.get("all", (math.inf, None))


def _keep(cheapest, key, cost, value):
    if cost < cheapest.get(key, (math.inf,))[0]:
        cheapest[key] = cost, value


def optimum(instance):
    return best_plan(instance)[0]


def with_skip_cost(instance, cost):
    """Each store that had to be served may be skipped."""
    stores = [replace(s, skip_cost=min(s.skip_cost, cost)) for s in instance.stores]
    return replace(instance, stores=stores)
