"""Each path of the tree is forced on mixtures of the rich rules."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from hvrp_exact.routes.completion_bounds.discretisation import Resolution
from hvrp_exact.routes.effort_limits import Limits
from instances.compiled.deadline import Deadline
from tests.day_oracle import optimum
from tests.oracle import Countdown
from tests.proving import COLD, assert_proved, mixed_day, prover, run_tree

SMALL = Limits(day_labels=200_000, tables=(Resolution(24, 60, 2),))
LATE_POOL = replace(SMALL, first_try_paths=0, first_memory=2, easy_days=1e3, likely_legs=1)
POOL_ONLY = replace(SMALL, probed_routes=0, windows=3)
NO_POOL = replace(LATE_POOL, paths=0)


@cache
def cases(step=None):
    days = [mixed_day(seed, step, 4 if step == 0 else 5) for seed in range(300, 360)]
    return [(day, optimum(day)) for day in days if day.rules]


@pytest.mark.thorough
@pytest.mark.parametrize("limits", [SMALL, LATE_POOL, POOL_ONLY])
@pytest.mark.ci_every(3)
def test_the_tree_ends_at_the_optimum(limits):
    for day, best in cases():
        assert_proved(run_tree(day, best, limits)[0])


@pytest.mark.thorough
def test_cold_chain_days_are_proved_and_get_no_false_bound_without_a_pool():
    for day in (mixed_day(seed, None, 4) for seed in range(COLD + 300, COLD + 316)):
        run_tree(day, optimum(day), NO_POOL)
        assert_proved(run_tree(day, optimum(day), SMALL)[0])


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_without_a_pool_no_bound_is_false_and_most_are_proofs():
    taken, proved = Counter(), 0
    for day, best in cases():
        judge, work = run_tree(day, best, NO_POOL)
        proved += judge.bound >= best * (1 - 1e-6)
        taken += work.counts
    assert proved >= 0.7 * len(cases())
    assert taken["fleet branches"] >= 3


@pytest.mark.thorough
@pytest.mark.beyond_ci
@pytest.mark.parametrize("limits", [SMALL, POOL_ONLY])
@pytest.mark.ci_every(2)
def test_departures_at_any_moment_are_proved_no_dearer_than_on_a_fine_grid(limits):
    for day, on_grid in cases(0)[:30]:
        judge, _ = run_tree(day, on_grid, limits)
        assert judge.best[0] <= on_grid * (1 + 1e-6), day.name
        assert judge.bound == pytest.approx(judge.best[0], rel=1e-6), day.name


@pytest.mark.thorough
def test_a_time_out_anywhere_leaves_a_valid_bound_and_a_tree_that_goes_on():
    unfinished = 0
    for day, best in cases()[::4]:
        judge, proving = prover(day, best, LATE_POOL)
        for looks in (2, 5, 9, 14, 20, 27, 35, 45, 60, 80, 110, 150, 220):
            proving.run(Countdown(looks), find_plans=False)
            unfinished += judge.bound < best * (1 - 1e-6) < math.inf
        proving.run(Deadline(60), find_plans=False)
        assert_proved(judge)
    assert unfinished >= 30
