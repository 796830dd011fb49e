"""JSON within the limits, with errors that say where and why."""

import json
import re
from collections import Counter
from typing import Any

import jiter
import numpy as np

from instances import limits
from instances.errors import InputError, listed, shown
from instances.formats.source import Source

FORMAT = 3
"""The newest version of the instance, plan and result files that this release reads."""

# The closing quote is optional, so that an unclosed string costs one pass and not one per quote.
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(source: Source) -> Any:
    """The document. A key that is twice in one object is refused, as a value would be lost."""
    _check_size(source)
    try:
        return jiter.from_json(source.text.encode(), catch_duplicate_keys=True)
    except ValueError:
        return _parse_or_explain(source)


def _parse_or_explain(source: Source) -> Any:
    """Python's parser is three times as slow on a matrix, but tells more about a fault."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            twice = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
            raise InputError(
                f"{source.name}: {listed(twice)} is repeated in {shown(record)}; keep one value"
            )
        return record

    try:
        return json.loads(source.text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(source.text.rstrip()) or "Unterminated" in error.msg
        found = shown(source.text[error.pos : error.pos + 20])
        remedy = "the file is cut off; save it again" if cut_off else f"mend it near {found}"
        raise InputError(
            f"{source.name}, line {error.lineno}, column {error.colno}: not valid JSON"
            f" ({error.msg}); {remedy}"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{source.name}: a number has thousands of digits; mend it") from None


def check_format(document: dict[str, Any], where: str) -> int | None:
    """The stated version. Another is refused before all else, as its keys may mean other things."""
    version = document.get("format")
    if version is None:
        return None
    if (
        any(version in (known, str(known)) for known in range(1, FORMAT + 1))
        and version is not True
    ):
        return int(version)
    newer = isinstance(version, int | float) and version > FORMAT
    remedy = "a newer release wrote it, so upgrade hvrp" if newer else f"write {FORMAT}"
    raise InputError(
        f"{where}: format is {shown(version)}, but this release reads format {FORMAT} or lower;"
        f" {remedy}"
    )


def _check_size(source: Source) -> None:
    """Count brackets and commas, before the parser makes an object for each."""
    bare = _STRING.sub("", source.text).encode()
    if bare.count(b"{") + bare.count(b"[") > limits.JSON_CONTAINERS:
        raise InputError(
            f"{source.name}: over the limit of {limits.JSON_CONTAINERS:,} objects and lists; an"
            f" instance has at most {limits.STORES:,} stores, nested at most {limits.NESTING} deep"
        )
    limits.at_most(limits.CELLS, bare.count(b","), "values", source.name)
    brackets = np.frombuffer(bare.translate(None, _NOT_BRACKETS), np.uint8)
    brackets = brackets[: 2 * limits.JSON_CONTAINERS]
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0)
    if depth > limits.NESTING:
        raise InputError(
            f"{source.name}: nested {depth:,} deep; the limit on nesting is {limits.NESTING}"
        )
