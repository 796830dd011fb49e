"""Small awkward instances, and their optimum by a brute force that shares no code with solvers."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np

from instances import Depot, Instance, Product, Profile, Store, VehicleType
from instances.compiled.deadline import Deadline

SLACK = 1e-9
PLAIN_COSTS = ("fuel", "door", "cooling", "late_cost", "share")
"""The fields of format 3 that the plain solvers know."""
PLAIN_COLD_CHAIN = (*PLAIN_COSTS, "carbon", "margin", "position")
"""Those that leave a problem plain. A solver takes the last three only through `reduced`."""
COLD_CHAIN = (*PLAIN_COLD_CHAIN, "needs", "profiles", "curve", "overtime", "max_driving")


class Countdown(Deadline):
    """Passes after a number of looks, so that a time-out can be put anywhere."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def left(self):
        self.looks -= 1
        return math.inf if self.looks > 0 else 0.0


def random_instance(seed, most_stores=8, fewest_stores=1, cold=()):
    """Mixes asymmetric, non-metric, zero and closed legs, zero demands, waiting and counts.

    It has some of the `cold` fields too, which are names in `COLD_CHAIN`.
    """
    if cold:
        return with_cold_chain(random_instance(seed, most_stores, fewest_stores), seed, cold)
    rng = random.Random(seed)
    size = rng.randint(fewest_stores, most_stores)
    opens = rng.choice([0, 0, 5])
    windows, free = rng.random() < 0.6, rng.random() < 0.15
    zero_demands = rng.choice([0, 0, 0.2, 0.7])
    stores = []
    for number in range(1, size + 1):
        ready = opens + rng.choice([0, rng.uniform(0, 3)]) if windows else 0
        due = max(ready, opens) + rng.uniform(0, 3) if rng.random() < 0.8 else math.inf
        latest = due + rng.uniform(1, 5) if windows and rng.random() < 0.7 else math.inf
        demand = 0 if rng.random() < zero_demands else rng.randint(1, 30) / 10
        service = rng.choice([0, 0.25]) if windows else 0
        stores.append(Store(f"s{number}", demand, ready, due, latest, service))
    vehicles = [
        VehicleType(
            name=f"v{number}",
            capacity=rng.choice([3, 4.5, 6, 12]),
            speed=rng.choice([30, 40, 60]),
            hire_cost=rng.choice([0, 40, 150, 600]),
            cost_per_hour=rng.choice([0, 0 if free else 25]),
            cost_per_km=rng.choice([0, 1, 1, 2]),
            count=rng.choice([None, None, None, 0, 1, 2, 3]),
            speed_factor=rng.choice([1, 1.25]),
        )
        for number in range(rng.randint(1, 3))
    ]
    product = Product(
        unit_value=0 if free else rng.choice([0, 50, 500]),
        decay_rate=rng.choice([0, 0.02, 0.05, 0.12]),
        decay_order=rng.randint(0, 1),
        beta=rng.choice([-1, -1, -0.5, -2, 0]),
        min_quality=rng.choice([0, 0.3, 0.6, 0.8]),
    )
    return Instance(
        name=f"random-{seed}",
        stores=tuple(stores),
        vehicle_types=tuple(vehicles),
        depot=Depot("depot", opens, rng.choice([math.inf, opens + 6, opens + 10])),
        product=product,
        late_penalty=0 if free else rng.choice([0, 10, 40]),
        driver_cost=rng.choice([0, 100]),
        distances=_random_legs(rng, size + 1),
        durations=_durations(rng, size + 1) if rng.random() < 0.2 else None,
    )


def with_cold_chain(instance, seed, names=PLAIN_COLD_CHAIN):
    """Any instance, with one or more of these names of `COLD_CHAIN` in use."""
    rng = random.Random(f"cold-{seed}")
    share = rng.choice([0.2, 0.5, 0.9])
    for name in [name for name in names if rng.random() < share] or [rng.choice(names)]:
        instance = COOL[name](instance, rng)
    return instance


def _varied(part, **choices):
    """A function that draws these fields for each record of a part."""

    def vary(instance, rng):
        def drawn(record):
            return replace(record, **{name: rng.choice(each) for name, each in choices.items()})

        if part == "products" and not instance.products:
            return replace(instance, product=drawn(instance.product))
        return replace(instance, **{part: [drawn(record) for record in getattr(instance, part)]})

    return vary


def _with_carbon(instance, rng):
    rates = {"co2_per_km": [0, 0.8], "co2_per_load_km": [0, 0.1], "co2_per_hour": [0, 3, 40]}
    instance = _varied("vehicle_types", **rates)(instance, rng)
    return replace(instance, carbon_price=rng.choice([0.1, 0.5, 2]))


def _with_needs(instance, rng):
    features = [(), ("chilled",), ("Tail lift", "CHILLED"), ("chilled", "tail lift")]
    for vary in (
        _varied("vehicle_types", features=features),
        _varied("stores", needs=[(), (), (), (" tail  lift",), ("chilled",)]),
        _varied("products", needs=[(), (), ("Chilled",)]),
    ):
        instance = vary(instance, rng)
    return instance


def _with_profiles(instance, rng):
    """They may be faster than the instance's own legs, and open where those are closed."""
    size = len(instance.nodes)
    profiles = [
        Profile(name, _random_legs(rng, size) / 2, _durations(rng, size) / 2 if timed else None)
        for name, timed in (("lorry", rng.random() < 0.5), ("bike", rng.random() < 0.2))
    ]
    vary = _varied("vehicle_types", profile=[None, "lorry", "lorry", "bike"])
    return vary(replace(instance, profiles=profiles), rng)


def _with_max_driving(instance, rng):
    fleet = [
        replace(
            v,
            max_driving=rng.choice([0.7, 1, 1.5, 2.5]),
            break_hours=v.break_hours or rng.choice([0, 0.25, 0.5]),
        )
        for v in instance.vehicle_types
    ]
    return replace(instance, vehicle_types=fleet)


_CURVES = (
    [(1, 1), (3, 0.7)],
    [(0, 1), (0.5, 0.85), (3, 0.8), (4, 0.6), (9, 0.3)],
    [(0.4, 0.98), (0.8, 0.75), (2.5, 0.72), (8, 0)],
)
COOL = {
    "fuel": _varied("vehicle_types", cost_per_load_km=[0, 0.05, 0.4]),
    "door": _varied("vehicle_types", door_cost=[0, 5, 60]),
    "cooling": _varied("vehicle_types", cost_per_service_hour=[0, 15, 200]),
    "late_cost": _varied("stores", late_cost=[0, 20, 300]),
    "share": _varied("products", loss=["share"]),
    "carbon": _with_carbon,
    "margin": lambda instance, rng: replace(instance, margin=rng.choice([0.1, 0.25, 0.5, 1.25])),
    "position": _varied("stores", position=[None, None, None, "first", "last"]),
    "needs": _with_needs,
    "profiles": _with_profiles,
    "curve": _varied("products", quality_curve=_CURVES, decay_rate=[0]),
    "overtime": _varied("vehicle_types", overtime_after=[0, 1, 2.5], overtime_cost=[10, 90]),
    "max_driving": _with_max_driving,
}
"""For each name in `COLD_CHAIN`, a function of an instance and a generator that puts it to use."""


def crowded_instance(seed):
    """Seven or eight stores in short routes, so that the LP over routes is mostly fractional."""
    rng = random.Random(seed)
    base = random_instance(seed + 10_000, fewest_stores=7)
    stores = [
        replace(store, demand=rng.choice([0, 1, 1, 1.5, 2, 2, 2.5]), latest=math.inf)
        for store in base.stores
    ]
    vehicles = [
        replace(vehicle, capacity=rng.choice([3, 4, 5]), count=rng.choice([None, None, 2]))
        for vehicle in base.vehicle_types
    ]
    km = base.distances.round()
    km[0, 1:], km[1:, 0] = ([rng.randint(40, 80) for _ in stores] for _ in range(2))
    return replace(
        base,
        name=f"crowded-{seed}",
        stores=tuple(stores),
        vehicle_types=tuple(vehicles),
        depot=replace(base.depot, closes=math.inf),
        distances=km,
    )


def town_instance(seed, most_stores=7):
    """Long routes in almost any order, with waiting. Some legs are zero, closed or not metric."""
    rng = random.Random(f"town-{seed}")
    size = rng.randint(min(5, most_stores), most_stores)
    stores = []
    for number in range(1, size + 1):
        ready = 5 + rng.choice([0, 0, 0.25, rng.uniform(0, 1.5)])
        due = ready + rng.uniform(0, 1.5)
        latest, service = due + rng.choice([0, 0.5, 2]), rng.choice([0.08, 0.1, 0.25])
        stores.append(
            Store(f"s{number}", rng.choice([0, *range(1, 9)]), ready, due, latest, service)
        )
    return Instance(
        name=f"town-{seed}",
        stores=tuple(stores),
        vehicle_types=(
            VehicleType("truck", rng.choice([15, 20, 60]), 20, 90, 15, 0.5, rng.choice([1, 2])),
            VehicleType("van", 9, 30, rng.choice([0, 40]), 10, 0.25),
        ),
        depot=Depot("depot", 5, rng.choice([7.5, 9, math.inf])),
        product=Product(18, rng.choice([0, 0.05]), rng.randint(0, 1), -1, 0.7),
        late_penalty=rng.choice([0, 1.5, 20]),
        driver_cost=rng.choice([0, 50]),
        distances=_random_legs(rng, size + 1) / 10,
    )


def prohibitive_instance(seed, most_stores=8):
    """Numbers from 1e9 to 1e15 stand for "no road", "never late" or "no limit".

    In some of these instances every plan must pay such a number.
    """
    rng = random.Random(f"prohibitive-{seed}")
    crowded = most_stores >= 8 and rng.random() < 0.15
    instance = crowded_instance(seed) if crowded else random_instance(seed + 20_000, most_stores, 2)
    if rng.random() < 0.6:
        instance = _without_time_limits(instance)
    sizes = rng.sample([1e9, 1e10, 99_999_999_999.0, 1e12, 1e13, 1e15], rng.choice([1, 1, 2]))
    for prohibit in rng.sample(_PROHIBITIONS, rng.choice([1, 1, 2, 3])):
        instance = prohibit(instance, rng, rng.choice(sizes))
    return replace(instance, name=f"prohibitive-{seed}")


def _without_time_limits(instance):
    """Else a deadline or the shelf life would close a prohibitive leg outright."""
    return replace(
        instance,
        stores=[replace(store, latest=math.inf) for store in instance.stores],
        depot=replace(instance.depot, closes=math.inf),
        product=Product(),
    )


def _blocked(legs, rng, huge):
    share = rng.choice([0.15, 0.4, 0.6])
    chosen = np.array([[rng.random() < share for _ in legs] for _ in legs])
    np.fill_diagonal(chosen, False)
    return np.where(chosen | np.isinf(legs), huge, legs)


def _no_road(instance, rng, huge):
    return replace(instance, distances=_blocked(instance.distances, rng, huge))


def _endless_drive(instance, rng, huge):
    return replace(instance, durations=_blocked(_durations(rng, len(instance.nodes)), rng, huge))


def _never_late(instance, rng, huge):
    return replace(instance, late_penalty=huge)


def _no_deadline(instance, rng, huge):
    def far(time):
        return huge if math.isinf(time) else time

    stores = [
        replace(store, due=min(far(store.due), far(store.latest)), latest=far(store.latest))
        for store in instance.stores
    ]
    depot = replace(instance.depot, closes=far(instance.depot.closes))
    return replace(instance, stores=stores, depot=depot)


def _last_resort(instance, rng, huge):
    price = rng.choice(["hire_cost", "hire_cost", "cost_per_km", "cost_per_hour"])
    capacity = rng.choice([6, huge])
    spare = VehicleType("last resort", capacity, 60, **{price: huge})
    own = [replace(instance.vehicle_types[0], count=rng.randint(1, 3))]
    return replace(instance, vehicle_types=[*own, spare])


def _no_load_limit(instance, rng, huge):
    first, *others = instance.vehicle_types
    count = rng.choice([first.count, int(huge)])
    return replace(instance, vehicle_types=[replace(first, capacity=huge, count=count), *others])


def _fewest_routes(instance, rng, huge):
    return replace(instance, driver_cost=huge)


def _priceless_goods(instance, rng, huge):
    return replace(instance, product=replace(instance.product, unit_value=huge))


_PROHIBITIONS = (
    *[_no_road] * 4,
    *[_endless_drive, _never_late, _last_resort] * 2,
    _no_deadline,
    _no_load_limit,
    _fewest_routes,
    _priceless_goods,
)


def _passes(value, limit):
    """From 100,000 up, the tolerance grows with the limit."""
    return value <= limit + max(SLACK, 1e-14 * limit)


def _random_legs(rng, nodes):
    if rng.random() < 0.4:
        points = [(rng.randint(0, 6) * 10, rng.randint(0, 6) * 10) for _ in range(nodes)]
        km = np.array([[math.dist(p, q) for q in points] for p in points])
    else:
        km = np.array([[float(rng.randint(1, 90)) for _ in range(nodes)] for _ in range(nodes)])
    zero, closed = rng.choice([0, 0, 0.15, 0.5]), rng.choice([0, 0, 0.15, 0.4])
    for leg in np.ndindex(km.shape):
        if rng.random() < zero:
            km[leg] = 0
        elif rng.random() < closed:
            km[leg] = math.inf
    np.fill_diagonal(km, 0)
    return km


def _durations(rng, nodes):
    hours = np.array([[rng.randint(0, 20) / 10 for _ in range(nodes)] for _ in range(nodes)])
    np.fill_diagonal(hours, 0)
    return hours


def quality_at(product, age):
    if product.quality_curve:
        ages, qualities = zip((0, 1), *product.quality_curve, strict=True)
        return float(np.interp(age, ages, qualities))
    decay = product.decay_rate * age
    return math.exp(-decay) if product.decay_order else 1 - decay


def unit_loss(product, quality):
    lost = 1 - quality if product.loss == "share" else quality**product.beta - 1
    return product.unit_value * lost


def rates(instance, vehicle):
    """The cost, carbon included, of a km, a unit's km, an hour of driving and one of service."""
    price = instance.carbon_price
    return (
        vehicle.cost_per_km + price * vehicle.co2_per_km,
        vehicle.cost_per_load_km + price * vehicle.co2_per_load_km,
        vehicle.cost_per_hour + price * vehicle.co2_per_hour,
        vehicle.cost_per_service_hour + price * vehicle.co2_per_hour,
    )


def may_follow(before, store):
    """Whether the positions let a store come next on a trip with these stores."""
    return not before or (store.position != "first" and before[-1].position != "last")


def all_routes(instance, vehicle):
    """Yield (nodes, cost) for every order of every set of stores that the type can serve.

    Of format 3 it knows `PLAIN_COLD_CHAIN`; `day_oracle` has the rest.
    """
    product, depot, room = instance.product, instance.depot, vehicle.capacity
    per_km, per_load_km, per_hour, per_service_hour = rates(instance, vehicle)
    closes = depot.closes - instance.margin

    def leg(i, j):
        km = instance.distances[i, j]
        if math.isinf(km):
            return math.inf, math.inf
        hours = km / vehicle.speed
        if instance.durations is not None:
            hours = instance.durations[i, j] / vehicle.speed_factor
        return hours, per_hour * hours + per_km * km

    def grow(nodes, clock, load, cost, ride):
        """`ride` is what a unit has cost that is still aboard."""
        here = nodes[-1] if nodes else 0
        hours, money = leg(here, 0)
        if nodes and hours < math.inf and _passes(clock + hours, closes):
            yield nodes, cost + money
        for j, store in enumerate(instance.stores, start=1):
            hours, money = leg(here, j)
            if j in nodes or hours == math.inf or not _passes(load + store.demand, room):
                continue
            start = max(clock + hours, store.ready)
            quality = quality_at(product, start - depot.opens)
            fresh = quality >= max(product.min_quality - SLACK, SLACK)
            if not (fresh and _passes(start, max(store.ready, store.latest - instance.margin))):
                continue
            if here and not may_follow([instance.stores[here - 1]], store):
                continue
            ridden, late = (
                ride + per_load_km * instance.distances[here, j],
                max(0, start - store.due),
            )
            money += store.demand * unit_loss(product, quality)
            money += store.demand * instance.late_penalty * late + store.late_cost * late
            money += store.demand * ridden + per_service_hour * store.service
            ridden += vehicle.door_cost * store.service
            done = (*nodes, j), start + store.service, load + store.demand
            yield from grow(*done, cost + money, ridden)

    yield from grow((), depot.opens, 0, vehicle.hire_cost + instance.driver_cost, 0)


def brute_force(instance):
    """The least cost of any valid plan, or None if there is none."""
    cheapest = [{} for _ in instance.vehicle_types]
    for by_set, vehicle in zip(cheapest, instance.vehicle_types, strict=True):
        for nodes, cost in all_routes(instance, vehicle):
            by_set[frozenset(nodes)] = min(cost, by_set.get(frozenset(nodes), math.inf))

    @cache
    def cover(left, counts):
        if not left:
            return 0.0
        first, best = min(left), math.inf
        for kind, by_set in enumerate(cheapest):
            if counts[kind] >= 1:
                rest = (*counts[:kind], counts[kind] - 1, *counts[kind + 1 :])
                for served, cost in by_set.items():
                    if first in served and served <= left:
                        best = min(best, cost + cover(left - served, rest))
        return best

    counts = tuple(math.inf if v.count is None else v.count for v in instance.vehicle_types)
    best = cover(frozenset(range(1, len(instance.stores) + 1)), counts)
    return None if best == math.inf else float(best)
