import importlib
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from hvrp_ga import paper_ga
from hybrid.studies import open_runner, sweep
from hybrid.studies.runs import GaJob
from instances import InputError, load

PAPER = {"method": "ga", "ga": "paper", "iterations": 3}
# Given with -c, its __main__ has no file that a worker could import, like a notebook's.
NOTEBOOK = """
import numpy as np
from hybrid.studies import open_runner, sweep
from instances import load

def best_few(rng, costs):
    return np.argsort(costs)[np.arange(len(costs)) % FEW]

FEW = 2
with open_runner(runs="runs") as runner:
    options = dict(method="ga", ga="paper", iterations=3)
    report = sweep(load("original"), {"selection": [best_few]}, runner, **options)
print(report.tables[0].records[0]["cost"], runner.tally.resumed)
"""


def best_of(few):
    return lambda rng, costs: [costs.argsort()[k % few] for k in range(len(costs))]


def cost_with(selection):
    return paper_ga(load("original"), generations=3, selection=selection).cost


def test_functions_of_one_name_are_told_apart_and_each_is_resumed(runner):
    vary = {"selection": [None, best_of(2), best_of(60)]}
    first, again = (sweep(load("original"), vary, runner, **PAPER) for _ in range(2))
    rows = first.tables[0].records
    assert [row["selection"] for row in rows] == ["none", "<lambda> 2", "<lambda> 3"]
    assert [row["cost"] for row in rows] == list(map(cost_with, vary["selection"]))
    assert len({row["cost"] for row in rows}) == 3
    assert again.record == first.record and runner.tally.resumed == 3
    assert first.record["points"][1]["options"]["selection"] == "<lambda>"


def test_an_edited_module_s_function_is_another_job_and_needs_no_file(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    jobs = []
    for few in (2, 60):
        code = f"def pick(rng, costs):\n    return [k % {few} for k in range(len(costs))]\n"
        (path := tmp_path / "my_operators.py").write_text(code)
        importlib.invalidate_caches()
        options = {"selection": importlib.import_module("my_operators").pick, "generations": 3}
        jobs.append(GaJob("", load("original"), options).portable())
        del sys.modules["my_operators"]
        path.unlink()
    assert jobs[0].key != jobs[1].key
    assert [job.execute()["cost"] for job in jobs] == [cost_with(best_of(few)) for few in (2, 60)]


def test_a_function_that_cannot_travel_is_refused_before_any_run(runner):
    lock = threading.Lock()
    with pytest.raises(InputError, match="'mutation' cannot be sent to a worker"):
        sweep(load("original"), {"seed": [1]}, runner, mutation=lambda *_: lock, **PAPER)
    assert runner.tally.total == 0


@pytest.mark.thorough
def test_a_notebook_s_function_reaches_a_process_and_is_known_again(tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[4])}
    for resumed in "01":
        command = [sys.executable, "-c", NOTEBOOK]
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ran.stdout.split() == [str(cost_with(best_of(2))), resumed], ran.stderr


@pytest.mark.thorough
def test_a_cluster_gets_the_function_and_is_asked_for_its_solvers(tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster,
        open_runner(scheduler=cluster.scheduler_address, runs=tmp_path) as runner,
    ):
        report = sweep(load("original"), {"selection": [best_of(2)]}, runner, **PAPER)
        with pytest.raises(InputError, match=r"on the worker tcp.*no MIP solver 'simplex9'"):
            sweep(load("original"), {"solver": ["highs", "simplex9"]}, runner)
    assert report.tables[0].records[0]["cost"] == cost_with(best_of(2))
    assert runner.tally.total == 1
