"""Reading the table of what the vehicles have done."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from instances import limits
from instances.checking.draft import Draft
from instances.checking.notation import read_name
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.source import Source
from instances.formats.time_of_day import TIME_OF_DAY, read_time
from instances.messages import Fault
from instances.problem.past import Outcome, Report

_COLUMNS = {"id": "store store_id; stop customer", "done": "; time left", "outcome": "; status"}
_OUTCOMES: dict[str, Outcome] = {
    **dict.fromkeys(["", "delivered", "done"], "delivered"),
    "failed": "failed",
}
_Row = tuple[str, Mapping[str, Any]]  # where it is, and its cells


def read_progress(progress: Any, ids: Iterable[str]) -> tuple[list[Report], tuple[str, ...]]:
    """The reports, and any warnings about how a file's times were read.

    From a table's path, a DataFrame, or rows with `id`, `done` and perhaps `outcome`.
    """
    if isinstance(progress, str | os.PathLike):
        return _read_table(Source.read(progress), ids)
    if hasattr(progress, "to_dict"):
        records = progress.to_dict("records")
        filled = ({k: value for k, value in row.items() if value == value} for row in records)
        progress = list(filter(_is_filled_in, filled))
    if not isinstance(progress, Iterable) or isinstance(progress, Mapping | bytes):
        raise InputError(f"progress is {shown(progress)}; give a file's path, or a list of rows")
    rows = [row._asdict() if isinstance(row, Report) else row for row in progress]
    limits.at_most(limits.ROWS, len(rows), "rows", "progress")
    for k, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"progress[{k}] is {shown(row)}; give an object with id and done")
        refuse(
            f"progress[{k}]: unknown key {shown(key)}; {nearest(str(key), _COLUMNS)}"
            for key in row
            if key not in _COLUMNS
        )
    reports, _ = _reports([(f"progress[{k}]", row) for k, row in enumerate(rows)], "progress")
    return reports, ()


def _read_table(source: Source, ids: Iterable[str]) -> tuple[list[Report], tuple[str, ...]]:
    from instances.formats.tables.cells.id_matching import Names
    from instances.formats.tables.headings.headed_table import HeadedTable
    from instances.formats.tables.table_files import read_grid

    grid, names = read_grid(source, "stops"), Names(ids)
    table = HeadedTable.find(grid, _COLUMNS)
    table.check(["id", "done"])
    refuse(grid.width_faults(table.header, table.body))
    rows: list[_Row] = []
    for row in table.body:
        cells = {name: table.cell(row, name) for name in _COLUMNS}
        cells["id"] = names.find(cells["id"]) or cells["id"]
        # Under a heading that is not known, it would pass for delivered.
        if cells["outcome"] is None and any(_word(cell) == "failed" for cell in row.cells):
            what = "'failed' stands in a column that is not read"
            raise InputError(Fault(grid.where(row), what, "put it under the heading 'outcome'"))
        if _is_filled_in(cells):
            rows.append((grid.where(row), cells))
    return _reports(rows, grid.name, table.heading("done"), grid.delimiter)


def _word(cell: object) -> str:
    return "" if cell is None else str(cell).strip().lower()


def _is_filled_in(row: Mapping[str, Any]) -> bool:
    """A list of all stops has a blank, or a word such as `pending`, at those still to come."""
    word = _word(row.get("outcome"))
    return row.get("done") is not None or (bool(word) and word in _OUTCOMES)


def _reports(
    rows: list[_Row], name: str, heading: str = "done", delimiter: str | None = None
) -> tuple[list[Report], tuple[str, ...]]:
    """The times are read as those of any other table, but must be in local time."""
    from instances.formats.tables.cells.cell_grid import Grid
    from instances.formats.tables.cells.column_cells import ColumnCells
    from instances.formats.tables.headings.number_formats import ColumnReader

    draft, grid = Draft.empty(name), Grid(name, [], delimiter)
    column = ColumnCells(grid, TIME_OF_DAY, heading, [row.get("done") for _, row in rows])
    notation = ColumnReader(draft, [column], None).notation(column)
    if notation.calendar and notation.calendar.zone:
        raise InputError(
            Fault(name, "done has a time zone", "it must be a time on the local clock")
        )
    reports, faults = [], []
    for where, row in rows:
        id, done, outcome = read_name(row.get("id")), row.get("done"), row.get("outcome")
        word = _word(outcome)
        if not isinstance(id, str):
            faults.append(Fault(where, f"id is {shown(id)}", "name a store"))
        elif word not in _OUTCOMES:
            faults.append(Fault(where, f"outcome is {shown(outcome)}", "use delivered or failed"))
        elif done is None:
            faults.append(Fault(where, "done is missing", "say when the vehicle left the store"))
        else:
            reports.append(Report(id, read_time(done, f"{where}: done", notation), _OUTCOMES[word]))
    refuse(faults)
    # The options that the table reader suggests are for the orders.
    doubts = (doubt for doubt in draft.warnings if isinstance(doubt, Fault))
    return reports, tuple(Fault(d.where, d.what, "write times such as 9:40") for d in doubts)
