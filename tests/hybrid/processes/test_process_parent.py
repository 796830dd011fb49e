import os
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from hybrid.processes.process_parent import WorkerProcess, WorkLost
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


def test_standard_input_is_the_null_device_and_not_the_pipe_that_a_thread_reads(worker):
    assert os.path.samestat(worker.call(os.fstat, 0, until=Deadline()), Path(os.devnull).stat())
    assert worker.call(os.read, 0, 1, until=Deadline(60)) == b""
