"""Whether a table has a heading, before it is known which of its rows is the header."""

import re

from instances import fields
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.headings.headed_table import TITLE_ROWS, HeadedTable
from instances.formats.tables.headings.header_row import columns_called
from instances.formats.tables.vocabulary.synonyms import vocabulary_of


def top_cells(grid: Grid | None) -> list[str]:
    """The cells of the first rows, among which are the headings."""
    return [str(cell) for row in grid.rows[:TITLE_ROWS] for cell in row.filled] if grid else []


def has_heading(grid: Grid, heading: str) -> bool:
    """Whether one of the table's first rows has this heading, as in `Time`, `Time#2` or `#C`."""
    return bool(cells_called(grid, as_choice(grid, heading)))


def as_choice(grid: Grid, heading: str) -> str:
    """`Column C` of a setup is `#C`, but only in a table where that column has no heading."""
    letter = re.fullmatch("Column ([A-Z]{1,3})", heading)
    if not letter or not grid.rows or cells_called(grid, heading):
        return heading
    table, choice = HeadedTable.find(grid, vocabulary_of(fields.STORE)), f"#{letter[1]}"
    return choice if choice in map(table.called, table.filled_columns()) else heading


def cells_called(grid: Grid, heading: str) -> set[tuple[int, int]]:
    """The row and column, from 0, of each cell that may be that heading."""
    # A setup's table has no title: its header is known, and is numbered 0.
    rows = grid.rows[: TITLE_ROWS if grid.rows and grid.rows[0].number else 1]
    return {(at, k) for at, row in enumerate(rows) for k in columns_called(heading, row)[:1]}
