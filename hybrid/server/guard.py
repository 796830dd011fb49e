"""Middleware that checks each request's host, origin, token and size, and sets safe headers."""

import asyncio
import ipaddress
import re
import secrets
import socket
from urllib.parse import quote, unquote

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hybrid.server.config import OWN_HOSTS, Config
from hybrid.server.json_answers import refusal

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline';"
        " img-src 'self' data: blob:; connect-src 'self'; form-action 'self'; base-uri 'none';"
        " frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")
_FOR_DRIVERS = ("/driver/", "/driver/offline.js", "/driver/route")
"""All that needs no token. The first two hold no data, and the last needs a link's secret."""
_LARGEST_BODIES_AT_ONCE = 20
_SMALL_BODY_BYTES = 65_536  # an edit is no larger, and is taken however many uploads are in hand


class _RequestRefused(Exception):
    def __init__(self, status: int, fault: str, headers: dict[str, str] | None = None) -> None:
        self.response = refusal(status, [fault], headers)


class Guard:
    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._config = app, config
        self._is_private = config.host in OWN_HOSTS
        names = (config.host, *(() if self._is_private else [socket.gethostname()]))
        names += (*config.allowed_hosts, config.public_host)
        self._hosts = {name.lower() for name in (*OWN_HOSTS, *names)}
        self._cookie = f"hvrp-{config.port}"  # browsers share cookies among a host's ports
        self._held = 0  # bytes, of all the bodies in hand

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request, body, send = Request(scope, receive), bytearray(), _Sender(send)
        try:
            self._check_sender(request)
            is_driver = scope["path"] in _FOR_DRIVERS
            if not is_driver and (welcome := self._check_token(request)):
                return await welcome(scope, receive, send)
            await self._read(request, body, is_driver)
            await self._app(scope, _replay(body, receive), send)
        except _RequestRefused as refused:
            await refused.response(scope, receive, send)
        except ClientDisconnect:
            pass
        except asyncio.CancelledError:  # uvicorn is shutting down, and would log a traceback
            if not send.has_begun:
                stopped = refusal(503, ["the request was not finished: hvrp was stopped"])
                await stopped(scope, receive, send)
        finally:
            self._held -= len(body)

    def _check_sender(self, request: Request) -> None:
        """Another site's page can make a browser send requests here, also under its own name."""
        headers = request.headers
        host = headers.get("host", "").lower()
        if not (parts := _HOST.fullmatch(host)) or not self._is_ours(parts[1] or parts[2]):
            raise _RequestRefused(403, "the Host is not a name of this server; see --allow-host")
        origins = (f"http://{host}", f"https://{host}", self._config.public_origin)
        is_foreign = any(origin.lower() not in origins for origin in headers.getlist("origin"))
        is_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        is_embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link
        if is_foreign or is_embedded:
            raise _RequestRefused(
                403, "the Origin is another site, whose pages may not use this server"
            )

    def _is_ours(self, name: str) -> bool:
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return name in self._hosts
        return name in self._hosts or not self._is_private

    def _check_token(self, request: Request) -> Response | None:
        """A browser brings the token once in the address, and from then on in a cookie."""
        if (token := self._config.token) is None:
            return None

        def is_right(given: str) -> bool:
            return secrets.compare_digest(given.encode(errors="replace"), token.encode())

        if request.scope["path"] == "/" and is_right(request.query_params.get("token", "")):
            welcome = RedirectResponse("/", 303)
            welcome.set_cookie(self._cookie, quote(token, safe=""), httponly=True, samesite="lax")
            return welcome
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        cookie = unquote(request.cookies.get(self._cookie, ""))
        if is_right(bearer.strip() if scheme.lower() == "bearer" else cookie):
            return None
        raise _RequestRefused(
            401,
            "this server needs its token: open /?token=TOKEN, or send Authorization: Bearer TOKEN",
            {"WWW-Authenticate": "Bearer"},
        )

    async def _read(self, request: Request, body: bytearray, is_driver: bool) -> None:
        """Read the whole body before any work. A chunked one has no length, so it is counted."""
        self._check_size(int(request.headers.get("content-length", 0)), is_driver)
        async for chunk in request.stream():
            body += chunk
            self._held += len(chunk)
            self._check_size(len(body), is_driver)
            is_full = self._held > _LARGEST_BODIES_AT_ONCE * self._config.max_bytes
            if is_full and chunk and len(body) > _SMALL_BODY_BYTES:
                raise _RequestRefused(
                    429, "the server is receiving too much at once; try again later"
                )

    def _check_size(self, size: int, is_driver: bool) -> None:
        if is_driver and size > _SMALL_BODY_BYTES:
            raise _RequestRefused(413, "the request is too large for a driver's phone")
        if size > self._config.max_bytes:
            limit = f"{self._config.max_megabytes:g} MB (--max-megabytes)"
            raise _RequestRefused(413, f"the request is over this server's limit of {limit}")


def _replay(body: bytearray, receive: Receive) -> Receive:
    unread = [body]

    async def replayed() -> Message:
        return {"type": "http.request", "body": bytes(unread.pop())} if unread else await receive()

    return replayed


class _Sender:
    """Sends an answer with the security headers added."""

    def __init__(self, send: Send) -> None:
        self._send, self.has_begun = send, False

    async def __call__(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.has_begun, headers = True, MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        await self._send(message)
