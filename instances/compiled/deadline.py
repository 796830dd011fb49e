"""The clock that every solver watches."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE_SECONDS = 0.5


class Deadline:
    """A moment to stop by. Any thread, or a signal handler, can bring it forward to now."""

    def __init__(self, seconds: float = math.inf, parent: "Deadline | None" = None) -> None:
        self._started = time.perf_counter()
        self._seconds = seconds
        self._parent = parent
        self._cancelled = threading.Event()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        """Seconds to go: infinite without a limit, zero once passed or cancelled."""
        if self._cancelled.is_set():
            return 0.0
        own = max(0.0, self._seconds - self.elapsed)
        return own if self._parent is None else min(own, self._parent.left)

    @property
    def passed(self) -> bool:
        return self.left == 0

    def check(self) -> None:
        """Raise `TimeoutError` once passed, for work that is of no use unless it is finished."""
        if self.passed:
            raise TimeoutError("the deadline has passed")

    def within(self, seconds: float = math.inf) -> "Deadline":
        """A deadline `seconds` from now, which also passes when this one does."""
        return Deadline(seconds, parent=self)

    def share(self, fraction: float) -> "Deadline":
        """A deadline after this fraction of the time that is left."""
        return self.within(self.left * fraction)

    def with_grace(self) -> "Deadline":
        """A little later, and not cancelled with this one: for work that any plan needs."""
        return Deadline(self.left + GRACE_SECONDS)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time spent in a block out of the count."""
        elapsed = self.elapsed
        yield
        self._started = time.perf_counter() - elapsed

    def cancel(self) -> None:
        self._cancelled.set()
