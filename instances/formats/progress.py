"""Reading the time of day, and the table of what the vehicles have done."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from instances import limits
from instances.checking.dotted_times import dotted_times
from instances.checking.draft import Unreadable
from instances.checking.moments import is_moment, moment
from instances.checking.notation import TIME_UNITS, Notation, read_name, read_plain
from instances.errors import InputError, nearest, refuse, shown
from instances.fields import Field
from instances.formats.source import Source
from instances.messages import Fault
from instances.problem.past import Outcome, Report

_TIME = Field("A time of day", "time", name="done")
_COLUMNS = {"id": "store store_id; stop customer", "done": "; time left", "outcome": "; status"}
_OUTCOMES: dict[str, Outcome] = {
    **dict.fromkeys(["", "delivered", "done"], "delivered"),
    "failed": "failed",
}
_Row = tuple[str, Mapping[str, Any], str]  # where it is, its cells, and the unit of its time


def read_time(raw: object, name: str) -> float:
    """Hours, from a number or a time such as `9:30`."""
    _refuse_dotted([raw], name)
    return _time(read_plain(_TIME, raw), raw, name)


def read_progress(progress: Any, ids: Iterable[str]) -> list[Report]:
    """From a table's path, a DataFrame, or rows with `id`, `done` and perhaps `outcome`."""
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
        unknown = (key for key in row if key not in _COLUMNS)
        refuse(
            f"progress[{k}]: unknown key {shown(k_)}; {nearest(str(k_), _COLUMNS)}"
            for k_ in unknown
        )
    return _reports([(f"progress[{k}]", row, "h") for k, row in enumerate(rows)])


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
    rows: list[_Row] = []
    for row in table.body:
        cells = {name: table.cell(row, name) for name in _COLUMNS}
        cells["id"] = names.find(cells["id"]) or cells["id"]
        # Under a heading that is not known, it would pass for delivered.
        if cells["outcome"] is None and any(_word(cell) == "failed" for cell in row.cells):
            what = "'failed' stands in a column that is not read"
            raise InputError(Fault(grid.where(row), what, "put it under the heading 'outcome'"))
        if _is_filled_in(cells):
            rows.append((grid.where(row), cells, unit))
    if unit == "h":
        _refuse_dotted((cells["done"] for _, cells, _ in rows), f"{grid.name}: done")
    return _reports(rows)


def _refuse_dotted(times: Iterable[object], name: str) -> None:
    """Read as decimal hours, 9.40 would put the day back by a quarter of an hour."""
    if (dotted := dotted_times(times)) and dotted.is_sure:
        clock = dotted.example.replace(".", ":").replace(",", ":")
        raise InputError(f"{name} is {shown(dotted.example)}; write a time of day as {clock}")


def _word(cell: object) -> str:
    return "" if cell is None else str(cell).strip().lower()


def _is_filled_in(row: Mapping[str, Any]) -> bool:
    """A list of all stops has a blank, or a word such as `pending`, at those still to come."""
    word = _word(row.get("outcome"))
    return row.get("done") is not None or (bool(word) and word in _OUTCOMES)


def _without_date(rows: list[_Row]) -> list[_Row]:
    """Timestamps in local time become times of day, if they all fall on one date."""
    stamps = [moment(row["done"]) if is_moment(row.get("done")) else None for _, row, _ in rows]
    known = [stamp for stamp in stamps if stamp]
    if len({stamp.date() for stamp in known}) > 1 or any(stamp.tzinfo for stamp in known):
        return rows
    return [
        (where, {**row, "done": stamp.time()} if stamp else row, unit)
        for (where, row, unit), stamp in zip(rows, stamps, strict=True)
    ]


def _reports(rows: list[_Row]) -> list[Report]:
    reports, faults = [], []
    for where, row, unit in _without_date(rows):
        id, done, outcome = read_name(row.get("id")), row.get("done"), row.get("outcome")
        word = _word(outcome)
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
