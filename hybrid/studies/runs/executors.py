"""Where jobs run. Local processes and a Dask cluster both come as a standard `Executor`."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Any

from hybrid.studies.runs.cluster import open_cluster
from instances import InputError
from instances.compiled.deadline import Deadline

_PATIENCE_SECONDS = 3


@contextmanager
def open_workers(workers: int, scheduler: str | None) -> Iterator[Executor]:
    """So many local processes, or the cluster at the scheduler's address."""
    if scheduler is not None:
        with open_cluster(scheduler) as cluster:
            yield cluster
        return
    if workers < 1:
        raise InputError(f"--workers is {workers}; it must be at least 1")
    processes = _Processes(workers)
    try:
        yield processes
    finally:
        processes.stop()


class _Processes(Executor):
    """Worker processes, each in a pool of its own.

    In a shared pool, one process that dies takes every waiting job with it.
    """

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="study")
        self._pools: dict[int, tuple[ProcessPoolExecutor, int]] = {}  # with its pid, by thread
        self._jobs: list[Future[Any]] = []

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        self._jobs.append(self._threads.submit(self._call, fn, *args, **kwargs))
        return self._jobs[-1]

    def stop(self) -> None:
        """Drop the jobs that wait. Interrupt those that run, and end them if they do not listen."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        patience = Deadline(_PATIENCE_SECONDS)
        while running := [job for job in self._jobs if not job.done()]:
            for _, pid in list(self._pools.values()):
                with suppress(OSError):
                    os.kill(pid, signal.SIGTERM if patience.passed else signal.SIGINT)
            wait(running, timeout=0.1)
        for pool, _ in self._pools.values():
            pool.shutdown()

    def _call(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        thread = threading.get_ident()
        if thread not in self._pools:
            pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)
            self._pools[thread] = pool, pool.submit(os.getpid).result()
        try:
            return self._pools[thread][0].submit(function, *args, **kwargs).result()
        except BrokenProcessPool:
            self._pools.pop(thread)[0].shutdown()
            raise RuntimeError("its worker process died, perhaps for lack of memory") from None


def _follow_parent() -> None:
    """Let Ctrl-C end a solve but not the worker, which in turn must not outlive the study."""
    signal.signal(signal.SIGINT, lambda *_: None)

    def leave_with(parent: Any) -> None:
        parent.join()
        os._exit(1)

    threading.Thread(
        target=leave_with, args=[multiprocessing.parent_process()], daemon=True
    ).start()
