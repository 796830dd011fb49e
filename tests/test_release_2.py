"""What release 2 promised: its programs still run, and the plans that it saved still open."""

import json
from pathlib import Path

import pytest

from hybrid import Result
from instances import Route, load, load_plan, price
from tests.test_release_1 import run_sample

DAY = Path(__file__).with_name("samples") / "day"
CARGO, CHANGED = DAY.with_name("cargo"), DAY.with_name("changed")
COST, CARGO_COST = 839.7684, 545.8634
ROUTES = (
    Route("van", ("bakery", "Café", "dc", "007", "school"), departs=(6, 9), break_after=2),
    Route("reefer", ("hotel", "market"), departs=(7.5,), break_after=0),
    Route("courier", ("kiosk", "deli"), departs=(6.75,)),
)


@pytest.mark.thorough
def test_its_program_runs(tmp_path):
    ran = run_sample("program_2.py", tmp_path)
    assert (ran.returncode, ran.stdout) == (0, "release 2's program ran\n"), ran.stderr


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


@pytest.mark.parametrize("name", ["result.json", "sheets.csv", "sheets.xlsx"])
def test_changed_plans_open_with_their_numbers(name):
    plan = load_plan(CHANGED / name, load(CHANGED / "instance.json"))
    assert [(route.number, route.vehicle_type, route.stops) for route in plan.routes] == [
        (1, "M 101", ("007", "Café")),
        (3, "M 200", ("Kiosk", "Hotel", "School", "Bistro")),
    ]


def test_a_changed_result_opens_whole():
    saved = json.loads((CHANGED / "result.json").read_text("utf-8"))
    opened = Result.load(CHANGED / "result.json", load(CHANGED / "instance.json")).to_dict()
    for key in "status", "moved", "changes", "steps", "history":
        assert opened[key] == saved[key]
    for key in "locked", "move_cost", "objective", "lower_bound":
        assert opened["restricted"][key] == pytest.approx(saved["restricted"][key])
