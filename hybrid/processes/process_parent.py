"""A process that runs one function at a time, and can be told to stop, or be killed.

Pickled messages travel over its standard input and output. It leaves when that input ends, so it
never outlives the server, however the server dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from hybrid.processes.process_child import WorkLost, kill_family, read
from instances.compiled.deadline import Deadline

_WAKE_SECONDS = 0.05
_NICENESS = 5  # so that the server answers while every core solves


class Busy(Exception):
    """Too much work is waiting already."""


class WorkerProcess:
    """The server's end. `call` is for one thread at a time; any thread may `close`."""

    def __init__(self, *, is_urgent: bool = False) -> None:
        self._niceness = 0 if is_urgent else _NICENESS
        self._process: subprocess.Popen[bytes] | None = None
        self._inbox: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._is_closed, self._lock = False, threading.Lock()

    @property
    def is_started(self) -> bool:
        return self._process is not None

    def call(
        self,
        function: Callable[..., Any],
        *args: Any,
        until: Deadline,
        patience: float = 0,
        hear: Callable[[Any], None] = lambda _: None,
    ) -> Any:
        """Once `until` passes, the function is told to stop, and after `patience` it is killed."""
        job = pickle.dumps((function, args))
        # A process that died while idle never takes the job, which then goes to a new one.
        for is_last in (False, True):
            self._send("job", job)
            messages = self._messages(until, patience)
            if next(messages)[0] == "taken" or is_last:
                break
        for kind, value in messages:
            if kind == "returned":
                return value
            if kind == "raised":
                raise value
            if kind == "told":
                hear(value)
        if self._is_closed:
            raise WorkLost("the server was stopped")
        raise WorkLost("its worker process died: it was killed, or ran out of memory")

    def close(self) -> None:
        self._is_closed = True
        self._kill()

    def _messages(self, until: Deadline, patience: float) -> Iterator[tuple[str, Any]]:
        kind, grace = "", None
        while kind != "ended":
            if grace is None and until.passed:
                grace = Deadline(patience)
                self._send("stop", None)
            if grace is not None and grace.passed:
                self._kill()
                raise WorkLost("it did not stop in time, so its worker process was ended")
            with suppress(Empty):
                kind, value = self._inbox.get(timeout=_WAKE_SECONDS)
                if kind == "ended":
                    self._kill()
                yield kind, value

    def _send(self, kind: str, value: Any) -> None:
        with self._lock:
            if self._is_closed:
                raise WorkLost("the server was stopped")
            process = self._process = self._process or self._start()
        assert process.stdin is not None
        with suppress(OSError, ValueError):  # the end of its output tells that it died
            process.stdin.write(pickle.dumps((kind, value)))
            process.stdin.flush()

    def _start(self) -> "subprocess.Popen[bytes]":
        script = f"from hybrid.processes.process_child import work; work({self._niceness})"
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths}
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for the server alone
        )
        self._inbox = SimpleQueue()
        threading.Thread(target=_relay, args=(process.stdout, self._inbox), daemon=True).start()
        return process

    def _kill(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None and process.stdin is not None:
            kill_family(process.pid)
            process.wait()
            with suppress(OSError):
                process.stdin.close()


def _relay(stream: IO[bytes], inbox: SimpleQueue[tuple[str, Any]]) -> None:
    try:
        for message in read(stream):
            inbox.put(message)
    finally:
        inbox.put(("ended", None))
