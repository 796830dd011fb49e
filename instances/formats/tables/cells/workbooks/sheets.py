"""What the readers of all kinds of workbook have in common."""

import datetime
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from instances.formats.tables.cells.cell_grid import Row

LONGEST_DAYS = 31
"""A date in the first days of a workbook's calendar is a time past 24:00."""
_ZERO_PADDED = re.compile("0{2,20}")


class Span(NamedTuple):
    """Merged cells: the numbers of their rows, and their columns from 0."""

    rows: range
    columns: range


class Sheets(Protocol):
    is_hidden: dict[str, bool]
    """For each sheet, in order."""

    def rows(self, sheet: str) -> Iterator[Row]: ...

    def merged(self, sheet: str) -> Iterable[Span]: ...


def as_shown(number: float, number_format: str | None) -> float | str:
    """An id that is shown as `007` is that text."""
    if number % 1:
        return number
    if _ZERO_PADDED.fullmatch(number_format or ""):
        return str(int(number)).zfill(len(number_format or ""))
    return int(number)


def as_time(days: float) -> datetime.timedelta:
    return datetime.timedelta(seconds=round(days * 86_400))
