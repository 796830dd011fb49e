"""Each path of the tree is forced on small awkward cases, and must agree with the brute force."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache

import pytest

from hvrp_exact.routes.completion_bounds.discretisation import Resolution
from hvrp_exact.routes.effort_limits import Limits
from instances.compiled.deadline import Deadline
from instances.variants.reducing import reduced
from tests.oracle import (
    Countdown,
    brute_force,
    crowded_instance,
    prohibitive_instance,
    random_instance,
    town_instance,
    with_cold_chain,
)
from tests.proving import assert_proved, laden_instance, prover, run_tree

SMALL = Limits(labels=100_000, cells=10**6, guides=())
NO_POOL = replace(SMALL, paths=0, first_memory=2)
POOL_ONLY = replace(SMALL, probed_routes=0, first_memory=3)
COARSE = (Resolution(0, 100, 0), Resolution(4, 16, 0), Resolution(30, 32, 1))
IMPATIENT = replace(NO_POOL, patience=100, rungs=COARSE, laden_rungs=COARSE)


@cache
def cases(count):
    instances = [random_instance(seed, fewest_stores=4) for seed in range(count)]
    instances += [crowded_instance(seed) for seed in range(count)]
    instances += [town_instance(seed) for seed in range(count // 4)]
    return [(instance, brute_force(instance)) for instance in instances]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("limits", "paths"),
    [
        (SMALL, ["closings"]),
        (NO_POOL, ["fleet branches", "capacity cuts", "subset-row cuts"]),
        (replace(NO_POOL, fleet_first=False), ["capacity cuts", "subset-row cuts"]),
        (replace(NO_POOL, cut_rounds=0), ["fleet branches", "leg branches"]),
        (replace(NO_POOL, cut_rounds=0, first_memory=1), ["leg branches"]),
        (replace(NO_POOL, cut_rounds=1, fleet_first=False, paths=40), ["closings", "leg branches"]),
        (IMPATIENT, ["fleet branches", "capacity cuts", "climbs"]),
        (POOL_ONLY, ["fleet branches", "subset-row cuts"]),
        (replace(POOL_ONLY, cut_rounds=0), ["leg branches"]),
        (replace(POOL_ONLY, cut_rounds=1, probed_routes=15, fleet_first=False), ["closings"]),
    ],
)
@pytest.mark.ci_every(12)
def test_every_path_ends_at_the_optimum(limits, paths):
    taken = Counter()
    for instance, optimum in cases(60):
        judge, work = run_tree(instance, optimum, limits)
        assert_proved(judge)
        taken += work.counts + Counter(closings=len(work.screenings))
    assert all(taken[path] >= 3 for path in paths), taken


@cache
def cold_cases():
    instances = [laden_instance(seed, 7) for seed in range(100, 120) if seed % 5 != 3]
    instances += [with_cold_chain(crowded_instance(seed), seed) for seed in range(10)]
    return [(reduced(instance), brute_force(instance)) for instance in instances]


@pytest.mark.thorough
@pytest.mark.parametrize("limits", [SMALL, NO_POOL, IMPATIENT, POOL_ONLY])
@pytest.mark.ci_every(2)
def test_the_cold_chain_is_proved_at_its_optimum(limits):
    for instance, optimum in cold_cases():
        assert_proved(run_tree(instance, optimum, limits)[0])


@pytest.mark.thorough
@pytest.mark.parametrize("limits", [SMALL, NO_POOL, IMPATIENT, POOL_ONLY])
@pytest.mark.ci_every(2)
def test_prohibitive_numbers_prove_nothing_false(limits):
    proved = 0
    for seed in range(60):
        instance = prohibitive_instance(seed, most_stores=6)
        judge, _ = run_tree(instance, brute_force(instance), limits)
        proved += judge.bound >= judge.optimum * (1 - 1e-6)
    assert proved >= 57


@pytest.mark.thorough
@pytest.mark.beyond_ci
@pytest.mark.parametrize("labels", [1, 12, 30])
@pytest.mark.ci_every(3)
def test_the_label_cap_gives_a_valid_bound_and_says_so(labels):
    capped = 0
    for instance, optimum in cases(60):
        judge, work = run_tree(instance, optimum, replace(NO_POOL, labels=labels))
        if judge.bound < judge.optimum * (1 - 1e-6):
            assert work.capped, instance.name
            capped += 1
    assert capped >= 5


@pytest.mark.thorough
@pytest.mark.parametrize("limits", [NO_POOL, IMPATIENT])
def test_a_time_out_anywhere_leaves_a_valid_bound_and_a_tree_that_goes_on(limits):
    unfinished = 0
    for instance, optimum in cases(60)[::4]:
        judge, proving = prover(instance, optimum, limits)
        for looks in (2, 5, 9, 14, 20, 27, 35, 45, 60, 80, 110, 150, 220):
            proving.run(Countdown(looks), find_plans=False)
            unfinished += judge.bound < judge.optimum * (1 - 1e-6)
        proving.run(Deadline(60), find_plans=False)
        assert_proved(judge)
    assert unfinished >= 50


@pytest.mark.thorough
def test_two_threads_share_a_tree():
    shared = 0
    for instance, optimum in cases(60)[60:120:2]:
        judge, proving = prover(instance, optimum, replace(NO_POOL, cut_rounds=0))
        with ThreadPoolExecutor(1) as pool:
            first = pool.submit(proving.run, Deadline(60), find_plans=False)
            while not (wait([first], 0.001).done or proving.has_spare_work):
                pass
            if proving.has_spare_work:
                shared += 1
                proving.run(Deadline(60), find_plans=True)
            first.result()
        assert_proved(judge)
    assert shared >= 10
