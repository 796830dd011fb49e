"""The depots' own table."""

from collections.abc import Iterator, Mapping

from instances import fields
from instances.fields import DEPOT_HOURS
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.heading_search import top_cells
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
    here = set(map(synonyms.plain, top_cells(grid)))
    ours = {DEPOT_HOURS.get(k, k): v for k, v in chosen.items() if synonyms.plain(v) in here}
    ours |= {k: v for k, v in chosen.items() if k.startswith("depots:")}
    if "openinghours" in here and any("-" in cell and ":" in cell for cell in cells_of(grid)):
        ours.setdefault("hours", "opening hours")  # not `opening`, in the unit hours
    return Records(grid, fields.DEPOT, ours, vocabulary)


def cells_of(grid: Grid) -> Iterator[str]:
    return (cell_name(cell) for row in grid.rows for cell in row.cells)
