"""Counting what a zipped workbook holds before any of it is parsed.

A file of a few kB can unpack to millions of cells or styles. Counting tags in the bytes is a
hundred times quicker than parsing them, so such a file is refused at once.
"""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import IO

import numpy as np

from instances import limits
from instances.errors import InputError
from instances.formats.tables.cells.cell_grid import check_rows
from instances.messages import Fault

MOST = {
    "cells": limits.WORKBOOK_CELLS,
    "empty cells among the filled ones": 3_000_000,
    "rows": 2 * limits.SHEET_ROWS,
    "merged ranges": 100_000,
    "sheets": 1_000,
    "styles": 140_000,  # Excel allows 65,490, and lists a named one twice
    "shared texts": 1_000_000,
    "texts that no cell uses": 100_000,
    "formats, names and other elements": 400_000,
    "files in the archive": 20_000,
}
_REMEDY = "copy the filled cells into a new workbook, or save them as CSV"
_CHUNK_BYTES = 1 << 20
_LONGEST_TEXT = 1_000_000  # a cell of Excel holds 32,767 characters
_ROOT = re.compile(rb"<((?:[\w.-]+:)?)([\w.-]+)[\s/>]")
_SHEET = {"cells": b"c", "rows": b"row", "merged ranges": b"mergeCell"}
_CONTENT = {"cells": b"table-cell", "rows": b"table-row", "sheets": b"table"}
_TAGS = {
    b"worksheet": _SHEET,
    b"document-content": _CONTENT,
    b"workbook": {"sheets": b"sheet"},
    b"styleSheet": {"styles": b"xf"},
    b"sst": {"shared texts": b"si"},
    **{root: {} for root in (b"Types", b"Relationships", b"Properties", b"coreProperties")},
}
"""The parts that get parsed, by their root element, and the tag of each thing that is counted."""
_ELEMENTS_WITHIN = 3
"""Of a filled cell or a shared text: a formula, a value, and its text."""


def check_count(name: str, what: str, count: int) -> None:
    """Refuse a workbook that has more of something than `MOST` allows."""
    if count > MOST[what]:
        remedy = f"the limit is {MOST[what]:,}, so {_REMEDY}"
        raise InputError(Fault(name, f"{count:,} {what} or more", remedy))


class Census:
    """Raises `InputError` as soon as a count passes its limit."""

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.filled: Counter[str] = Counter()
        """For each part, how many of its cells may hold anything."""
        self._name = name
        self._counts: Counter[str] = Counter()
        # The zip reader never yields more than these declared sizes.
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.at_most(limits.UNPACKED_BYTES, unpacked, "bytes when unpacked", name)
        for part in archive.infolist():
            with archive.open(part) as file:
                self._count_part(part.filename, file)
        self._add("texts that no cell uses", self._counts["shared texts"] - self.filled.total())

    def _count_part(self, part: str, file: IO[bytes]) -> None:
        root = _ROOT.search(file.read(_LONGEST_TEXT))
        if not root or (tags := _TAGS.get(root[2])) is None:
            return
        prefix, empty, rows = b"table:" if tags is _CONTENT else root[1], 0, 0
        file.seek(0)
        for chunk in chunks(file):
            self._check_text(chunk)
            seen = _Tags(chunk)
            found = {what: seen.named(prefix + tag) for what, tag in tags.items()}
            filled = seen.named(b"/" + prefix + tags["cells"]) if "cells" in tags else 0
            self.filled[part] += filled
            self._check_width(found)
            rows += found.get("rows", 0)
            check_rows(self._name, rows, limits.SHEET_ROWS)
            for what, count in found.items():
                self._add(what, count)
            # Empty cells after a sheet's last filled one are free, as reading stops before them.
            empty += found.get("cells", 0) - filled
            if filled or tags is _CONTENT:
                self._add("empty cells among the filled ones", empty)
                empty = 0
            inner = _ELEMENTS_WITHIN * (filled + found.get("shared texts", 0))
            others = seen.opening - sum(found.values()) - inner
            self._add("formats, names and other elements", others)

    def _add(self, what: str, count: int) -> None:
        self._counts[what] += count
        check_count(self._name, what, self._counts[what])

    def _check_width(self, found: dict[str, int]) -> None:
        widest = found.get("cells", 0) // (found.get("rows", 0) + 1)
        limits.at_most(limits.SHEET_COLUMNS, widest, "cells or more in one row", self._name)

    def _check_text(self, chunk: bytes) -> None:
        if b"!" in chunk and b"<!ENTITY" in chunk:
            raise ValueError("its XML declares entities")
        if len(chunk) - chunk.rfind(b"<") > _LONGEST_TEXT:
            what = f"a text has over {_LONGEST_TEXT:,} characters"
            raise InputError(Fault(self._name, what, "make it shorter"))


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    """The bytes of an XML file, in pieces that are cut between tags."""
    rest = b""
    while read := file.read(_CHUNK_BYTES):
        chunk = rest + read
        cut = max(chunk.rfind(b"<"), 0)
        cut = cut if len(chunk) - cut < 2 * _LONGEST_TEXT else len(chunk)
        yield chunk[:cut]
        rest = chunk[cut:]
    yield rest


class _Tags:
    """The tags in a piece of XML. NumPy counts them several times faster than `bytes.count`."""

    def __init__(self, chunk: bytes) -> None:
        self._bytes = np.frombuffer(chunk + b"\0", np.uint8)
        self._starts = np.flatnonzero(self._bytes == ord("<"))
        self._initials = self._bytes[1:].take(self._starts)
        self.opening = int(np.count_nonzero(self._initials != ord("/")))

    def named(self, name: bytes) -> int:
        """How many have this name. That of a closing tag begins with its slash."""
        starts = self._starts.compress(self._initials == name[0])
        for offset, letter in enumerate(name[1:], start=2):
            starts = starts.compress(self._bytes[offset:].take(starts) == letter)
        after = self._bytes[len(name) + 1 :].take(starts)
        return int(
            np.count_nonzero((after <= ord(" ")) | (after == ord(">")) | (after == ord("/")))
        )
