import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from hybrid.cli import app

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("command", [[], *([name] for name in get_command(app).commands)], ids=str)
def test_help_has_examples(command):
    shown = CliRunner().invoke(app, [*command, "--help"])
    assert shown.exit_code == 0
    assert " ".join(["hvrp", *command]) in shown.stdout.partition("Examples:")[2]


def test_help_imports_nothing_heavy():
    shown = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hybrid", "run", "--help"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "pandas", "pyomo", "matplotlib", "instances"}


def test_version():
    shown = CliRunner().invoke(app, ["--version"])
    assert (shown.exit_code, shown.stdout[:4]) == (0, "hvrp")


def test_a_name_outside_the_terminals_encoding_is_escaped(tmp_path):
    (plan := tmp_path / "plan.json").write_text(
        '{"routes": [{"vehicle_type": "1", "stops": ["2", "Łódź"]}]}', encoding="utf-8"
    )
    shown = subprocess.run(
        [sys.executable, "-m", "hybrid", "check", "original", plan],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert (shown.returncode, shown.stderr) == (3, b"")
    assert rb"there is no store '\u0141\xf3d\u017a'" in shown.stdout
