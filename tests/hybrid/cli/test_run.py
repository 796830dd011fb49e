import json
import signal
from pathlib import Path

import pytest
from typer.testing import CliRunner

import hybrid
from hybrid.cli import app
from instances import generate, load, load_plan, price, save


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(arguments):
    return CliRunner().invoke(app, ["run", *arguments.split()])


def test_the_papers_case_is_proved_and_set_beside_the_published_cost():
    shown = run("original --out plan.json --out plan.sol")
    assert shown.exit_code == 0
    assert "optimal: cost 5697.4281" in shown.stdout
    assert "The paper publishes 6622 for this case; this plan costs 5697.43" in shown.stdout
    instance = load("original")
    assert load_plan("plan.sol", instance) == hybrid.Result.load("plan.json", instance).plan


def test_json_is_alone_on_standard_output_and_warnings_go_to_standard_error():
    shown = run("original --first 4 --set ready=3.9 --set latest=9 --json --out plan.csv")
    record = json.loads(shown.stdout)
    assert (shown.exit_code, record["status"]) == (0, "optimal")
    assert f"warning: {record['warnings'][0]}" in shown.stderr
    assert "wrote plan.csv" in shown.stderr
    assert shown.stderr.startswith("Orders: 4 stops, ")


def test_a_setup_is_read_and_never_overwritten():
    Path("day.csv").write_text("id,x,y,demand\ndepot,0,0,\na,3,4,1\n")
    van = {"name": "van", "capacity": 2, "speed": 5, "cost_per_km": 1}
    Path("setup.json").write_text(json.dumps({"setup": 1, "vehicles": [van]}))
    assert json.loads(run("day.csv --setup setup.json --json").stdout)["cost"] == 10
    assert "this is an input" in run("day.csv --setup setup.json --out setup.json").stderr


def test_without_a_plan_the_reasons_are_given():
    shown = run("original --set min_quality=0.95 --json")
    record = json.loads(shown.stdout)
    assert (shown.exit_code, record["status"], record["cost"]) == (3, "infeasible", None)
    assert "the minimum is 0.95" in record["reasons"][0]


def test_unserved_stores_are_listed():
    shown = run("original --first 6 --set min_quality=0.975 --allow-unserved")
    assert shown.exit_code == 0
    assert "Not served:\n- store '7' " in shown.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("lost.json", "lost.json"),
        ("original --set min_qualty=0.9", "min_quality"),
        ("original --time-limit -1", "time"),
        ("original --solver nonesuch", "nonesuch"),
        ("original --method magic", "magic"),
    ],
)
def test_bad_input_gets_a_message_and_no_traceback(arguments, cause):
    shown = run(arguments)
    assert (shown.exit_code, shown.stdout) == (2, "")
    assert cause in shown.stderr


@pytest.mark.parametrize("output", ["plan.pdf", "no/plan.html", "plan.geojson", "paper.json"])
def test_outputs_are_checked_before_solving(monkeypatch, output):
    save(load("original"), "paper.json")
    monkeypatch.setattr(hybrid, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    shown = run(f"paper.json --out fine.csv --out {output}")
    assert shown.exit_code == 2
    assert shown.stderr.startswith(f"error: {output}: ")
    assert not Path("fine.csv").exists()


def test_ctrl_c_prints_and_writes_the_best_plan_so_far(monkeypatch, ctrl_c_works):
    save(instance := generate(60), "day.json")
    solve, pressed = hybrid.solve, []

    def press_once_there_is_a_plan(progress):
        if progress.cost is not None and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    def solve_until_ctrl_c(instance, **options):
        return solve(instance, **options | {"on_progress": press_once_there_is_a_plan})

    monkeypatch.setattr(hybrid, "solve", solve_until_ctrl_c)
    shown = run("day.json --out plan.json")
    assert shown.exit_code == 130
    assert "Interrupted." in shown.stdout
    assert price(instance, load_plan("plan.json", instance)).feasible


@pytest.mark.parametrize("error", [OSError(28, "No space left"), MemoryError("No space left")])
def test_a_file_that_cannot_be_written_does_not_cost_the_others(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("hybrid.reports.run_sheets.csv_sheets.write_csv", fail)
    shown = run("original --first 3 --out a.csv --out b.json")
    assert (shown.exit_code, [file.name for file in Path().iterdir()]) == (2, ["b.json"])
    assert "optimal: cost" in shown.stdout
    assert "a.csv: cannot be written" in shown.stderr and "No space left" in shown.stderr
