"""What ends a solve before its time: a signal, or whoever had it started."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from instances.compiled.deadline import GRACE_SECONDS, Deadline
from instances.judging.best_departures import hurried_when

_OUTER: ContextVar[Deadline | None] = ContextVar("outer deadline", default=None)


@contextmanager
def stopped_by(deadline: Deadline) -> Iterator[None]:
    """Solves that this thread starts within the block also end when this deadline passes."""
    token = _OUTER.set(deadline)
    try:
        yield
    finally:
        _OUTER.reset(token)


def new_deadline(seconds: float = math.inf) -> Deadline:
    return Deadline(seconds, parent=_OUTER.get())


def hurried_after(clock: Deadline, seconds: float) -> AbstractContextManager[None]:
    """Past the time limit, departures that a start leaves open need only be valid."""
    return hurried_when(lambda: clock.elapsed > seconds + GRACE_SECONDS)


@contextmanager
def interruptible(deadline: Deadline) -> Iterator[threading.Event]:
    """Let Ctrl-C end the solve early. A second one raises `KeyboardInterrupt` as usual."""
    interrupted, usual = threading.Event(), _handlers_to_replace()

    def stop(number: int, _: object) -> None:
        if number == signal.SIGINT:  # a supervisor may send SIGTERM twice, and mean it once
            signal.signal(number, usual[number])
        interrupted.set()
        deadline.cancel()

    for number in usual:
        signal.signal(number, stop)
    try:
        yield interrupted
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        deadline.cancel()  # so that no thread outlives an error


def _handlers_to_replace() -> dict[int, Any]:
    """SIGTERM is ours only in a program that has made it a Ctrl-C, as the command line does."""
    handlers: dict[int, Any] = {}
    if threading.current_thread() is threading.main_thread():
        if callable(handler := signal.getsignal(signal.SIGINT)):
            handlers[signal.SIGINT] = handler
        if signal.getsignal(signal.SIGTERM) is signal.default_int_handler:
            handlers[signal.SIGTERM] = signal.default_int_handler
    return handlers
