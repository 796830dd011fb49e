"""Run a solver on a thread of its own, so that the caller can watch the deadline."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from instances.deadline import Deadline

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5


def run_until(deadline: Deadline, work: Callable[[], object], stop: Callable[[], object]) -> bool:
    """Do the work, and ask it to stop at the deadline. False if it is still busy soon after.

    A solver deep in a large LP hears no request, and then winds down in the background.
    Meanwhile the calling thread runs Python, so its signal handlers run too.
    """
    pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mip")
    job = pool.submit(work)
    pool.shutdown(wait=False)
    try:
        while not job.done() and not deadline.passed:
            wait([job], _POLL_SECONDS)
    finally:
        if not job.done():
            stop()
    if not wait([job], _GRACE_SECONDS).done:
        return False
    job.result()
    return True
