"""Run a solver beside the calling thread, which watches the deadline.

The calling thread goes on running Python, so its signal handlers run too.
"""

import os
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

from instances.compiled.deadline import Deadline

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5
_CAN_INTERRUPT = os.name == "posix"  # on Windows, any signal that we can send kills at once


def keep(deadline: Deadline) -> None:
    """For work in many small steps: raise `TimeoutError` once the deadline has passed."""
    if deadline.passed:
        raise TimeoutError("the deadline passed before the model reached its solver")


def run_until(deadline: Deadline, work: Callable[[], object], stop: Callable[[], object]) -> bool:
    """Do the work, and ask it to stop at the deadline. False if it is still busy soon after.

    A solver deep in a large LP hears no request, and then winds down in the background.
    """
    pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mip")
    job = pool.submit(work)
    pool.shutdown(wait=False)
    try:
        while not job.done() and not deadline.passed:
            wait([job], _POLL_SECONDS)
    finally:
        grace = Deadline(_GRACE_SECONDS)
        while not job.done() and not grace.passed:
            stop()  # again and again, as a solver that is still starting forgets the request
            wait([job], _POLL_SECONDS)
    if not job.done():
        return False
    job.result()
    return True


def run_program(deadline: Deadline, command: Sequence[str]) -> tuple[int, str]:
    """Run a program until the deadline interrupts it, and return its exit status and output.

    Raises `TimeoutError` if it was stopped before it could end well.
    """
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            while not _ends_within(process, _POLL_SECONDS) and not deadline.passed:
                pass
            if _CAN_INTERRUPT:
                process.send_signal(signal.SIGINT)  # does nothing once it has ended
            _ends_within(process, _GRACE_SECONDS)
        finally:
            process.kill()
            process.wait()
        # The status does not tell a failure from our stopping it: on Windows both are 1.
        if process.returncode == -signal.SIGINT or (process.returncode and deadline.passed):
            raise TimeoutError("the solver was stopped before it wrote an answer")
        log.seek(0)
        return process.returncode, log.read()


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None
