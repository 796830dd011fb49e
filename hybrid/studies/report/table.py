"""A table that keeps its numbers as numbers until it is shown."""

from collections.abc import Sequence
from dataclasses import dataclass

from hybrid.reports.content.wording import printable

Cell = str | float | bool | None


@dataclass(frozen=True)
class Column:
    """A heading, and for a column of numbers, how to format them."""

    heading: str
    format: str | None = None

    def show(self, cell: Cell) -> str:
        if cell is None:
            return ""
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        return printable(cell) if isinstance(cell, str) else format(cell, self.format or "")


FIGURES = (
    Column("cost", ".2f"),
    Column("bound", ".2f"),
    Column("gap", "z.2%"),
    Column("seconds", ".2f"),
)
"""The columns for `Run.figures`."""


@dataclass(frozen=True)
class Table:
    """Rows under a title, with notes below. All text is plain: each format escapes it."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    @property
    def headings(self) -> list[str]:
        return [printable(column.heading) for column in self.columns]

    @property
    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.headings, row, strict=True)) for row in self.rows]

    @property
    def shown_rows(self) -> list[list[str]]:
        return [
            [column.show(cell) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]
