import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from instances.cases import published


@pytest.fixture(autouse=True)
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paper = published("original").plan.routes
    routes = [{"vehicle_type": route.vehicle_type, "stops": route.stops} for route in paper]
    Path("plan.json").write_text(json.dumps({"routes": routes}))


def hvrp(line):
    return CliRunner().invoke(app, shlex.split(line))


def test_json_has_the_mean_of_each_term_and_how_often_each_route_fits():
    options = "original plan.json --set demand_sd=0.2 --set shortage_cost=1000 --json"
    output, checked = hvrp(f"simulate {options} --days 50000"), hvrp(f"check {options}")
    record = json.loads(output.stdout)
    assert (output.exit_code, record["days"]) == (0, 50_000)
    assert record["costs"] == pytest.approx(json.loads(checked.stdout)["costs"], rel=0.03)
    assert [route["fits"] for route in record["routes"]] == pytest.approx(
        [0.730, 0.5, 0.894], abs=0.01
    )


def test_the_seed_decides_the_days():
    line = "simulate original plan.json --travel-sd 0.2 --days 100 --seed"
    first, again, other = (hvrp(f"{line} {seed}").stdout for seed in (1, 1, 2))
    assert first == again != other
    assert "Each store's chances" in first and "p95" in first


def test_it_says_when_nothing_varies_and_writes_each_form():
    files = ["s.json", "s.md", "s.csv", "s.svg"]
    output = hvrp(f"simulate original plan.json --out {' --out '.join(files)}")
    assert output.exit_code == 0 and "Every day is the same" in output.stdout
    assert "runs short" in Path("s.csv").read_text("utf-8")
    assert all("6622.5" in Path(file).read_text("utf-8") for file in files if file != "s.csv")


def test_a_plan_that_breaks_a_rule_is_driven_with_a_warning():
    output = hvrp("simulate original plan.json --set 2.capacity=7.6 --json")
    record = json.loads(output.stdout)
    assert [route["fits"] for route in record["routes"]] == [1, 0, 1]
    assert (output.exit_code, record["feasible"]) == (0, False)
    assert "warning: the plan breaks a rule: route 2: load 8" in output.stderr


def test_a_result_without_a_plan_has_nothing_to_drive():
    Path("none.json").write_text('{"routes": []}')
    output = hvrp("simulate original none.json")
    assert (output.exit_code, output.stdout) == (3, "") and "no route to drive" in output.stderr


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("missing.json", "missing.json"),
        ("plan.json --days 0", "days is 0"),
        ("plan.json --travel-sd 20", "0.2 for 20%"),
        ("plan.json --out plan.json", "plan.json"),
        ("plan.json --out days.html", "writes no such file"),
    ],
)
def test_bad_input_is_refused_with_one_message(rest, cause):
    output = hvrp(f"simulate original {rest}")
    assert (output.exit_code, output.stdout) == (2, "")
    assert cause in output.stderr and output.stderr.count("error: ") == 1
