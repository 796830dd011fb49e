import math

import numpy as np
import pytest

from hvrp_ga.paper import is_compiled, warm_up
from hvrp_ga.paper.chromosome import GENE, random_population, tours_of
from hvrp_ga.paper.decoding import evaluate
from instances import Instance, Store, VehicleType, load, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_plan
from tests.oracle import random_instance


def decoded(demands, capacities, nodes, kinds, km=None, count=None):
    instance = Instance(
        [Store(f"s{k}", demand) for k, demand in enumerate(demands)],
        [VehicleType(f"v{i}", size, speed=1, count=count) for i, size in enumerate(capacities)],
        distances=1 - np.eye(len(demands) + 1) if km is None else km,
    )
    genes = np.array([[(k, i, 0) for k, i in zip(nodes, kinds, strict=True)]], dtype=GENE)
    (score,) = evaluate(to_arrays(instance), genes)
    return genes[0], score["faults"]


def test_row_3_is_that_of_figure_6():
    genes, faults = decoded([1] * 6, [2, 2, 2], nodes=[4, 6, 2, 1, 3, 5], kinds=[1, 1, 0, 0, 0, 2])
    assert (genes["vehicle"].tolist(), faults) == ([1, 1, 1, 1, 2, 1], 0)


def test_a_store_takes_another_type_if_its_own_cannot_serve_it():
    genes, faults = decoded([5], [9, 2], nodes=[1], kinds=[1])
    assert (genes["kind"].tolist(), faults) == ([0], 0)


def test_a_store_for_which_no_vehicle_is_left_is_a_fault():
    assert decoded([2, 2], [2], nodes=[1, 2], kinds=[0, 0], count=1)[1] == 1


def test_a_later_store_may_lead_the_way_home():
    km = np.array([[0, 1, 1], [math.inf, 0, 1], [1, 1, 0]])
    assert decoded([1, 1], [2], nodes=[1, 2], kinds=[0, 0], km=km)[1] == 0
    assert decoded([1, 1], [2], nodes=[2, 1], kinds=[0, 0], km=km)[1] == 1


@pytest.mark.parametrize("seed", range(100))
def test_scores_agree_with_the_checker(seed):
    instance = random_instance(seed)
    shape = len(instance.stores), len(instance.vehicle_types)
    genes = random_population(np.random.default_rng(seed), 10, *shape)
    for chromosome, (faults, cost) in zip(genes, evaluate(to_arrays(instance), genes), strict=True):
        placed = chromosome[chromosome["vehicle"] > 0]
        pricing = price(instance, to_plan(instance, tours_of(placed)))
        assert pricing.feasible == (faults == 0)
        assert faults or cost == pytest.approx(pricing.cost)


def test_warming_up_compiles():
    warm_up()
    assert is_compiled()


def test_chromosomes_that_time_leaves_undecoded_rank_last(monkeypatch):
    monkeypatch.setattr("hvrp_ga.paper.decoding._TRIES_PER_CALL", 1)
    arrays = to_arrays(load("original"))
    genes = random_population(np.random.default_rng(1), 3, len(arrays.nodes) - 1, 3)
    faults = evaluate(arrays, genes, Deadline(0))["faults"]
    assert faults[0] == 0 and faults[1:].min() > genes.shape[1]
