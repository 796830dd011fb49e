"""Processes for work that a request waits for, such as reading a file or pricing a plan.

Threads would not do: such work holds Python's lock, and cannot be ended when it takes too long.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar

from hybrid.processes.process_parent import WorkLost
from hybrid.processes.process_pool import ProcessPool
from hybrid.server.json_answers import Busy

_PROCESSES = 4
_MOST_WAITING = 200
_START_AFTER_SECONDS = 0.5  # a new process needs longer than that for its imports

Returned = TypeVar("Returned")


class Helpers:
    """Arguments and answers are pickled. A call is killed after `seconds`, or its own limit."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._pool = ProcessPool(_PROCESSES, start_after=_START_AFTER_SECONDS)
        self._places = threading.Semaphore(_MOST_WAITING)

    def submit(
        self, function: Callable[..., Returned], *args: Any, seconds: float | None = None
    ) -> Future[Returned]:
        if not self._places.acquire(blocking=False):
            raise Busy("the server has too many requests waiting; try again in a moment")
        try:
            future = self._pool.submit_within(seconds or self.seconds, partial(function, *args))
        except RuntimeError:
            raise WorkLost("hvrp was stopped") from None
        future.add_done_callback(lambda _: self._places.release())
        return future

    async def run(self, function: Callable[..., Returned], *args: Any) -> Returned:
        return await asyncio.wrap_future(self.submit(function, *args))

    def close(self) -> None:
        self._pool.close()
