"""A setup's tables and choices of columns, which stand in where the day has none of its own."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from instances import fields
from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.table_options import TableOptions
from instances.formats.tables.cells.cell_grid import Grid, Row, trimmed
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.depots.find_depots import own_table
from instances.formats.tables.depots.infer_depot import USUAL_IDS, as_pair
from instances.formats.tables.headings.column_report import recording
from instances.formats.tables.headings.headed_table import TITLE_ROWS, HeadedTable
from instances.formats.tables.headings.heading_search import as_choice, cells_called, has_heading
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.orders.place_table import Places
from instances.formats.tables.orders.row_choice import orders_table, several_days
from instances.formats.tables.reader import read_tables
from instances.formats.tables.records.record_table import choices_among
from instances.formats.tables.settings_sheet import SettingsSheet
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, aimed_at, parse_choices
from instances.formats.tables.vocabulary.synonyms import vocabulary_of

_OCCURRENCE = re.compile(r"(?<=.)#[1-9]\d{0,2}$")


class SetupGrid(Grid):
    """A table of a setup. Its rows count from 1, and its headings are row 0."""

    @classmethod
    def of(
        cls, name: str, rows: Sequence[Mapping[str, Any]], units: tuple[str | None, str | None]
    ) -> "SetupGrid":
        """`Time#2` is the second column that is headed `Time`."""
        keys = headings_of(rows)
        header = [bare if (bare := _OCCURRENCE.sub("", key)) in keys else key for key in keys]
        body = [Row(k, [_cell(row.get(key)) for key in keys]) for k, row in enumerate(rows, 1)]
        return cls(name, [Row(0, header), *(row for row in body if row.filled)], units=units)

    def where(self, row: Row) -> str:
        return super().where(row) if row.number else self.name


def headings_of(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The headings of a setup's table, in the order of its columns."""
    return list(dict.fromkeys(heading for row in rows for heading in row))


@dataclass(frozen=True)
class TableDefaults:
    """What holds for the tables unless the day's files or options say otherwise."""

    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each table, the field of a heading."""
    grids: Mapping[str, Grid] = field(default_factory=dict)
    sheet: str | None = None
    depot: str | None = None
    """The id of the depot's row among the stores, or its position."""
    time_unit: str | None = None
    distance_unit: str | None = None

    def for_sheets(self, options: TableOptions, sheets: Collection[str]) -> TableOptions:
        """The options by which a workbook's sheets are chosen."""
        sheet = options.sheet or (self.sheet and Names(sheets).find(self.sheet))
        usual = {f"{role}:{k}": h for role, of in self.columns.items() for h, k in of.items() if k}
        return replace(options, sheet=sheet, columns=options.columns or usual)

    def lacking(self, grids: Mapping[str, Grid], named: Collection[str]) -> dict[str, Grid]:
        """Its fleet and products, unless files are `named` for those, or sheets have rows."""
        given = ["depots", *named, *(role for role, grid in grids.items() if grid.rows[1:])]
        return {role: grid for role, grid in self.grids.items() if role not in given}

    def read(
        self, draft: Draft, grids: Mapping[str, Grid], options: TableOptions, has_depot_file: bool
    ) -> None:
        """Read the tables with the choices that suit them and that the options leave open."""
        units = {k: getattr(options, k) or getattr(self, k) for k in ("time_unit", "distance_unit")}
        options, depots = replace(options, **units), self.grids.get("depots")
        if isinstance(grids.get("places"), SetupGrid) and not self._names_shops(grids, options):
            grids = {role: grid for role, grid in grids.items() if role != "places"}
        if self.columns:
            options = replace(options, columns=self.choices(options, grids) or None)
        if self.depot and (orders := _orders(grids, options)):
            places = grids["places"].rows if "places" in grids else ()
            ids = Names(map(cell_name, chain(orders.cells("id"), *(row.filled for row in places))))
            if ids.find(self.depot) or all(map(ids.find, self.depot.split(","))):
                options = replace(options, depot=self.depot)
            elif pair := as_pair(self.depot):
                axes = ("x", "y") if "x" in orders.positions else ("lat", "lon")
                row = dict(zip(axes, pair, strict=True))
                depots = SetupGrid.of("the setup's depot", [row], (None, None))
        read_tables(draft, grids, options, (), has_depot_file, depots)
        if depots and "depots" not in draft.tables:
            _fill_depots(draft, depots, parse_choices(options.columns))

    def _names_shops(self, grids: Mapping[str, Grid], options: TableOptions) -> bool:
        """Whether the orders name any of the setup's shops. Their faults are found later."""
        chosen = parse_choices(self.choices(options, grids))
        with suppress(InputError):
            if grids["stores"].rows:
                orders = orders_table(grids["stores"], chosen)
                return Places(grids["places"], chosen).key_in(orders, chosen) is not None
        return True

    def choices(self, options: TableOptions, grids: Mapping[str, Grid]) -> dict[str, list[str]]:
        """The `columns` of the options, and after them its own for the headings that are there."""
        given = parse_choices(options.columns)
        columns: dict[str, list[str]] = {}
        for key, heading in given.items():
            columns.setdefault(re.sub(rf"\b({IGNORE}|{INFO})#\d+$", r"\1", key), []).append(heading)
        orders = grids["stores"]
        if places := grids.get("places"):  # its columns count as the orders'
            tops = [*orders.rows[: TITLE_ROWS // 2], *places.rows]
            grids = {**grids, "stores": Grid(places.name, tops)}
        for role, grid in {**self.grids, **grids}.items():
            today = aimed_at(role, given)
            if role in ("depots", "products"):  # a bare `id=Shop` is not meant for these
                today = {k: heading for k, heading in today.items() if has_heading(grid, heading)}
            for name, heading in _open_choices(self.columns.get(role, {}), grid, today):
                if (role, name) == ("stores", IGNORE) and _holds_days(orders, heading):
                    continue  # it may have been set aside when it held one
                earlier = columns.get(f"{role}:{name}", []) if name in (IGNORE, INFO) else []
                columns[f"{role}:{name}"] = [*earlier, heading]
        return columns


def _open_choices(
    usual: Mapping[str, str], grid: Grid, given: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Each field with its heading, if the table has that and the user has chosen neither today.

    A sum is of those of its columns that the table has. Of two choices for one column, such as its
    heading and its letter, the later holds.
    """
    taken = {at for h in given.values() for p in _parts(grid, h) for at in cells_called(grid, p)}
    found = []
    for heading, name in reversed(list(usual.items())):
        parts = _parts(grid, heading)
        cells = {at for part in parts for at in cells_called(grid, part)}
        if name and cells and name not in given and taken.isdisjoint(cells):
            taken |= cells
            found.append((name, "+".join(parts)))
    return reversed(found)


def _holds_days(grid: Grid, heading: str) -> bool:
    orders = orders_table(grid, {})
    return (at := orders.position_of(heading)) is not None and bool(several_days(orders, at))


def _parts(grid: Grid, heading: str) -> list[str]:
    parts = [heading] if has_heading(grid, heading) else map(str.strip, heading.split("+"))
    return [as_choice(grid, part) for part in parts if has_heading(grid, part)]


def _fill_depots(draft: Draft, grid: Grid, chosen: Mapping[str, str]) -> None:
    """Give the day's own depots the hours that they leave open, and that the setup has for them."""
    scratch = Draft.empty(grid.name)
    with recording(), suppress(InputError):  # this table is none of the day's
        table = own_table(grid, chosen)
        usual = table.entries(ColumnReader(scratch, list(table.columns.values()), None))
        by_id = {entry.values.get("id"): entry for entry in usual}
        for depot in draft.depots:
            name = depot.values.get("id", "depot")
            is_the_one = len(usual) == len(draft.depots) == 1 and name in USUAL_IDS
            if entry := usual[0] if is_the_one else by_id.get(name):
                for key in {"opens", "closes"} & entry.values.keys() - depot.values.keys():
                    depot.values[key], depot.places[key] = entry.values[key], entry.where
                    draft.clock_times |= scratch.clock_times


def _orders(grids: Mapping[str, Grid], options: TableOptions) -> HeadedTable | None:
    """The table of orders, unless the day names its own depot. Its faults are found later."""
    try:
        named = SettingsSheet(grids["settings"]).depot if "settings" in grids else None
        if options.depot is not None or named is not None or "depots" in grids:
            return None
        chosen = choices_among(fields.STORE, aimed_at("stores", parse_choices(options.columns)))
        return HeadedTable.find(grids["stores"], vocabulary_of(fields.STORE), chosen)
    except InputError:
        return None


def _cell(value: Any) -> Any:
    return str(value) if isinstance(value, list | tuple | Mapping) else trimmed(value)
