import json
import re
from dataclasses import asdict, replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from hybrid.result import Result, Unserved
from instances import Depot, Instance, Plan, Route, Store, VehicleType, price, save
from instances.cases import published


@pytest.fixture(autouse=True)
def plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for case in ("original", "B"):
        (tmp_path / f"{case}.json").write_text(json.dumps(asdict(published(case).plan)))


def check(arguments):
    return CliRunner().invoke(app, ["check", *arguments.split()])


def test_a_valid_plan_is_priced():
    shown = check("original original.json")
    assert shown.exit_code == 0
    assert "valid: cost 6622.5785" in shown.stdout


def test_each_broken_rule_is_listed_and_nothing_is_written(tmp_path):
    shown = check("C original.json --out plan.html")
    assert shown.exit_code == 3
    assert shown.stdout.count("the latest is 5 h") == 4
    assert not (tmp_path / "plan.html").exists()


def test_spoilt_goods_cost_null_in_json():
    shown = check("original original.json --set decay_rate=0.5 --json")
    record = json.loads(shown.stdout, parse_constant=pytest.fail)
    assert (shown.exit_code, record["feasible"], record["cost"]) == (3, False, None)
    assert record["violations"]
    assert record["costs"]["vehicles"] == 3000


def test_two_plans_are_compared_term_by_term():
    text = check("original original.json --against B.json").stdout
    assert re.search(r"transport +731.56 +617.44 +\+114.1", text)
    record = json.loads(check("original original.json --against B.json --json").stdout)
    assert record["against"]["cost"] == pytest.approx(6381.52, abs=0.01)


def test_a_valid_plan_becomes_run_sheets_that_check_again():
    assert check("original original.json --out sheets.xlsx").exit_code == 0
    assert "valid: cost 6622.5785" in check("original sheets.xlsx").stdout


@pytest.mark.parametrize("arguments", ["original lost.json", "original B.json --out B.json"])
def test_bad_input_gets_one_message(arguments):
    shown = check(arguments)
    assert (shown.exit_code, shown.stdout) == (2, "")
    assert re.fullmatch(rf"error: {arguments.split()[-1]}: .*\n", shown.stderr)


def test_skipped_stores_are_listed_and_written(tmp_path):
    day = Path(__file__).parents[2] / "samples" / "day"
    files = [str(day / "instance.json"), str(day / "plan.json")]
    assert "- farm: skipped" in CliRunner().invoke(app, ["check", *files, "--out", "a.json"]).stdout
    assert json.loads((tmp_path / "a.json").read_text())["unserved"][0]["id"] == "farm"


@pytest.mark.parametrize(
    "command", ["check original", "run original --method ga --iterations 9 --start"]
)
def test_a_result_that_is_taken_without_its_terms_is_warned_about(command):
    plain = json.loads(Path("original.json").read_text())
    Path("ruled.json").write_text(json.dumps({**plain, "status": "feasible", "terms": ["odour"]}))
    shown = CliRunner().invoke(app, [*command.split(), "ruled.json"])
    assert shown.exit_code == 0
    assert "odour" in shown.output
    assert "odour" not in CliRunner().invoke(app, [*command.split(), "original.json"]).output


def test_a_result_of_format_1_is_recorded_on_request():
    run = ["run", "original", "--method", "ga", "--iterations", "9", "--seed", "4", "--json"]
    assert "seed" not in json.loads(CliRunner().invoke(app, run).stdout)
    assert json.loads(CliRunner().invoke(app, [*run, "--record"]).stdout)["seed"] == 4
    CliRunner().invoke(app, ["check", "original", "original.json", "--out", "checked.json"])
    assert "seed" not in json.loads(Path("checked.json").read_text())


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("trips", [1, 2])
def test_a_run_sheet_that_leaves_orders_out_passes_but_not_one_that_misses_some(suffix, trips):
    stores = [Store(id, 1, x=1, y=k) for k, id in enumerate("ab")]
    instance = Instance(stores, [VehicleType("van", 1, 9, max_trips=trips)], Depot(x=0, y=0))
    save(instance, "day.json")
    plan = Plan((Route("van", ("a",)),))
    missed = Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0)
    missed.save(f"missed.{suffix}")
    assert check(f"day.json missed.{suffix}").exit_code == 3
    pricing = replace(missed.pricing, violations=())
    replace(missed, pricing=pricing, unserved=(Unserved("b", "no room"),)).save(f"left.{suffix}")
    shown = check(f"day.json left.{suffix} --out again.json")
    assert shown.exit_code == 0
    assert "b: no room" in shown.stdout and "but 1 store left out" in shown.stdout
    assert Result.load("again.json", instance).unserved == (Unserved("b", "no room"),)
    assert json.loads(check(f"day.json left.{suffix} --json").stdout)["unserved"][0]["id"] == "b"


def test_a_result_s_unserved_stores_pass_only_where_that_is_allowed(tmp_path):
    plan = json.loads((tmp_path / "original.json").read_text())
    last = plan["routes"][0]["stops"].pop()
    for name, listed in ("left", last), ("lost", "other"):
        unserved = [{"id": listed, "reason": "too far"}]
        (tmp_path / f"{name}.json").write_text(json.dumps(plan | {"unserved": unserved}))
    allowed = check("original left.json --allow-unserved")
    assert allowed.exit_code == 0 and f"{last}: too far" in allowed.stdout
    assert check("original left.json").exit_code == 3
    assert check("original lost.json --allow-unserved").exit_code == 3
