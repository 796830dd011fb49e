"""Answers in JSON, and the one shape of every refusal."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from starlette.responses import Response

_MOST_FAULTS = 1_000


def encoded(value: Any) -> bytes:
    """In ASCII, as a name may hold half of a surrogate pair, which UTF-8 cannot."""
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()


def answer(body: bytes, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(body, status, headers, media_type="application/json")


def refusal(
    status: int, faults: Iterable[str], headers: Mapping[str, str] | None = None
) -> Response:
    listed = list(faults)
    if len(listed) > _MOST_FAULTS:
        listed[_MOST_FAULTS:] = [f"and {len(listed) - _MOST_FAULTS:,} more"]
    return answer(encoded({"faults": listed}), status, headers)


def faults_of(errors: Iterable[Mapping[str, Any]]) -> list[str]:
    """Those that pydantic found."""
    return [f"{'.'.join(map(str, error['loc']))}: {error['msg']}" for error in errors]
