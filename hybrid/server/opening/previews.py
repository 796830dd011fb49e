"""The parts of tables that faults point to."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from hybrid.server.opening.load_attempts import LoadAttempt
from hybrid.server.opening.uploads import Uploads, whole_grid
from instances.errors import InputError
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_text
from instances.formats.tables.vocabulary.synonyms import column_letter
from instances.messages import Cell, file_and_sheet

_FIRST_COLUMNS = 20
_CELL_LENGTH = 80


def previews(
    cells: Sequence[Cell], attempt: LoadAttempt, uploads: Uploads
) -> Iterator[dict[str, Any]]:
    """For each table: its headings, and the rows of these cells between their neighbours."""
    known = {file_and_sheet(table.grid.name): table for table, _ in attempt.report.tables.values()}
    for file, sheet in dict.fromkeys(cell[:2] for cell in cells):
        ours = [cell for cell in cells if cell[:2] == (file, sheet)]
        with suppress(InputError):
            if table := known.get((file, sheet)):
                grid, header = table.grid, table.header
            else:
                grid = whole_grid(file, sheet, uploads, attempt.choices.encoding or None)
                header = grid.rows[0]
            yield {"file": file, "sheet": sheet, **_excerpt(grid, header, ours)}


def _excerpt(grid: Grid, header: Row, cells: Sequence[Cell]) -> dict[str, Any]:
    numbers = {cell.row for cell in cells}
    near = {
        k + step for k, row in enumerate(grid.rows) if row.number in numbers for step in (-1, 0, 1)
    }
    body = [row for k, row in enumerate(grid.rows) if k in near and row.number > header.number]
    rows = [header, *body]
    width = max(len(row.cells) for row in rows)
    marked = {cell.column for cell in cells if cell.column is not None}
    columns = sorted({*range(min(width, _FIRST_COLUMNS)), *marked})
    return {
        "columns": [{"index": k, "letter": column_letter(k)} for k in columns],
        "rows": [
            {
                "number": row.number,
                "cells": [cell_text(row.cell(k))[:_CELL_LENGTH] for k in columns],
            }
            for row in rows
        ],
    }
