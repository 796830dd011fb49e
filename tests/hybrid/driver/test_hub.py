import pytest

from hybrid.driver.hub import Hub
from instances import load
from instances.cases import published
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours


def hub_and_plans():
    """The published plans of `original` and of `B`, which is cheaper under the same data."""
    instance = load("original")
    plans = (to_tours(instance, published(case).plan) for case in ("original", "B"))
    return Hub(instance, Deadline(), lambda _: None), *plans


def test_only_valid_and_better_plans_are_kept():
    hub, dear, cheap = hub_and_plans()
    hub.offer(cheap[1:])
    assert hub.result("ga").status == "unknown"
    hub.offer(cheap)
    hub.offer(dear)
    assert round(hub.result("ga").cost, 2) == 6381.52


def test_a_bound_that_a_plan_undercuts_proves_nothing():
    hub, dear, cheap = hub_and_plans()
    hub.offer(dear)
    hub.raise_bound(5000)
    hub.raise_bound(7000)
    assert hub.result("hybrid").status == "optimal"
    with pytest.warns(RuntimeWarning, match="please report it") as caught:
        hub.offer(cheap)
    hub.raise_bound(7000)
    result = hub.result("hybrid")
    assert (result.status, result.lower_bound) == ("feasible", 5000)
    assert result.warnings == (str(caught[0].message),)
    assert all((past.lower_bound or 0) <= 5000 for past in result.history)


def test_an_undercut_bound_fails_any_test_that_does_not_expect_it():
    hub, dear, _ = hub_and_plans()
    hub.raise_bound(float("inf"))
    with pytest.raises(RuntimeWarning, match="after a proof that no plan exists"):
        hub.offer(dear)


def test_nan_is_no_bound():
    hub, dear, _ = hub_and_plans()
    hub.raise_bound(float("nan"))
    assert hub.result("hybrid").status == "unknown"
    hub.offer(dear)
    hub.raise_bound(float("nan"))
    assert hub.result("hybrid").lower_bound is None
