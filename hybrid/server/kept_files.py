"""How the server writes and locks the files in its folder, which several servers may share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from instances import InputError, Instance, save
from instances.formats.files import write_whole

_LOCK_SECONDS = 10
_LOCKED = "This is being changed in another window, so nothing was done. Try again in a moment."


class NotKept(InputError):
    """The day or setup never existed, or was deleted."""


class Conflict(InputError):
    """Someone else has changed the day or setup, or is changing it."""


class Unwritable(InputError):
    """The operating system refused a change, as on a full or read-only disk."""


def write_file(path: Path, content: str | bytes | Instance, mode: int = 0o666) -> None:
    """Replace the file once all its content is on disk. Raises `Unwritable`."""
    with staged(path, content, mode):
        pass


@contextmanager
def staged(path: Path, content: str | bytes | Instance, mode: int = 0o666) -> Iterator[None]:
    """Put the content on disk now, and under its name only if the block succeeds."""
    with explaining_refusal(path.parent):
        with suppress(FileNotFoundError):  # for the system's own reason, if the file is protected
            path.open("r+b").close()
        with write_whole(path) as draft:
            draft.touch(mode)
            if isinstance(content, Instance):
                save(content, draft)
            else:
                draft.write_bytes(content.encode() if isinstance(content, str) else content)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())  # some file systems report a full disk only now
            yield


@contextmanager
def locked(path: Path, *, waits: bool = True) -> Iterator[None]:
    """Hold this lock against every process. The operating system frees that of one that dies."""
    lock = FileLock(path)
    with explaining_refusal(path.parent):
        try:
            lock.acquire(_LOCK_SECONDS if waits else 0, poll_interval=0.01)
        except Timeout:
            raise Conflict(_LOCKED) from None
    try:
        yield
    finally:
        with suppress(OSError):
            lock.release()


@contextmanager
def explaining_refusal(folder: Path) -> Iterator[None]:
    """Turn a failed write into `Unwritable`, with the operating system's reason."""
    try:
        yield
    except (Conflict, Unwritable):
        raise
    except (OSError, InputError) as error:
        cause = error.__context__ if isinstance(error, InputError) else error  # `save` wraps it
        if not isinstance(cause, OSError):
            raise
        reason = cause.strerror or cause
        raise Unwritable(
            f"the change was not saved, as {folder} cannot be written: {reason}"
        ) from None
