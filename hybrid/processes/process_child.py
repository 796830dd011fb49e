"""Inside a worker process: its loop, and how a function that runs there talks to the server."""

import gc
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
_outbox: SimpleQueue[bytes] = SimpleQueue()


class WorkLost(Exception):
    """The work gave no answer: its process died, took too long or met a fault of ours."""


def tell(news: Any) -> None:
    """Hand something to the `hear` of the call that is running."""
    _post("told", news)


def work(niceness: int) -> None:
    gc.set_threshold(100_000)  # as on the command line
    if sys.platform != "win32":
        os.nice(niceness)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver prints must not get between the messages
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=[jobs], daemon=True).start()
    threading.Thread(target=_speak, args=[output], daemon=True).start()
    while True:
        _do(jobs.get())


def _do(job: bytes) -> None:
    try:
        function, args = pickle.loads(job)
        _post("returned", function(*args))
    except InputError as error:
        _post("raised", error)
    except MemoryError:
        _post("raised", WorkLost("the server has too little memory for it"))
    except Exception as error:
        traceback.print_exc()
        _post(
            "raised", WorkLost(f"hvrp failed with a {type(error).__name__}; see the server's log")
        )


def _post(kind: str, value: Any) -> None:
    _outbox.put(pickle.dumps((kind, value)))


def _speak(output: IO[bytes]) -> None:
    with suppress(OSError):
        while True:
            output.write(_outbox.get())
            output.flush()


def _listen(jobs: SimpleQueue[bytes]) -> None:
    for kind, job in read(sys.stdin.buffer):
        if kind == "stop":
            told_to_stop.set()
        else:
            told_to_stop.clear()
            _post("taken", None)
            jobs.put(job)
    kill_family(os.getpid())


def read(stream: IO[bytes]) -> Iterator[tuple[str, Any]]:
    """The messages of the other end, until it is gone."""
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)


def kill_family(pid: int) -> None:
    """A worker that compiles has a child of its own."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)
