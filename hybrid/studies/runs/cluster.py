"""Jobs on a Dask cluster: only on workers with this very code, and only while they are wanted."""

import hashlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from hybrid.driver.stopping import stopped_by
from instances import InputError
from instances.compiled.deadline import Deadline

PACKAGES = ("instances", "hvrp_ga", "hvrp_exact", "hybrid")
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1
_REMEDY = "install the same version on every machine, and start the workers again"


@contextmanager
def open_cluster(scheduler: str) -> Iterator[Executor]:
    """Leaving the block cancels the jobs that are left, as the client closes."""
    with _connect(scheduler) as client:
        answers = client.run(code_digest, on_error="return")
        if others := sorted(name for name, digest in answers.items() if digest != code_digest()):
            raise InputError(
                f"--scheduler {scheduler}: another version of hvrp, or none, is on the workers"
                f" {', '.join(others)}; {_REMEDY}"
            )
        yield Cluster(client)


@cache
def code_digest() -> str:
    """A hash of the sources, since an edit to them does not change the version number."""
    digest = hashlib.sha256()
    for package in PACKAGES:
        root = Path(str(files(package)))
        for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
            digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; run: pip install distributed") from None
    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {scheduler}: no Dask scheduler answers ({error}); start one with"
            " 'dask scheduler', and give the address that it prints"
        ) from None


class Cluster(Executor):
    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)

    def check_workers(self, check: Callable[[], None]) -> None:
        """Run a check on each worker that has joined, and raise its `InputError`."""
        for address, refusal in self._client.run(_refusal_of, check).items():
            if refusal:
                raise InputError(f"on the worker {address}, {refusal}")

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._executor.submit(_on_worker, code_digest(), partial(fn, *args, **kwargs))


def _refusal_of(check: Callable[[], None]) -> str | None:
    try:
        check()
    except InputError as error:
        return str(error)
    return None


def _on_worker(digest: str, job: Callable[[], Any]) -> Any:
    """Dask marks a running task as cancelled, but would let it run to its end."""
    from distributed import get_worker

    worker, stop, ended = get_worker(), Deadline(), threading.Event()
    if digest != code_digest():  # it joined after the study began
        raise InputError(f"another version of hvrp is on the worker {worker.address}; {_REMEDY}")
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while task.state != "cancelled" and not ended.wait(_POLL_SECONDS):
            pass
        stop.cancel()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with stopped_by(stop):
            return job()
    finally:
        ended.set()
