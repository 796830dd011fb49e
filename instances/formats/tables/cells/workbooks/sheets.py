"""What the readers of all kinds of workbook have in common."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from instances import limits
from instances.checking.notation import is_clock
from instances.errors import InputError
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.messages import Fault

_WORK_OF_A_ROW = 100  # copying a row takes as long as so many of its cells


class Span(NamedTuple):
    """Merged cells: the numbers of their rows, and their columns from 0."""

    rows: range
    columns: range


class Sheets(Protocol):
    is_hidden: dict[str, bool]
    """Whether each sheet is hidden, by its name and in the workbook's order."""

    def rows(self, sheet: str) -> Iterator[Row]: ...

    def merged(self, sheet: str) -> Iterable[Span]: ...

    def hidden_rows(self, sheet: str) -> Iterable[int]:
        """The numbers of the rows that a filter or the user has hidden."""


def fill_merged(grid: Grid, spans: Iterable[Span]) -> None:
    """Copy the value of merged cells into the rows that they cover, unless those are empty.

    A number or a time also goes across, unless its heading is just as wide. Text does not, or a
    title or a heading would count twice.
    """
    numbers, work = [row.number for row in grid.rows], 0
    wide_headings = set()
    for rows, columns in sorted(spans, key=lambda span: span.rows.start):
        first, last = bisect_left(numbers, rows.start), bisect_left(numbers, rows.stop)
        if first == last or numbers[first] != rows.start or not columns:
            continue
        if (value := grid.rows[first].cell(columns.start)) is None:
            continue
        if isinstance(value, str) and not is_clock(value):
            wide_headings.add(columns)
        reached = columns[:1] if columns in wide_headings else columns
        for at in range(first, last):
            row = grid.rows[at]
            work += max(reached.stop, len(row.cells)) + _WORK_OF_A_ROW
            if work > limits.CELLS:
                raise InputError(
                    Fault(grid.name, "merged cells are over the limit", "unmerge them")
                )
            cells = [*row.cells, *[None] * (reached.stop - len(row.cells))]
            cells[reached.start : reached.stop] = [value] * len(reached)
            grid.rows[at] = Row(row.number, cells)
            if at > first:
                grid.copies.add((row.number, columns.start))
