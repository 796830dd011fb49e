"""A plan beside today's tours, and each customer's cost to serve."""

import json

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from hybrid import Result
from hybrid.cli import app
from hybrid.reports import page
from hybrid.reports.content.saving import Saving, baseline_of
from instances import Depot, Instance, Plan, Route, Store, VehicleType, price, save

STORES = tuple(Store(id, 1, x=x, y=0, latest=4) for id, x in {"a": 10, "b": 20, "c": 30}.items())
DAY = Instance(
    STORES, (VehicleType("van", 3, 10, hire_cost=10, cost_per_km=1),), Depot("dc", x=0, y=0)
)
OURS = Plan((Route("van", ("a", "b", "c")),))


def beside(*tours):
    plan = Plan(tuple(Route("van", tuple(stops)) for stops in tours), notes=("read",))
    return Saving(DAY, price(DAY, OURS), baseline_of(DAY, plan))


def test_the_same_orders_are_compared_whole():
    saving = beside("ab", "c")
    assert (
        saving.headline == "This plan costs 70.00, which is 50.00 (41.7%) less than today's tours."
    )
    assert not saving.caveats and saving.tables["Cost"][-1].texts == ("70.00", "120.00", "-50.00")


def test_tours_that_miss_an_order_are_not_called_cheaper():
    saving = beside("a", "ba")
    assert saving.like_for_like == (2, 50, 80) and saving.record()["amount"] == 30
    assert "only by this plan: 1 order ('c')" in saving.caveats[0]
    assert "more than once by today's tours" in saving.caveats[1]


def test_late_stops_and_broken_rules_are_counted():
    figures = {each.name: [each.ours, each.theirs] for each in beside("cba").tables["Work"]}
    assert figures["late stops"] == figures["rules broken"] == [0, 1]
    assert (figures["km"], figures["hours on duty"]) == ([60, 60], [6, 6])


def test_nothing_in_common_gives_no_saving():
    assert beside("x").record()["amount"] is None and "no saving" in beside("x").headline


def test_the_planners_reports_have_both_and_the_drivers_page_neither(tmp_path):
    baseline = beside("ab", "c").baseline
    result = Result(DAY, "given", "feasible", OURS, price(DAY, OURS), None, 0, baseline=baseline)
    report, own = page.render(result), page.driver_page(result, 1)
    for text in "Cost to serve", "(41.7%) less":
        assert text in report.partition('<div id="paper">')[0] and text not in own
        assert text not in report.partition('<div id="paper">')[2]
    result.save(tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    _, *rows = book["cost to serve"].values
    assert [row[0] for row in rows] == ["c", "b", "a"]
    assert sum(row[3] for row in rows) == pytest.approx(70)
    assert ("total", 70, 120) in book["saving"].values


def test_run_sets_its_plan_against_the_tours(tmp_path):
    save(DAY, day := tmp_path / "day.json")
    (tours := tmp_path / "tours.csv").write_text("Vehicle,Customer\nVan 1,a\nVan 1,b\nVan 2,c\n")
    words = ["run", str(day), "--against", str(tours), "--out", str(tmp_path / "plan.json")]
    assert "50.00 (41.7%) less than today's tours" in CliRunner().invoke(app, words).stdout
    assert json.loads((tmp_path / "plan.json").read_text())["saving"]["amount"] == 50
