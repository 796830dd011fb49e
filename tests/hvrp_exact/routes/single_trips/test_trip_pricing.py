"""Single trips beside a list of every valid day. No labelling or pool is there to hide a fault."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hvrp_exact.routes.effort_limits import Limits, TripResolution
from hvrp_exact.routes.lp.master_rows import AT_MOST, Duals, coefficients
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.single_trips import trip_filler
from hvrp_exact.routes.single_trips.trip_grid import discretise_trips
from instances import Depot, Instance, Store, VehicleType, Zone, generate
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from tests.day_oracle import best_plan
from tests.hvrp_exact.routes.time_grid.test_time_grid_pricer import (
    NOISE,
    case_of,
    earned,
    overpriced,
    random_duals,
    tight_case,
)
from tests.marks import thorough
from tests.oracle import COLD_CHAIN, with_cold_chain
from tests.proving import assert_proved, run_tree, unhurried_day

TABLE_ALONE, SHALLOW, EXACT = (TripResolution(32, 90, depth) for depth in (1, 2, 9))
BY_TRIPS = Limits(chained_stores=0, short_trip=1e9, trip_rungs=(SHALLOW, EXACT))


def grids_of(case, resolution):
    return [discretise_trips(w, resolution, math.inf) for w in case.space.vehicle_networks]


def priced(case, resolution, duals):
    return case.pricer(None, grids=grids_of(case, resolution)).price(duals, True, Deadline())


def day_on_steps(seed):
    day = unhurried_day(seed, (0.75, 1, 1.5)[seed % 3], 4)
    day = with_cold_chain(day, seed, COLD_CHAIN) if seed % 4 == 0 else day
    depots = [replace(depot, closes=min(depot.closes, 14)) for depot in day.all_depots]
    return replace(day, depot=depots[0], depots=depots)


@cache
def cases(first, last):
    found = [case_of(day_on_steps(seed), BY_TRIPS) for seed in range(first, last)]
    found = [case for case in found if len(case.days) and case.space.by_trips]
    assert len(found) > (last - first) / 2
    return found


FEW, MANY = (0, 30), (30, 200)


def assert_no_day_is_below(case, resolution, duals):
    least = priced(case, resolution, duals).least
    reduced = case.days.costs - earned(case.days, duals)
    is_below = reduced + NOISE < least[case.days.kinds, case.days.nodes[:, 0]]
    assert not is_below.any(), case.instance.name


@pytest.mark.parametrize("seeds", [FEW, thorough(MANY)])
@pytest.mark.parametrize("resolution", [TABLE_ALONE, SHALLOW, EXACT])
def test_no_day_is_below_what_a_full_round_proves(resolution, seeds):
    for seed, case in enumerate(cases(*seeds)):
        assert_no_day_is_below(case, resolution, random_duals(case, random.Random(seed)))


def test_a_search_that_is_cut_short_still_gives_a_bound(monkeypatch):
    monkeypatch.setattr(trip_filler, "_BRANCHES", 2)
    for seed, case in enumerate(cases(*FEW)):
        prices = np.random.default_rng(seed).uniform(100, 900, len(case.instance.stores))
        assert_no_day_is_below(case, EXACT, Duals(prices, (), np.zeros(0)))


@pytest.mark.parametrize("seeds", [FEW, thorough(MANY)])
@pytest.mark.parametrize(("resolution", "loss"), [(TABLE_ALONE, 0.02), (EXACT, 1e-6)])
def test_each_day_costs_no_more_and_most_cost_about_as_much(resolution, loss, seeds):
    shares = []
    for case in cases(*seeds):
        shares += list(overpriced(case, grids_of(case, resolution), 5))
        assert max(shares) <= 0, case.instance.name
    assert np.median(shares) > -loss


@pytest.mark.parametrize("seeds", [range(150), thorough(range(150, 900))])
def test_a_day_that_only_just_keeps_its_limits_costs_no_more(seeds):
    shares = []
    for seed, case in zip(seeds, map(tight_case, seeds), strict=True):
        if case and case.instance.departure_step:
            space = RichRouteSpace(to_arrays(case.instance), 0.0, BY_TRIPS, Deadline())
            case = replace(case, space=space)
            for resolution in (TABLE_ALONE, EXACT) if space.by_trips else ():
                shares += list(overpriced(case, grids_of(case, resolution), 1))
                assert shares[-1] <= 0, seed
    assert len(shares) > len(seeds) / 8


def test_a_break_may_put_a_leg_off_until_the_traffic_has_cleared():
    stores = [
        Store("a", 1, x=1, y=0, service=0.25, latest=5.2),
        Store("b", 1, x=21, y=0, service=0.25, ready=9, latest=10),
    ]
    van = VehicleType("van", 9, 40, cost_per_hour=100, break_hours=1, break_by=9, count=1)
    traffic = [Zone("town", [(5.2, 0.25), (6.25, 1)])]
    day = Instance(stores, [van], Depot("dc", 5, 12, x=0, y=0), traffic=traffic, departure_step=1)
    case = case_of(day, BY_TRIPS)
    assert overpriced(case, grids_of(case, EXACT), len(case.days)).max() <= 0


@pytest.mark.parametrize("seeds", [FEW, thorough(MANY)])
@pytest.mark.parametrize("resolution", [TABLE_ALONE, EXACT])
def test_the_best_day_found_has_the_reduced_cost_that_is_proved(resolution, seeds):
    negative = 0
    for seed, case in enumerate(cases(*seeds)):
        duals = random_duals(case, random.Random(seed))
        found = priced(case, resolution, duals)
        if found.least.min() < 0:
            negative += 1
            reduced = found.routes.costs - earned(found.routes, duals)
            assert reduced.min() == pytest.approx(found.least.min()), case.instance.name
    assert negative > 5


def test_no_trip_goes_straight_back_to_a_store():
    stores = [Store(name, 1, x=5, y=y, service=0.2, latest=9) for y, name in enumerate("abc")]
    stores.append(Store("far", 6, x=90, y=0, service=0.2, latest=9))
    day = Instance(
        stores, [VehicleType("van", 9, 40, duty_cost=1)], Depot(x=0, y=0), departure_step=1
    )
    duals = Duals(np.array([90.0, 90.0, 1.0, 0.0]), (), np.zeros(0))
    nodes = priced(case_of(day, BY_TRIPS), TABLE_ALONE, duals).routes.nodes
    assert (nodes > 0).sum(axis=1).max() == 9
    assert not ((nodes[:, 2:] == nodes[:, :-2]) & (nodes[:, 2:] > 0)).any()


@pytest.mark.parametrize("seeds", [FEW, thorough(MANY)])
def test_every_valid_day_keeps_the_rows_that_hold_limits_on_average(seeds):
    for case in cases(*seeds):
        rows = [
            r for r in case.space.grid_rows() if r.sense == AT_MOST and r.excess_cost == math.inf
        ]
        assert (coefficients(rows, case.days) <= 0).all(), case.instance.name


@pytest.mark.parametrize("seeds", [range(1, 4), thorough(range(4, 40))])
def test_no_bound_on_the_way_passes_the_optimum_which_is_then_proved(seeds):
    limits, on_grid = replace(BY_TRIPS, hopeful_stores=0, day_labels=200_000), 0
    for seed in seeds:
        day = day_on_steps(seed)
        optimum = best_plan(day)[0]
        judge, work = run_tree(day, optimum, limits)
        on_grid += work.grid_bound is not None
        if optimum < math.inf and not day.cold_chain:
            assert_proved(judge)
    assert on_grid >= len(seeds) / 3


def test_many_stores_on_short_trips_that_leave_on_steps_are_priced_by_trips():
    def by_trips(instance):
        return RichRouteSpace(to_arrays(instance), 0.0, Limits(), Deadline()).by_trips

    assert by_trips(generate(70, style="X"))
    assert not by_trips(generate(30, style="X"))
    assert not by_trips(replace(generate(70, style="X"), departure_step=0))
    assert not by_trips(replace(generate(70, style="pharmacy"), departure_step=0.5))
