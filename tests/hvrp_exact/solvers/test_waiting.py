import subprocess
import sys
import threading

import pytest

from hvrp_exact.solvers import waiting
from hvrp_exact.solvers.waiting import run_program, run_until
from instances.compiled.deadline import Deadline


def test_work_is_asked_to_stop_at_the_deadline():
    asked = threading.Event()
    assert run_until(Deadline(0), asked.wait, asked.set)


def test_work_that_does_not_listen_is_left_behind():
    release = threading.Event()
    assert not run_until(Deadline(0), release.wait, lambda: None)
    release.set()


def test_an_error_in_the_work_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_until(Deadline(), lambda: 1 / 0, lambda: None)


def test_a_program_s_status_and_output_come_back():
    assert run_program(Deadline(), [sys.executable, "-c", "print('hi'); exit(4)"]) == (4, "hi\n")


class WindowsProcess:
    """It runs until it is terminated, and then its status is 1."""

    returncode = None

    def __init__(self, *_, **__):
        pass

    def wait(self, seconds=None):
        if self.returncode is None:
            raise subprocess.TimeoutExpired("solver", seconds)

    def kill(self):
        self.returncode = 1


def test_a_program_that_windows_terminates_ran_out_of_time_and_did_not_fail(monkeypatch):
    monkeypatch.setattr(waiting, "_CAN_INTERRUPT", False)
    monkeypatch.setattr(subprocess, "Popen", WindowsProcess)
    with pytest.raises(TimeoutError):
        run_program(Deadline(0), ["cbc"])


def test_a_program_that_cannot_be_interrupted_gets_a_moment_to_finish(monkeypatch):
    monkeypatch.setattr(waiting, "_CAN_INTERRUPT", False)
    monkeypatch.setattr(waiting, "_GRACE_SECONDS", 60)
    assert run_program(Deadline(0), [sys.executable, "-c", "print('plan')"]) == (0, "plan\n")
