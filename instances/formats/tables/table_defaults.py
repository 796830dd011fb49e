"""A setup's tables and choices of columns, which stand in where the day has none of its own."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from instances.formats.table_options import TableOptions
from instances.formats.tables.cells.cell_grid import Grid, Row, trimmed
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import TITLE_ROWS
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, aimed_at, parse_choices
from instances.formats.tables.vocabulary.synonyms import plain

_LETTER = re.compile("#[A-Z]{1,3}")
_REPEATED = re.compile(r"(.+)#([1-9]\d{0,2})")


class SetupGrid(Grid):
    """A table of a setup. Its rows count from 1, and its headings are row 0."""

    @classmethod
    def of(cls, name: str, rows: Sequence[Mapping[str, Any]]) -> "SetupGrid":
        headings = headings_of(rows)
        header = Row(0, [_occurrence(heading)[0] for heading in headings])
        body = [Row(k, [_cell(row.get(h)) for h in headings]) for k, row in enumerate(rows, 1)]
        return cls(name, [header, *(row for row in body if row.filled)])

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
    """The id of the depot's row among the stores."""
    time_unit: str | None = None
    distance_unit: str | None = None

    def for_sheets(self, options: TableOptions, sheets: Collection[str]) -> TableOptions:
        """The options by which a workbook's sheets are chosen."""
        sheet = options.sheet or (self.sheet and Names(sheets).find(self.sheet))
        usual = {f"stores:{k}": heading for heading, k in self.columns.get("stores", {}).items()}
        return replace(options, sheet=sheet, columns=options.columns or usual)

    def lacking(self, given: Collection[str]) -> dict[str, Grid]:
        """Its fleet and products, unless such tables are `given`."""
        return {k: grid for k, grid in self.grids.items() if k not in (*given, "depots")}

    def for_tables(self, options: TableOptions, grids: Mapping[str, Grid]) -> TableOptions:
        """The options, with the choices that suit these tables and that they leave open."""
        given = parse_choices(options.columns)
        columns: dict[str, list[str]] = {}
        for key, heading in given.items():
            columns.setdefault(re.sub(rf"\b({IGNORE}|{INFO})#\d+$", r"\1", key), []).append(heading)
        for role, grid in {**self.grids, **grids}.items():
            today = aimed_at(role, given)
            if role in ("depots", "products"):  # a bare `id=Shop` is not meant for these
                today = {k: heading for k, heading in today.items() if has_heading(grid, heading)}
            for name, heading in _open_choices(self.columns.get(role, {}), grid, today):
                earlier = columns.get(f"{role}:{name}", []) if name in (IGNORE, INFO) else []
                columns[f"{role}:{name}"] = [*earlier, heading]
        units = {k: getattr(options, k) or getattr(self, k) for k in ("time_unit", "distance_unit")}
        options = replace(options, columns=columns or None, **units)
        if options.depot is None and self.depot and "depots" not in grids:
            cells = Names(cell_name(cell) for row in grids["stores"].rows for cell in row.filled)
            if cells.find(self.depot) or all(map(cells.find, self.depot.split(","))):
                return replace(options, depot=self.depot)
        return options


def _open_choices(
    usual: Mapping[str, str], grid: Grid, given: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Each field with its heading, if the table has that and the user has chosen neither today."""
    taken = {_key(part) for heading in given.values() for part in (heading, *heading.split("+"))}
    for heading, name in usual.items():
        # A sum is of those of its columns that the table has.
        parts = [heading] if has_heading(grid, heading) else heading.split("+")
        parts = [part.strip() for part in parts if has_heading(grid, part.strip())]
        if name and parts and name not in given and taken.isdisjoint(map(_key, parts)):
            yield name, "+".join(parts)


def has_heading(grid: Grid, heading: str) -> bool:
    """Whether one of the table's first rows has this heading, as in `Time`, `Time#2` or `#C`."""
    if _LETTER.fullmatch(heading):
        return True
    rows = grid.rows[: 1 if isinstance(grid, SetupGrid) else TITLE_ROWS]
    return any(
        [_key(cell_name(cell)) for cell in row.filled].count(_key(word)) >= times
        for word, times in {(heading, 1), _occurrence(heading)}
        for row in rows
    )


def _key(heading: str) -> str:
    return plain(heading) or heading


def _occurrence(heading: str) -> tuple[str, int]:
    """`Time#2` is the second column that is headed `Time`."""
    match = _REPEATED.fullmatch(heading)
    return (match[1], int(match[2])) if match else (heading, 1)


def _cell(value: Any) -> Any:
    return str(value) if isinstance(value, list | tuple | Mapping) else trimmed(value)
