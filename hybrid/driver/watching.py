"""Who is told of a solve while it runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from hybrid.findings import Progress
from hybrid.result import Result

Snapshot = Callable[[], Result]
"""Gives the result so far. It costs nothing until it is called, from any thread."""


def _ignore(_: object) -> None:
    pass


_WATCHER: ContextVar[Callable[[Snapshot], None]] = ContextVar("watcher", default=_ignore)


@contextmanager
def watched_by(on_plan: Callable[[Snapshot], None]) -> Iterator[None]:
    """Solves that this thread starts within the block call this at each better plan."""
    token = _WATCHER.set(on_plan)
    try:
        yield
    finally:
        _WATCHER.reset(token)


@dataclass(frozen=True)
class Observers:
    """The callbacks of a solve. Calling this passes on a `Progress`."""

    on_progress: Callable[[Progress], None] = _ignore
    on_plan: Callable[[Snapshot], None] = _ignore

    def __call__(self, progress: Progress) -> None:
        self.on_progress(progress)

    def through(
        self,
        restore: Callable[[Result], Result],
        restate: Callable[[Progress], Progress] = lambda progress: progress,
    ) -> "Observers":
        """For the solve of a derived problem, whose findings these turn into those of this one."""
        return Observers(
            lambda progress: self.on_progress(restate(progress)),
            lambda snapshot: self.on_plan(lambda: restore(snapshot())),
        )


def observers_of(on_progress: Callable[[Progress], None] | None) -> Observers:
    return Observers(on_progress or _ignore, _WATCHER.get())
