"""Standard output and standard error that cannot end a command by failing."""

import errno
import io
import os
from typing import Any, TextIO

# Windows reports a closed pipe as an invalid argument.
_READER_LEFT = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


class _Outlet(io.FileIO):
    """Keeps its first error, and drops whatever is written from then on."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        if self.error is None:
            try:
                return super().write(data)
            except OSError as error:
                self.error = error
        return len(data)


def forgiving(stream: TextIO | None) -> TextIO:
    """The same stream, which neither a write error nor a letter that it lacks can break."""
    if stream is None:  # the program was started with it closed
        return io.StringIO()
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")
    raw = getattr(stream.buffer, "raw", stream.buffer)
    if not isinstance(raw, io.FileIO):  # a Windows console, or a test's buffer
        return stream
    outlet = io.BufferedWriter(_Outlet(raw.fileno(), "w", closefd=False))
    by_line = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(outlet, stream.encoding, stream.errors, line_buffering=by_line)


def share_an_outlet(one: TextIO, other: TextIO) -> bool:
    """Whether both lead to the same terminal, pipe or file."""
    try:
        return os.path.sameopenfile(one.fileno(), other.fileno())
    except OSError:  # a stream with no descriptor
        return False


def lost_output(stream: TextIO) -> str | None:
    """Why a `forgiving` stream lost text, unless its reader left and so wanted no more."""
    stream.flush()
    outlet = getattr(getattr(stream, "buffer", None), "raw", None)
    error = outlet.error if isinstance(outlet, _Outlet) else None
    return None if error is None or error.errno in _READER_LEFT else error.strerror
