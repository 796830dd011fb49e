"""The tree alone under random terms, also where it branches before or within a pool."""

from collections import Counter
from dataclasses import replace

import pytest

from hvrp_exact.routes.branching import repricing
from hvrp_exact.routes.effort_limits import Limits
from instances import load
from instances.judging.terms import checked_terms, with_terms
from tests.day_oracle import random_day
from tests.oracle import crowded_instance, random_instance
from tests.proving import assert_proved, run_tree
from tests.term_oracle import optimum_with, random_terms

SMALL = Limits(labels=100_000, cells=10**6, guides=(), day_labels=50_000)
POOL_ONLY = replace(SMALL, probed_routes=0)
BRANCH_FIRST = replace(SMALL, first_try_paths=0, cut_rounds=0, fleet_first=False, probed_routes=6)


def cases(seeds):
    for seed in seeds:
        crowded = crowded_instance(seed)
        for instance in (
            crowded.subset(list(crowded.node_of)[:5]),
            random_instance(seed, 5, 5),
            random_day(seed, ("trips", "skip_cost", "max_hours", "released"), most_stores=4),
        ):
            terms = random_terms(instance, seed)
            yield (
                with_terms(instance, checked_terms(terms, instance)),
                optimum_with(instance, terms),
            )


@pytest.mark.thorough
def test_every_path_of_the_tree_proves_the_optimum():
    counts = Counter()
    for instance, optimum in cases(range(200, 203)):
        for limits in (POOL_ONLY, BRANCH_FIRST):
            judge, work = run_tree(instance, optimum, limits)
            assert_proved(judge)
            counts += work.counts
    assert counts["repricings"]
    assert counts["leg branches"]


def test_a_set_with_too_many_orders_keeps_its_bound(monkeypatch):
    monkeypatch.setattr(repricing, "MOST_ORDERS", 2)
    four, terms = load("original", first=4), {"toll": lambda route: route.km}
    optimum = optimum_with(four, terms)
    judge, _ = run_tree(with_terms(four, checked_terms(terms, four)), optimum, SMALL)
    assert 0 < judge.bound < optimum - 1 < judge.best[0]
