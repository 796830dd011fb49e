import numpy as np
import pytest

from hvrp_ga.paper.chromosome import GENE, random_population
from hvrp_ga.paper.decoding import SCORE
from hvrp_ga.paper.operators import cross, fittest, mutate, penalised, roulette, single_point


def from_figure(*rows):
    """The paper numbers its stores from 2."""
    return np.array([(node - 1, *rest) for node, *rest in zip(*rows, strict=True)], dtype=GENE)


def test_crossover_gives_the_first_offspring_of_figure_8():
    first = from_figure([5, 3, 2, 6, 4, 7], [2, 2, 1, 1, 3, 1], [1, 1, 1, 1, 1, 2])
    second = from_figure([2, 7, 5, 4, 6, 3], [1, 1, 2, 3, 3, 2], [1, 1, 1, 1, 2, 2])
    single_point(first, second, site=2)
    printed = from_figure([5, 3, 2, 4, 6, 7], [2, 2, 2, 3, 3, 2], [1, 1, 1, 1, 2, 2])
    assert first.tolist() == printed.tolist()
    assert (second["store"] + 1).tolist() == [2, 7, 3, 6, 4, 5]


@pytest.mark.parametrize("stores", [1, 2, 9])
def test_every_store_stays_in_every_chromosome(stores):
    rng = np.random.default_rng(0)
    pool = random_population(rng, 31, stores, kinds=3)
    cross(rng, pool, rate=1)
    mutate(rng, pool, rate=0.5, kinds=3)
    assert (np.sort(pool["store"]) == np.arange(1, stores + 1)).all()
    assert set(pool["kind"].flat) == {0, 1, 2}


def test_the_crossover_rate_is_the_share_that_takes_part():
    rng = np.random.default_rng(0)
    before = random_population(rng, 120, 60, kinds=3)
    after = before.copy()
    cross(rng, after, rate=0.4)
    assert 45 <= (after != before).any(axis=1).sum() <= 48


def test_mutation_changes_rows_1_and_2_as_often_as_the_rate_says():
    rng = np.random.default_rng(0)
    before = random_population(rng, 1000, 100, kinds=50)
    after = before.copy()
    mutate(rng, after, rate=0.01, kinds=50)
    assert (after["kind"] != before["kind"]).mean() == pytest.approx(0.01, rel=0.15)
    assert (after["store"] != before["store"]).mean() == pytest.approx(0.02, rel=0.15)
    assert (after["vehicle"] == before["vehicle"]).all()


def test_half_the_cost_has_twice_the_chance():
    scores = np.array([(0, 100.0), (0, 200.0)] * 5000, dtype=SCORE)
    drawn = roulette(np.random.default_rng(0), penalised(scores))
    assert len(drawn) == len(scores)
    assert (drawn % 2 == 0).mean() == pytest.approx(2 / 3, abs=0.02)


def test_a_plan_outlives_a_cheaper_chromosome_with_a_fault():
    scores = np.array([(1, 10.0), (0, 30.0), (0, 20.0)], dtype=SCORE)
    assert fittest(scores, 2).tolist() == [2, 1]
