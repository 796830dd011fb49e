"""Days with moves that take less than a slot, beside the checker and a list of every valid day."""

import random
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.lp.master_rows import Duals
from instances import Depot, Instance, Store, VehicleType
from instances.compiled.deadline import Deadline
from tests.hvrp_exact.routes.time_grid.test_time_grid_pricer import (
    COARSE,
    MIDDLE,
    NOISE,
    case_of,
    earned,
    overpriced,
    random_duals,
    tight_case,
    town_day,
)
from tests.marks import thorough


def crowded_day(rng):
    """Most stops are at or beside the one before, even the depot, and take no time there."""
    instance, route = town_day(rng)
    stores, places = {store.id: store for store in instance.stores}, [instance.depot]
    for stop in route.stops:
        place = stores.get(stop, instance.depot)
        if stop in stores and rng.random() < 0.7:
            x = places[-1].x + rng.choice([0, 0, 0.01])
            place = replace(place, x=x, y=places[-1].y, demand=rng.choice([0.01, place.demand]))
        if stop in stores:
            stores[stop] = place = replace(place, service=rng.choice([0, 0, 0, place.service]))
        places.append(place)
    van = instance.vehicle_types[0]
    van = replace(van, reload_time=rng.choice([0, van.reload_time]), shift_end=99)
    shuffled = rng.sample(list(stores.values()), len(stores))
    return replace(instance, stores=shuffled, vehicle_types=[van]), route


def has_quick_moves(grids):
    return any(each.table.places["is_quick"].any() for grid in grids for each in grid.classes)


@pytest.mark.parametrize("seeds", [range(60), thorough(range(60, 300))])
def test_a_day_with_quick_moves_that_only_just_keeps_its_limits_costs_no_more_on_the_grid(seeds):
    quick = 0
    for seed in seeds:
        if (case := tight_case(seed, crowded_day)) and all(grids := case.grids(MIDDLE)):
            assert overpriced(case, grids, 1)[0] <= 0, seed
            quick += has_quick_moves(grids)
    assert quick > len(seeds) / 2


@pytest.mark.parametrize("seeds", [range(8), thorough(range(8, 40))])
def test_no_day_is_below_the_bound_and_a_day_that_is_as_low_is_found(seeds):
    quick = 0
    for seed in seeds:
        rng = random.Random(seed)
        day = crowded_day(rng)[0]
        case = case_of(replace(day, stores=day.stores[:4], departure_step=None))
        if all(grids := case.grids(COARSE)):
            duals = random_duals(case, rng)
            found = case.pricer(COARSE).price(duals, True, Deadline())
            least = found.least[case.days.kinds, case.days.nodes[:, 0]]
            assert (least <= case.days.costs - earned(case.days, duals) + NOISE).all(), seed
            lowest = (found.routes.costs - earned(found.routes, duals)).min(initial=0.0)
            assert lowest <= found.least.min() + NOISE, seed
            quick += has_quick_moves(grids)
    assert quick > len(seeds) / 2


def at_one_address(count, **van):
    stores = [Store(f"s{k}", 0.01, x=5, y=0, latest=9) for k in range(count)]
    stores += [Store("large", 9, x=0, y=5, latest=9, service=0.2)]
    return Instance(stores, [VehicleType("van", 9, 40, duty_cost=20, **van)], Depot(x=0, y=0))


@pytest.mark.parametrize("count", [2, 3, 4])
def test_a_path_cannot_circle_among_orders_at_one_address_for_long(count):
    duals = Duals(np.full(count + 1, 100.0), (), np.zeros(0))
    found = case_of(at_one_address(count)).pricer(COARSE).price(duals, True, Deadline())
    assert -100 * (COARSE.levels + count) < found.least.min() < -100 * count + 10
    assert len(found.routes)


def test_any_number_of_trips_that_take_no_time_get_no_grid():
    day = replace(at_one_address(4, max_trips=4), depot=Depot(x=5, y=0))
    assert case_of(day).grids(COARSE) == [None]
