import pytest

from hvrp_ga.paper import paper_ga
from instances import InputError, Plan, Route, load, price
from instances.cases import published
from instances.compiled.deadline import Deadline
from tests.oracle import brute_force, random_instance


@pytest.mark.thorough
def test_every_seed_is_below_the_published_ga_on_the_original_case():
    costs = [paper_ga(load("original"), seed=seed).cost for seed in range(5)]
    assert max(costs) <= published("original").ga_cost


@pytest.mark.thorough
def test_plans_are_valid_and_nearly_always_found():
    possible = found = 0
    for seed in range(200):
        instance = random_instance(seed, most_stores=5)
        result = paper_ga(instance, seed=seed, population=20, generations=8)
        optimum = brute_force(instance)
        possible += optimum is not None
        if result.plan is not None:
            found += 1
            assert price(instance, result.plan).feasible
            assert result.history[-1].best == pytest.approx(result.cost)
            assert result.cost >= optimum - 1e-6
    assert found >= 0.97 * possible


def test_the_history_has_every_generation_and_the_best_survive():
    history = paper_ga(load("original"), generations=30).history
    assert [generation.number for generation in history] == list(range(31))
    bests = [generation.best for generation in history]
    assert bests == sorted(bests, reverse=True) and bests[-1] < bests[0]
    assert all(generation.best <= generation.mean + 1e-9 for generation in history)


def test_the_seed_decides_the_plan():
    plans = [paper_ga(load("original"), seed=seed, generations=10).plan for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"deadline": Deadline(0)}])
def test_without_time_the_first_population_gives_the_plan(limit):
    result = paper_ga(load("original"), **limit)
    assert len(result.history) == 1 and result.plan is not None


def test_the_result_is_never_worse_than_a_valid_start():
    instance, start = load("A"), published("A").plan
    result = paper_ga(instance, population=2, generations=1, start=start)
    assert result.cost <= price(instance, start).cost


def test_an_invalid_start_is_mended():
    start = Plan((Route("3", ("2", "2", "nowhere", "13", "16")), Route("barge", ("5",))))
    instance = load("original")
    assert price(
        instance, paper_ga(instance, population=1, generations=0, start=start).plan
    ).feasible


def test_no_stores_is_an_empty_plan():
    result = paper_ga(load("original").subset([]))
    assert (result.plan, result.cost) == (Plan(), 0)


@pytest.mark.parametrize("setting", [{"population": 0}, {"mutation_rate": 8}, {"seed": -1}])
def test_senseless_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        paper_ga(load("original"), **setting)
