"""Clients that stall, against uvicorn in a thread, with a clock that runs fifty times as fast."""

import asyncio
import socket
import threading
import time
from contextlib import ExitStack, suppress
from functools import partial

import pytest
import uvicorn
from starlette.requests import Request
from starlette.responses import Response

from hybrid.server import client_deadlines
from hybrid.server.config import Config
from hybrid.server.guard import Guard

FASTER, MOST, LARGE = 50, 8, 30_000_000
HALF = b"POST / HTTP/1.1\r\nHost: localhost\r\n"
TOKEN = b"Authorization: Bearer s3cret\r\n"


def head(length, headers=TOKEN):
    return b"%b%bContent-Length: %d\r\n\r\n" % (HALF, headers, length)


async def application(scope, receive, send):
    """Answers with the length of the body, or does what the body says."""
    body = await Request(scope, receive).body()
    if body == b"work":
        await asyncio.sleep(70 / FASTER)
    await Response(b" " * LARGE if body == b"much" else str(len(body)))(scope, receive, send)


@pytest.fixture
def quick_clock(monkeypatch):
    seconds = {part: each / FASTER for part, each in client_deadlines._PATIENCE_SECONDS.items()}
    monkeypatch.setattr(client_deadlines, "_PATIENCE_SECONDS", seconds)
    monkeypatch.setattr(client_deadlines, "_TICK_SECONDS", 1 / FASTER)
    monkeypatch.setattr(client_deadlines, "_LEAST_BYTES_A_SECOND", 100 * FASTER)


@pytest.fixture
def connect(tmp_path):
    """Opens a connection and sends on it. `connect.open` holds the server's ends."""
    config = Config("127.0.0.1", 0, tmp_path, None, "s3cret", (), 1, 1, 1, 1, 1)
    protocol = partial(client_deadlines.TimedConnection, most=MOST)
    guarded = Guard(application, config)
    server = uvicorn.Server(uvicorn.Config(guarded, http=protocol, lifespan="off", log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        with ExitStack() as clients:

            def sending(data):
                client = clients.enter_context(socket.create_connection(listener.getsockname(), 30))
                client.sendall(data)
                return client

            sending.open = server.server_state.connections
            yield sending
        server.should_exit = True
        thread.join()


def until_closed(client):
    with client.makefile("rb") as stream:
        return stream.read()


@pytest.mark.parametrize(
    ("sent", "statuses"),
    [
        (b"", []),
        (HALF, [b"408"]),
        (head(100) + b"half", [b"408"]),
        (head(0) + HALF, [b"200", b"408"]),
        (head(100, headers=b"") + b"half", [b"401"]),
    ],
    ids=["nothing", "headers", "body", "second request", "refused body"],
)
def test_a_client_that_stalls_is_dropped(quick_clock, connect, sent, statuses):
    answers = until_closed(connect(sent)).split(b"HTTP/1.1 ")[1:]
    assert [answer[:3] for answer in answers] == statuses


@pytest.mark.parametrize("start", [HALF + b"X: ", head(10_000)], ids=["headers", "body"])
def test_a_trickle_of_single_bytes_keeps_no_connection(quick_clock, connect, start):
    client = connect(start)
    with pytest.raises(OSError):
        for _ in range(1000):
            client.sendall(b"x")
            time.sleep(1 / FASTER)


def test_a_slow_upload_and_slow_work_outlast_every_deadline(quick_clock, connect):
    working, client = connect(head(4) + b"work"), connect(head(70_000))
    for _ in range(70):
        time.sleep(1 / FASTER)
        client.sendall(b" " * 1000)
    assert client.recv(99).startswith(b"HTTP/1.1 200")
    assert working.recv(99).startswith(b"HTTP/1.1 200")


def test_a_client_that_does_not_take_its_answer_is_dropped(quick_clock, connect):
    client = connect(head(4) + b"much")
    client.recv(1)
    for _ in range(3000):
        time.sleep(0.01 * bool(connect.open))
    assert not connect.open
    with suppress(ConnectionResetError):
        assert len(until_closed(client)) < LARGE


def test_half_sent_requests_make_room_and_do_not_crowd_out_an_upload(connect):
    upload = connect(head(4, TOKEN + b"Expect: 100-continue\r\n"))
    assert upload.recv(99).startswith(b"HTTP/1.1 100")
    stalled = [connect(HALF) for _ in range(5 * MOST)]
    assert connect(head(0)).recv(99).startswith(b"HTTP/1.1 200")
    assert len(connect.open) <= MOST < len(stalled)
    upload.sendall(b"rest")
    assert upload.recv(99).startswith(b"HTTP/1.1 200")
