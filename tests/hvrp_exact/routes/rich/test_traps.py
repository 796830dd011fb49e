"""Days built so that one of labelling's arguments fails without its safeguard."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.rich.day_pricer import DayPricer
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from instances import Depot, Instance, Product, Store, VehicleType, Zone
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from tests.day_oracle import all_days, best_plan, optimum
from tests.proving import assert_proved, run_tree

SMALL = Limits(day_labels=200_000)
FORGETFUL = replace(SMALL, first_memory=1)


def assert_pricing_bounds(day, prizes, limits):
    pricer = DayPricer.on(RichRouteSpace(to_arrays(day), 0.0, limits, Deadline()), limits)
    found = pricer.price(Duals(np.array(prizes, float), (), np.zeros(0)), True, Deadline())
    earns = dict(zip(day.node_of, prizes, strict=True))
    days = all_days(day, day.vehicle_types[0])
    lowest = min(cost - sum(earns.get(stop, 0) for stop in route.stops) for cost, route in days)
    assert found.complete
    assert found.least.min() <= lowest + 1e-6


def two_orders(to_b, b, z, jammed_leg, jam):
    """`a` and `b` in either order, then `m` and `z`. The order a, b is at `m` sooner, for less."""
    hours, zones = np.full((5, 5), math.inf), np.zeros((5, 5))
    hours[[0, 1, 2, 1, 2, 3, 4], [1, 2, 1, 3, 3, 4, 0]] = zones[jammed_leg] = 1
    hours[0, 2] = to_b
    np.fill_diagonal(hours, 0)
    return Instance(
        [Store("a", 1), Store("b", 1, **b), Store("m", 1), Store("z", 1, **z)],
        [VehicleType("van", 9, 1, cost_per_hour=100, cost_per_km=10)],
        Depot(),
        distances=hours,
        traffic=[Zone("free", [(0, 1)]), Zone("jam", [(jam[0], 0.1), (jam[1], 1)])],
        leg_zones=zones,
    )


@pytest.mark.parametrize(
    "day",
    [
        pytest.param(two_orders(1.1, {"ready": 2}, {}, (3, 4), (3, 4)), id="it misses the jam"),
        pytest.param(
            two_orders(1.2, {}, {"closed": [(4.1, 6)]}, (4, 0), (4, 6)),
            id="a closed period holds it until the jam is over",
        ),
    ],
)
def test_a_later_and_dearer_vehicle_wins_by_driving_for_less_time(day):
    assert best_plan(day)[1].routes[0].stops == ("b", "a", "m", "z")
    assert_pricing_bounds(day, [1000] * 4, SMALL)
    assert_proved(run_tree(day, optimum(day), SMALL)[0])


def test_a_path_whose_cycles_use_up_its_trips_stands_in_for_no_other():
    stores = [
        Store("a", 1, x=0.25, y=0, latest=2),
        Store("b", 1, x=-0.25, y=0, latest=2),
        Store("far", 1, x=1.25, y=0, latest=1.3),
        Store("then", 1, x=0, y=0.25, ready=3, latest=3.1),
        Store("last", 1, x=0, y=-0.25, ready=4, latest=4.1),
    ]
    day = Instance(stores, [VehicleType("van", 1, 1, max_trips=5)], Depot(x=0, y=0))
    assert_pricing_bounds(day, [100, 100, 350, 100, 100], FORGETFUL)


def test_a_path_whose_cycles_outlast_any_valid_day_stands_in_for_no_other():
    km = np.full((6, 6), math.inf)
    km[[0, 1, 2, 2, 0, 3, 4, 4, 5], [1, 2, 1, 4, 3, 4, 0, 5, 0]] = 10
    np.fill_diagonal(km, 0)
    demands = {"a": 1, "b": 1, "heavy": 8, "then": 1, "last": 1}
    van = VehicleType("van", 10, 1, max_stops=9)
    stores = [Store(name, demand) for name, demand in demands.items()]
    day = Instance(stores, [van], Depot(), distances=km)
    for prize in (150, 350, 550):
        assert_pricing_bounds(day, [100, 100, prize, 100, 300], FORGETFUL)


def test_a_late_release_also_holds_back_the_next_trip_and_keeps_its_goods_fresh():
    milk = Product(
        unit_value=100, decay_rate=0.1, min_quality=0.8, ages_from="departure", name="milk"
    )
    order = {"milk": 1}
    stores = [
        Store("early", order, x=0, y=10, released=1, latest=2, pickup=order, skip_cost=0),
        Store("late", order, x=10, y=0, released=4, latest=5),
        Store("next", order, x=-10, y=0, ready=6, latest=7),
    ]
    van = VehicleType("van", 1, 20, cost_per_km=1, count=1, max_trips=2)
    day = Instance(stores, [van], Depot(x=0, y=0), products=[milk])
    assert optimum(day) < math.inf
    assert_proved(run_tree(day, optimum(day), SMALL)[0])


@pytest.mark.parametrize(("late_penalty", "best"), [(20, 322), (5, 284.5)])
def test_departures_are_proved_across_the_jump_where_a_store_closes(late_penalty, best):
    """To find it closed is to be late, but also to drive back after the jam."""
    day = Instance(
        [Store("a", 1, x=1, y=0, due=0, closed=[(2.3, 4)])],
        [VehicleType("van", 1, 1, cost_per_hour=100, duty_cost=10)],
        Depot(x=0, y=0, closes=5.5),
        late_penalty=late_penalty,
        traffic=[Zone("town", [(0, 0.8), (2.3, 0.4), (4, 1)])],
        departure_step=0,
    )
    assert_proved(run_tree(day, best, SMALL)[0])
