"""Both variants of the search under the fields of format 3."""

import math
import random
from dataclasses import replace

import pytest

from benchmarks.common import cases
from hvrp_ga.memetic_ga.decomposition import join, split
from hvrp_ga.sisr.annealer import Annealer, Schedule
from hvrp_ga.sisr.search_data import search_data_of
from hybrid import solve
from instances import Depot, Instance, Product, Profile, Store, VehicleType, Zone, load, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.pricing import price_route
from instances.problem.plan import Tour, to_plan, to_route
from instances.variants.reducing import reduced
from tests.day_oracle import ALL_RULES, optimum, random_day
from tests.hvrp_ga.sisr.rich.test_rules_kept import DATA, calibrated, searched
from tests.oracle import COLD_CHAIN, PLAIN_COLD_CHAIN, brute_force, random_instance

RATES = {"cost_per_load_km": 0.2, "door_cost": 9, "cost_per_service_hour": 5}


def cold_day(name, **changes):
    """A bundled day on which every type pays for its haul, and every other one has a profile."""
    day = load(DATA / "days" / f"{name}.json")
    rows = [*day.depot_nodes.values(), *day.node_of.values()]
    km = day.km[rows][:, rows]
    rules = {"overtime_after": 4, "overtime_cost": 30, "max_driving": 2.5, "break_hours": 0.5}
    fleet = [
        replace(v, **rules, cost_per_load_km=0.002 * (kind + 1), door_cost=0.3, profile=profile)
        for kind, v in enumerate(day.vehicle_types)
        for profile in ["slow" if kind % 2 else None]
    ]
    return replace(
        day, vehicle_types=fleet, profiles=[Profile("slow", 1.2 * km, km / 45)], **changes
    )


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("first", range(0, 120, 20))
def test_plain_mixtures_agree_with_brute_force(first):
    for seed in range(first, first + 20):
        instance = random_instance(seed, 6, cold=PLAIN_COLD_CHAIN)
        if any(vehicle.count != 0 for vehicle in instance.vehicle_types):
            least = brute_force(instance)
            expected = math.inf if least is None else least
            assert searched(reduced(instance)) == pytest.approx(expected), seed


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("first", range(0, 80, 20))
def test_rich_mixtures_agree_with_brute_force(first):
    for seed in range(first, first + 20):
        day = random_day(seed, ALL_RULES, cold=COLD_CHAIN)
        assert searched(reduced(day)) == pytest.approx(optimum(day), rel=1e-7), seed


@pytest.mark.thorough
@pytest.mark.usefixtures("data")
def test_each_small_case_gets_its_known_optimum():
    for case in cases("cold_chain"):
        found = solve(case.load(), method="ga", iterations=6000, threads=1)
        cost = math.inf if found.cost is None else found.cost
        assert cost == pytest.approx(case.best_known, abs=1e-5), case.name


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(("name", "step"), [("X50", 0), ("D50", None), ("F50", 0.5)])
def test_every_route_seen_keeps_the_rules_at_the_cost_noted(name, step):
    day = cold_day(name, departure_step=step)
    annealer = calibrated(day)
    annealer.improve((), Schedule(1.0, 0.2, 3000, Deadline()))
    assert len(annealer.seen) > 10
    for tour, cost in annealer.seen.items():
        priced, faults = price_route(day, to_route(day, tour))
        assert not faults
        assert priced.costs.total == pytest.approx(cost, rel=1e-9)


def test_a_region_keeps_the_legs_of_each_profile():
    day = cold_day("D50")
    annealer, schedule = calibrated(day), Schedule(0.3, 0.05, 1000, Deadline())
    whole, plan = search_data_of(to_arrays(day)), annealer.improve((), schedule)
    regions = split(whole.arrays, plan.tours, 2, random.Random(1))
    joined = join([region.improve(whole, annealer.scales(), schedule) for region in regions])
    assert price(day, to_plan(day, joined.tours)).cost == pytest.approx(joined.cost)


@pytest.mark.parametrize("kind", ["haul", "concave", "pickups", "trips"])
def test_a_store_is_inserted_where_it_costs_least(kind):
    for seed in range(30):
        rng = random.Random(seed)
        stores = [
            Store(f"s{k}", rng.randint(1, 9), x=rng.random() * 30, y=rng.random() * 30)
            for k in range(7)
        ]
        stores = [replace(store, service=rng.random()) for store in stores]
        van = VehicleType("van", 99, 30, cost_per_km=1, count=1, **RATES)
        product, nodes = Product(), (1, 2, 3, 4, 5, 6)
        if kind == "concave":
            product = Product(400, 0.5, 1, loss="share")
        elif kind != "haul":
            stores = [replace(store, pickup=rng.randint(1, 9)) for store in stores]
        if kind == "trips":
            van, nodes = replace(van, max_trips=2), (1, 2, 3, 0, 4, 5, 6)
        day = Instance(stores, [van], Depot(x=0, y=0), product=product)
        tours = [Tour(0, (*nodes[:k], 7, *nodes[k:])) for k in range(len(nodes) + 1)]
        least = min(price(day, to_plan(day, [tour])).cost for tour in tours)
        # The plain variant passes over one place in a hundred.
        annealers = (Annealer(search_data_of(to_arrays(day)), lot) for lot in range(2))
        found = min(each.complete([Tour(0, nodes)], Deadline()).cost for each in annealers)
        assert found == pytest.approx(least), seed


@pytest.mark.parametrize(
    ("most", "break_hours", "cost"),
    [(4, 0, 40), (3.9, 0, math.inf), (2, 1, 50), (1.9, 1, math.inf)],
)
def test_driving_is_limited_on_both_sides_of_the_break_as_it_is_in_traffic(most, break_hours, cost):
    van = VehicleType("van", 9, 50, duty_cost=10, max_driving=most, break_hours=break_hours)
    day = Instance([Store("a", 1, x=50, y=0)], [van], Depot(x=0, y=0))
    assert searched(replace(day, traffic=[Zone("jam", [(0, 0.5)])]), 500) == pytest.approx(cost)
