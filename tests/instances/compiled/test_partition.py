import math
import random
from itertools import combinations, permutations

import highspy
import numpy as np
import pytest

from instances import generate, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.partition import partition
from instances.judging.pricing import price_route
from instances.problem.plan import Tour, to_plan
from tests.oracle import brute_force, random_instance


def every_route(instance):
    costs, nodes = {}, range(1, len(instance.stores) + 1)
    for kind in range(len(instance.vehicle_types)):
        for size in nodes:
            for stops in (p for some in combinations(nodes, size) for p in permutations(some)):
                tour = Tour(kind, stops)
                route, faults = price_route(instance, to_plan(instance, [tour]).routes[0])
                if not faults:
                    costs[tour] = route.costs.total
    return costs


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_all_routes_give_the_optimum_from_any_start_in_any_unit(unit):
    improved = 0
    for seed in range(40):
        instance = random_instance(seed, most_stores=4)
        a, optimum = to_arrays(instance), brute_force(instance)
        costs = {tour: cost * unit for tour, cost in every_route(instance).items()}
        poor = partition(a, {tour: len(tour.nodes) ** 2 for tour in costs}, (), Deadline())
        assert bool(poor) == (optimum is not None), seed
        for start in ((), poor) if poor else ():
            pricing = price(instance, to_plan(instance, partition(a, costs, start, Deadline())))
            assert pricing.feasible and pricing.cost == pytest.approx(optimum), seed
        improved += bool(poor) and not math.isclose(sum(map(costs.get, poor)), optimum * unit)
    assert improved >= 10


def test_without_time_the_start_comes_back():
    a, start = to_arrays(random_instance(1)), [Tour(0, (1,))]
    assert partition(a, {start[0]: 2.0, Tour(1, (1,)): 1.0}, start, Deadline(0)) == start


@pytest.mark.parametrize(
    ("length", "prompt", "presolves"), [(20, True, False), (20, False, True), (5, True, True)]
)
def test_many_long_routes_skip_the_presolve_that_ignores_the_deadline(
    monkeypatch, length, prompt, presolves
):
    rng, a, options = random.Random(0), to_arrays(generate(40, seed=0)), []
    a.kinds["available"] = 40
    start = [Tour(0, tuple(range(first, first + length))) for first in range(1, 41, length)]
    tours = [Tour(0, tuple(rng.sample(range(1, 41), length))) for _ in range(1200)]

    def note_option(highs):
        options.append(highs.getOptionValue("presolve")[1] != "off")

    monkeypatch.setattr("instances.compiled.partition._relax", lambda *_: (0.0, np.zeros(1200)))
    monkeypatch.setattr(highspy.Highs, "run", note_option)
    partition(a, dict.fromkeys([*start, *tours], 1.0), start, Deadline(), prompt=prompt)
    assert set(options) == {presolves}
