"""A solve as a worker process runs it, with news of its progress."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Any

from hybrid.processes import process_child
from hybrid.result import Progress, Result
from hybrid.server.json_answers import encoded
from instances import Instance, load
from instances.compiled.deadline import Deadline

_NEWS_SECONDS = 0.1
_NEWS_SHARE = 0.05  # of the time, at most, goes into describing plans


@dataclass(frozen=True)
class EncodedResult:
    """A result and its JSON. It travels without its instance, which the server has."""

    result: Result
    record: bytes

    @staticmethod
    def of(result: Result, instance: Instance) -> "EncodedResult":
        bare: dict[str, Any] = {"instance": None} if result.instance is instance else {}
        return EncodedResult(replace(result, **bare), encoded(result.to_dict()))


class _ProgressSender:
    """Takes what the solver's threads report, and passes on only the latest."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._progress: Progress | None = None
        self._snapshot: Callable[[], Result] | None = None
        self._told: Progress | None = None
        self._rest = Deadline(0)

    def on_progress(self, progress: Progress) -> None:
        self._progress = progress

    def on_plan(self, snapshot: Callable[[], Result]) -> None:
        self._snapshot, self._told = snapshot, None

    def tell(self) -> None:
        if self._progress is self._told or not self._rest.passed:
            return
        clock, self._told = Deadline(), self._progress
        found = self._snapshot and EncodedResult.of(self._snapshot(), self._instance)
        process_child.tell((self._progress, found))
        self._rest = Deadline(clock.elapsed / _NEWS_SHARE)


def run_job(instance: Instance, keywords: dict[str, Any]) -> EncodedResult:
    """Solve until done or told to stop, and meanwhile send the server each better plan."""
    from hybrid.driver import solve  # the server itself never loads the solvers
    from hybrid.driver.stopping import stopped_by
    from hybrid.driver.watching import watched_by

    news, stop = _ProgressSender(instance), Deadline()

    def run() -> Result:
        with stopped_by(stop), watched_by(news.on_plan):
            return solve(instance, **keywords, on_progress=news.on_progress)

    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(run)
        while wait([solving], _NEWS_SECONDS).not_done:
            if process_child.told_to_stop.is_set():
                stop.cancel()
            news.tell()
    return EncodedResult.of(replace(solving.result(), interrupted=stop.passed), instance)


def warm_up() -> None:
    """Import and compile what most solves need, while nobody waits for it."""
    run_job(load("original", first=4), {"threads": 1, "time_limit": 1})
