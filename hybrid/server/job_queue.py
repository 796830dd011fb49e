"""The queue of solves, the workers that take from it, and the memory of old results."""

import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from hybrid.processes.process_parent import WorkerProcess, WorkLost
from hybrid.server.config import Config
from hybrid.server.json_answers import Busy
from hybrid.server.run_job import warm_up
from hybrid.server.solve_job import SolveJob
from hybrid.server.solve_options import capped
from instances import InputError, Instance
from instances.compiled.deadline import Deadline

_NICENESS = 5  # so that the server answers while every core solves
_KEPT_RESULTS = 500
_KEPT_BYTES = 500_000_000  # for the solves that wait, and as much for those that are done
_STARTING = "the solver is starting; the first time on a computer, that takes up to a minute"


class JobQueue:
    """Each worker process has a thread here, which hands it the solve that has waited longest."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._solves: dict[str, SolveJob] = {}  # the oldest first
        self._queue: list[SolveJob] = []
        self._changed, self._is_closed = threading.Condition(), False
        self._workers = [WorkerProcess(niceness=_NICENESS) for _ in range(config.workers)]
        self._starting: set[WorkerProcess] = set()
        self._threads = [
            threading.Thread(target=self._serve, args=[worker], daemon=True)
            for worker in self._workers
        ]
        for thread in self._threads:
            thread.start()

    def submit(
        self,
        instance: Instance,
        keywords: Mapping[str, Any],
        on_change: Callable[[SolveJob], None] = lambda _: None,
        *,
        is_admitted: bool = False,
    ) -> SolveJob:
        """Queue `hybrid.solve(instance, **keywords)`, within the server's caps.

        One that `is_admitted` has passed `require_admission`, and is taken even by a full queue.
        """
        solve = SolveJob(instance, capped(keywords, self._config), on_change)
        with self._changed:
            if not is_admitted:
                self.require_room()
            self._forget_old()
            solve.message = _STARTING if self._starting else None
            self._solves[solve.id] = solve
            self._queue.append(solve)
            self._changed.notify()
        return solve

    def require_admission(self, keywords: Mapping[str, Any]) -> None:
        """Refuse now whatever `submit` would, before work is done for the solve."""
        capped(keywords, self._config)
        self.require_room()

    def require_room(self) -> None:
        with self._changed:
            self._queue = waiting = [solve for solve in self._queue if solve.state == "queued"]
            if len(waiting) >= self._config.queue or sum(s.weight for s in waiting) > _KEPT_BYTES:
                raise Busy(f"the queue is full, with {len(waiting)} waiting; try again later")

    def get(self, id: str) -> SolveJob | None:
        return self._solves.get(id)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for worker in self._workers:
            worker.close()
        for thread in self._threads:
            thread.join()

    def _serve(self, worker: WorkerProcess) -> None:
        while not self._is_closed:
            if not worker.is_started:
                self._warm_up(worker)
            if solve := self._next():
                solve.run_on(worker)

    def _warm_up(self, worker: WorkerProcess) -> None:
        self._starting.add(worker)
        with suppress(WorkLost, InputError, OSError):  # the next solve will tell its client
            worker.call(warm_up, until=Deadline())
        self._starting.remove(worker)

    def _next(self) -> SolveJob | None:
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._is_closed)
            return None if self._is_closed else self._queue.pop(0)

    def _forget_old(self) -> None:
        done = [solve for solve in self._solves.values() if solve.state == "done"]
        weight = 0
        for kept, solve in enumerate(reversed(done)):
            if kept >= _KEPT_RESULTS or weight > _KEPT_BYTES:
                del self._solves[solve.id]
            weight += solve.weight
