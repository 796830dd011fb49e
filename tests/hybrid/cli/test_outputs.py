import json

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from instances import load
from instances.cases import published

DOUBTFUL = {"ready": 3.9, "latest": 99, "min_quality": 0}


@pytest.mark.parametrize(
    "command", ["run original", "check original plan.json", "simulate original plan.json"]
)
def test_warnings_come_first_and_again_last(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    routes = [vars(route) for route in published("original").plan.routes]
    routes = [{key: route[key] for key in ("vehicle_type", "stops")} for route in routes]
    (tmp_path / "plan.json").write_text(json.dumps({"routes": routes}))
    line = command + "".join(f" --set {key}={value}" for key, value in DOUBTFUL.items())
    line += " --out out.json" + " --method ga --iterations 1" * command.startswith("run")
    warning = f"warning: {load('original', set=DOUBTFUL).warnings[-1]}\n"
    shown = CliRunner().invoke(app, line.split())
    assert warning in shown.stderr and shown.stdout.endswith(warning)
    assert shown.output.endswith(warning)
    shown = CliRunner().invoke(app, [*line.split(), "--json"])
    assert json.loads(shown.stdout) and shown.stderr.endswith(warning)
