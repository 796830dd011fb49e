"""Deadlines for clients that stall, and a cap on the connections that are open at once.

uvicorn times out only a connection that is silent after an answer. It waits for ever for the rest
of a request, or for a client to take its answer, and its `limit_concurrency` closes nothing.
"""

import asyncio
import sys
import time
from typing import Any, Literal

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from hybrid.server.json_answers import encoded

_Awaited = Literal["headers", "body", "reading"]

_PATIENCE_SECONDS: dict[_Awaited, float] = {"headers": 10, "body": 20, "reading": 60}
_LEAST_BYTES_A_SECOND = 100
_TICK_SECONDS = 1.0
_MOST_FILES = 4096
_FAULT = encoded({"faults": ["the request did not arrive in time; send it again"]})
_TIMED_OUT = (
    b"HTTP/1.1 408 Request Timeout\r\nconnection: close\r\ncontent-type: application/json\r\n"
    b"content-length: %d\r\n\r\n%b" % (len(_FAULT), _FAULT)
)


def allow_open_files() -> int:
    """Raise the limit on open files as far as is of use and allowed, and return it."""
    if sys.platform == "win32":
        return _MOST_FILES
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if hard == resource.RLIM_INFINITY else min(hard, _MOST_FILES)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        except (OSError, ValueError):
            return soft
    return wanted


class TimedConnection(H11Protocol):
    """Closes once its patience with the client runs out. The server's own work has no limit here.

    Headers have a fixed time. Each byte of a body that arrives, or of an answer that is taken, wins
    back some patience, so a slow transfer goes on for as long as it needs. Beyond `most`
    connections, a new one takes the place of one that waits for its client.
    """

    def __init__(self, *args: Any, most: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._most, self._request = most, self.cycle
        self._awaited: _Awaited | None = None
        self._patience, self._unsent, self._progressed = 0.0, 0, time.monotonic()

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._timer = self.loop.call_later(_TICK_SECONDS, self._tick)
        self._update()
        if len(self.connections) > self._most:
            self._least_deserving()._drop()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self._update() == "body":
            self._credit(len(data))

    def _update(self) -> _Awaited | None:
        """Find what the client owes now. Patience starts afresh with each part of each request."""
        awaited: _Awaited | None = None
        if self.transport.get_write_buffer_size():
            awaited = "reading"
        elif self.conn.their_state is h11.IDLE:
            awaited = "headers"
        elif self.conn.their_state is h11.SEND_BODY:
            awaited = "body"
        if awaited != self._awaited or self.cycle is not self._request:
            self._awaited, self._request, self._progressed = awaited, self.cycle, time.monotonic()
            self._patience = _PATIENCE_SECONDS[awaited] if awaited else 0.0
        return awaited

    def _credit(self, count: int) -> None:
        if self._awaited and count > 0:
            longer = self._patience + count / _LEAST_BYTES_A_SECOND
            self._patience = min(longer, _PATIENCE_SECONDS[self._awaited])
            self._progressed = time.monotonic()

    def _tick(self) -> None:
        """Count in ticks, so that a server that is held up does not blame its clients."""
        self._timer = self.loop.call_later(_TICK_SECONDS, self._tick)
        before, self._unsent = self._unsent, self.transport.get_write_buffer_size()
        if self._update():
            self._credit(before - self._unsent)
            self._patience -= _TICK_SECONDS
            if self._patience < 0:
                self._drop()

    def _least_deserving(self) -> "TimedConnection":
        """The longest stalled of those with a request that was let in, or of those without.

        It is taken from the larger group, so that neither can crowd out the other.
        """
        admitted: list[TimedConnection] = []
        others: list[TimedConnection] = []
        for each in self.connections:
            if isinstance(each, TimedConnection) and each._update():
                is_unanswered = each.cycle is not None and not each.cycle.response_complete
                (admitted if is_unanswered else others).append(each)
        larger = max(others, admitted, key=len)
        return min(larger, key=lambda each: each._progressed)

    def _drop(self) -> None:
        """Abort, as `close` would wait for the client to take what is still unsent."""
        is_half_sent = self._awaited == "body" or self.conn.trailing_data[0]
        if is_half_sent and self.conn.our_state in (h11.IDLE, h11.SEND_RESPONSE):
            self.transport.write(_TIMED_OUT)
        self.connections.discard(self)
        self.transport.abort()
