import random

import pytest

from hvrp_ga.sisr.annealer import Annealer, Schedule
from hvrp_ga.sisr.search_data import search_data_of
from instances import Depot, Instance, Plan, Store, VehicleType, generate, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, to_plan
from tests.oracle import random_instance


def calibrated(instance):
    annealer = Annealer(search_data_of(to_arrays(instance)), seed=1)
    annealer.complete((), Deadline())
    annealer.calibrate(annealer.scales())
    return annealer


def annealed(instance, rounds):
    annealer = calibrated(instance)
    return annealer, annealer.improve((), Schedule(1.0, 0.05, rounds, Deadline()))


def test_the_running_totals_agree_with_the_checker():
    instances = [random_instance(seed, 25, 10) for seed in range(60)]
    valid = 0
    for instance in [*instances, generate(80, style="P"), generate(80, style="W")]:
        if not any(vehicle.count != 0 for vehicle in instance.vehicle_types):
            continue
        _, found = annealed(instance, 3000)
        pricing = price(instance, to_plan(instance, found.tours))
        assert sorted(n for tour in found.tours for n in tour.nodes) == [*instance.node_of.values()]
        assert found.is_valid == pricing.feasible, instance.name
        if found.is_valid:
            assert found.cost == pytest.approx(pricing.cost, rel=1e-9), instance.name
            valid += 1
    assert valid >= 20


def test_every_route_seen_keeps_the_rules():
    instance = generate(40, style="W")
    annealer, _ = annealed(instance, 20_000)
    assert len(annealer.seen) > 10
    for route in to_plan(instance, annealer.seen).routes:
        assert price(instance.subset(route.stops), Plan((route,))).feasible


def test_a_plan_that_time_leaves_incomplete_is_not_valid(monkeypatch):
    monkeypatch.setattr("hvrp_ga.sisr.annealer.LEAST_SECONDS", 0)
    annealer = Annealer(search_data_of(to_arrays(generate(600, style="W"))), seed=1)
    cut, whole = (annealer.complete((), Deadline(seconds)) for seconds in (0, 60))
    assert not cut.is_valid and sum(len(tour.nodes) for tour in cut.tours) < 600
    assert whole.is_valid


def test_the_plan_does_not_depend_on_how_rounds_are_cut_into_calls(monkeypatch):
    instance = generate(40, style="W")
    _, usual = annealed(instance, 3000)
    monkeypatch.setattr("hvrp_ga.sisr.annealer.CALL_SECONDS", 1e-6)
    assert annealed(instance, 3000)[1] == usual


def test_large_vehicles_give_way_to_more_small_ones_that_cost_less_in_all():
    stores = [Store(f"s{k}", demand=1, x=100, y=k / 100) for k in range(24)]
    fleet = [
        VehicleType("pair", capacity=2, speed=50, cost_per_km=0.01, hire_cost=1900),
        VehicleType("triple", capacity=3, speed=50, cost_per_km=0.01, hire_cost=3000),
    ]
    instance = Instance(stores, fleet, Depot(x=0, y=0))
    triples = [Tour(1, (k, k + 1, k + 2)) for k in range(1, 25, 3)]
    found = calibrated(instance).improve(triples, Schedule(0.05, 0.05, 3000, Deadline()))
    assert [tour.kind for tour in found.tours] == [0] * 12


def long_day(stores, seed):
    """Hard windows all over a day, and no cost that depends on the clock."""
    rng, places = random.Random(seed), []
    for k in range(stores):
        ready = rng.uniform(1, 20)
        due = ready + rng.choice([0.5, 2, 10])
        x, y = rng.uniform(-20, 20), rng.uniform(-20, 20)
        places.append(Store(str(k), 1, x=x, y=y, ready=ready, due=due, latest=due))
    fleet = [VehicleType("slow", 60, 40, cost_per_km=1), VehicleType("fast", 30, 60, cost_per_km=1)]
    return Instance(places, fleet, Depot(x=0, y=0))


@pytest.mark.parametrize("seed", range(4))
def test_retiming_only_around_a_new_store_gives_the_same_plan(seed):
    instance = long_day(120, seed)
    a, plans = to_arrays(instance), []
    assert not a.timed_costs
    for arrays in (a, a._replace(timed_costs=True)):  # which are 0, but retime whole routes
        annealer = Annealer(search_data_of(arrays), seed=1)
        annealer.complete((), Deadline())
        annealer.calibrate(annealer.scales())
        plans.append(annealer.improve((), Schedule(1.0, 0.05, 5000, Deadline())))
    assert plans[0] == plans[1]
    assert max(len(tour.nodes) for tour in plans[0].tours) >= 20
    assert plans[0].cost == pytest.approx(price(instance, to_plan(instance, plans[0].tours)).cost)
