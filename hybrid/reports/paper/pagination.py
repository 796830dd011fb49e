"""Tables broken into A4 pages. All lengths are in points.

Neither a browser nor a spreadsheet can count pages within a route, so the pages are broken here,
by a slightly generous estimate of the room that each text takes in Arial.
"""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

WIDTH, HEIGHT = 538, 770
"""A4 within margins of 10 mm, less a line to spare."""
FONT, TITLE_FONT, LINE, TITLE_LINE = 10, 14, 12, 18
PADDING = 3
"""Beside each cell's text, and above and below it together."""
CODE = 62
"""The side of a QR code with its quiet zone."""
CORNER = 130
"""The least width at a page's top right, for its number and the QR code."""
DOT = " \N{MIDDLE DOT} "

_EMS = {
    **dict.fromkeys("ijl'|", 0.23),
    **dict.fromkeys(" .,:;!/ftI\N{NO-BREAK SPACE}\N{MIDDLE DOT}", 0.28),
    **dict.fromkeys("r()-", 0.34),
    **dict.fromkeys("cksvxyzJ", 0.5),
    **dict.fromkeys("mwMW%@", 0.92),
}
_SLACK, _BOLD = 1.04, 1.1


class Text(NamedTuple):
    """A paragraph, which may begin in bold."""

    bold: str = ""
    plain: str = ""


Cell = Sequence[Text]


class Column(NamedTuple):
    heading: str
    width: float
    is_amount: bool = False


class Entry(NamedTuple):
    """A row of a printed table. Its last cell spans the columns that remain."""

    cells: Sequence[Cell]
    style: Literal["plain", "shaded", "leading", "alert", "past"] = "plain"
    """A `leading` row is shaded, and stays on the page of the row below it."""


class Heading(NamedTuple):
    """The top of each page of one route, or of the dispatcher's list."""

    route: int | None
    title: str
    lines: Sequence[str]
    link: str | None = None

    def heights(self, columns: Sequence[Column]) -> tuple[float, float]:
        """Of the title, and of the lines below it. Both stand left of the last two columns."""
        room = WIDTH - max(CORNER, sum(column.width for column in columns[-2:]))
        title = TITLE_LINE * _lines(Text(self.title), room * FONT / TITLE_FONT)
        below = PADDING + LINE * sum(_lines(Text("", line), room) for line in self.lines)
        return title, max(below, CODE + PADDING - title if self.link else 0)


class Page(NamedTuple):
    heading: Heading
    entries: list[Entry]
    number: str
    """Counted within its route, as in `2 of 2`."""


class Printout(NamedTuple):
    name: str
    columns: Sequence[Column]
    pages: list[Page]


Part = tuple[Heading, list[Entry]]


def paginate(name: str, columns: Sequence[Column], parts: Sequence[Part]) -> Printout:
    """Each part begins on a new page. Its paragraphs are run together if that saves a page."""
    pages = []
    for heading, entries in parts:
        room = HEIGHT - sum(heading.heights(columns)) - height(columns, header(columns))
        filled = list(_filled(columns, entries, room))
        if filled[1:]:
            tight = [_run_together(columns, entry) for entry in entries]
            filled = min(filled, list(_filled(columns, tight, room)), key=len)
        pages += [Page(heading, each, f"{k} of {len(filled)}") for k, each in enumerate(filled, 1)]
    return Printout(name, columns, pages)


def header(columns: Sequence[Column]) -> Entry:
    return Entry([[Text(column.heading)] for column in columns])


def height(columns: Sequence[Column], entry: Entry) -> float:
    widths = [column.width for column in columns]
    last = len(entry.cells) - 1
    cells = zip(entry.cells, [*widths[:last], sum(widths[last:])], strict=True)
    lines = max(sum(_lines(text, width) for text in cell) for cell, width in cells)
    return max(lines, 1) * LINE + PADDING + 1  # and the rule below


def _run_together(columns: Sequence[Column], entry: Entry) -> Entry:
    """In the widest column, a plain paragraph goes on in the line of the one before."""
    widest = max(range(len(columns)), key=lambda k: columns[k].width)
    if widest >= len(entry.cells):
        return entry
    joined: list[Text] = []
    for text in entry.cells[widest]:
        if joined and not text.bold:
            plain = DOT.join(filter(None, (joined[-1].plain, text.plain)))
            joined[-1] = joined[-1]._replace(plain=plain)
        else:
            joined.append(text)
    return entry._replace(cells=[*entry.cells[:widest], joined, *entry.cells[widest + 1 :]])


def _filled(columns: Sequence[Column], entries: list[Entry], room: float) -> Iterator[list[Entry]]:
    heights = [height(columns, entry) for entry in entries] + [0]
    first, used = 0, 0.0
    for k, entry in enumerate(entries):
        needed = heights[k] + (heights[k + 1] if entry.style == "leading" else 0)
        if k > first and used + needed > room:
            yield entries[first:k]
            first, used = k, 0.0
        used += heights[k]
    yield entries[first:]


def _lines(text: Text, width: float) -> int:
    """How many lines the paragraph fills in a cell of this width."""
    room, space = width - 2 * PADDING, _width(" ")
    words = [_BOLD * _width(word) for word in text.bold.split(" ") if word]
    words += [_width(word) for word in text.plain.split(" ") if word]
    lines, used = 0, math.inf
    for word in words:
        if used + space + word <= room:
            used += space + word
        else:
            whole, used = divmod(word, room)
            lines += int(whole) + 1
    return lines


@lru_cache(4096)
def _width(word: str) -> float:
    return _SLACK * FONT * sum(_EMS.get(letter) or _em(letter) for letter in word)


def _em(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.72 if letter.isupper() else 0.56 if letter.isascii() else 0.62
