"""Seeded days of three trades that deliver within one town: short legs and long unloading.

Each trade owns a few vehicles, and can hire any number of vans at twice the price. Such a van can
serve any one shop within an hour's drive of the depot, so every day has a plan.
"""

import math
import os
import random
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from instances import limits
from instances.errors import InputError
from instances.fields.records import Depot, Product, Store, VehicleType
from instances.problem.model import Instance

if TYPE_CHECKING:
    from instances.roads import Progress

_CAR_SPEED = 26.0  # km/h through a town's streets
_TOWN_RADIUS, _DEPOT_DISTANCE = 6.0, 2.8  # km of driving from the centre
_MOST_CAR_HOURS = 0.75  # between the depot and a shop, which is an hour for the slowest van

# A wholesaler's customers: their share, usual order in kg, minutes of unloading, and windows.
_CUSTOMERS = (
    (0.19, 600, 25, ((6, 9), (6, 9), (6, 10), (7, 11))),  # supermarkets
    (0.29, 70, 10, ((5.5, 7.5), (5.5, 8), (6, 8.5))),  # bakers and canteens
    (0.29, 70, 10, ((9.5, 13), (10, 12), (10.5, 14))),  # restaurants
    (0.23, 30, 8, ((7, 12), (8, 13))),  # kiosks
)
_BASKETS = (("milk", "yoghurt", "salad"),) * 2 + (("milk", "yoghurt"), ("milk", "salad"))
_APPETITES = {"milk": 1.0, "yoghurt": 0.6, "salad": 1.1}

# A pharmacy's hours: their share, the window, and any closed period.
_OPENING_HOURS = (
    (0.36, 8, 17, ()),
    (0.33, 8, 17, ((12.5, 14),)),
    (0.15, 8, 12, ()),
    (0.10, 13.5, 17, ()),
    (0.06, 9, 15, ()),
)


def wholesaler(size: int, rng: random.Random) -> Instance:
    """Chilled food in kg: large and small orders, narrow windows, two trips and a break."""
    depot, shops = _town(size, rng)
    shift: dict[str, Any] = {"shift_start": 5, "shift_end": 15, "max_hours": 9, "max_trips": 2}
    shift |= {"break_hours": 0.75, "break_from": 2, "break_by": 6, "decay_factor": 0.2}
    lorry = _vehicle("lorry", size / 34, 2600, 0.65, 110, 0.55, 24, reload_time=25 / 60, **shift)
    van = _vehicle("van", size / 18, 1000, 0.75, 65, 0.32, 21, reload_time=20 / 60, **shift)
    goods = (("milk", 1.1, 0.004), ("yoghurt", 2.4, 0.002), ("salad", 3.5, 0.01))
    stores = tuple(_food_order(shop, rng) for shop in shops)
    return Instance(
        stores=stores,
        vehicle_types=(lorry, van, _hired(van)),
        depot=replace(depot, opens=5, closes=16),
        products=tuple(
            Product(value, rate, min_quality=0.8, ages_from="departure", name=name)
            for name, value, rate in goods
            if any(isinstance(s.demand, Mapping) and name in s.demand for s in stores)
        ),
        departure_step=5 / 60,
        clock_times=True,
    )


def _food_order(shop: Store, rng: random.Random) -> Store:
    _, usual, minutes, windows = rng.choices(_CUSTOMERS, [row[0] for row in _CUSTOMERS])[0]
    parts = {name: _APPETITES[name] * rng.uniform(0.3, 1) for name in rng.choice(_BASKETS)}
    scale = usual * rng.uniform(0.7, 1.3) / sum(parts.values())
    demand = {name: round(part * scale) for name, part in parts.items()}
    ready, latest = rng.choice(windows)
    return replace(shop, demand=demand, ready=ready, latest=latest, service=minutes / 60)


def pharmacy(size: int, rng: random.Random) -> Instance:
    """Boxes of medicines: small orders, wide windows, lunch closures, long routes and a break."""
    depot, shops = _town(size, rng)
    shift: dict[str, Any] = {"max_hours": 8.5, "break_hours": 0.5, "break_from": 3, "break_by": 6}
    van = _vehicle("van", size / 22, 200, 0.8, 55, 0.28, 22, **shift)
    return Instance(
        stores=tuple(_medicine_order(shop, rng) for shop in shops),
        vehicle_types=(van, _hired(van)),
        depot=replace(depot, opens=7, closes=18),
        product=Product(80, 0.001, min_quality=0.99, ages_from="departure"),
        departure_step=0.25,
        clock_times=True,
    )


def _medicine_order(shop: Store, rng: random.Random) -> Store:
    _, ready, latest, closed = rng.choices(_OPENING_HOURS, [row[0] for row in _OPENING_HOURS])[0]
    demand, service = rng.randint(1, 6), rng.choice([0.1, 0.15, 0.2])
    return replace(shop, demand=demand, ready=ready, latest=latest, service=service, closed=closed)


def bakery(size: int, rng: random.Random) -> Instance:
    """Crates of bread: two bakes that stale quickly, early soft windows, and empties to collect."""
    depot, shops = _town(size, rng)
    van = _vehicle("van", size / 10, 130, 0.85, 45, 0.3, 19, max_hours=5)
    electric = _vehicle("electric van", size / 50, 90, 0.85, 40, 0.12, 19, max_km=60)
    return Instance(
        stores=tuple(_bread_order(shop, rng) for shop in shops),
        vehicle_types=(van, electric, _hired(van)),
        depot=replace(depot, opens=3.5, closes=11),
        product=Product(14, 0.02, min_quality=0.85),
        late_penalty=1.5,
        departure_step=0,
        clock_times=True,
    )


def _bread_order(shop: Store, rng: random.Random) -> Store:
    crates, ready = rng.randint(2, 14), rng.choice([4.5, 5, 5.5, 6, 6.5])
    return replace(
        shop,
        demand=crates,
        pickup=rng.randint(0, crates + 2),
        ready=ready,
        due=ready + rng.choice([1, 1.5]),
        latest=ready + 2.5,
        service=round(0.05 + crates / 150, 4),
        released=4.5 if rng.random() < 0.3 else 3.5,
    )


TRADES = {"wholesaler": wholesaler, "pharmacy": pharmacy, "bakery": bakery}


def _vehicle(
    name: str,
    count: float,
    capacity: float,
    speed_factor: float,
    hire_cost: float,
    cost_per_km: float,
    wage: float,
    **rules: Any,
) -> VehicleType:
    """A type that is slower than a car by the same factor on straight lines and on a map."""
    speed, owned = round(_CAR_SPEED * speed_factor, 1), max(1, round(count))
    rules |= {"count": owned, "speed_factor": speed_factor, "duty_cost": wage}
    return VehicleType(name, capacity, speed, hire_cost, cost_per_km=cost_per_km, **rules)


def _hired(van: VehicleType) -> VehicleType:
    return replace(van, name="hired van", count=None, hire_cost=2 * van.hire_cost)


def _town(size: int, rng: random.Random) -> tuple[Depot, list[Store]]:
    """A depot at the edge, and shops that thin out from the centre, half on shopping streets."""
    streets = [(_spot(rng), _at(0.3, rng)) for _ in range(8 + math.isqrt(size))]
    depot, shops = _at(_DEPOT_DISTANCE, rng), []
    for number in range(1, size + 1):
        middle, half = rng.choice(streets)
        spot = middle + half * rng.uniform(-1, 1) if rng.random() < 0.5 else _spot(rng)
        shops.append(Store(str(number), 0, x=round(spot.real, 3), y=round(spot.imag, 3)))
    return Depot(x=round(depot.real, 3), y=round(depot.imag, 3)), shops


def _spot(rng: random.Random) -> complex:
    return _at(min(rng.gammavariate(2, 0.85), rng.uniform(0.7, 1) * _TOWN_RADIUS), rng)


def _at(distance: float, rng: random.Random) -> complex:
    """A point as x + iy, at this distance from the origin in a random direction."""
    angle = rng.uniform(0, math.tau)
    return distance * complex(math.cos(angle), math.sin(angle))


def on_map(day: Instance, roads: str | os.PathLike[str], progress: "Progress | None") -> Instance:
    """The same day, moved onto the streets of an extract's largest town and measured on them."""
    from instances.roads import is_url, with_roads
    from instances.roads.extract.addresses import addresses_for

    if is_url(roads):
        raise InputError("shops are placed on a map's streets; give an .osm.pbf file, not a server")
    limits.at_most(math.isqrt(limits.CELLS) - 1, len(day.stores), "stores on a map", "generate")
    layout = np.array([(day.depot.x, day.depot.y), *((store.x, store.y) for store in day.stores)])
    found = addresses_for(layout / day.detour_factor, roads, _MOST_CAR_HOURS, progress).tolist()
    home, *shops = ({"x": None, "y": None, "lat": lat, "lon": lon} for lat, lon in found)
    stores = tuple(replace(store, **at) for store, at in zip(day.stores, shops, strict=True))
    moved = replace(day, depot=replace(day.depot, **home), stores=stores)
    return with_roads(moved, roads, progress)
