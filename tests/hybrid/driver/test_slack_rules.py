"""Solves with rules that cannot bind, that are slack, and that only just bind."""

import math
from dataclasses import replace

import pytest

from hybrid import solve
from hybrid.driver import slack_rules, time_sharing
from hybrid.driver.hub import Hub
from instances import load, price
from instances.cases import published
from instances.compiled.deadline import Deadline
from instances.judging.undercuts import UNDERCUT
from instances.problem.plan import to_tours
from tests.day_oracle import best_plan, optimum, random_day
from tests.marks import thorough

BANS = ("max_hours", "max_km", "max_stops", "limits", "allowed_types")
NEEDS = {
    "max_stops": (lambda route: len(route.stops), 1),
    "max_km": (lambda route: route.km, 1e-5),
    "max_hours": (lambda route: route.duty, 1e-5),
    "shift_end": (lambda route: route.back, 1e-5),
}


def ruled(instance, **rules):
    return replace(instance, vehicle_types=[replace(v, **rules) for v in instance.vehicle_types])


def plain_days(seeds):
    return (ruled(random_day(seed, ["max_km"]), max_km=math.inf) for seed in seeds)


def assert_proved(instance, **options):
    value, bounds = optimum(instance), []
    result = solve(instance, on_progress=lambda now: bounds.append(now.lower_bound), **options)
    assert max(filter(None, bounds), default=0) <= value + 1e-5, instance.name
    if value == math.inf:
        assert result.status == "infeasible", instance.name
    else:
        assert result.status == "optimal", instance.name
        assert result.cost == pytest.approx(value, abs=1e-5), instance.name
        assert price(instance, result.plan).feasible


@pytest.fixture
def stages(monkeypatch):
    """The rules of each problem that the tree is given."""
    seen, bound = [], time_sharing._bound

    def spy(hub, *others):
        seen.append(hub.instance.rules)
        bound(hub, *others)

    monkeypatch.setattr(time_sharing, "_bound", spy)
    return seen


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(slack_rules, "_patience", lambda *_: math.inf)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("method", [thorough("hybrid"), "exact"])
@pytest.mark.parametrize("rule", NEEDS)
@pytest.mark.ci_every(3)
def test_limits_at_above_and_below_the_need_of_the_optimum(rule, method, patient):
    need, step = NEEDS[rule]
    for instance in plain_days(range(8 if method == "hybrid" else 4)):
        if (plan := best_plan(instance)[1]) is not None:
            most = max(map(need, price(instance, plan).routes))
            for limit in (most + step, most, max(0, most - step)):
                assert_proved(ruled(instance, **{rule: limit}), method=method)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("patience", [0, 0.002, math.inf])
def test_mixed_bans_are_proved_wherever_the_relaxation_is_cut_off(patience, monkeypatch):
    monkeypatch.setattr(slack_rules, "_patience", lambda *_: patience)
    for seed in range(12):
        assert_proved(random_day(seed, BANS), method="exact")


def test_a_redundant_rule_changes_only_the_format_of_the_result(stages):
    plain = load("original")
    instance, options = ruled(plain, max_stops=500), {"iterations": 2000, "threads": 1}
    result, without = solve(instance, **options), solve(plain, **options)
    assert stages == [(), ()]
    assert (result.status, result.cost) == ("optimal", without.cost)
    assert result.instance is instance
    assert all(route.departs for route in result.plan.routes)
    assert result.pricing == price(instance, result.plan)


def test_a_slack_rule_is_proved_on_the_papers_problem(stages, patient):
    result = solve(ruled(load("original"), max_km=400))
    assert stages == [()]
    assert (result.status, round(result.cost, 2)) == ("optimal", 5697.43)
    assert result.steps[0].name == "relax"
    assert all(route.departs for route in result.plan.routes)


def test_a_binding_rule_keeps_the_relaxed_bound_and_no_relaxed_plan(monkeypatch, patient):
    bound = time_sharing._bound
    monkeypatch.setattr(
        time_sharing, "_bound", lambda hub, *rest: hub.instance.rules or bound(hub, *rest)
    )
    instance = ruled(load("original"), max_stops=2)
    result = solve(instance, method="exact")
    assert (result.status, result.plan) == ("unknown", None)
    assert result.lower_bound == pytest.approx(5697.43, abs=0.02)


def test_the_relaxation_is_given_up_once_the_rules_seem_to_bind():
    clock = slack_rules._Probation(parent := Deadline(), patience=0)
    clock.note(is_slack=True)
    assert not clock.passed
    clock.note(is_slack=False)
    assert clock.within().passed
    clock.note(is_slack=True)
    assert clock.passed
    assert not parent.passed


def test_a_bound_that_a_refused_plan_undercuts_is_not_believed():
    plain = load("original")
    hub = Hub(ruled(plain, max_stops=1), Deadline(), lambda _: None)
    relaxed = slack_rules._relaxed_hub(hub, slack_rules._Probation(Deadline(), math.inf))
    relaxed.raise_bound(9000)
    with pytest.warns(match=UNDERCUT):
        relaxed.offer(to_tours(plain, published("original").plan))
    with pytest.warns(match=UNDERCUT):
        hub.take_over(relaxed)
    assert (hub.best[1], hub.bound) == (None, None)
