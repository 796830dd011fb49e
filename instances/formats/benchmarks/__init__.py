"""The files of the public benchmark families. They count time in units of distance."""

import re
from collections.abc import Callable
from pkgutil import resolve_name

from instances.checking.draft import Draft
from instances.formats.source import Source

_COMMENTS = r"(?:\s*+(?://|#).*+)*+\s*+"
_SIGNS = {
    "vrplib:read_vrplib": (
        r"(?i)^[ \t]*+(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*+[: \t][ \t]*+\w+[ \t]*+$"
    ),
    "solomon:read_solomon": r"(?i)^[ \t]*+VEHICLE[ \t]*+\n\s*+NUMBER\s",
    "golden:read_dlp_or_golden": rf"\A{_COMMENTS}\d++(?:[ \t]++[\d.]++){{5}}[ \t]*+$",
    "golden:read_taillard": rf"\A{_COMMENTS}\d++[ \t]*+\n\s*+0(?:[ \t]++[-\d.]++){{3}}[ \t]*+$",
}
"""The module and function of each reader, which is imported only for a file with its sign."""
_HEAD = 10_000


def reader_for(source: Source) -> Callable[[Source], Draft] | None:
    """The reader of the family that the file's first lines show it to be from."""
    head = "\n".join(source.text[:_HEAD].splitlines())
    found = (reader for reader, sign in _SIGNS.items() if re.search(sign, head, re.M))
    return next((resolve_name(f"{__name__}.{reader}") for reader in found), None)
