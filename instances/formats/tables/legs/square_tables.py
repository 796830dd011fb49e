"""Square tables of legs, which are known by the zeros down their diagonal."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from instances.checking.notation import is_clock, tidy
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.column_contents import is_zero
from instances.formats.tables.headings.headed_table import TITLE_ROWS

CLOSED = "closed"
CLOSED_WORDS = (CLOSED, "null", "none", "inf", "x", "-")
_VOID = (*CLOSED_WORDS, "nan", "na", "n/a")
_MOST_MARGINS = 3
_MOST_FOOTERS = 2


@dataclass(frozen=True)
class Square:
    """The rows of values, the column where those begin, and the row above them."""

    rows: list[Row]
    left: int
    above: Row | None

    @property
    def sides(self) -> list[list[str]]:
        """Each list of names that runs along it. A header may lack its corner cell."""
        size = len(self.rows)
        sides = [[row.cell(k) for row in self.rows] for k in range(self.left)]
        sides += [self.above.filled[-size:]] if self.above else []
        named = ([cell_name(cell) for cell in side] for side in sides)
        return [side for side in named if len(side) == size and all(side)]

    @property
    def corner(self) -> Any:
        filled = self.above.filled if self.above else []
        return filled[0] if len(filled) not in (0, len(self.rows)) else None

    def labelled(self, grid: Grid, names: Sequence[str]) -> Grid:
        """With these names along both sides."""
        header = Row(self.above.number if self.above else 0, [self.corner, *names])
        body = [
            Row(row.number, [name, *row.cells[self.left : self.left + len(names)]])
            for name, row in zip(names, self.rows, strict=True)
        ]
        titles = [row for row in grid.rows[:TITLE_ROWS] if row.number < header.number]
        return Grid(grid.name, [*titles, header, *body], grid.delimiter)


def find_square(grid: Grid) -> Square | None:
    """The largest square in the grid. Titles may stand above it, and totals or a remark below."""
    tops = range(min(TITLE_ROWS, len(grid.rows) - 1))
    for below, top in product(range(_MOST_FOOTERS + 1), tops):
        rows = grid.rows[top : len(grid.rows) - below]
        if len(rows) < 2:
            continue
        width = max(_width(rows[0]), _width(rows[-1]))
        # A triangle with nothing on its diagonal is one cell short.
        for left in (width - len(rows), width - len(rows) + 1):
            if 0 <= left <= _MOST_MARGINS and _is_square(rows, left):
                return Square(rows, left, grid.rows[top - 1] if top else None)
    return None


def lacks_corner(header: Row, body: Sequence[Row]) -> bool:
    """Whether a row holds just the ids of the rows below, and so stands one cell too far left."""
    return header.cell(0) is not None and header.filled == [row.cell(0) for row in body]


def _is_square(rows: list[Row], left: int) -> bool:
    if lacks_corner(rows[0], rows[1:]) or any(_width(row) > left + len(rows) for row in rows):
        return False
    # One bad cell should be named later, and not hide the table. At the left edge it is a corner.
    slips = 1 if left and len(rows) > 2 else 0
    diagonal = [row.cell(k) for k, row in enumerate(rows, start=left)]
    edges = [*rows[0].cells[left:], *(row.cell(left) for row in rows[1:])]
    if sum(not _is_value(cell) for cell in edges) > slips:
        return False
    if sum(not is_zero(cell) for cell in diagonal) <= slips:
        return True
    # Numbers as ids along both sides, with an empty corner, would pass for values.
    is_mirrored = list(rows[0].cells[1 : len(rows)]) == [row.cell(0) for row in rows[1:]]
    is_void = all(cell is None or str(cell).lower() in _VOID for cell in diagonal)
    is_barred = len(set(diagonal)) == 1 and _is_huge(diagonal[0])
    return is_barred or (is_void and not (left == 0 and is_mirrored))


def _width(row: Row) -> int:
    return next((k for k in range(len(row.cells), 0, -1) if row.cells[k - 1] is not None), 0)


def _is_value(cell: object) -> bool:
    if not isinstance(cell, str):
        return True
    text = tidy(cell)
    return text in _VOID or is_clock(text) or not text.strip("0123456789.,e+- ")


def _is_huge(cell: object) -> bool:
    """Whether the cell is a number such as 9999, with which some programs bar the diagonal."""
    return cell_name(cell).isdecimal() and len(cell_name(cell)) >= 3
