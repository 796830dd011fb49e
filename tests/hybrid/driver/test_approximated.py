import json

import pytest

from hybrid import solve
from instances import load

SECONDS = [[0, 1000, 3000], [1000, 0, 3000], [3000, 3500, 0]]
"""Job 1 and then job 2 take 7000 s; the other way round, 7500 s."""


def day(van=(), first=(), second=()):
    pause = {"id": 1, "service": 100, "time_windows": [[3500, 3600]]}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "capacity": [2], "breaks": [pause]}
    jobs = [{"id": k, "location_index": k, "delivery": [1]} for k in (1, 2)]
    document = {
        "vehicles": [vehicle | {"time_window": [0, 20_000]} | dict(van)],
        "jobs": [jobs[0] | dict(first), jobs[1] | dict(second)],
        "matrix": SECONDS,
    }
    return load("day.json", files={"day.json": json.dumps(document).encode()})


def test_a_plan_is_optimal_if_the_relaxation_has_none_cheaper():
    result = solve(day(), threads=1)
    assert (result.status, result.warnings) == ("optimal", ())
    assert (result.cost, result.lower_bound) == pytest.approx((7000, 7000))


def test_no_bound_excludes_a_plan_with_a_break_on_the_way():
    seen = []
    result = solve(day(second={"time_windows": [[0, 4100]]}), threads=1, on_progress=seen.append)
    assert (result.status, result.cost) == ("feasible", pytest.approx(7500))
    assert result.lower_bound == pytest.approx(7000)
    assert all((point.lower_bound or 0) <= 7000 for point in (*seen, *result.history))
    assert "breaks are taken after a stop" in result.warnings[0]


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_a_day_that_needs_a_break_on_the_way_is_not_called_impossible(method):
    result = solve(day({"time_window": [0, 7100]}), method=method, threads=1)
    assert result.status == "unknown" and "breaks are taken after a stop" in result.reasons[0]


def test_nor_is_it_proved_that_a_task_must_be_left_out():
    result = solve(day({"time_window": [0, 7100]}), threads=1, allow_unserved=True)
    assert (result.status, len(result.unserved), result.lower_bound) == ("feasible", 1, None)


@pytest.mark.parametrize("van", [{"capacity": [1]}, {"time_window": [0, 6999]}])
def test_a_day_that_is_impossible_without_its_break_is_called_so(van):
    instance = day(van)
    result = solve(instance, threads=1)
    assert result.status == "infeasible" and result.instance is instance
