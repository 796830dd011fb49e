"""Every claim of a changed plan, against brute force."""

import math

import pytest

from hybrid import solve
from instances import Plan, price
from tests.change_oracle import changed_day, least_objective
from tests.day_oracle import ALL_RULES, optimum, random_day
from tests.marks import thorough
from tests.oracle import brute_force, random_instance

MOVE_COSTS = (0, 4, 30, 200, 5000)
SEEDS = [*range(15), *map(thorough, range(15, 90))]


def check(instance, unrestricted, seed, method):
    start, locks = changed_day(instance, seed)
    move_cost = MOVE_COSTS[seed % len(MOVE_COSTS)]
    locked = Plan(tuple(route for route in start.routes if route.number in locks))
    locked_cost = sum(route.costs.total for route in price(instance, locked).routes)
    least = least_objective(instance, start, locks, locked_cost, move_cost)
    options = {"method": method, "threads": 1, "iterations": None if move_cost else 4000}
    if method == "ga" and least == math.inf:
        options["iterations"] = 200
    result = solve(instance, start=start, lock=locks, move_cost=move_cost, **options)
    assert result.status != "infeasible" or unrestricted == math.inf
    assert result.status != "optimal" or result.cost == pytest.approx(unrestricted, rel=1e-5)
    assert (result.lower_bound or 0) <= unrestricted + 1e-6
    assert (result.plan is None) == (least == math.inf)
    if result.plan is None:
        return
    assert price(instance, result.plan).feasible
    was, now = (dict(zip(plan.numbers, plan.routes, strict=True)) for plan in (start, result.plan))
    assert all(now[number] == was[number] for number in locks)
    assert all(now[n].vehicle_type == was[n].vehicle_type for n in now.keys() & was.keys())
    gone = [id for n in was for id in was[n].stops if n not in now or id not in now[n].stops]
    assert sorted(result.moved) == sorted(id for id in gone if id in instance.node_of)
    assert result.cost + move_cost * len(result.moved) == pytest.approx(least, rel=1e-5)
    if locks or move_cost:
        assert result.restricted.objective == pytest.approx(least, rel=1e-5)
        assert (result.restricted.lower_bound or 0) <= least + 1e-6
        assert result.restricted.is_optimal or method == "ga" or move_cost


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.ci_every(3)
def test_format_1(seed):
    instance = random_instance(seed, most_stores=6, fewest_stores=3)
    least = brute_force(instance)
    check(instance, math.inf if least is None else least, seed, ("hybrid", "exact", "ga")[seed % 3])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.ci_every(3)
def test_format_2(seed):
    instance = random_day(seed, ALL_RULES, most_stores=4)
    check(instance, optimum(instance), seed, ("hybrid", "exact", "ga")[seed % 3])
