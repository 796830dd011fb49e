"""The files of the public benchmark families. They count time in units of distance."""

import re
from collections.abc import Callable

from instances.checking.draft import Draft
from instances.formats.benchmarks.golden import read_dlp_or_golden, read_taillard
from instances.formats.benchmarks.solomon import read_solomon
from instances.formats.benchmarks.vrplib import read_vrplib
from instances.formats.source import Source

_COMMENTS = r"(?:\s*+(?://|#).*+)*+\s*+"
_SIGNS = {
    read_vrplib: r"(?i)^[ \t]*+(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*+[: \t][ \t]*+\w+[ \t]*+$",
    read_solomon: r"(?i)^[ \t]*+VEHICLE[ \t]*+\n\s*+NUMBER\s",
    read_dlp_or_golden: rf"\A{_COMMENTS}\d++(?:[ \t]++[\d.]++){{5}}[ \t]*+$",
    read_taillard: rf"\A{_COMMENTS}\d++[ \t]*+\n\s*+0(?:[ \t]++[-\d.]++){{3}}[ \t]*+$",
}
_HEAD = 10_000


def reader_for(source: Source) -> Callable[[Source], Draft] | None:
    """The reader of the family that the file's first lines show it to be from."""
    head = "\n".join(source.text[:_HEAD].splitlines())
    return next((read for read, sign in _SIGNS.items() if re.search(sign, head, re.M)), None)
