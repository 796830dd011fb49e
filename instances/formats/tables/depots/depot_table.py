"""The depots' own table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from instances import fields
from instances.fields import DEPOT_HOURS
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.headed_table import TITLE_ROWS
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary import synonyms


def own_table(grid: Grid, chosen: Mapping[str, str]) -> Records:
    """The table of depots, which may be headed as that of the stores is.

    A choice of `--columns` counts if it names one of this table's headings.
    """
    vocabulary = dict(synonyms.vocabulary_of(fields.DEPOT))
    vocabulary["id"] = f"depot depot_id; depot_name warehouse; {vocabulary['id']}"
    for column, name in DEPOT_HOURS.items():
        vocabulary[name] += f"; {column} {fields.STORE[column].synonyms.partition(';')[0]}"
    here = {synonyms.plain(cell) for row in grid.rows[:TITLE_ROWS] for cell in row.filled}
    ours = {DEPOT_HOURS.get(k, k): v for k, v in chosen.items() if synonyms.plain(v) in here}
    ours |= {k: v for k, v in chosen.items() if k.startswith("depots:")}
    if "openinghours" in here and any("-" in cell and ":" in cell for cell in cells_of(grid)):
        ours.setdefault("hours", "opening hours")  # not `opening`, in the unit hours
    grid = _without_total(grid)
    specs = fields.DEPOT | {"id": replace(fields.DEPOT["id"], required=bool(grid.rows[2:]))}
    return Records(grid, specs, ours, vocabulary)


def cells_of(grid: Grid) -> Iterator[str]:
    return (cell_name(cell) for row in grid.rows for cell in row.cells)


def _without_total(grid: Grid) -> Grid:
    """The table without a total under a single depot, which `ends_in_totals` does not find."""
    if len(grid.rows) < 3 or synonyms.plain(grid.rows[-1].filled[0]) != "total":
        return grid
    repeats = set(grid.rows[-1].filled[1:]) <= set(grid.rows[-2].filled)
    return replace(grid, rows=grid.rows[:-1]) if repeats else grid
