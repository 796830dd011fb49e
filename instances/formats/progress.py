"""Reading the time of day, and the table of what the vehicles have done."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from instances import limits
from instances.checking.draft import Unreadable
from instances.checking.notation import TIME_UNITS, Notation, read_name, read_plain
from instances.errors import InputError, nearest, refuse, shown
from instances.fields import Field
from instances.formats.source import Source
from instances.messages import Fault
from instances.problem.past import Outcome, Report

_TIME = Field("A time of day", "time", name="done")
_COLUMNS = {"id": "store store_id; stop customer", "done": "; time left", "outcome": "; status"}
_OUTCOMES: dict[str, Outcome] = {"": "delivered", "delivered": "delivered", "failed": "failed"}


def read_time(raw: object, name: str) -> float:
    """Hours, from a number or a time such as `9:30`."""
    return _time(read_plain(_TIME, raw), raw, name)


def read_progress(progress: Any, ids: Iterable[str]) -> list[Report]:
    """From a table's path, a DataFrame, or rows with `id`, `done` and perhaps `outcome`."""
    if isinstance(progress, str | os.PathLike):
        return _read_table(Source.read(progress), ids)
    if hasattr(progress, "to_dict"):
        records = progress.to_dict("records")
        progress = [{k: value for k, value in row.items() if value == value} for row in records]
    if not isinstance(progress, Iterable) or isinstance(progress, Mapping | bytes):
        raise InputError(f"progress is {shown(progress)}; give a file's path, or a list of rows")
    rows = [row._asdict() if isinstance(row, Report) else row for row in progress]
    limits.at_most(limits.ROWS, len(rows), "rows", "progress")
    for k, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"progress[{k}] is {shown(row)}; give an object with id and done")
        unknown = (key for key in row if key not in _COLUMNS)
        refuse(
            f"progress[{k}]: unknown key {shown(k_)}; {nearest(str(k_), _COLUMNS)}"
            for k_ in unknown
        )
    return _reports((f"progress[{k}]", row, "h") for k, row in enumerate(rows))


def _read_table(source: Source, ids: Iterable[str]) -> list[Report]:
    from instances.formats.tables.cells.id_matching import Names
    from instances.formats.tables.headings.headed_table import HeadedTable
    from instances.formats.tables.table_files import read_grid
    from instances.formats.tables.vocabulary.synonyms import parse_heading

    grid, names = read_grid(source, "stops"), Names(ids)
    table = HeadedTable.find(grid, _COLUMNS)
    table.check(["id", "done"])
    refuse(grid.width_faults(table.header, table.body))
    unit = TIME_UNITS.get(parse_heading(table.heading("done")).unit or "", "h")
    rows = []
    for row in table.body:
        cells = {name: table.cell(row, name) for name in _COLUMNS}
        cells["id"] = names.find(cells["id"]) or cells["id"]
        # A list of all stops is filled in as the day goes on.
        if cells["done"] is not None or cells["outcome"] is not None:
            rows.append((grid.where(row), cells, unit))
    return _reports(rows)


def _reports(rows: Iterable[tuple[str, Mapping[str, Any], str]]) -> list[Report]:
    reports, faults = [], []
    for where, row, unit in rows:
        id, done, outcome = read_name(row.get("id")), row.get("done"), row.get("outcome")
        word = "" if outcome is None else str(outcome).strip().lower()
        if not isinstance(id, str):
            faults.append(Fault(where, f"id is {shown(id)}", "name a store"))
        elif word not in _OUTCOMES:
            faults.append(Fault(where, f"outcome is {shown(outcome)}", "use delivered or failed"))
        elif done is None:
            faults.append(Fault(where, "done is missing", "say when the vehicle left the store"))
        else:
            notation = Notation("," if "," in str(done) else ".", unit)
            time = _time(notation.read(_TIME, done), done, f"{where}: done")
            reports.append(Report(id, time, _OUTCOMES[word]))
    refuse(faults)
    return reports


def _time(value: object, raw: object, name: str) -> float:
    remedy = value.remedy if isinstance(value, Unreadable) else _TIME.objection(value)
    if remedy or not isinstance(value, float):
        raise InputError(f"{name} is {shown(raw)}; {remedy or 'give a time such as 9:30'}")
    return value
