"""Where the depot is, if no row is called so: what the fleet's table and other columns tell."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from instances import fields
from instances.checking.answers import answer
from instances.checking.draft import Entry
from instances.checking.notation import Notation
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.column_choices import INFO
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain

USUAL_IDS = ("depot", "warehouse")
_MARKS = (*USUAL_IDS, "hub", "dc", "distributioncenter", "distributioncentre", "deposito", "lager")
_OWNERS = {
    "depot": "(home|start)?(depot|warehouse|hub|base|garage)|home|start(ing)?|origin|source",
    "end": "end(ing)?(depot)?|finish|return",
}
_AXES = {"lat": "lat|latitude", "lon": "lon|lng|long|longitude", "x": "x", "y": "y"}
_WHERE = "(location|point|place|node|position|coords?|coordinates?)"
_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"
_PAIR = re.compile(rf"[(\[]?\s*({_NUMBER}?)°?(?:\s*[;,]\s*|\s+)({_NUMBER})°?\s*[)\]]?")


def as_pair(given: object) -> tuple[float, float] | None:
    """The two numbers of a position, such as `4.74,-74.15` or `4,74; -74,15`."""
    if isinstance(given, list | tuple) and len(given) == 2 and all(map(fields.is_number, given)):
        return float(given[0]), float(given[1])
    if isinstance(given, str) and (match := _PAIR.fullmatch(given.strip())):
        return float(match[1].replace(",", ".")), float(match[2].replace(",", "."))
    return None


def axes_of(stores: Records) -> tuple[str, str]:
    """The kind of position that the stores have."""
    columns = stores.table.positions
    return ("x", "y") if "x" in columns and "lat" not in columns else ("lat", "lon")


def is_mark(cell: object) -> bool:
    """Whether the cell is a word for a depot."""
    return plain(cell) in _MARKS


def marked_rows(stores: Records) -> list[str]:
    """The ids of rows without demand that another column calls a depot, as `type` may."""
    table, idle = stores.table, set(stores.ids_without_demand)
    for position, heading in table.unread():
        says_depot = answer if plain(heading) == "isdepot" else is_mark
        rows = [row for row in table.body if says_depot(cell_name(row.cell(position)))]
        found = [cell_name(table.cell(row, "id")) for row in rows]
        if found and idle.issuperset(found) and len(found) < len(table.body):
            if len({row.cell(position) for row in table.body if row not in rows}) == 1:
                table.take(position, INFO if table.content(position) == "text" else "depot")
            return list(dict.fromkeys(found))
    return []


class DepotRows:
    """Tells the depots' rows from those of orders, before any table has been read."""

    def __init__(self, named: object, fleet: Grid | None) -> None:
        ids = named if isinstance(named, list | tuple) else [named, *cell_name(named).split(",")]
        self.is_position = as_pair(named) is not None
        self.named = Names(filter(None, [*USUAL_IDS, *map(cell_name, ids)]))
        cells = (cell for row in (fleet.rows if fleet else ()) for cell in row.filled)
        self._in_fleet = Names(c for c in cells if isinstance(c, str) and c[:1].isalpha())

    def __call__(self, table: HeadedTable, row: Row) -> bool:
        name, demand = table.cell(row, "id"), cell_name(table.cell(row, "demand"))
        is_marked = self._in_fleet.find(name) or any(map(is_mark, row.filled))
        # Orders may all name the depot that they come from.
        is_idle = not demand.strip("0.,-") and ("demand" in table.positions or _is_rare(table, row))
        return bool(self.named.find(name) or (is_marked and is_idle))


def _is_rare(table: HeadedTable, row: Row) -> bool:
    marks, rows = [k for k, cell in enumerate(row.cells) if is_mark(cell)], table.body[:50]
    return all(2 * sum(each.cell(k) == row.cell(k) for each in rows) <= len(rows) for k in marks)


def claim_homes(vehicles: Records, places: Names) -> None:
    """Read a column such as `start_location` as `depot` or `end`, if it names known places."""
    for field, owners in _OWNERS.items():
        found = next(_naming(vehicles.table, owners, places), None)
        if found is not None and field not in vehicles.table.positions:
            vehicles.add(field, found)


def source_of(stores: Records, places: Names) -> list[str]:
    """The one place that all orders come from, if a column says so."""
    table = stores.table
    for position in _naming(table, f"{_OWNERS['depot']}|from", places):
        if len(names := {places.find(cell) or "" for cell in table.filled(position)}) == 1:
            table.take(position, "depot")
            return list(names)
    return []


class PositionColumns:
    """The columns of a table that hold a depot's position, in two cells or in one."""

    def __init__(
        self, table: HeadedTable, field: str, axes: tuple[str, str], may_be_bare: bool = False
    ) -> None:
        self.table, self._axes = table, axes
        owner = f"({_OWNERS[field]}){'?' * may_be_bare}{_WHERE}?"
        headed = partial(table.unread_like, spelling=lambda heading: parse_heading(heading).word)
        first, second = (headed(f"{owner}({_AXES[a]})(coord)?|({_AXES[a]}){owner}") for a in axes)
        self.columns = [first[0], second[0]] if first and second else []
        for k in [] if self.columns else headed(owner)[:1]:
            if (cells := table.filled(k)) and all(as_pair(c) and "." in str(c) for c in cells):
                self.columns = [k]

    def entry(self, row: Row) -> Entry | None:
        """The position in that row, if it has one."""
        cells: Sequence[Any] = [row.cell(k) for k in self.columns]
        if len(cells) == 1:
            cells = as_pair(cells[0]) or ()
        notation = Notation(self.table.grid.usual_mark)
        values = {
            axis: notation.read(fields.DEPOT[axis], cell)
            for axis, cell in zip(self._axes, cells, strict=False)
            if cell is not None
        }
        return Entry(self.table.grid.where(row), values) if values else None


def _naming(table: HeadedTable, owners: str, places: Names) -> Iterator[int]:
    for position in table.unread_like(f"({owners}){_WHERE}?(id|name|index|code)?"):
        cells = table.filled(position)
        # A bare `start` of 8 is a time, even if there is a store 8.
        has_letters = any(map(str.isalpha, "".join(map(cell_name, cells))))
        is_time = plain(table.title(position)) in ("start", "from", "finish") and not has_letters
        if cells and not is_time and all(map(places.find, cells)):
            yield position
