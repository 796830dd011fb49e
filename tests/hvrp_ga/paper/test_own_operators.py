import numpy as np
import pytest

from hvrp_ga import paper_ga
from hvrp_ga.paper.operators import at_random_site, mutate, roulette
from instances import InputError, load, price

INSTANCE = load("original")


def tournament(rng, costs):
    first, second = rng.integers(len(costs), size=(2, len(costs)))
    return np.where(costs[first] < costs[second], first, second).tolist()


def reverse(rng, mother, father):
    return mother[::-1], father[::-1]


def shuffle_one(rng, pool, rate, kinds):
    return [rng.permutation(pool[0]), *pool[1:]]


def means(**operators):
    result = paper_ga(INSTANCE, generations=6, **operators)
    assert price(INSTANCE, result.plan).feasible
    return tuple(generation.mean for generation in result.history)


def test_each_operator_is_used_and_the_paper_s_own_change_nothing():
    usual = means()
    assert means(selection=roulette, crossover=at_random_site, mutation=mutate) == usual
    own = {means(selection=tournament), means(crossover=reverse), means(mutation=shuffle_one)}
    assert len(own | {usual}) == 4


def with_row(genes, row, value):
    genes[row] = value
    return genes


@pytest.mark.parametrize(
    ("role", "function", "cause"),
    [
        ("selection", "tournament", "give a function"),
        ("selection", lambda rng, costs: costs, "120 positions"),
        ("selection", lambda rng, costs: [0, 1], "120 positions"),
        ("selection", lambda rng, costs: [-1] * 120, "from 0 to 119"),
        ("crossover", lambda rng, a, b: None, "returned None"),
        ("crossover", lambda rng, a, b: a, r"shape \(15,\)"),
        ("crossover", lambda rng, a, b: (a, b[1:]), "two chromosomes"),
        ("crossover", lambda rng, a, b: (a["store"], b["store"]), "no rows"),
        ("crossover", lambda rng, a, b: (a, with_row(b, "store", 1)), "each of 1 to 15 once"),
        ("mutation", lambda rng, pool, rate, kinds: None, "return the pool"),
        ("mutation", lambda rng, pool, rate, kinds: with_row(pool, "kind", kinds), "0 to 2"),
    ],
)
def test_a_bad_answer_is_refused_with_its_operator_s_role(role, function, cause):
    with pytest.raises(InputError, match=f"{role}.*{cause}"):
        paper_ga(INSTANCE, generations=1, **{role: function})
