"""Processes for work that a request waits for, such as reading a file or pricing a plan.

Threads would not do: parsing holds Python's lock, and cannot be ended when it takes too long.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from hybrid.processes.process_parent import Busy, WorkerProcess
from instances.compiled.deadline import Deadline

_PROCESSES = 4
_MOST_WAITING = 200
_LEAST_SECONDS = 120

Answer = TypeVar("Answer")


class Helpers:
    """A process starts only when all earlier ones are busy. Arguments and answers are pickled."""

    def __init__(self, seconds: float) -> None:
        self._seconds = max(seconds, _LEAST_SECONDS)
        self._workers = [WorkerProcess(is_urgent=True) for _ in range(_PROCESSES)]
        self._idle = list(self._workers)  # the last is the one that was used last, and is warm
        self._threads = ThreadPoolExecutor(_PROCESSES, thread_name_prefix="helper")
        self._places = threading.Semaphore(_MOST_WAITING)

    def submit(self, function: Callable[..., Answer], *args: Any) -> Future[Answer]:
        if not self._places.acquire(blocking=False):
            raise Busy("the server has too many requests waiting; try again in a moment")
        future = self._threads.submit(self._call, function, *args)
        future.add_done_callback(lambda _: self._places.release())
        return future

    def call(self, function: Callable[..., Answer], *args: Any) -> Answer:
        return self.submit(function, *args).result()

    async def run(self, function: Callable[..., Answer], *args: Any) -> Answer:
        return await asyncio.wrap_future(self.submit(function, *args))

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()

    def _call(self, function: Callable[..., Any], *args: Any) -> Any:
        worker = self._idle.pop()
        try:
            return worker.call(function, *args, until=Deadline(self._seconds))
        finally:
            self._idle.append(worker)
