import random

import numpy as np
import pytest

from hvrp_ga import memetic
from hvrp_ga.memetic_ga.annealing_start import fleet_of
from hvrp_ga.memetic_ga.fleet_mutation import change_fleet
from hvrp_ga.memetic_ga.initial_fleets import InitialFleets
from hvrp_ga.memetic_ga.set_partitioning import SetPartitioning
from hvrp_ga.sisr.annealer import Annealer, Schedule
from hvrp_ga.sisr.search_data import search_data_of
from instances import Depot, Instance, Store, VehicleType, generate
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, to_tours


def on_a_line(stores, *fleet):
    places = tuple(Store(str(k), 1, x=10 * k, y=0) for k in range(1, stores + 1))
    return search_data_of(to_arrays(Instance(places, fleet, Depot(x=0, y=0))))


def calibrated(data):
    annealer = Annealer(data, seed=1)
    annealer.complete((), Deadline())
    annealer.calibrate(annealer.scales())
    return annealer


def test_the_thriftiest_of_scarce_vehicles_go_farthest():
    thirsty = VehicleType("thirsty", 3, 50, cost_per_km=3, count=1)
    thrifty = VehicleType("thrifty", 2, 50, cost_per_km=1, hire_cost=500, count=2)
    start = InitialFleets(on_a_line(7, thirsty, thrifty), (), random.Random(1)).by_distance()
    assert start == [Tour(1, (7, 6)), Tour(1, (5, 4)), Tour(0, (3, 2, 1))]


def test_a_changed_fleet_exists_and_holds_the_orders():
    instance = generate(60, seed=3, style="W")
    a, tours = to_arrays(instance), to_tours(instance, memetic(instance, iterations=2000).plan)
    fleets = set()
    for seed in range(50):
        child = change_fleet(a, tours, random.Random(seed))
        fleet, stops = fleet_of(a, child), [node for tour in child for node in tour.nodes]
        assert (fleet <= a.kinds["available"]).all()
        assert fleet @ a.kinds["capacity"] >= a.nodes["demand"].sum()
        assert len(stops) == len(set(stops))
        fleets.add(tuple(fleet))
    assert len(fleets) > 5


def test_a_held_fleet_is_let_go_only_once_the_plan_is_cool():
    small, large = VehicleType("s", 1, 50, cost_per_km=1), VehicleType("l", 6, 50, cost_per_km=1)
    annealer = calibrated(on_a_line(6, small, large))
    schedule = Schedule(1, 0.05, 1000, Deadline(), strict=True, fleet=np.array([6, 0]))
    found = annealer.improve((), schedule)
    assert {Tour(0, (node,)) for node in range(1, 7)} <= annealer.seen.keys()
    assert [tour.kind for tour in found.tours] == [1]


def test_routes_of_different_plans_make_a_better_one():
    data = on_a_line(4, VehicleType("van", 2, 50, cost_per_km=1))
    annealer = calibrated(data)
    set_partitioning = SetPartitioning(data, annealer, repeatable=True)
    for routes in ([(1, 2), (3,), (4,)], [(1,), (2,), (3, 4)]):
        plan = annealer.complete([Tour(0, nodes) for nodes in routes], Deadline())
        set_partitioning.remember(annealer.seen)
    (better,) = set_partitioning.improve(plan, 100_000, Deadline())
    assert better.cost == pytest.approx(40 + 80)
