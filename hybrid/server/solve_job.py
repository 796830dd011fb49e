"""One solve as the server keeps it: its state, and the best result that its worker has sent."""

import logging
import secrets
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from hybrid.processes.process_parent import WorkerProcess, WorkLost
from hybrid.result import Progress, Result
from hybrid.server.json_answers import cause_of
from hybrid.server.run_job import EncodedResult, run_job
from instances import InputError, Instance
from instances.compiled.deadline import Deadline
from instances.messages import Fault

_COMPILING_SECONDS = 300  # a solve's own clock leaves them out
_PATIENCE_SECONDS = 5
_BYTES_A_STORE = 4_000  # its record, its stop in a result, and that stop's JSON

JobState = Literal["queued", "running", "done"]


class SolveJob:
    """Any thread may read it. `on_change` is called at each better plan, and once it is done."""

    def __init__(
        self, instance: Instance, keywords: dict[str, Any], on_change: Callable[["SolveJob"], None]
    ) -> None:
        self.id = secrets.token_hex(12)
        self.state: JobState = "queued"
        self.history: tuple[Progress, ...] = ()
        self.message: str | None = None
        """Says that the solver is still starting, or why the solve ended early."""
        self.faults: tuple[Fault, ...] = ()
        """The faults of the input, if the solve ended early for those."""
        self._instance, self._keywords, self._on_change = instance, keywords, on_change
        self._best: EncodedResult | None = None
        self._stop, self._lock = Deadline(), threading.Lock()

    @property
    def bare_result(self) -> Result | None:
        """The best so far, without the instance that was given. A solve that is done has one."""
        return None if self._best is None else self._best.result

    @property
    def record(self) -> bytes:
        """That result in JSON."""
        return b"null" if self._best is None else self._best.record

    @property
    def weight(self) -> int:
        """An estimate of the memory that it takes, in bytes."""
        matrices = sum(matrix.nbytes for matrix in self._instance.matrices.values())
        return matrices + _BYTES_A_STORE * len(self._instance.stores)

    def stop(self) -> None:
        self._stop.cancel()
        if self._leaves_queue():
            self._end(self._cut_short("it was stopped before it began"))

    def run_on(self, worker: WorkerProcess) -> None:
        if not self._leaves_queue():
            return
        until = self._stop.within(self._keywords["time_limit"] + _COMPILING_SECONDS)
        job = run_job, self._instance, self._keywords
        try:
            found = worker.call(*job, until=until, patience=_PATIENCE_SECONDS, hear=self._hear)
        except (WorkLost, InputError, OSError) as error:
            self.faults = error.faults if isinstance(error, InputError) else ()
            cause = error if self.faults else cause_of(error)
            self.message = f"the solve ended early: {cause}"
            found = self._cut_short(self.message)
        self._end(found)

    def _leaves_queue(self) -> bool:
        with self._lock:
            was_queued = self.state == "queued"
            if was_queued:
                self.state, self.message = "running", None
        return was_queued

    def _hear(self, news: tuple[Progress, EncodedResult | None]) -> None:
        progress, found = news
        before, self._best = self._best, found or self._best
        self.history = (*self.history, progress)
        if found and (before is None or found.result.plan != before.result.plan):
            self._notify()

    def _cut_short(self, why: str) -> EncodedResult:
        if (result := self.bare_result) is None:
            method = self._keywords.get("method", "hybrid")
            seconds = self.history[-1].seconds if self.history else 0.0
            result = Result(self._instance, method, "unknown", None, None, None, seconds, (why,))
        else:
            instance = result.instance or self._instance
            result = replace(result, instance=instance, warnings=(*result.warnings, why))
        return EncodedResult.of(replace(result, interrupted=True), self._instance)

    def _end(self, found: EncodedResult) -> None:
        self._best, self.history = found, found.result.history or self.history
        self.state = "done"
        self._notify()

    def _notify(self) -> None:
        try:
            self._on_change(self)
        except Exception:  # a full disk, say, must not end the worker's thread
            logging.getLogger(__name__).exception("the news of a solve could not be passed on")
