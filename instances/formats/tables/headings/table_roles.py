"""What a table holds, by the name of its sheet or by its headings."""

from collections.abc import Mapping

from instances import fields
from instances.checking.notation import TIME_UNITS
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.column_contents import is_zero
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.column_choices import aimed_at
from instances.formats.tables.vocabulary.synonyms import (
    LEGS,
    parse_heading,
    ranked_words,
    vocabulary_of,
)

_SHEETS = ranked_words(
    {
        "stores": "store orders customers stops locations deliveries",
        "vehicles": "vehicle vehicle_types fleet trucks",
        "depots": "depot warehouses",
        "settings": "setting parameters",
        "products": "product",
        "traffic": "congestion",
        "profiles": "",
        **{name: matrix.sheets for name, matrix in fields.MATRICES.items()},
    }
)
_OF_TIME = ("time", "duration", "minute", "second", "hour")
_OF_DEPOTS = ("depot", "warehouse", "hub")
_PLACING = {"x", "lat"}


def role_by_name(sheet: str) -> str | None:
    return _SHEETS.get(parse_heading(sheet).word, (None, 0))[0]


def role_by_content(grid: Grid, title: str, chosen: Mapping[str, str] = {}) -> str | None:
    """What a table holds, by its first rows.

    Its `title` tells depots from stores, and durations from distances.
    """
    if not grid.rows[1:]:
        return None
    legs, stores, fleet = (
        HeadedTable.find(grid, vocabulary, aimed_at(role, chosen)).positions.keys()
        for role, vocabulary in [
            ("legs", LEGS),
            ("stores", vocabulary_of(fields.STORE)),
            ("vehicles", vocabulary_of(fields.VEHICLE_TYPE)),
        ]
    )
    is_list = {"from", "to"} <= legs and not stores & {"demand", *_PLACING}
    if is_list and legs & {"distances", "durations"}:
        return "distances" if "distances" in legs else "durations"
    if _is_square(grid):
        in_time = any(word in title.lower() for word in _OF_TIME)
        return "durations" if in_time or parse_heading(title).unit in TIME_UNITS else "distances"
    if stores & _PLACING and "demand" not in stores and any(w in title.lower() for w in _OF_DEPOTS):
        return "depots"
    if "capacity" in fleet and not ("demand" in stores and stores & _PLACING):
        return "vehicles"
    signs = ("id" in stores, stores & {"demand", "pickup"}, stores & _PLACING)
    return "stores" if sum(map(bool, signs)) > 1 else None


def _is_square(grid: Grid) -> bool:
    """Whether the table is a matrix: the same names along both sides, or a diagonal of zeros."""
    header, *body = [row.cells for row in grid.rows if row.cells[1:]] or [()]
    if len(body) < 2:
        return False
    names = [cell_name(cells[0]) for cells in body[:3]]
    if all(names) and names == [cell_name(cell) for cell in header[1 : 1 + len(names)]]:
        return True
    for rows in ([header, *body], body):
        for margin in (0, 1):
            diagonal = [cells[k : k + 1] for k, cells in enumerate(rows, start=margin)]
            is_wide = len(rows[-1]) >= len(rows) + margin > 2
            if is_wide and all(cell and is_zero(cell[0]) for cell in diagonal):
                return True
    return False
