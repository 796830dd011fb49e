"""The tables of stores and of vehicle types, which have one record a row."""

import math
from collections.abc import Mapping

from instances import fields, limits
from instances.checking.draft import Draft, Entry, Unreadable
from instances.checking.notation import Notation, is_clock
from instances.errors import InputError, listed, shown
from instances.fields import DEPOT_HOURS, Field
from instances.formats.tables import headings
from instances.formats.tables.columns import Column, Reading
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.names import Names, cell_name
from instances.formats.tables.table import Table

_DEPOT_IDS = ("depot", "warehouse")
_TOTALS = ("total", "totals", "grandtotal", "sum")
_DASHES = ("-", "\u2013", "\u2014")
_NO_VALUE = ("n/a", "na", "null", "none")
_ERROR_VALUES = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")


class Records:
    """A table whose columns are fields."""

    def __init__(self, grid: Grid, specs: Mapping[str, Field], chosen: Mapping[str, str]) -> None:
        vocabulary = headings.vocabulary_of(specs)
        table = Table.find(grid, vocabulary, {k: v for k, v in chosen.items() if k in specs})
        required = [name for name, spec in specs.items() if spec.required]
        table.check(required, remedy="rename one, or say which with --columns {}=HEADER")
        self.table = table
        self._skipped = [row for row in table.body if _is_comment(row)]
        table.body = [row for row in table.body if not _is_comment(row)]
        if _ends_in_totals(table, specs):
            self._skipped.append(table.body.pop())
        self.columns = {
            name: Column(grid, specs[name], table.heading(name), table.cells(name))
            for name in table.positions
        }

    def entries(self, reading: Reading) -> list[Entry]:
        table, draft = self.table, reading.draft
        draft.notes.append(table.note())
        if self._skipped:
            rows = listed([row.number for row in self._skipped])
            draft.notes.append(f"{table.grid.name}: skipped totals and comments in row {rows}")
        draft.faults += table.grid.width_faults(table.header, table.body)
        draft.warnings += table.warnings()
        entries = [Entry(table.grid.where(row)) for row in table.body]
        for name, column in self.columns.items():
            notation = reading.notation(column)
            for entry, cell in zip(entries, column.cells, strict=True):
                if column.heading != name:
                    entry.places[name] = f"{entry.where}, column {shown(column.heading)}"
                if cell in _ERROR_VALUES:
                    entry.values[name] = Unreadable(cell, "mend the formula that gave this")
                elif column.spec.kind == "text" and cell is not None:
                    entry.values[name] = cell_name(cell)
                elif not is_blank(cell, column.spec):
                    entry.values[name] = notation.read(column.spec, cell)
                    draft.clock_times |= column.spec.kind == "time" and is_clock(cell)
        return entries


def is_blank(cell: object, spec: Field) -> bool:
    """Whether a cell is empty, or says so. A cost that is "n/a" is unknown, which is not zero."""
    if not isinstance(cell, str) or spec.kind == "text":
        return cell is None
    return cell in _DASHES or (
        cell.lower() in _NO_VALUE and (spec.kind, spec.blank) != ("number", 0)
    )


def _is_comment(row: Row) -> bool:
    return len(row.filled) == 1 and str(row.filled[0]).startswith("# ")


def _ends_in_totals(table: Table, specs: Mapping[str, Field]) -> bool:
    """A store may well be called Total, so each number of the last row must also be a sum."""
    if len(table.body) < 3 or headings.plain(table.body[-1].filled[0]) not in _TOTALS:
        return False
    numeric = [specs[name] for name in table.positions if specs[name].kind in ("number", "whole")]
    return any(
        all(
            _adds_up([Notation(mark).read(spec, c) for c in table.cells(spec.name)])
            for spec in numeric
        )
        for mark in ".,"
    )


def _adds_up(column: list[object]) -> bool:
    *values, total = column
    summands = [value for value in values if fields.is_number(value)]
    if not fields.is_number(total):
        return True
    return len(summands) > 1 and math.isclose(total, sum(summands), rel_tol=1e-3)


def store_records(grid: Grid, chosen: Mapping[str, str]) -> Records:
    records = Records(grid, fields.STORE, chosen)
    limits.at_most(limits.STORES, len(records.table.body) - 1, "stores", grid.name)
    return records


def vehicle_records(grid: Grid, chosen: Mapping[str, str]) -> Records:
    return Records(grid, fields.VEHICLE_TYPE, chosen)


def take_depot(draft: Draft, entries: list[Entry], named: object, table: str) -> Entry:
    """Remove the depot's row from the entries, and return it with the depot's own fields."""
    row = entries.pop(_find_depot(entries, named, table))
    depot = Entry(row.where, places={DEPOT_HOURS.get(k, k): at for k, at in row.places.items()})
    unused = []
    for name, value in row.values.items():
        if (own_name := DEPOT_HOURS.get(name, name)) in fields.DEPOT:
            depot.values[own_name] = value
        elif isinstance(value, Unreadable) or value != 0:
            unused.append(name)
    note = f"the depot is {shown(row.values['id'])} ({row.where})"
    draft.notes.append(f"{note}; ignored its {' and '.join(unused)}" if unused else note)
    if "demand" in unused:
        draft.warnings.append(f"{row.where}: the depot's row has a demand, which is not delivered")
    if "due" in unused and "closes" not in depot.values:
        draft.warnings.append(f"{row.where}: the depot's due is ignored; it closes at its latest")
    return depot


def _find_depot(entries: list[Entry], named: object, table: str) -> int:
    ids = [name if isinstance(name := entry.values.get("id"), str) else "" for entry in entries]
    if named is not None:
        if not (found := Names(ids).find(named)):
            raise InputError(
                f"{table}: no row has the depot's id {shown(named)}; correct it in --depot"
                " or in the settings"
            )
        return ids.index(found)
    rows = [k for k, name in enumerate(ids) if headings.plain(name) in _DEPOT_IDS]
    if not rows:
        raise InputError(
            f"{table}: no row has the id depot or warehouse; add one, or name it with --depot ID"
        )
    if len(rows) > 1:
        raise InputError(
            f"{entries[rows[1]].where}: id {shown(ids[rows[1]])} makes a second depot, after"
            f" {entries[rows[0]].where}; keep one, or choose with --depot ID"
        )
    return rows[0]
