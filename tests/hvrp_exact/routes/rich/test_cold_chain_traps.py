"""Days built so that one of the arguments about the cold chain fails without its safeguard."""

import math

import numpy as np
import pytest

from hvrp_exact.routes.rich.day_buffers import LABEL
from hvrp_exact.routes.rich.departure_optimisation import price_boxes
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.route_set import RouteSet
from instances import Depot, Instance, Product, Store, VehicleType, Zone
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from tests.day_oracle import optimum
from tests.hvrp_exact.routes.rich.test_traps import FORGETFUL, SMALL, assert_pricing_bounds
from tests.proving import assert_proved, run_tree

A, B, M, Z = (Store(name, 1) for name in "abmz")
EITHER_ORDER = dict.fromkeys(("-a", "-b", "ab", "ba", "am", "bm", "mz", "z-"), 1)


def on_legs(legs, stores, van, **fields):
    """Only these legs are open, where `-` is the depot. One van drives them at 1 km an hour."""
    places = {name: place for place, name in enumerate(["-", *(store.id for store in stores)])}
    km = np.where(np.eye(len(places)), 0.0, math.inf)
    for (origin, target), length in legs.items():
        km[places[origin], places[target]] = length
    van = VehicleType("van", **{"capacity": 99, "speed": 1, "count": 1, "max_stops": 9, **van})
    return Instance(stores, [van], Depot(), distances=km, **fields)


def with_returns(**decay):
    """What `a` sends back is aboard for far longer than on the quickest way."""
    stores = [Store("a", pickup={"milk": 1}), Store("z", pickup=1, ready=10)]
    milk = Product(unit_value=100, name="milk", **decay)
    return on_legs({"-a": 1, "a-": 1, "az": 1, "z-": 1}, stores, {}, products=[milk])


TRAPS = {
    "the last order pays for the longer way of the path that is cheaper so far": on_legs(
        EITHER_ORDER | {"bm": 1.5},
        [Store("a", 2), Store("b", 0), Store("m", 0), Store("z", 5)],
        {"cost_per_load_km": 10},
    ),
    "the cheaper path has driven for too long": on_legs(
        EITHER_ORDER | {"bm": 1.5},
        [Store("a", 1, due=1, late_cost=10), B, Store("m", 1, ready=10), Z],
        {"max_driving": 5.2},
    ),
    "the cheaper path is later, and drives too long in a jam": on_legs(
        EITHER_ORDER | {"-b": 1.1},
        [Store("a", 1, ready=4), B, M, Z],
        {"max_driving": 9, "cost_per_km": 1},
        traffic=[Zone("town", [(6, 0.25)])],
    ),
    "a break during a wait is free, but too early": on_legs(
        {"-a": 1, "am": 1, "mz": 1, "z-": 1},
        [A, Store("m", 1, ready=10), Z],
        {"max_driving": 2, "break_hours": 0.5},
    ),
    "the second trip needs the break": on_legs(
        {"-a": 0.5, "a-": 0.5, "-b": 1.5, "b-": 1.5},
        [Store("a", 1, latest=0.5), B],
        {"capacity": 1, "max_trips": 2, "max_driving": 2.5, "break_hours": 0.5},
    ),
    "leaving late saves overtime": on_legs(
        {"-a": 1, "a-": 1},
        [Store("a", 1, ready=5)],
        {"hire_cost": 10, "overtime_after": 2, "overtime_cost": 10},
        departure_step=1,
    ),
    "returns stop losing value": with_returns(quality_curve=[(3, 0.5)]),
    "returns lose value ever more slowly": with_returns(
        decay_rate=0.3, decay_order=1, loss="share"
    ),
}


@pytest.mark.parametrize("day", TRAPS.values(), ids=list(TRAPS))
def test_pricing_bounds_the_day_and_the_tree_proves_it(day):
    assert optimum(day) < math.inf
    assert_pricing_bounds(day, [1000] * len(day.stores), SMALL)
    assert_proved(run_tree(day, optimum(day), SMALL)[0])


def test_a_path_with_a_pickup_aboard_stands_in_for_none_without():
    legs = dict.fromkeys(("-a", "-b", "am", "bm", "mz", "z-"), 1)
    day = on_legs(legs, [Store("a", 1, pickup=3), B, M, Z], {"cost_per_load_km": 2})
    assert_pricing_bounds(day, [110, 100, 100, 100], FORGETFUL)


@pytest.mark.parametrize(("max_driving", "is_valid"), [(1.8, True), (1.7, False)])
def test_a_window_keeps_a_departure_that_drives_most_before_the_break_and_least_after(
    max_driving, is_valid
):
    """Leaving near 0 takes about 1.75 hours each way. Leaving at 0.2 takes 1.65, and 2.05 back."""
    van = {"max_driving": max_driving, "break_hours": 0.25}
    jams = Zone("town", [(0, 0.5), (1.5, 1), (2.75, 0.25)])
    day = on_legs({"-a": 1, "a-": 1}, [A], van, traffic=[jams], departure_step=0)
    (w,) = RichRouteSpace(to_arrays(day), 0.0, SMALL, Deadline()).vehicle_networks
    route, box = RouteSet.of_days([Tour(0, (1,), (), 0)]), np.array([[[0.01], [0.2]]])
    space, costs = (np.zeros(2, LABEL), np.empty(2)), np.empty(1)
    price_boxes(w, route.nodes, route.timing, np.arange(1), box, False, *space, costs)
    assert np.isfinite(costs[0]) == is_valid
