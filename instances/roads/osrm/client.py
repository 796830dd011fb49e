"""Requests to one server, with time-outs and retries. No other host is ever asked."""

import base64
import http.client
import json
import re
import time
import urllib.request
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import numpy as np

from instances.errors import InputError, shown
from instances.messages import Fault, Option, say

TIMEOUT = 30.0
PAUSES = (0.5, 2.0)
"""Seconds before each further try."""
_LONGEST_PAUSE = 30
_MOST_BYTES = 100_000_000
_PASSING = (408, 429, 500, 502, 503, 504)
_ROADS = Option("--roads")
_SERVICE = re.compile(r"/(?:table|route|nearest)/v1(?:/([\w-]+))?(?:/.*)?$")


class Refused(InputError):
    """The server understood the request, and gave this code for its answer."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class Endpoint(NamedTuple):
    """A server's URL, taken apart. A geocoder is asked by `fetch` too."""

    shown: str
    """The URL without a password, a query or a service."""
    profile: str
    query: str
    login: str | None
    is_local: bool

    @staticmethod
    def of(url: str, option: Option = _ROADS, port: int = 5000) -> "Endpoint":
        """A bad URL is a fault of this `option`, whose example has this `port`."""
        try:
            parts = urlsplit(url.strip())
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or not re.fullmatch(r"[!-~]+", url.strip()):
            what = say("{} is no server's URL", option)
            raise InputError(Fault("", what, f"write it like http://localhost:{port}"))
        login, _, host = parts.netloc.rpartition("@")
        service = _SERVICE.search(parts.path)
        root = f"{parts.scheme}://{host}{_SERVICE.sub('', parts.path).rstrip('/')}"
        is_local = re.fullmatch(r"localhost|127[.\d]+|::1", parts.hostname or "") is not None
        profile = (service and service[1]) or "driving"
        return Endpoint(root, profile, parts.query, unquote(login) or None, is_local)

    def ask(self, service: str, points: np.ndarray, query: str) -> dict[str, Any]:
        """The answer about these rows of (lat, lon), or an `InputError`."""
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        query = "&".join(filter(None, (query, "generate_hints=false")))
        url = f"{self.shown}/{service}/v1/{self.profile}/{places}?{query}"
        return self._understood(*self.fetch(url, "OSRM"))

    def fetch(
        self,
        url: str,
        program: str,
        turn: Callable[[], AbstractContextManager[None]] = nullcontext,
        retries_timeouts: bool = True,
    ) -> tuple[int, bytes]:
        """The status and the body. Passing trouble is tried again, each time within a `turn`."""
        url, wait, tries = "&".join(filter(None, (url, self.query))), 0, 0
        for pause in (None, *PAUSES):
            if pause is not None:
                time.sleep(max(pause, min(wait, _LONGEST_PAUSE)))
            tries += 1
            try:
                with turn():
                    status, wait, body = self._get(url)
            except (OSError, http.client.HTTPException) as error:
                wait, trouble = 0, str(getattr(error, "reason", error)) or type(error).__name__
                if "timed out" in trouble and not retries_timeouts:
                    break
                continue
            trouble = f"HTTP status {status}"
            if 300 <= status < 400:
                raise self.fault("it redirects, which is not followed; give the new URL")
            if status in (401, 403):
                raise self.fault(f"the server denies access ({trouble})")
            if status not in _PASSING:
                return status, body
        often = f" in {tries} tries" if tries > 1 else ""
        raise self.fault(f"no answer{often} ({trouble}); is {program} running?")

    def _get(self, url: str) -> tuple[int, int, bytes]:
        """The status, the seconds that the server asks us to wait, and the body."""
        headers = {"User-Agent": "hvrp"}
        if self.login:
            headers["Authorization"] = f"Basic {base64.b64encode(self.login.encode()).decode()}"
        proxies = urllib.request.ProxyHandler({} if self.is_local else None)
        opener = urllib.request.build_opener(proxies, _AnyStatus)
        deadline, body = time.monotonic() + TIMEOUT, bytearray()
        with opener.open(urllib.request.Request(url, headers=headers), timeout=TIMEOUT) as answer:
            while chunk := answer.read1(1 << 16):
                body += chunk
                if time.monotonic() > deadline or len(body) > _MOST_BYTES:
                    raise TimeoutError("its answer does not end")
            if answer.length:
                raise ConnectionError("its answer was cut off")
            wait = answer.headers.get("Retry-After", "")
            return answer.status, int(wait) if wait.isdecimal() else 0, bytes(body)

    def _understood(self, status: int, body: bytes) -> dict[str, Any]:
        if status == 414:
            raise Refused(f"{self.shown}: the server takes no URL of this length", "TooBig")
        try:
            answer = json.loads(body)
            code = str(answer["code"])
        except (ValueError, TypeError, KeyError, RecursionError):
            raise self.foreign(f"HTTP status {status}") from None
        if code != "Ok":
            said = f"{shown(code)}, {shown(answer.get('message', ''))}"
            raise Refused(f"{self.shown}: the server answers {said}", code)
        return dict(answer)

    def foreign(self, detail: str) -> InputError:
        return self.fault(f"this is not the answer of an OSRM server ({detail})")

    def fault(self, what: str) -> InputError:
        return InputError(f"{self.shown}: {what}")


class _AnyStatus(urllib.request.HTTPErrorProcessor):
    """Hands every answer over as it is, and so follows no redirect."""

    def http_response(self, request: Any, response: Any) -> Any:
        return response

    https_response = http_response
