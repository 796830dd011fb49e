"""The guard before a bare application, with no socket."""

import asyncio

import httpx
import pytest
from starlette.responses import PlainTextResponse

from hybrid.server.config import Config
from hybrid.server.guard import Guard


@pytest.fixture
def guarded(tmp_path):
    def client(host="127.0.0.1", token=None):
        config = Config(host, 8000, tmp_path, None, token, ("plans.test",), 1, 1, 1, 1, 0.001)
        transport = httpx.ASGITransport(Guard(PlainTextResponse("through"), config))
        sender = httpx.AsyncClient(
            transport=transport, base_url="http://127.0.0.1:8000", follow_redirects=True
        )
        return lambda method, path, **more: asyncio.run(sender.request(method, path, **more))

    return client


async def in_chunks(body):
    yield body[:500]
    yield body[500:]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "LocalHost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "plans.test", "Origin": "https://plans.test"}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ({"Host": "other.test:8000"}, 403),
        ({"Host": "127.0.0.1.other.test"}, 403),
        ({"Host": "localhost:8000@other.test"}, 403),
        ({"Host": "192.0.2.1"}, 403),
        ({"Host": ""}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://127.0.0.1:8001"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
    ],
    ids=str,
)
def test_only_our_own_names_and_pages_get_through(guarded, headers, status):
    answer = guarded()("GET", "/", headers=headers)
    assert (answer.status_code, answer.text == "through") == (status, status == 200)
    assert "default-src 'none'; script-src 'self';" in answer.headers["Content-Security-Policy"]


def test_on_another_address_any_number_is_a_host_but_the_token_is_needed(guarded):
    send = guarded("192.0.2.1", "s3cret")

    def status(host, token):
        return send("GET", "/", headers={"Host": host, "Authorization": token}).status_code

    assert status("192.0.2.7:8000", "Bearer s3cret") == 200
    assert status("other.test", "Bearer s3cret") == 403
    assert {status("192.0.2.1", token) for token in ("", "Bearer", "Bearer s3cre")} == {401}


def test_a_browser_trades_the_token_for_a_cookie(guarded):
    send = guarded(token='a;"b%41')
    assert send("GET", "/", params={"token": "é"}).status_code == 401
    welcome = send("GET", "/", params={"token": 'a;"b%41'})
    assert (welcome.text, welcome.url.query) == ("through", b"")
    assert "HttpOnly" in welcome.history[0].headers["Set-Cookie"]
    assert send("POST", "/api/check").text == "through"


@pytest.mark.parametrize("is_chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(1000, 200), (1001, 413)])
def test_a_body_past_the_limit_is_refused(guarded, is_chunked, size, status):
    send, body = guarded(), b" " * size
    for _ in range(30):  # more than may be in hand at once
        answer = send("POST", "/", content=in_chunks(body) if is_chunked else body)
        assert ("content-length" not in answer.request.headers) == is_chunked
        assert answer.status_code == status


def test_stalled_uploads_keep_out_other_uploads_but_no_edit(tmp_path):
    config = Config("127.0.0.1", 8000, tmp_path, None, None, (), 1, 1, 1, 1, 0.1)
    transport = httpx.ASGITransport(Guard(PlainTextResponse("through"), config))

    async def statuses():
        client = httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8000")
        stalled, go_on = asyncio.Barrier(21), asyncio.Event()

        async def stalling():
            yield b" " * 100_000
            await stalled.wait()
            await go_on.wait()

        uploads = asyncio.gather(*(client.post("/", content=stalling()) for _ in range(20)))
        await stalled.wait()
        meanwhile = [await client.post("/", content=b" " * size) for size in (500, 90_000)]
        go_on.set()
        await uploads
        after = await client.post("/", content=b" " * 90_000)
        return [answer.status_code for answer in (*meanwhile, after)]

    assert asyncio.run(statuses()) == [200, 429, 200]
