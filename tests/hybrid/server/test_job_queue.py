from contextlib import closing

from hybrid.server import job_queue
from hybrid.server.config import Config
from instances import load


def test_old_results_are_forgotten_but_no_solve_that_waits(tmp_path, monkeypatch):
    monkeypatch.setattr(job_queue, "_KEPT_RESULTS", 2)
    monkeypatch.setattr(job_queue.JobQueue, "_serve", lambda *_: None)  # so that every solve waits
    config, ended = Config("127.0.0.1", 0, tmp_path, None, None, (), 1, 9, 5, 1, 1), []
    with closing(job_queue.JobQueue(config)) as solves:
        waiting = solves.submit(load("original"), {})
        for _ in range(5):
            solves.submit(load("original"), {}, on_change=ended.append).stop()
        assert [solves.get(solve.id) for solve in ended] == [None, None, *ended[2:]]
        assert solves.get(waiting.id).state == "queued"
