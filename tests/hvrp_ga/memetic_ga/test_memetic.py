import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from hvrp_ga import memetic
from instances import Depot, Instance, Store, VehicleType, generate, load, price
from tests.marks import thorough
from tests.oracle import brute_force, random_instance


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_small_cases_end_at_the_optimum_or_without_a_plan():
    missed = []
    for seed in range(200):
        instance = random_instance(seed)
        found, optimum = memetic(instance, seed=seed, iterations=4000), brute_force(instance)
        if optimum is None:
            assert found.plan is None, seed
            continue
        assert price(instance, found.plan).feasible, seed
        assert found.cost >= optimum - 1e-6, seed
        if found.cost > optimum + 1e-6:
            missed.append(seed)
    assert len(missed) <= 3, missed


def test_a_route_that_no_single_insertion_leads_to():
    """Only the legs of one ring are open."""
    km = np.full((6, 6), np.inf)
    ring = [0, 3, 1, 5, 2, 4, 0]
    km[ring[:-1], ring[1:]] = 10
    np.fill_diagonal(km, 0)
    stores = tuple(Store(str(node), 1) for node in range(1, 6))
    instance = Instance(stores, (VehicleType("van", 9, 50, cost_per_km=1),), Depot(), distances=km)
    assert memetic(instance, iterations=2000).plan.routes[0].stops == ("3", "1", "5", "2", "4")


def test_a_fleet_with_no_room_to_spare():
    base = generate(40, seed=4)
    demands = [5, 4, 2, 1] * 10
    instance = replace(
        base,
        stores=tuple(replace(s, demand=d) for s, d in zip(base.stores, demands, strict=True)),
        vehicle_types=(replace(base.vehicle_types[0], capacity=12, speed=80, count=10),),
    )
    assert len(memetic(instance, iterations=20_000).plan.routes) == 10


def test_the_history_never_gets_worse():
    found = memetic(load("original"), iterations=60_000)
    best = [generation.best for generation in found.history]
    assert len(best) > 3
    assert best == sorted(best, reverse=True)
    assert best[-1] == pytest.approx(5697.4281, abs=1e-4) == found.cost


def with_far_legs(instance, km):
    distances = instance.km.copy()
    far = np.random.default_rng(1).random(distances.shape) < 0.6
    distances[1:, 1:][far[1:, 1:]] = km
    np.fill_diagonal(distances, 0)
    return replace(instance, distances=distances)


@pytest.mark.parametrize("km", [1e9, 1e15])
def test_a_prohibitive_leg_is_searched_as_well_as_a_closed_one(km):
    base = generate(40, seed=2)
    base = replace(
        base,
        stores=tuple(replace(store, due=np.inf, latest=np.inf) for store in base.stores),
        product=replace(base.product, decay_rate=0),
    )
    closed, far = (
        np.mean([memetic(instance, seed=seed, iterations=30_000).cost for seed in range(4)])
        for instance in (with_far_legs(base, np.inf), with_far_legs(base, km))
    )
    assert far <= 1.005 * closed


def test_a_prohibitive_late_penalty_is_searched_as_well_as_a_deadline():
    base = generate(40, seed=2, style="W")
    hard = replace(base, stores=tuple(replace(store, latest=store.due) for store in base.stores))
    soft = replace(base, late_penalty=1e9)
    assert memetic(soft, iterations=40_000).cost <= 1.005 * memetic(hard, iterations=40_000).cost


def test_a_prohibitive_vehicle_is_hired_if_nothing_else_will_do():
    stores = tuple(Store(str(k), 1, x=k, y=1) for k in range(12))
    fleet = (
        VehicleType("own", 5, 50, cost_per_km=1, count=2),
        VehicleType("hired", 2, 50, cost_per_km=1, hire_cost=1e9),
    )
    found = memetic(Instance(stores, fleet, Depot(x=0, y=0)), iterations=40_000)
    routes = {frozenset(map(int, route.stops)) for route in found.plan.routes}
    assert routes == {frozenset(range(*ends)) for ends in ((0, 2), (2, 7), (7, 12))}


def test_pyomo_is_not_imported():
    code = "import sys; from hvrp_ga import memetic, paper_ga; sys.exit('pyomo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [1, thorough(2), thorough(3)])
def test_an_optimum_that_hot_annealing_always_passes_by(perishable, seed):
    found = memetic(load(perishable / "W30.json"), seed=seed, iterations=400_000)
    assert found.cost == pytest.approx(2214.7026, abs=1e-4)
