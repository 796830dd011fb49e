"""Days on which one step of the argument for the bound decides, which random days seldom meet."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.lp.master_rows import AT_LEAST, Duals, LegRow
from instances import Depot, Instance, Product, Store, VehicleType, Zone
from tests.hvrp_exact.routes.single_trips.test_trip_pricing import (
    BY_TRIPS,
    EXACT,
    SHALLOW,
    TABLE_ALONE,
    assert_no_day_is_below,
    grids_of,
    priced,
)
from tests.hvrp_exact.routes.time_grid.test_time_grid_pricer import case_of, overpriced

VAN = VehicleType("van", 9, 10, cost_per_km=1)
SHUTTLE = replace(VAN, capacity=1, max_trips=2)
FISH = Product(name="fish", unit_value=100, decay_rate=0.1)


def shop(name, x, demand=1, **fields):
    return Store(name, demand, **{"x": x, "y": 0, "service": 0.1, "latest": 3, **fields})


def day(stores, van=VAN, step=1, opens=0, closes=math.inf, **fields):
    depot = Depot("dc", opens, closes, x=0, y=0)
    return Instance(stores, [van], depot, departure_step=step, **fields)


def with_returns(product, van=VAN):
    farm = shop("farm", 2, None, pickup={"fish": 3}, service=0.5)
    return day([farm, shop("b", 1, {"fish": 0.1}, ready=2)], van, products=[product])


DAYS = {
    "a start as its slot begins": day([shop("a", 0, latest=0), shop("b", 4, latest=0.5)]),
    "free at 0.1 + 0.2 to leave at 0.3": day(
        [shop("a", 0, latest=0), shop("b", 0, latest=0.3)], replace(SHUTTLE, reload_time=0.2), 0.3
    ),
    "opens at 7 x 0.3": day([shop("a", 1, latest=2.2), shop("b", 2)], step=0.3, opens=2.1),
    "back as the depot closes": day(
        [shop("a", 2), shop("b", 3)], replace(SHUTTLE, reload_time=0.4, end="anywhere"), closes=0.5
    ),
    "a wait for the second trip": day(
        [shop("a", 1, latest=0.2), shop("b", 2, released=2)], SHUTTLE
    ),
    "traffic faster than free flow": day(
        [shop(name, x, service=0, latest=12) for x, name in enumerate("abc", 1)],
        traffic=[Zone("night", [(0, 3)])],
    ),
    "a transfer to the next store": day([shop("a", 1, pickup=1, pickup_to="b"), shop("b", 2)]),
    "returns that spoil": with_returns(FISH),
    "returns that spoil ever more slowly": with_returns(
        replace(FISH, decay_rate=0.9, decay_order=1, loss="share")
    ),
    "returns and the door": with_returns(FISH, replace(VAN, door_cost=50)),
    "a safety stock that just fits": day(
        [shop(name, x, 2, demand_sd=0.5) for x, name in enumerate("abc", 1)],
        replace(VAN, capacity=6.87),
        service_level=0.84,
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_a_day_that_serves_all_stores_costs_no_more(name):
    case = case_of(DAYS[name], BY_TRIPS)
    serves_all = (case.days.nodes > 0).sum(axis=1) == len(case.instance.stores)
    case = replace(case, days=case.days[serves_all])
    for resolution in (TABLE_ALONE, SHALLOW, EXACT):
        assert overpriced(case, grids_of(case, resolution), 6).max() <= 0


@pytest.mark.parametrize("resolution", [TABLE_ALONE, SHALLOW, EXACT])
def test_a_day_goes_on_to_the_second_best_store_where_the_best_lies_behind_it(resolution):
    stores = [shop(name, x) for name, x in zip("abcd", (1, 1.1, 2, 3), strict=True)]
    case = case_of(day(stores, replace(VAN, capacity=3)), BY_TRIPS)
    for prices in ([90.0, 90, 40, 0], [0.0, 40, 90, 90]):
        assert_no_day_is_below(case, resolution, Duals(np.array(prices), (), np.zeros(0)))


def test_a_leg_earns_its_price_by_way_of_a_reload():
    case = case_of(day([shop("a", 1), shop("b", 2)], SHUTTLE), BY_TRIPS)
    a_to_b = LegRow(np.ones(1), np.arange(3) == 1, np.arange(3) == 2, AT_LEAST, 1)
    assert_no_day_is_below(case, EXACT, Duals(np.zeros(2), (a_to_b,), np.array([100.0])))


@pytest.mark.parametrize("price", [1e-9, 1.0, 1e13])
def test_the_gains_of_a_long_trip_add_up_at_any_scale(price):
    stores = [shop(name, 0, 0, latest=2.95) for name in "abc"]
    case = case_of(day(stores, replace(VAN, duty_cost=price / 1e3)), BY_TRIPS)
    least = priced(case, TABLE_ALONE, Duals(np.full(3, price), (), np.zeros(0))).least
    assert (least[0, 1:] < -29 * price).all()  # the table goes round, ten stops in an hour
    assert (least[0, 1:] > -50 * price).all()


@pytest.mark.parametrize("unfit", [{"count": 0}, {"capacity": 0.5}, {"shift_start": 20}])
def test_a_type_that_can_serve_no_store_leaves_the_others_their_trips(unfit):
    fleet = [replace(VAN, name="idle", **unfit), VAN]
    case = case_of(replace(day([shop("a", 1), shop("b", 2)]), vehicle_types=fleet), BY_TRIPS)
    assert case.space.by_trips
    assert overpriced(case, grids_of(case, EXACT), 4) == pytest.approx(np.zeros(4), abs=1e-3)
