"""Filling in departures where the cost has many local minima, against a dense brute force."""

import math
import random

import pytest

from instances import Depot, Instance, Product, Route, Store, VehicleType, Zone
from instances.judging.pricing import price_route
from tests.day_oracle import cheapest_timetable

STAIRS = [(0.3, 0.99), (0.4, 0.85), (1, 0.84), (1.1, 0.7), (2, 0.69), (2.2, 0.5), (6, 0.4)]


def bumpy_day(seed, trips, step):
    """Goods that age from departure pull a trip later, and those that age from release earlier."""
    rng = random.Random(seed)

    def product(name, ages_from):
        decay = rng.choice([{"quality_curve": STAIRS}, {"decay_rate": 0.9, "decay_order": 1}])
        loss = rng.choice(["power", "share"]) if "quality_curve" in decay else "share"
        return Product(rng.choice([9, 30]), ages_from=ages_from, name=name, loss=loss, **decay)

    stores = [
        Store(
            f"s{k}",
            {"milk": rng.randint(1, 5), "salad": rng.randint(0, 5)},
            ready=(ready := 6 + 0.7 * k + rng.uniform(-1, 1)),
            due=ready + 0.5,
            latest=ready + rng.uniform(1.5, 3),
            service=0.2,
            closed=[(ready + 0.3, ready + 0.8)] if rng.random() < 0.15 else [],
            x=rng.uniform(-9, 9),
            y=rng.uniform(-9, 9),
            late_cost=rng.choice([0, 0, 10]),
        )
        for k in range(max(3, 2 * trips))
    ]
    rests = rng.random() < 0.5
    van = VehicleType(
        "van",
        99,
        40,
        cost_per_hour=rng.choice([0, 20]),
        max_trips=trips,
        decay_factor=rng.choice([1, 0.3]),
        break_hours=0.4 * rests,
        break_from=rng.choice([0, 1.5]) * rests,
        break_by=rng.choice([2, math.inf]) if rests else math.inf,
        max_driving=rng.uniform(0.6, 1.1) * (trips + 0.5) / (1 + 0.7 * rests),
        overtime_after=rng.uniform(1, 2) * trips,
        overtime_cost=rng.choice([0, 15, 60]),
    )
    jams = [Zone("town", [(5.6, 0.5), (6.5, 1), (7.2, 0.4), (8, 1), (8.7, 0.6), (9.4, 1.2)])]
    instance = Instance(
        stores,
        [van],
        Depot("dc", 5, 13, x=0, y=0),
        products=[product("milk", "departure"), product("salad", "release")],
        traffic=jams if rng.random() < 0.7 else [],
        departure_step=step,
    )
    stops = [store.id for store in stores]
    for place in range(2 * trips - 2, 0, -2):
        stops.insert(place, "dc")
    return instance, Route("van", tuple(stops))


def cost_of(instance, route):
    priced, faults = price_route(instance, route)
    return math.inf if faults else priced.costs.total


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("trips", "step"), [(1, 1 / 60), (2, 0.25), (3, 0.5)])
def test_on_a_grid_the_timetable_is_the_cheapest(trips, step, seed):
    instance, route = bumpy_day(seed, trips, step)
    assert cost_of(instance, route) == pytest.approx(cheapest_timetable(instance, route, step))


@pytest.mark.parametrize("seed", [81, 110, 149])
def test_a_dearer_trip_that_drives_for_less_may_be_the_only_way(seed):
    instance, route = bumpy_day(seed, 3, 0.25)
    least = cheapest_timetable(instance, route, 0.25)
    assert least < math.inf and cost_of(instance, route) == pytest.approx(least)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("trips", "sampled"), [(1, 0.005), (2, 0.1)])
def test_at_any_moment_no_timetable_of_a_dense_grid_is_cheaper(trips, sampled, seed):
    instance, route = bumpy_day(seed, trips, 0)
    assert cost_of(instance, route) <= cheapest_timetable(instance, route, sampled) + 1e-7
