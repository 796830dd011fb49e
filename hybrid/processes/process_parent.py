"""A process that runs one function at a time, and can be told to stop, or be killed.

Pickled messages travel over two pipes. The process leaves when its input ends, so it never
outlives its parent, however the parent dies.
"""

import multiprocessing.spawn
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from hybrid.processes.process_child import (
    import_script,
    importing_script,
    kill_group,
    read_messages,
)
from instances.compiled.deadline import Deadline

_WAKE_SECONDS = 0.05
_SCRIPT_KEYS = ("sys_argv", "init_main_from_name", "init_main_from_path")
_CLOSED = "hvrp was stopped"


class WorkLost(Exception):
    """A call gave no answer: its process died, took too long or met an unexpected error."""


class WorkFailed(WorkLost):
    """The function raised an error of this `kind`, which is no `InputError`.

    `cause` is the operating system's reason, if it gave one.
    """

    def __init__(self, kind: str, text: str, cause: str | None, trace: str) -> None:
        super().__init__(f"{kind}: {text}")
        self.kind, self.cause, self.trace = kind, cause, trace


class WorkerProcess:
    """The parent's end. `call` is for one thread at a time; any thread may `close`.

    The process starts with the first call, and again after its death. With `imports_script` it
    first imports the parent's main module.
    """

    def __init__(self, *, niceness: int = 0, imports_script: bool = False) -> None:
        self._niceness, self._imports_script = niceness, imports_script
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
            if not self.is_started:
                self._start(until)
            self._send("job", job)
            messages = self._messages(until, patience)
            if next(messages)[0] == "taken" or is_last:
                break
        return self._answer(messages, hear)

    def close(self) -> None:
        """Kill the process. The call that is running, and every later one, raises `WorkLost`."""
        self._is_closed = True
        self._kill()

    def _answer(self, messages: Iterator[tuple[str, Any]], hear: Callable[[Any], None]) -> Any:
        for kind, value in messages:
            if kind == "returned":
                return value
            if kind == "refused":
                raise value
            if kind == "failed":
                raise WorkFailed(*value)
            if kind == "told":
                hear(value)
        if self._is_closed:
            raise WorkLost(_CLOSED)
        raise WorkLost("its worker process died: it was killed, or ran out of memory")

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
        if (process := self._process) is None or process.stdin is None:
            raise WorkLost(_CLOSED)
        with suppress(OSError, ValueError):  # the end of its output tells that it died
            process.stdin.write(pickle.dumps((kind, value)))
            process.stdin.flush()

    def _start(self, until: Deadline) -> None:
        if importing_script.is_set():  # else each new process would start another
            raise WorkLost('a worker imports the script; put it under if __name__ == "__main__"')
        with self._lock:
            if self._is_closed:
                raise WorkLost(_CLOSED)
            self._process, self._inbox = _launch(self._niceness), SimpleQueue()
            ends = self._process.stdout, self._inbox
            threading.Thread(target=_relay, args=ends, daemon=True).start()
        if self._imports_script:
            self._send("job", pickle.dumps((import_script, (_script(),))))
            try:
                self._answer(self._messages(until, 0), lambda _: None)
            except Exception:
                self._kill()
                raise

    def _kill(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None and process.stdin is not None:
            kill_group(process.pid)
            process.wait()
            with suppress(OSError):
                process.stdin.close()


def _launch(niceness: int) -> "subprocess.Popen[bytes]":
    script = f"from hybrid.processes.process_child import work; work({niceness})"
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-c", script],  # unbuffered, as it ends by being killed
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is for the parent alone
    )


def _script() -> dict[str, Any]:
    """How a new process finds this one's main module."""
    described = multiprocessing.spawn.get_preparation_data("worker")
    return {key: described[key] for key in _SCRIPT_KEYS if key in described}


def _relay(stream: IO[bytes], inbox: SimpleQueue[tuple[str, Any]]) -> None:
    try:
        for message in read_messages(stream):
            inbox.put(message)
    finally:
        inbox.put(("ended", None))
