import pytest

from hybrid.studies.runs import Run
from hybrid.studies.seed_statistics import comparison, summary

FAILED = Run.failure("", "its worker died")


def sample(*costs):
    def run(cost):
        return Run("", {"status": "feasible" if cost else "unknown", "cost": cost, "seconds": 2})

    return {seed: cost if cost is FAILED else run(cost) for seed, cost in enumerate(costs)}


def rows(**samples):
    return [row[3:] for row in comparison(["old", "new"], samples).rows]


def test_the_summary_is_of_the_runs_with_a_plan():
    assert summary(sample(1, 3, None, 5, FAILED)) == (5, 3, 3, 2, 1, 5, 2)
    assert summary(sample(FAILED)) == (1, 0, None, None, None, None, None)


def test_a_small_steady_gain_shows_through_the_spread_of_the_seeds():
    old = [100, 200, 300, 400, 500, 600]
    (row,) = rows(a=[sample(*old), sample(*(0.99 * cost for cost in old))])
    assert row == ("seed", 6, 6, 0, pytest.approx(-0.01), pytest.approx(2 / 2**6))


def test_no_plan_is_the_dearest_and_failures_and_ties_are_left_out():
    old, new = sample(10, 10, 10, None, 10, 0.1 + 0.2), sample(9, 8, None, None, FAILED, 0.3)
    (row,) = rows(a=[old, new])
    assert (row[:4], row[-1]) == (("seed", 5, 2, 1), 1)  # the ranks 1 and 2 against 3


def test_over_instances_each_is_one_pair_whatever_its_size_and_seeds():
    small, large = [sample(*[10] * 5), sample(*[8] * 5)], [sample(1000), sample(1100)]
    assert rows(a=small, b=large)[-1] == ("instance", 2, 1, 1, pytest.approx(-0.05), 1)
