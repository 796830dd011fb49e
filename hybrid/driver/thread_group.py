"""A few threads that work towards one deadline, and that all stop when one of them fails."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Self

from instances.compiled.deadline import Deadline

_WAKE_SECONDS = 0.05


class ThreadGroup:
    """Leaving the `with` block ends all jobs, and raises what any of them raised."""

    def __init__(self, threads: int, deadline: Deadline) -> None:
        self.deadline = deadline.within()
        self._threads, self._pool = threads, ThreadPoolExecutor(threads)
        self._jobs: list[Future[None]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deadline.cancel()
        self._pool.shutdown()
        for job in self._jobs:
            job.result()

    @property
    def idle(self) -> int:
        return self._threads - sum(not job.done() for job in self._jobs)

    def start(
        self, work: Callable[..., None], *args: Any, until: Deadline | None = None, **keywords: Any
    ) -> Future[None]:
        """Start a job, whose first argument is its deadline."""
        self._jobs.append(self._pool.submit(work, until or self.deadline, *args, **keywords))
        return self._jobs[-1]

    def is_busy(self, job: Future[None]) -> bool:
        """Wait a moment for the job."""
        wait([job], _WAKE_SECONDS)
        for each in self._jobs:
            if each.done():
                each.result()
        return not job.done()
