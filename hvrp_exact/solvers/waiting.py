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
_PROGRAM_GRACE_SECONDS = 3.0  # a program that is killed loses its best solution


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

    Raises `TimeoutError` if it had to be killed, or died of an interrupt.
    """
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            while not _ends_within(process, _POLL_SECONDS):
                if deadline.passed:
                    process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
                    break
            ended = _ends_within(process, _PROGRAM_GRACE_SECONDS)
        finally:
            process.kill()
            process.wait()
        if not ended or process.returncode == -signal.SIGINT:
            raise TimeoutError("the solver was stopped before it wrote an answer")
        log.seek(0)
        return process.returncode, log.read()


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None
