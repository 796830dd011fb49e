"""The program as a process of its own, with signals and with streams that fail."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's /dev/full")

QUICK = "original --first 3 --method ga --ga paper --iterations 2"
TERMINATED_TWICE = """
import signal, hybrid, hybrid.cli

def terminate(progress):
    if progress.cost is not None:
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)

solve = hybrid.solve
hybrid.solve = lambda *given, **options: solve(*given, **options | {"on_progress": terminate})
hybrid.cli.main()
"""


def hvrp(arguments, stdout, stderr=subprocess.PIPE, program=("-m", "hybrid")):
    command = [sys.executable, *program, *arguments.split()]
    return subprocess.run(command, stdout=stdout, stderr=stderr, text=True, check=False)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("arguments", ["--help", "generate --stores 500", "run {} --out {}"])
def test_a_full_disk_is_one_message(arguments, tmp_path):
    with Path("/dev/full").open("w") as full:
        ended = hvrp(arguments.format(QUICK, tmp_path / "plan.json"), full)
    assert ended.returncode == 2 and "Traceback" not in ended.stderr
    assert ended.stderr.endswith("standard output cannot be written (No space left on device)\n")
    assert (tmp_path / "plan.json").exists() == ("--out" in arguments)


@pytest.mark.thorough
@pytest.mark.parametrize("command", ["run", "batch"])
def test_a_closed_pipe_on_both_streams_costs_no_file(command, closed_pipe, tmp_path):
    files = f"--out {tmp_path}/a.json --out {tmp_path}/b.csv"
    assert hvrp(f"{command} {QUICK} {files}", closed_pipe, closed_pipe).returncode == 0
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.json", "b.csv"]


@pytest.mark.thorough
def test_sigterm_acts_as_ctrl_c(tmp_path):
    arguments = f"run original --no-screen --json --out {tmp_path}/plan.json"
    ended = hvrp(arguments, subprocess.PIPE, program=("-c", TERMINATED_TWICE))
    record = json.loads((tmp_path / "plan.json").read_text())
    assert (ended.returncode, record["interrupted"], record["status"]) == (130, True, "feasible")
    assert json.loads(ended.stdout) == record
