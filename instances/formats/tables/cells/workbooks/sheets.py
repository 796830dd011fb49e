"""What the readers of all kinds of workbook have in common."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from instances.formats.tables.cells.cell_grid import Row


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
