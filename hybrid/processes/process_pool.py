"""Several worker processes behind the standard `Executor` interface.

`ProcessPoolExecutor` would not do: it cannot end one job that takes too long, and one process that
dies takes every waiting job with it.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from hybrid.processes.process_parent import WorkerProcess
from instances.compiled.deadline import Deadline


class ProcessPool(Executor):
    """A job goes to the idle process that was used last, as its caches are the freshest.

    A further process starts only when all that run have stayed busy for `start_after` seconds.
    """

    def __init__(self, size: int, *, start_after: float = 0, imports_script: bool = False) -> None:
        self._workers = [WorkerProcess(imports_script=imports_script) for _ in range(size)]
        self._idle, self._freed = list(self._workers), threading.Condition()
        self._start_after = start_after
        self._threads = ThreadPoolExecutor(size, thread_name_prefix="pool")

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self.submit_within(math.inf, partial(fn, *args, **kwargs))

    def submit_within(self, seconds: float, job: Callable[[], Any]) -> Future[Any]:
        """The job's process is killed once it has worked on it for so many seconds."""
        return self._threads.submit(self._call, seconds, job)

    def close(self) -> None:
        """Kill the processes. Jobs that run or wait end with `WorkLost`."""
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()

    def _call(self, seconds: float, job: Callable[[], Any]) -> Any:
        with self._freed:
            self._freed.wait_for(self._is_worth_taking, self._start_after)
            worker = self._idle.pop()
        try:
            return worker.call(job, until=Deadline(seconds))
        finally:
            with self._freed:
                self._idle.insert(len(self._idle) if worker.is_started else 0, worker)
                self._freed.notify_all()

    def _is_worth_taking(self) -> bool:
        """Whether the next idle process runs already, or there is no busy one to wait for."""
        return self._idle[-1].is_started or len(self._idle) == len(self._workers)
