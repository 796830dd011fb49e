"""The plans, results and run sheets that were saved in format 2 still open."""

from pathlib import Path

import pytest

from hybrid import Result
from instances import Route, load, load_plan, price

DAY = Path(__file__).with_name("samples") / "day"
CARGO = DAY.with_name("cargo")
COST, CARGO_COST = 839.7684, 545.8634
ROUTES = (
    Route("van", ("bakery", "Café", "dc", "007", "school"), departs=(6, 9), break_after=2),
    Route("reefer", ("hotel", "market"), departs=(7.5,), break_after=0),
    Route("courier", ("kiosk", "deli"), departs=(6.75,)),
)


@pytest.mark.parametrize("name", ["plan.json", "result.json", "sheets.csv", "sheets.xlsx"])
def test_its_plans_open(name):
    instance = load(DAY / "instance.json")
    plan = load_plan(DAY / name, instance)
    pricing = price(instance, plan)
    assert plan.routes == ROUTES
    assert pricing.feasible and pricing.cost == pytest.approx(COST)


def test_its_result_opens():
    result = Result.load(DAY / "result.json", load(DAY / "instance.json"))
    assert result.cost == pytest.approx(COST)
    assert [left.id for left in result.unserved] == list(result.pricing.skipped) == ["farm"]


@pytest.mark.parametrize("name", ["plan.json", "result.json", "sheets.csv", "sheets.xlsx"])
def test_plans_with_the_extensions_open(name):
    instance = load(CARGO / "instance.json")
    plan = load_plan(CARGO / name, instance)
    van = ("bakery", "Café", "dairy", "dc", "grower", "school", "hotel")
    assert plan.routes == (
        Route("van", van, (6, 9.5), 3),
        Route("courier", ("kiosk", "deli"), (7,)),
    )
    assert price(instance, plan).cost == pytest.approx(CARGO_COST)


def test_a_result_with_the_extensions_opens():
    result = Result.load(CARGO / "result.json", load(CARGO / "instance.json"))
    assert result.cost == pytest.approx(CARGO_COST)
