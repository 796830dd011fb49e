import os
import time
from contextlib import closing

import psutil
import pytest

from hybrid.processes.process_child import WorkLost
from hybrid.processes.process_parent import WorkerProcess
from hybrid.server.helpers import Helpers
from instances import InputError, load
from instances.compiled.deadline import Deadline


@pytest.fixture(scope="module")
def worker():
    with closing(WorkerProcess()) as one:
        yield one


def test_errors_and_printing_leave_the_process_fit_for_more(worker):
    pid = worker.call(os.getpid, until=Deadline())
    with pytest.raises(InputError, match="no such file or case"):
        worker.call(load, "nothing", until=Deadline())
    with pytest.raises(WorkLost, match="ValueError"):
        worker.call(int, "x", until=Deadline())
    assert worker.call(os.write, 1, b"noise", until=Deadline()) == 5
    assert worker.call(os.getpid, until=Deadline()) == pid


def test_a_process_that_died_while_idle_costs_no_job(worker):
    psutil.Process(pid := worker.call(os.getpid, until=Deadline())).kill()
    assert worker.call(os.getpid, until=Deadline()) != pid


def test_work_that_does_not_stop_is_killed(worker):
    pid = worker.call(os.getpid, until=Deadline())
    with pytest.raises(WorkLost, match="did not stop in time"):
        worker.call(time.sleep, 600, until=Deadline(0.1))
    assert not psutil.pid_exists(pid)


def test_slow_work_keeps_no_other_waiting():
    with closing(Helpers(600)) as helpers:
        slow = helpers.submit(time.sleep, 600)
        assert helpers.call(abs, -1) == 1 and not slow.done()
    assert "stopped" in str(slow.exception())
