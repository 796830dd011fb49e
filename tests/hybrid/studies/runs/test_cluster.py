import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hybrid.studies import open_runner
from hybrid.studies.runs import GaJob, Job, cluster
from instances import InputError, load

distributed = pytest.importorskip("distributed")


@pytest.fixture
def local():
    """A cluster whose one worker has two threads in this process."""
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, **loopback
    ) as started:
        yield started


def soon(condition):
    limit = time.monotonic() + 60
    while not condition() and time.monotonic() < limit:
        time.sleep(0.02)
    return condition()


@pytest.mark.thorough
def test_a_worker_with_altered_pricing_is_refused_before_and_during_a_study(local, tmp_path):
    root, address = Path(cluster.__file__).parents[3], local.scheduler_address
    for package in cluster.PACKAGES:
        shutil.copytree(root / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    with (tmp_path / "instances/judging/pricing.py").open("a") as pricing:
        pricing.write("DISCOUNT = 0.9\n")
    local.scale(0)
    assert soon(lambda: not local.scheduler.workers)
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
    command += ["--host", "127.0.0.1", "--no-dashboard"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    with open_runner(scheduler=address, runs=tmp_path / "runs") as runner:
        worker = subprocess.Popen(command, cwd=tmp_path, env=environment)
        try:
            with pytest.raises(InputError, match="another version of hvrp is on the worker tcp"):
                runner.run([GaJob("late", load("original"), {"generations": 1})])
            with (
                pytest.raises(InputError, match="or none, is on the workers tcp"),
                open_runner(scheduler=address, runs=tmp_path / "runs"),
            ):
                pass
        finally:
            worker.kill()
            worker.wait()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (Job, {"method": "exact", "screen": False, "time_limit": 100}),
        (GaJob, {"generations": 10**6}),
    ],
)
def test_ctrl_c_ends_the_running_jobs_and_drops_the_waiting(local, kind, options):
    (worker,) = local.workers.values()
    jobs = [kind("long", load("original"), {**options, "seed": seed}) for seed in range(4)]
    with pytest.raises(KeyboardInterrupt), cluster.open_cluster(local.scheduler_address) as pool:
        futures = [pool.submit(job.execute) for job in jobs]
        assert soon(lambda: len(worker.state.executing) == 2)
        assert not any(future.done() for future in futures)
        raise KeyboardInterrupt
    assert soon(lambda: not worker.state.tasks)
    assert worker.state.executed_count == 2
