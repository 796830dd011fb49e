import json
import os
import signal
import time
from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.studies import batch, open_runner
from hybrid.studies.runs import GaJob, Job, archive
from instances import InputError, load
from instances.fields.profiles import Profile


def quick_jobs(count):
    instance = load("original")
    return [GaJob(f"seed {s}", instance, {"seed": s, "generations": 3}) for s in range(count)]


class FatalJob(Job):
    def execute(self):
        os._exit(1)


class EndlessJob(Job):
    """Leaves its process id in a file, then starts a solve that would take hours."""

    def execute(self):
        self.options["mark"].write_text(str(os.getpid()))
        options = {"method": "exact", "model": "arcs", "screen": False, "time_limit": 3600}
        return Job("", self.instance, options).execute()


def test_a_rerun_does_only_what_is_missing_or_damaged(runner, tmp_path):
    jobs = quick_jobs(4)
    first = runner.run(jobs[:3])
    (tmp_path / "runs" / f"{jobs[0].key}.json").write_text('{"status": "opt')
    second = runner.run(jobs)
    assert runner.tally.resumed == 2
    assert second[1:3] == first[1:3]
    assert second[0].cost == first[0].cost


def test_a_job_s_key_follows_its_work_and_not_its_label():
    instance = load("original")
    job = Job("one", instance, {"seed": 1})
    assert job.key == Job("other", load("original"), {"seed": 1}).key
    others = [
        replace(job, options={"seed": 2}),
        replace(job, instance=replace(instance, distances=instance.distances * 2)),
        replace(job, instance=replace(instance, late_penalty=41)),
        GaJob("one", instance, {"seed": 1}),
    ]
    for factor in (2, 3):
        profiles = [Profile("lorry", instance.distances * factor)]
        others.append(replace(job, instance=replace(instance, profiles=profiles)))
    assert len({job.key, *(other.key for other in others)}) == 7


@pytest.mark.thorough
def test_an_error_or_a_dead_process_loses_only_its_own_run(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "user_cache_path", lambda _: tmp_path)
    good = quick_jobs(2)
    bad = [FatalJob("fatal", good[0].instance), replace(good[0], options={"population": 0})]
    with open_runner() as runner:
        runs = runner.run([*bad, *good])
    assert [run.status for run in runs] == ["failed", "failed", "feasible", "feasible"]
    assert "process died" in runs[0].record["reasons"][0]
    assert "population is 0" in runs[1].record["reasons"][0]

    with open_runner() as runner:
        assert runner.run(good) == runs[2:]
    assert runner.tally.resumed == 2
    assert not list((tmp_path / "runs").iterdir()), "a finished study leaves no temporary runs"


@pytest.mark.thorough
def test_an_interrupt_ends_the_workers_and_keeps_the_finished_runs(tmp_path):
    mark, (quick,) = tmp_path / "pid", quick_jobs(1)

    def interrupt(*_):
        while not (mark.exists() and mark.read_text()):
            time.sleep(0.01)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), open_runner(runs=tmp_path, on_run=interrupt) as runner:
        runner.run([quick, EndlessJob("endless", quick.instance, {"mark": mark})])
    assert [path.stem for path in tmp_path.glob("*.json")] == [quick.key]
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_a_cluster_finishes_a_study_though_a_worker_is_killed(runner, tmp_path):
    distributed = pytest.importorskip("distributed")
    instances, options = {"original": load("original")}, {"method": "ga", "ga": "paper"}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        killed = []

        def kill_a_busy_worker(*_):
            if not killed:
                busiest = max(cluster.scheduler.workers.values(), key=lambda w: len(w.processing))
                killed.append(len(busiest.processing))
                os.kill(cluster.workers[busiest.name].pid, signal.SIGKILL)

        address, folder = cluster.scheduler_address, tmp_path / "cluster"
        with open_runner(scheduler=address, runs=folder, on_run=kill_a_busy_worker) as remote:
            there = batch(instances, remote, seeds=range(6), **options)
    here = batch(instances, runner, seeds=range(6), **options)
    assert killed[0] > 0 and not there.failures
    assert [row[:4] for row in there.tables[0].rows] == [row[:4] for row in here.tables[0].rows]
    assert len(list(folder.glob("*.json"))) == 6


def test_a_scheduler_s_address_that_makes_no_sense_is_explained(tmp_path):
    pytest.importorskip("distributed")
    with (
        pytest.raises(InputError, match="dask scheduler"),
        open_runner(scheduler="nonsense://", runs=tmp_path),
    ):
        pass


def test_a_folder_that_cannot_hold_runs_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="another folder"), open_runner(runs=tmp_path / "file"):
        pass


class LyingJob(GaJob):
    def execute(self):
        record = quick_jobs(1)[0].execute()
        return {**record, **LIES[self.label](record)}


LIES = {
    "cheaper": lambda record: {"cost": record["cost"] - 1},
    "route left out": lambda record: {"routes": record["routes"][1:]},
    "no bound": lambda _: {"status": "optimal"},
    "bound above": lambda record: {"status": "optimal", "lower_bound": 2 * record["cost"]},
    "nan": lambda _: {"lower_bound": float("nan")},
    "terms": lambda record: {"costs": {**record["costs"], "quality": 0}},
}


def test_what_a_worker_sends_is_priced_again(runner, tmp_path):
    (honest,) = quick_jobs(1)
    liars = [LyingJob(lie, honest.instance, {"lie": lie}) for lie in LIES]
    true, *refused, mended = runner.run([honest, *liars])
    assert [run.status for run in refused] == ["failed"] * 5
    assert "its plan now costs" in refused[0].record["reasons"][0]
    assert mended.record["costs"] == true.record["costs"]

    saved = tmp_path / "runs" / f"{honest.key}.json"
    saved.write_text(json.dumps({**true.record, "cost": 1.0}))
    assert (runner.run([honest])[0].cost, runner.tally.resumed) == (true.cost, 0)


def test_runs_that_release_1_saved_keep_their_keys():
    job = Job("", load("original"), {"seed": 1})
    assert job.key == "b3b7057adc3c5337eea7b576320b5ef7"
    assert replace(job, instance=replace(job.instance, departure_step=0)).key != job.key


def test_a_format_2_answer_is_repriced_with_its_departures_breaks_and_skips():
    day = Path(__file__).parents[3] / "samples" / "day"
    job = Job("", load(day / "instance.json"))
    record = json.loads((day / "result.json").read_text("utf-8"))
    assert job.repriced(record)["cost"] == pytest.approx(record["cost"])
    record["routes"][0]["departs"] = 5
    with pytest.raises(InputError, match="no result of the instance"):
        job.repriced(record)
