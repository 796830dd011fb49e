"""Inside a worker process: its loop, and how a function that runs there talks to the parent."""

import gc
import multiprocessing.spawn
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

from instances import InputError

told_to_stop = threading.Event()
importing_script = threading.Event()
_outbox: SimpleQueue[bytes] = SimpleQueue()


def tell(news: Any) -> None:
    """Send news to the parent, which hands it to the `hear` of the call that is running."""
    _post("told", news)


def work(niceness: int) -> None:
    """Run the parent's jobs one after another, until the parent is gone."""
    gc.set_threshold(100_000)  # as on the command line
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, Ctrl-C reaches the whole console
    if sys.platform != "win32":
        os.nice(niceness)
    from_parent, to_parent = _take_pipes()
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive, args=[from_parent, jobs], daemon=True).start()
    threading.Thread(target=_transmit, args=[to_parent], daemon=True).start()
    while True:
        _do(jobs.get())


def import_script(script: dict[str, Any]) -> None:
    """Import the parent's main module as `multiprocessing` does, since jobs may refer to it."""
    importing_script.set()
    try:
        multiprocessing.spawn.prepare(script)
    finally:
        importing_script.clear()


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off the standard streams, which libraries and solvers use too.

    On Windows, loading a Fortran runtime such as SciPy's inspects descriptor 0, and so hangs while
    another thread is reading from it (https://github.com/numpy/numpy/issues/24290).
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as null:  # noqa: PTH123
        os.dup2(null.fileno(), 0)
    os.dup2(2, 1)
    return pipes


def _do(job: bytes) -> None:
    try:
        function, args = pickle.loads(job)
        _post("returned", function(*args))
    except InputError as error:
        _post("refused", error)
    except Exception as error:
        cause = error.strerror if isinstance(error, OSError) else None
        _post("failed", (type(error).__name__, str(error), cause, traceback.format_exc()))


def _post(kind: str, value: Any) -> None:
    _outbox.put(pickle.dumps((kind, value)))


def _transmit(to_parent: IO[bytes]) -> None:
    with suppress(OSError):
        while True:
            to_parent.write(_outbox.get())
            to_parent.flush()


def _receive(from_parent: IO[bytes], jobs: SimpleQueue[bytes]) -> None:
    for kind, job in read_messages(from_parent):
        if kind == "stop":
            told_to_stop.set()
        else:
            told_to_stop.clear()
            _post("taken", None)
            jobs.put(job)
    kill_group(os.getpid())


def read_messages(stream: IO[bytes]) -> Iterator[tuple[str, Any]]:
    """Yield the messages of the other end, until it is gone."""
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)


def kill_group(pid: int) -> None:
    """Kill a worker with its own children, such as a compiler or an external solver."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)
