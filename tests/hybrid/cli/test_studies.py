import json
import shlex
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from hybrid.studies.runs import archive, runner


@pytest.fixture(autouse=True)
def in_this_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(archive, "user_cache_path", lambda _: tmp_path)
    monkeypatch.setattr(runner, "open_executor", lambda *_: ThreadPoolExecutor(1))


def hvrp(line):
    return CliRunner().invoke(app, shlex.split(line))


@pytest.mark.thorough
def test_compare_prints_only_json_and_writes_each_format():
    files = ["t.md", "t.csv", "t.tex", "t.json"]
    output = hvrp(f"compare A B --first 3 --seeds 2 --json --out {' --out '.join(files)}")
    assert output.exit_code == 0
    assert [case["case"] for case in json.loads(output.stdout)["cases"]] == ["A", "B"]
    assert "10/10" in output.stderr
    assert all("arcs" in Path(file).read_text("utf-8") for file in files)


def test_a_rerun_of_a_sweep_reuses_the_kept_runs():
    line = "sweep original --first 3 --runs kept --format csv --vary latest=8,1"
    first, second = hvrp(line), hvrp(f"{line},0.1")
    assert second.stdout.startswith(first.stdout)
    assert second.stdout.splitlines()[-1].startswith("0.1,infeasible")
    assert "2 of 3 runs were saved ones" in second.stderr
    assert second.exit_code == 0


def test_batch_goes_on_past_a_file_that_cannot_be_read():
    Path("broken.json").write_text("{")
    output = hvrp("batch broken.json original --first 3 --seed 7 --seeds 2 --json")
    runs = json.loads(output.stdout)["runs"]
    assert [(run["seed"], run["result"]["status"]) for run in runs] == [
        (7, "failed"),
        (8, "failed"),
        (7, "optimal"),
        (8, "optimal"),
    ]
    assert output.exit_code == 3 and output.stderr.count("failed: broken.json") == 1


def test_tune_prints_both_tables():
    output = hvrp("tune --first 1 --seeds 1")
    assert "Table 12" in output.stdout and "Main effects" in output.stdout


def test_ctrl_c_says_how_to_resume(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(runner.Runner, "run", interrupt)
    output = hvrp("plans")
    assert output.exit_code == 130 and "the same command resumes" in output.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("compare --solver simplex9", "no MIP solver"),
        ("compare --out table.png", "writes no such file"),
        ("compare --time-limit -1", "time limit"),
        ("claims --out nowhere/claims.md", "no folder"),
        ("sweep original --vary latest", "KEY=VALUE"),
        ("sweep original --vary latets=4", "latest"),
        ("sweep original --vary latest=4 --vary latest=5", "twice"),
        ("batch original --threads 0", "threads"),
        ("batch missing.json", "missing.json"),
    ],
)
def test_bad_input_is_refused_with_one_message(line, cause):
    output = hvrp(line)
    assert (output.exit_code, output.stdout) == (2, "")
    assert cause in output.stderr.splitlines()[-1] and output.stderr.count("error: ") == 1
