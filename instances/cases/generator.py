"""Seeded perishable instances of any size."""

import math
import os
import random
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from instances import limits
from instances.cases import load_case
from instances.cases.trades import TRADES, on_map
from instances.errors import InputError, shown
from instances.fields.records import Depot, Product, Store, VehicleType, Zone
from instances.problem.model import Instance

if TYPE_CHECKING:
    from instances.roads import Progress

Point = tuple[float, float]


def generate(
    stores: int,
    *,
    seed: int = 0,
    style: str = "P",
    roads: str | os.PathLike[str] | None = None,
    progress: "Progress | None" = None,
) -> Instance:
    """A random instance that has a plan, since an unlimited type can serve each store alone
    or with the other end of its transfer.

    Style `P` has the paper's fleet, product and costs, and stores within 130 km. Style `W` has
    morning windows, service times, depot hours and limited trucks, and stores within 45 km.
    Style `T` is a town: shops within 14 km, small orders and wide windows, so long routes.
    Style `D` is a whole day: two depots, departures on the half hour, breaks, reloads, a limit on
    volume, and orders that are released late, optional, shut at noon or out of a truck's reach.
    Style `F` has the paper's future work: traffic, three products, pickups, transfers and
    uncertain demand, from one depot. Style `X` adds those to a day of style `D`.

    The styles `wholesaler`, `pharmacy` and `bakery` are days of those trades in one town. With
    `roads`, an OpenStreetMap extract, the same orders lie on the streets of its largest town and
    the matrices are measured there. `progress` is told of each step of that.
    """
    name = style.lower() if style.lower() in TRADES else style.upper()
    if name not in STYLES:
        raise InputError(f"there is no style {shown(style)}; use one of {', '.join(STYLES)}")
    if stores < 0:
        raise InputError(f"the number of stores is {stores}; it must be 0 or more")
    limits.at_most(limits.STORES, stores, "stores", "generate")
    if roads is not None and name not in TRADES:
        raise InputError(f"style {name} does not fit on a map; use one of {', '.join(TRADES)}")
    instance = replace(STYLES[name](stores, random.Random(seed)), name=f"{name}{stores}-seed{seed}")
    return instance if roads is None else on_map(instance, roads, progress)


def _like_the_paper(size: int, rng: random.Random) -> Instance:
    stores = tuple(
        Store(
            str(number),
            demand=rng.randint(10, 27) / 10,
            due=rng.choice([3, 4, 4, 5]),
            latest=rng.choice([6, 8, 8]),
            x=x,
            y=y,
        )
        for number, (x, y) in enumerate(_scatter(size, 130, rng), start=1)
    )
    return replace(load_case("original"), stores=stores, depot=Depot(x=0, y=0), distances=None)


def _with_windows(size: int, rng: random.Random) -> Instance:
    stores = []
    for number, (x, y) in enumerate(_scatter(size, 45, rng), start=1):
        ready = rng.choice([5, 5, 6, 6.5, 7, 8, 9])
        due = max(7, ready + rng.choice([1, 1.5, 2]))
        latest, service = due + rng.choice([1, 2]), rng.choice([0.1, 0.15, 0.25])
        stores.append(Store(str(number), rng.randint(2, 20), ready, due, latest, service, x, y))
    return Instance(
        stores=tuple(stores),
        vehicle_types=(
            VehicleType("truck", 160, 35, 210, 18, 0.55, count=size // 50 + 1),
            VehicleType("reefer", 100, 42, 130, 14, 0.4, count=max(2, size // 20)),
            VehicleType("van", 50, 50, 70, 10, 0.25),
        ),
        depot=Depot(opens=5, closes=14, x=0, y=0),
        product=Product(unit_value=30, decay_rate=0.025, beta=-1.5, min_quality=0.82),
        late_penalty=2.5,
        driver_cost=120,
    )


def _town(size: int, rng: random.Random) -> Instance:
    stores = []
    for number, (x, y) in enumerate(_scatter(size, 14, rng), start=1):
        demand = rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 18, 30])
        ready = rng.choice([5.5, 6, 6, 6.5, 7, 7, 8])
        due, service = ready + rng.choice([1.5, 2, 3, 4]), rng.choice([0.08, 0.12, 0.17])
        stores.append(Store(str(number), demand, ready, due, due + 1, service, x, y))
    return Instance(
        stores=tuple(stores),
        vehicle_types=(
            VehicleType("big truck", 220, 22, 130, 18, 0.6, count=max(1, size // 60)),
            VehicleType("box truck", 130, 25, 80, 14, 0.4, count=max(1, size // 30)),
            VehicleType("van", 60, 28, 40, 10, 0.25),
        ),
        depot=Depot(opens=5, closes=13, x=-5, y=-4),
        product=Product(unit_value=18, decay_rate=0.02, min_quality=0.85),
        late_penalty=1.5,
        driver_cost=110,
    )


def _day(size: int, rng: random.Random) -> Instance:
    points = enumerate(_scatter(size, 35, rng), start=1)
    shift: dict[str, Any] = {"duty_cost": 18, "break_hours": 0.5, "break_from": 3, "break_by": 6}
    reefer = VehicleType("reefer", 130, 38, 190, 8, 0.5, max_hours=9, limits={"m3": 7.5}, **shift)
    van = VehicleType("van", 55, 48, 70, 5, 0.25, max_hours=8, limits={"m3": 3.4}, **shift)
    van = replace(van, max_trips=3, reload_time=0.25)
    return Instance(
        stores=tuple(_order_of_the_day(str(number), point, rng) for number, point in points),
        vehicle_types=(
            replace(reefer, count=size // 22 + 1, decay_factor=0.3),
            replace(van, name="north van", depot="north", count=max(1, size // 25)),
            van,
        ),
        depots=(Depot("dc", 5, 17, x=0, y=0), Depot("north", 6, 16, x=-10, y=20)),
        product=Product(30, 0.025, beta=-1.5, min_quality=0.8, ages_from="departure"),
        late_penalty=2.5,
        driver_cost=60,
        departure_step=0.5,
    )


def _order_of_the_day(name: str, point: Point, rng: random.Random) -> Store:
    demand, ready = rng.randint(3, 22), rng.randint(5, 11)
    latest, service = ready + rng.choice([3, 4]), rng.choice([0.1, 0.15, 0.25])
    return Store(
        name,
        demand,
        ready,
        ready + 2,
        latest,
        service,
        *point,
        sizes={"m3": round(demand * rng.uniform(0.03, 0.09), 2)},
        released=7.5 if ready >= 8 and rng.random() < 0.3 else None,
        closed=((12, 13.5),) if ready >= 10 and rng.random() < 0.5 else (),
        allowed_types=("van", "north van") if rng.random() < 0.12 else None,
        skip_cost=9 * demand if rng.random() < 0.15 else math.inf,
    )


def _future_work(size: int, rng: random.Random) -> Instance:
    day = _day(size, rng)
    stores = [
        Store(s.id, s.demand, s.ready, s.due, s.latest, s.service, s.x, s.y) for s in day.stores
    ]
    reefer = VehicleType("reefer", 130, 38, 190, 8, 0.5, size // 22 + 1, decay_factor=0.3)
    fleet = (replace(v, duty_cost=18) for v in (reefer, VehicleType("van", 55, 48, 70, 5, 0.25)))
    return _extended(replace(day, stores=tuple(stores), vehicle_types=tuple(fleet), depots=()), rng)


def _mixed_day(size: int, rng: random.Random) -> Instance:
    return _extended(_day(size, rng), rng)


def _extended(day: Instance, rng: random.Random) -> Instance:
    *others, van = day.vehicle_types
    stores = [_mixed_order(store, rng) for store in day.stores]
    ends = rng.sample(range(len(stores)), len(stores) // 30 * 2)
    for origin, target in zip(ends[::2], ends[1::2], strict=True):
        stores[origin], stores[target] = _transfer(stores[origin], stores[target], rng)
    return replace(
        day,
        stores=tuple(stores),
        vehicle_types=(*others, replace(van, limits={**van.limits, "milk": 40})),
        product=Product(),
        products=(
            replace(day.product, name="milk"),
            Product(55, 0.02, decay_order=1, min_quality=0.78, name="salad"),
            Product(name="tins"),
        ),
        traffic=(
            Zone("country", ((7, 0.85), (9, 1))),
            Zone("city", ((6.5, 0.7), (7.5, 0.45), (9, 0.75), (15.5, 0.5))),
        ),
        service_level=0.9,
        shortage_cost=25,
    )


def _mixed_order(store: Store, rng: random.Random) -> Store:
    names = rng.choice([["milk"], ["milk", "salad"], ["salad", "tins"], ["milk", "salad", "tins"]])
    crates, milk = rng.randint(2, 12), {"milk": rng.randint(4, 18)}
    pickups: list[float | dict[str, int] | None] = [crates, milk, None]
    return replace(
        store,
        demand=dict.fromkeys(names, round(store.total_demand / len(names), 1)),
        demand_sd=round(store.total_demand * rng.choice([0, 0, 0.1, 0.25]), 1),
        pickup=rng.choices(pickups, [3, 2, 5])[0],
        zone="city" if math.hypot(store.x or 0, store.y or 0) < 18 else None,
    )


def _transfer(origin: Store, target: Store, rng: random.Random) -> tuple[Store, Store]:
    """Both ends get small orders and the same window, so that one van can serve the two."""
    window: dict[str, Any] = {"ready": min(origin.ready, 7), "released": None, "closed": ()}
    window |= {"due": window["ready"] + 3, "latest": window["ready"] + 5}
    origin, target = (
        replace(end, demand={"tins": rng.randint(3, 12)}, demand_sd=0, sizes={}, **window)
        for end in (origin, target)
    )
    sent = replace(origin, pickup={"tins": rng.randint(2, 10)}, pickup_to=target.id)
    return sent, replace(target, pickup=None)


STYLES = {"P": _like_the_paper, "W": _with_windows, "T": _town, "D": _day}
STYLES |= {"F": _future_work, "X": _mixed_day, **TRADES}


def _scatter(size: int, radius: float, rng: random.Random) -> list[Point]:
    """Points within the radius: half of them in towns, and half anywhere."""
    towns = [_in_disc((0, 0), 0.85 * radius, rng) for _ in range(2 + math.isqrt(size) // 2)]
    return [
        _in_disc(rng.choice(towns), 0.14 * radius, rng)
        if rng.random() < 0.5
        else _in_disc((0, 0), 0.99 * radius, rng)
        for _ in range(size)
    ]


def _in_disc(centre: Point, radius: float, rng: random.Random) -> Point:
    reach, angle = radius * math.sqrt(rng.random()), rng.uniform(0, math.tau)
    x, y = centre[0] + reach * math.cos(angle), centre[1] + reach * math.sin(angle)
    return round(x, 1), round(y, 1)
