import json
import math
from dataclasses import replace
from importlib import metadata
from itertools import product

import numpy as np
import pytest

from hvrp_exact.routes import effort_limits, prover
from hvrp_exact.solvers import installed_version
from hybrid import Result, solve
from instances import load
from tests.day_oracle import ALL_RULES, all_days, random_day
from tests.oracle import (
    COLD_CHAIN,
    PLAIN_COLD_CHAIN,
    all_routes,
    crowded_instance,
    random_instance,
    with_cold_chain,
)

EXACT = {"method": "exact", "threads": 1}


def test_a_result_s_options_repeat_its_solve_and_are_saved_with_it(tmp_path):
    instance = load("original")
    result = solve(instance, method="ga", ga="paper", iterations=3, seed=np.int64(7))
    assert (result.version, result.seed, result.nodes) == (metadata.version("hvrp"), 7, None)
    assert solve(instance, **result.options).plan == result.plan
    result.save(path := tmp_path / "result.json")
    saved = json.loads(path.read_text("utf-8"))
    assert (saved["seed"], saved["instance_hash"]) == (7, result.instance_hash)
    assert Result.load(path, instance) == result


def test_the_options_are_those_that_were_asked_for():
    instance = load("original", first=5)
    start = solve(instance, time_limit=None, solver_options={"mip_rel_gap": 0.5})
    assert start.options["time_limit"] is None and "start" not in start.options
    assert start.options["solver_options"] == {"mip_rel_gap": 0.5}
    changed = solve(instance, start=start, lock=iter([1]), time_limit=7)
    assert {"start": True, "lock": [1], "time_limit": 7}.items() <= changed.options.items()


def test_what_was_proved_of_another_instance_is_not_loaded():
    instance = load("original", first=4)
    record = solve(instance).to_dict()
    bike = replace(instance.vehicle_types[0], name="bike", hire_cost=0)
    opened = Result.from_dict(
        record, replace(instance, vehicle_types=[*instance.vehicle_types, bike])
    )
    assert (opened.status, opened.lower_bound, opened.cost) == ("feasible", None, record["cost"])
    assert "another instance" in opened.warnings[-1]
    assert Result.from_dict(record, replace(instance, name="renamed")).status == "optimal"


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("solver", ["highs", "scip", "cbc", "glpk"])
def test_each_solver_tells_its_nodes(solver):
    if installed_version(solver) is None:
        pytest.skip(f"{solver} is not installed")
    options = {"model": "arcs", "screen": False, "strengthen": False, "solver": solver}
    assert solve(load("original", first=4), **EXACT, **options).nodes > 0


def test_the_tree_tells_its_nodes():
    assert solve(load("original"), **EXACT).nodes >= 1


def assert_certified(instance, result, routes_of):
    """Every claim of `DualPrices`. `routes_of` gives the ids and cost of a type's valid routes."""
    duals, fleet = result.duals, instance.vehicle_types
    for vehicle in (each for each in fleet if each.count != 0):
        for ids, cost in routes_of(vehicle):
            earned = sum(duals.stores[id] for id in ids) + duals.vehicle_types[vehicle.name]
            assert earned <= cost + 1e-6
    assert all(duals.stores[store.id] <= store.skip_cost + 1e-6 for store in instance.stores)
    needed = sum(store.total_demand for store in instance.stores if not store.is_optional)
    most = len(instance.stores)
    for counts in product(*(range(1 + (most if v.count is None else v.count)) for v in fleet)):
        if np.dot(counts, [v.capacity * v.max_trips for v in fleet]) >= needed - 1e-9:
            assert (
                np.dot(counts, [duals.vehicle_types[v.name] for v in fleet]) >= duals.fleet - 1e-6
            )
    assert duals.bound == pytest.approx(math.fsum(duals.stores.values()) + duals.fleet, abs=1e-6)
    assert duals.bound <= result.lower_bound + 1e-6


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(24))
def test_the_dual_prices_hold_for_every_route(seed):
    instance = crowded_instance(seed) if seed % 3 else random_instance(seed, most_stores=6)
    if seed % 4 > 1:
        instance = with_cold_chain(instance, seed, PLAIN_COLD_CHAIN)
    if seed % 2:  # types that are alike are solved as one
        twin = replace(instance.vehicle_types[0], name="twin", count=1)
        instance = replace(instance, vehicle_types=[*instance.vehicle_types, twin])
    result = solve(instance, **EXACT)

    def routes_of(vehicle):
        for nodes, cost in all_routes(instance, vehicle):
            yield [instance.nodes[node].id for node in nodes], cost

    if result.plan is None:
        assert result.duals is None
    else:
        assert_certified(instance, result, routes_of)


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(40))
def test_the_dual_prices_hold_for_every_day(seed, monkeypatch):
    if seed % 2:
        on_the_grid = effort_limits.Limits(grid_stores=0, short_trip=0)
        monkeypatch.setattr(prover, "Limits", lambda: on_the_grid)
    instance = random_day(seed, ALL_RULES, most_stores=4, cold=COLD_CHAIN if seed % 3 == 0 else ())
    result = solve(instance, **EXACT)

    def routes_of(vehicle):
        for cost, route in all_days(instance, vehicle):
            yield instance.node_of.keys() & route.stops, cost

    if result.plan is None:
        assert result.duals is None
    else:
        assert_certified(instance, result, routes_of)


def test_the_prices_of_the_paper_s_case_are_those_of_its_lp():
    result = solve(load("original"), **EXACT)
    assert 0.97 * result.cost < result.duals.bound <= result.cost


def test_there_are_no_prices_without_a_bound_from_routes_on_all_stores():
    instance = load("original", first=4)
    one_van = replace(instance, vehicle_types=[replace(instance.vehicle_types[2], count=1)])
    results = [
        solve(instance, method="ga", iterations=100),
        solve(instance, **EXACT, screen=False),
        solve(instance, **EXACT, start=solve(instance), lock=[1]),
        solve(one_van, **EXACT, allow_unserved=True),
    ]
    assert [(result.plan is None, result.duals) for result in results] == [(False, None)] * 4
