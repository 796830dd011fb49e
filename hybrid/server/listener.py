"""Opens the server's socket, prints its address, and serves until Ctrl-C or SIGTERM."""

import errno
import os
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from urllib.parse import quote

import uvicorn

from hybrid.server.application import create_app
from hybrid.server.client_deadlines import TimedConnection, allow_open_files
from hybrid.server.config import Config
from hybrid.server.desk.day_store import DayStore
from instances import InputError
from instances.roads import is_url

_LAST_ANSWERS_SECONDS = 1


def run_server(config: Config, *, opens_browser: bool, takes_any_port: bool) -> None:
    """With `takes_any_port`, a free port stands in for one that is in use."""
    _require_folder(config)
    if config.roads is not None and not is_url(config.roads) and not Path(config.roads).is_file():
        raise InputError(f"--roads {config.roads}: there is no such file; check the path")
    with _listen(config, takes_any_port) as listener:
        config = replace(config, port=listener.getsockname()[1])
        files = allow_open_files()
        settings = uvicorn.Config(
            create_app(config),
            http=partial(TimedConnection, most=files // 4),  # type: ignore[arg-type]
            backlog=files // 8,  # asyncio accepts so many at once, before any can be dropped
            log_level="warning",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_LAST_ANSWERS_SECONDS,
        )
        address = _address(config)
        print(f"hvrp is at {address}", flush=True)
        print(f"Days are saved in {config.folder}. Ctrl-C stops the server.", file=sys.stderr)
        if opens_browser and _has_screen():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):  # uvicorn raises the signal again once it has stopped
            uvicorn.Server(settings).run([listener])


def _require_folder(config: Config) -> None:
    """A folder that cannot be written is refused, unless it has days that can still be shown."""
    try:
        config.folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=config.folder).close()
    except OSError as error:
        fault = f"{config.folder}: days cannot be saved there ({error.strerror})"
        if not DayStore(config.folder).listing():
            raise InputError(f"{fault}; give another --folder") from None
        print(f"Warning: {fault}; the saved ones can be opened.", file=sys.stderr)


def _listen(config: Config, takes_any_port: bool) -> socket.socket:
    family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
    try:
        listener = socket.create_server((config.host, config.port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE and takes_any_port:
            return _listen(replace(config, port=0), False)
        cause = (error.strerror or "").partition(" (")[0]
        raise InputError(
            f"cannot listen on {config.host}, port {config.port} ({cause}); give another --host"
            " or --port"
        ) from None
    # Otherwise the body of each answer waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(config: Config) -> str:
    host = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(config.host, config.host)
    query = f"?token={quote(config.token, safe='')}" if config.token else ""
    return f"http://{f'[{host}]' if ':' in host else host}:{config.port}/{query}"


def _has_screen() -> bool:
    """Without a screen, `webbrowser` would start a text browser in the server's terminal."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, names))
