"""Whole solves under the rules of format 2."""

import pytest

from benchmarks.common import cases
from hybrid import solve
from tests.day_oracle import ALL_RULES, optimum, random_day
from tests.marks import thorough

CASES = cases("rules")


def assert_proved(instance, value, **options):
    result = solve(instance, **options)
    if value == float("inf"):
        assert result.status == "infeasible", instance.name
    else:
        assert result.status == "optimal", instance.name
        assert result.cost == pytest.approx(value, abs=1e-5), instance.name
        assert all(route.departs for route in result.plan.routes) or not instance.rules


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
@pytest.mark.parametrize("method", ["hybrid", thorough("exact")])
@pytest.mark.ci_every(3)
def test_each_rule_is_proved_at_its_value(case, method):
    assert_proved(case.load(), case.best_known, method=method)


@pytest.mark.parametrize("seeds", [range(400, 408), thorough(range(408, 440))])
@pytest.mark.parametrize("method", [thorough("hybrid"), "exact"])
@pytest.mark.ci_every(2)
def test_mixtures_are_proved_at_the_value_of_brute_force(method, seeds):
    for day in (random_day(seed, ALL_RULES) for seed in seeds):
        assert_proved(day, optimum(day), method=method)
