"""The search under the rules of format 2."""

import csv
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hvrp_ga import memetic
from hvrp_ga.memetic_ga.decomposition import join, split
from hvrp_ga.memetic_ga.srex import srex
from hvrp_ga.sisr.annealer import Annealer, Schedule
from hvrp_ga.sisr.search_data import search_data_of
from hvrp_ga.sisr.tour_conversion import permitted
from instances import Depot, Instance, Plan, Route, Store, VehicleType, Zone, load, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.pricing import price_route
from instances.problem.plan import Tour, to_plan, to_route
from tests.day_oracle import ALL_RULES, optimum, random_day, with_skip_cost

DATA = Path(__file__).parents[4] / "benchmarks" / "data"
with (DATA / "rules" / "best_known.csv").open(encoding="utf-8") as file:
    CASES = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}


def searched(instance, iterations=6000, **options):
    """The checker's cost of the plan found, which must be what the search took it for."""
    found = memetic(instance, iterations=iterations, **options)
    if found.cost is None:
        assert found.history[-1].best == math.inf, instance.name
        return math.inf
    assert found.cost == pytest.approx(found.history[-1].best, rel=1e-9), instance.name
    assert all(route.departs for route in found.plan.routes) or not instance.rules
    return found.cost


def calibrated(instance):
    annealer = Annealer(search_data_of(to_arrays(instance)), seed=1)
    annealer.greedy(Deadline())
    annealer.calibrate(annealer.scales())
    return annealer


@pytest.mark.parametrize("name", CASES)
def test_each_rule_gets_its_known_optimum(name):
    assert searched(load(DATA / "rules" / f"{name}.json")) == pytest.approx(CASES[name], abs=1e-5)


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_mixtures_of_rules_agree_with_brute_force():
    for day in map(random_day, range(150)):
        assert searched(day) == pytest.approx(optimum(day), rel=1e-7), day.name


@pytest.mark.thorough
def test_mixtures_with_the_extensions_agree_with_brute_force():
    for day in (random_day(seed, ALL_RULES) for seed in range(120)):
        assert searched(day) == pytest.approx(optimum(day), rel=1e-7), day.name


@pytest.mark.thorough
def test_departures_at_any_moment_are_no_worse_than_on_a_fine_grid():
    for day in (random_day(seed, ALL_RULES, step=0, most_stores=4) for seed in range(50)):
        assert searched(day) <= optimum(day) * (1 + 1e-7), day.name


@pytest.mark.thorough
def test_prohibitive_skip_costs_serve_most_stores_and_then_most_cheaply():
    for day in (with_skip_cost(random_day(seed, ALL_RULES), 1e9) for seed in range(200, 240)):
        assert searched(day) == pytest.approx(optimum(day), abs=1e-3), day.name


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("step", [None, 0, 0.5])
@pytest.mark.parametrize("name", ["D50", "X50"])
def test_every_route_seen_keeps_the_rules_at_the_cost_noted(name, step):
    day = replace(load(DATA / "days" / f"{name}.json"), departure_step=step)
    annealer = calibrated(day)
    annealer.improve((), Schedule(1.0, 0.2, 4000, Deadline()))
    assert len(annealer.seen) > 20
    for tour, cost in annealer.seen.items():
        priced, faults = price_route(day, to_route(day, tour))
        assert not faults
        assert priced.costs.total == pytest.approx(cost, rel=1e-9)


@pytest.mark.parametrize("has_leg_zones", [False, True])
def test_regions_share_out_the_depots_and_the_stores_left_out(has_leg_zones):
    day = load(DATA / "days" / "X120.json")
    ends = {end for s in day.stores if s.pickup_to for end in (s.id, s.pickup_to)}
    free = ends | {store.id for store in day.stores[::5]}
    day = replace(day, stores=[replace(s, skip_cost=30) if s.id in free else s for s in day.stores])
    if has_leg_zones:
        day = replace(day, leg_zones=np.random.default_rng(1).integers(0, 2, day.km.shape))
    annealer, a, schedule = calibrated(day), to_arrays(day), Schedule(0.3, 0.05, 1500, Deadline())
    plan = annealer.improve((), schedule)
    regions = split(a, plan.tours, 3, random.Random(1))
    assert sum(len(region.skipped) for region in regions) > 10
    whole = search_data_of(a)
    joined = join([region.improve(whole, annealer.scales(), schedule) for region in regions])
    pricing = price(day, to_plan(day, joined.tours))
    assert pricing.feasible
    assert pricing.cost == pytest.approx(joined.cost)


@pytest.mark.parametrize("name", ["D25", "X25"])
def test_a_start_may_break_every_rule(name):
    day = load(DATA / "days" / f"{name}.json")
    stops = tuple(name for store in day.stores for name in ("dc", store.id))[1:]
    start = Plan((Route("reefer", stops, (99.0,) * len(day.stores), 3),))
    assert searched(day, 3000, start=start) < 1.1 * searched(day, 3000)


def test_a_start_without_timing_is_never_made_worse():
    day = replace(load(DATA / "days" / "D25.json"), departure_step=0)
    routes = memetic(day, iterations=3000).plan.routes
    start = Plan(tuple(Route(route.vehicle_type, route.stops) for route in routes))
    found = memetic(day, iterations=1, start=start)
    assert found.cost <= price(day, start).cost * (1 + 1e-12)
    assert all(route.departs for route in found.plan.routes)


@pytest.mark.parametrize(("skip_cost", "served"), [(15, 0), (40, 10)])
def test_a_far_cluster_is_served_only_if_it_pays_as_a_whole(skip_cost, served):
    stores = [Store(f"s{k}", 1, x=100, y=k, skip_cost=skip_cost) for k in range(10)]
    fleet = [VehicleType("van", 10, 50, cost_per_km=1), VehicleType("bike", 1, 9, cost_per_km=1)]
    found = memetic(Instance(stores, fleet, Depot(x=0, y=0)), iterations=30_000)
    assert sum(len(route.stops) for route in found.plan.routes) == served


@pytest.mark.parametrize("step", [0, 0.25])
def test_a_free_departure_dodges_the_rush_hour(step):
    day = Instance(
        [Store("a", 1, x=50, y=0, latest=16)],
        [VehicleType("van", 10, 50, cost_per_hour=10)],
        Depot(x=0, y=0, opens=6),
        traffic=[Zone("city", [(6.5, 0.4), (10, 1)])],
        departure_step=step,
    )
    assert searched(day) == pytest.approx(20)


def test_a_start_keeps_only_whole_transfers():
    stores = [Store(f"s{k}", 1, x=k, y=0) for k in range(1, 7)]
    for sender in (0, 2, 4):
        stores[sender] = replace(stores[sender], pickup=1, pickup_to=stores[sender + 1].id)
    a = to_arrays(Instance(stores, [VehicleType("van", 9, 50, max_trips=2)], Depot(x=0, y=0)))
    assert permitted(a, [Tour(0, (2, 1, 5, 6, 3, 0, 4))]) == [Tour(0, (5, 6))]
    seeds = [Tour(0, (2,)), Tour(0, (3,)), Tour(0, (4,))]
    assert [tour.nodes for tour in permitted(a, seeds)] == [(1, 2), (), ()]


def test_a_child_has_no_empty_trip_and_no_stale_timing():
    base = [Tour(0, (1, 0, 2, 0, 3, 4), (5.0, 6.0, 7.0), 1), Tour(0, (5,), (5.0,))]
    km = load(DATA / "days" / "D25.json").km
    child = srex(base, [Tour(1, (2, 5), (6.0,))], km, random.Random(1))
    assert child == [Tour(1, (2, 5), (6.0,)), Tour(0, (1, 0, 3, 4))]
