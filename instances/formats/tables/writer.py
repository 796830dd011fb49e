"""An instance as tables, and those as CSV files or as a workbook."""

import csv
import datetime
import json
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from instances import fields
from instances.checking.notation import Notation, clock_text
from instances.fields import Field
from instances.fields.fleet import COSTS
from instances.formats.cell_escaping import guard_csv, xlsx_cell
from instances.formats.json_instance import file_format
from instances.formats.tables.cells.cell_grid import is_broken, trimmed
from instances.formats.tables.legs.profile_tables import MATRIX, PROFILE
from instances.formats.tables.legs.square_tables import CLOSED
from instances.formats.tables.records.record_table import is_blank
from instances.problem.model import Instance

Rows = Iterable[Sequence[Any]]

_LONGEST_CLOCK_HOURS = 240
_ROWS_MEASURED = 100
_NARROWEST, _WIDTH_WITH_HELP, _WIDEST = 12, 18, 80
_HELP_HEIGHT = 52  # points, for four lines


def to_tables(instance: Instance, least_format: int = 1) -> dict[str, Rows]:
    """The tables by name, each with its header. A `least_format` leaves room for newer fields."""
    depot, clock_times = instance.depot, instance.clock_times
    tables: dict[str, Rows] = {}
    rows = list(map(vars, instance.stores))
    if not instance.depots:
        hours = {column: getattr(depot, name) for column, name in fields.DEPOT_HOURS.items()}
        rows.insert(0, vars(depot) | hours)
    tables["stores"] = _records(rows, fields.STORE, clock_times)
    fleet = list(map(vars, instance.vehicle_types))
    # A fleet without a column of costs would be read as costing 1 for each km.
    is_free = not any(vehicle[name] for vehicle in fleet for name in COSTS)
    always = ["cost_per_km"] if is_free else []
    tables["vehicles"] = _records(fleet, fields.VEHICLE_TYPE, clock_times, always)
    if instance.depots:
        tables["depots"] = _records(list(map(vars, instance.depots)), fields.DEPOT, clock_times)
    if instance.products:
        products = list(map(vars, instance.products))
        shown = ("name", "unit_value", "decay_rate")
        tables["products"] = _records(products, fields.PRODUCT, clock_times, shown)
    if instance.traffic:
        tables["traffic"] = _traffic(instance)
    tables["settings"] = _settings(instance, least_format)
    ids = [each.id for each in instance.all_depots] + list(instance.node_of)
    for name, matrix in instance.matrices.items():
        cell = _zone_names(instance).__getitem__ if name == "leg_zones" else _length
        tables[name] = _square(ids, matrix, cell)
    if instance.profiles:
        tables["profiles"] = _profiles(instance, ids)
    return tables


def write_csv(rows: Rows, path: Path) -> None:
    """The byte-order mark makes Excel read the file as UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in rows)


def write_workbook(tables: Mapping[str, Rows], path: Path, guided: Collection[str] = ()) -> None:
    """Write a sheet for each table. In the `guided` ones, the second row explains the first."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet, rows = book.create_sheet(name), iter(table)
        header, helps = next(rows), [next(rows)] if name in guided else []
        sample = list(islice(rows, _ROWS_MEASURED))
        for k, column in enumerate(zip_longest(header, *sample), start=1):
            sheet.column_dimensions[get_column_letter(k)].width = _width(column, bool(helps))
        sheet.freeze_panes = "B3" if helps else "B2"
        if helps:
            sheet.row_dimensions[2].height = _HELP_HEIGHT
        for role, row in [("header", header), *(("help", row) for row in helps)]:
            sheet.append([_styled(_workbook_cell(sheet, value), role) for value in row])
        for row in chain(sample, rows):
            sheet.append([_workbook_cell(sheet, value) for value in row])
    book.save(path)


def _width(column: Iterable[Any], has_help: bool) -> int:
    """A column's width in characters. Numbers do not count, as a spreadsheet shortens them."""
    longest = max((len(value) for value in column if isinstance(value, str)), default=0)
    return min(max(longest + 3, _WIDTH_WITH_HELP if has_help else _NARROWEST), _WIDEST)


def _styled(cell: Any, role: str) -> Any:
    from openpyxl.styles import Alignment, Font, PatternFill

    if role == "header":
        cell.font = Font(bold=True)
    else:
        cell.font = Font(size=9, italic=True, color="555555")
        cell.fill = PatternFill("solid", fgColor="F2F2F2")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell


def _records(
    records: list[dict[str, Any]],
    specs: Mapping[str, Field],
    clock_times: bool,
    always: Collection[str] = (),
) -> Iterator[list[Any]]:
    """A column that would hold nothing but its default is left out."""
    columns: dict[str, list[Any]] = {}
    for name, spec in specs.items():
        values = [record.get(name, spec.blank) for record in records]
        if spec.by_name:
            columns |= _by_name(spec, values)
        elif spec.required or name in always or any(value != spec.blank for value in values):
            columns[name] = [_cell(spec, record.get(name), clock_times) for record in records]
    yield list(columns)
    yield from map(list, zip(*columns.values(), strict=True))


def _by_name(spec: Field, values: list[Any]) -> dict[str, list[Any]]:
    """A column for each name, and the field's own for plain numbers and what those cannot hold."""
    spread: list[Any] = [value if _fits_columns(value) else {} for value in values]
    whole = [
        None if parts or v == spec.blank else v for v, parts in zip(values, spread, strict=True)
    ]
    whole = [_json(value) if isinstance(value, Mapping) else value for value in whole]
    names = dict.fromkeys(name for parts in spread for name in parts)
    columns = {f"{spec.name}.{name}": [parts.get(name) for parts in spread] for name in names}
    is_needed = any(value is not None for value in whole) or (spec.required and not columns)
    return {spec.name: whole, **columns} if is_needed else columns


def _fits_columns(value: object) -> bool:
    """Whether it is a mapping whose texts cells keep: no blanks around them, and no `#N/A`."""
    if not isinstance(value, Mapping):
        return False
    texts = [each for each in (*value, *value.values()) if isinstance(each, str)]
    return all(trimmed(text) == text and not is_broken(text) for text in texts)


def _traffic(instance: Instance) -> Iterator[list[Any]]:
    yield ["zone", "from", "factor"]
    for zone in instance.traffic:
        for time, factor in zone.speeds:
            yield [zone.name, _on_clock(time) if instance.clock_times else time, factor]
        if not zone.speeds:
            yield [zone.name, None, None]


def _profiles(instance: Instance, ids: list[str]) -> Iterator[list[Any]]:
    yield [PROFILE, MATRIX, None, *ids]
    for profile in instance.profiles:
        for name, matrix in profile.matrices.items():
            rows = islice(_square(ids, matrix, _length), 1, None)
            yield from ([profile.name, name, *row] for row in rows)


def _zone_names(instance: Instance) -> dict[float, str]:
    names: dict[float, str] = dict(enumerate(zone.name for zone in instance.traffic))
    no_zone = "-"
    while no_zone in names.values():
        no_zone += "-"
    return names | {math.inf: no_zone}


def _settings(instance: Instance, least_format: int) -> Iterator[list[Any]]:
    yield ["setting", "value", "meaning"]
    if (version := max(file_format(instance), least_format)) > 1:
        yield ["format", version, "Keeps an older release from ignoring the newer columns"]
    unnamed = {name: spec for name, spec in fields.PRODUCT.items() if name != "name"}
    owners: list[tuple[object, Mapping[str, Field]]]
    owners = [(instance, fields.SETTINGS), (instance.product, {} if instance.products else unnamed)]
    if instance.product.name is not None:
        yield ["product", instance.product.name, "The name of the only product"]
    if instance.load_unit:
        yield ["load_unit", instance.load_unit, "The unit that is shown with loads"]
    if not instance.depots:
        yield ["depot", instance.depot.id, "The id of the depot's row among the stores"]
        no_column = {k: v for k, v in fields.DEPOT.items() if (v.column or k) not in fields.STORE}
        owners.append((instance.depot, no_column))
    for owner, specs in owners:
        for name, spec in specs.items():
            if spec.since <= max(instance.format, least_format):
                # As a key of `--set`, a bare `needs` would replace the stores' own too.
                key = "product.needs" if name == "needs" else name
                yield [key, _cell(spec, getattr(owner, name), instance.clock_times), spec.meaning]


def _cell(spec: Field, value: Any, clock_times: bool) -> Any:
    if value is None or value == math.inf:
        return None
    if spec.is_list:
        return _list_text(spec, value, clock_times) if value != spec.blank else None
    return _on_clock(value) if clock_times and spec.kind == "time" else value


def _list_text(spec: Field, items: tuple[Any, ...], clock_times: bool) -> str:
    """A list as people write it, or as JSON where that would be read as something else."""
    if spec.kind == "names":
        text = "; ".join(items)
    else:
        ends = [[_text(_cell(spec.item, end, clock_times)) for end in pair] for pair in items]
        text = "; ".join((" " if spec.kind == "curve" else "-").join(pair) for pair in ends)
    if not (is_blank(text, spec) or text.startswith("#")) and Notation().read(spec, text) == items:
        return text
    return _json(items)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=float)


def _square(
    ids: list[str], matrix: np.ndarray, cell: Callable[[float], Any]
) -> Iterator[list[Any]]:
    yield [None, *ids]
    for name, row in zip(ids, matrix, strict=True):
        yield [name, *map(cell, row.tolist())]


def _length(value: float) -> float | str:
    return CLOSED if value == math.inf else value


def _on_clock(hours: float) -> float | datetime.timedelta:
    """A clock time, if that loses nothing."""
    if hours < _LONGEST_CLOCK_HOURS and round(hours * 3600) / 3600 == hours:
        return datetime.timedelta(seconds=round(hours * 3600))
    return hours


def _digits(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _text(value: float | datetime.timedelta) -> str:
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds() / 3600)
    return _digits(value)


def _csv_cell(value: Any) -> str | None:
    is_text = value is None or isinstance(value, str)
    return guard_csv(value, keep_blanks=True) if is_text else _text(value)


def _workbook_cell(sheet: Any, value: Any) -> Any:
    if value is None or isinstance(value, str | datetime.timedelta):
        return xlsx_cell(sheet, value, keep_blanks=True)
    # Handed the float itself, openpyxl would drop its last digit.
    cell = xlsx_cell(sheet, _digits(value))
    cell.data_type = "n"
    return cell
