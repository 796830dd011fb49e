import json
from contextlib import redirect_stderr, redirect_stdout

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from hybrid.cli.outputs import warnings_last
from instances import InputError, load
from instances.cases import published

DOUBTFUL = {"ready": 3.9, "latest": 99, "min_quality": 0}


@pytest.mark.parametrize(
    "command", ["run original", "check original plan.json", "simulate original plan.json"]
)
def test_warnings_come_last_and_once_on_each_stream(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    routes = [vars(route) for route in published("original").plan.routes]
    routes = [{key: route[key] for key in ("vehicle_type", "stops")} for route in routes]
    (tmp_path / "plan.json").write_text(json.dumps({"routes": routes}))
    line = command + "".join(f" --set {key}={value}" for key, value in DOUBTFUL.items())
    line += " --out out.json" + " --method ga --iterations 1" * command.startswith("run")
    warning = f"warning: {load('original', set=DOUBTFUL).warnings[-1]}\n"
    shown = CliRunner().invoke(app, line.split())
    assert shown.stderr.count(warning) == 1 and shown.stdout.endswith(warning)
    assert shown.output.endswith(warning)
    shown = CliRunner().invoke(app, [*line.split(), "--json"])
    assert json.loads(shown.stdout) and shown.stderr.endswith(warning)
    assert shown.stderr.count(warning) == 1


def test_a_place_that_takes_both_streams_gets_each_warning_once(tmp_path):
    last = warnings_last(["of the input"], is_for_programs=False)
    log = (tmp_path / "log").open("w")
    with log, redirect_stdout(log), redirect_stderr(log), last as warnings:
        warnings.append("of the solve")
        print("report")
    expected = "report\n\nwarning: of the input\nwarning: of the solve\n"
    assert (tmp_path / "log").read_text() == expected


def test_an_error_loses_no_warning(capsys):
    with pytest.raises(InputError), warnings_last(["a clue"], is_for_programs=False):
        raise InputError("refused")
    assert capsys.readouterr() == ("", "warning: a clue\n")
