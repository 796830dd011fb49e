"""Answers in JSON, and the one shape of every refusal."""

import json
import logging
from collections.abc import Iterable, Mapping
from typing import Any

from starlette.responses import Response

from hybrid.processes.process_parent import WorkFailed, WorkLost

_MOST_FAULTS = 1_000


class Busy(Exception):
    """Too much work is waiting already."""


def encoded(value: Any) -> bytes:
    """JSON in ASCII, as a name may hold half of a surrogate pair, which UTF-8 cannot."""
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()


def answer(value: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """JSON that no browser may keep. Bytes are JSON already, as a helper encodes what is large."""
    body = value if isinstance(value, bytes) else encoded(value)
    headers = {"Cache-Control": "no-store", **(headers or {})}
    return Response(body, status, headers, media_type="application/json")


def refusal(
    status: int, faults: Iterable[str], headers: Mapping[str, str] | None = None
) -> Response:
    listed = list(faults)
    if len(listed) > _MOST_FAULTS:
        listed[_MOST_FAULTS:] = [f"and {len(listed) - _MOST_FAULTS:,} more"]
    return answer(encoded({"faults": listed}), status, headers)


def cause_of(error: Exception) -> str:
    """Why work gave no answer, as a client is told it. A worker's traceback goes to the log."""
    if isinstance(error, WorkFailed):
        logging.getLogger(__name__).error("a worker process failed:\n%s", error.trace)
        kind, cause = error.kind, error.cause
    elif isinstance(error, WorkLost):
        return str(error)
    else:
        kind, cause = type(error).__name__, getattr(error, "strerror", None)
    if kind == "MemoryError":
        return "the server has too little memory for it"
    if cause:
        return f"the server's operating system refused it ({cause})"
    return f"hvrp failed with a {kind}; see the server's log"


def faults_of(errors: Iterable[Mapping[str, Any]]) -> list[str]:
    """A sentence for each of pydantic's validation errors."""
    return [f"{'.'.join(map(str, error['loc']))}: {error['msg']}" for error in errors]
