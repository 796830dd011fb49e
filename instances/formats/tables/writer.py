"""An instance as tables, and those as CSV files or as a workbook."""

import csv
import datetime
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from instances import fields
from instances.checking.notation import clock_text
from instances.fields import Field
from instances.formats.cells import guard_csv, xlsx_cell
from instances.formats.tables.legs import CLOSED
from instances.problem.model import Instance

Rows = Iterable[Sequence[Any]]

_LONGEST_CLOCK_HOURS = 240
_COLUMN_WIDTH = 16


def to_tables(instance: Instance) -> dict[str, Rows]:
    """The tables by name, each with its header."""
    depot = instance.depot
    hours = {column: getattr(depot, name) for column, name in fields.DEPOT_HOURS.items()}
    nodes = [vars(depot) | hours, *map(vars, instance.stores)]
    fleet = list(map(vars, instance.vehicle_types))
    ids = [node.id for node in instance.nodes]
    return {
        "stores": _records(nodes, fields.STORE, instance.clock_times),
        "vehicles": _records(fleet, fields.VEHICLE_TYPE, instance.clock_times),
        "settings": _settings(instance),
        **{name: _square(ids, matrix) for name, matrix in instance.matrices.items()},
    }


def write_csv(rows: Rows, path: Path) -> None:
    """The byte-order mark makes Excel read the file as UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in rows)


def write_workbook(tables: Mapping[str, Rows], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        sheet.sheet_format.defaultColWidth = _COLUMN_WIDTH
        for number, row in enumerate(rows):
            cells = [_workbook_cell(sheet, value) for value in row]
            for cell in cells if number == 0 else ():
                cell.font = Font(bold=True)
            sheet.append(cells)
    book.save(path)


def _records(
    records: list[dict[str, Any]], specs: Mapping[str, Field], clock_times: bool
) -> Iterator[list[Any]]:
    """A column that would hold nothing but its default is left out."""
    names = [
        name
        for name, spec in specs.items()
        if spec.required or any(record.get(name, spec.blank) != spec.blank for record in records)
    ]
    yield names
    for record in records:
        yield [_cell(specs[name], record.get(name), clock_times) for name in names]


def _settings(instance: Instance) -> Iterator[list[Any]]:
    yield ["setting", "value", "meaning"]
    yield ["depot", instance.depot.id, "The id of the depot's row among the stores"]
    no_column = {k: v for k, v in fields.DEPOT.items() if (v.column or k) not in fields.STORE}
    for owner, specs in [
        (instance, fields.SETTINGS),
        (instance.product, fields.PRODUCT),
        (instance.depot, no_column),
    ]:
        for name, spec in specs.items():
            yield [name, _cell(spec, getattr(owner, name), instance.clock_times), spec.meaning]


def _cell(spec: Field, value: Any, clock_times: bool) -> Any:
    if value is None or value == math.inf:
        return None
    return _on_clock(value) if clock_times and spec.kind == "time" else value


def _square(ids: list[str], matrix: np.ndarray) -> Iterator[list[Any]]:
    yield [None, *ids]
    for name, row in zip(ids, matrix, strict=True):
        yield [name, *(CLOSED if value == math.inf else value for value in row.tolist())]


def _on_clock(hours: float) -> float | datetime.timedelta:
    """A clock time, if that loses nothing."""
    if hours < _LONGEST_CLOCK_HOURS and round(hours * 3600) / 3600 == hours:
        return datetime.timedelta(seconds=round(hours * 3600))
    return hours


def _digits(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _csv_cell(value: Any) -> str | None:
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds() / 3600)
    return guard_csv(value) if value is None or isinstance(value, str) else _digits(value)


def _workbook_cell(sheet: Any, value: Any) -> Any:
    if value is None or isinstance(value, str | datetime.timedelta):
        return xlsx_cell(sheet, value)
    # Handed the float itself, openpyxl would drop its last digit.
    cell = xlsx_cell(sheet, _digits(value))
    cell.data_type = "n"
    return cell
