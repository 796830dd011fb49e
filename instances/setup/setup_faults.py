"""What is wrong in a setup, which may have been edited by hand."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from instances import fields, limits
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.source import Files
from instances.formats.table_options import TableOptions
from instances.formats.tables.vocabulary.column_choices import parse_choices
from instances.messages import Cell, Fault, say
from instances.variants.settings import check_setting

VERSION = 1
"""The newest version of a setup that this release reads."""
ROLES = ("stores", "vehicles", "depots", "products")
"""The tables whose columns a setup can name."""

PLACE_KEYS = ("id", "address", "lat", "lon")
DRIVER_KEYS = ("id", "address", "driver", "served")
_READING: dict[str, Callable[[Any], object]] = {
    "time_unit": lambda unit: TableOptions(time_unit=unit),
    "distance_unit": lambda unit: TableOptions(distance_unit=unit),
    "encoding": Files,
    "sheet": str,
    "depot": str,
}


def check_document(document: Any, source: str) -> dict[str, Any]:
    """The parts that are not null. What is no setup of this version is refused."""
    if not isinstance(document, dict) or "setup" not in document:
        remedy = f'a setup is a JSON file that begins with {{"setup": {VERSION},'
        raise InputError(Fault(source, "this is not a setup", remedy))
    if (version := document["setup"]) != VERSION or version is True:
        is_newer = fields.is_number(version) and version > VERSION
        remedy = "a newer release wrote it, so upgrade hvrp" if is_newer else f"write {VERSION}"
        what = say("setup is {}, but this release reads version {}", shown(version), VERSION)
        raise InputError(Fault(source, what, remedy))
    unknown = [_unknown(source, key, PARTS) for key in document if key not in ("setup", *PARTS)]
    parts = {name: document[name] for name in PARTS if document.get(name) is not None}
    if unknown:
        refuse([*unknown, *find_setup_faults(parts, source)])
    return parts


def find_setup_faults(parts: Mapping[str, Any], source: str) -> Iterator[Fault]:
    """Each fault of the parts. Where it has a `cell`, the sheet is the part's name."""
    for name, value in parts.items():
        kind, example, check = PARTS[name]
        if not isinstance(value, kind):
            yield Fault(source, say("{} is {}", name, shown(value)), f"write it as in {example}")
            continue
        for row, fault in check(value):
            where = ", ".join(filter(None, (source, name, fault.where)))
            cell = Cell(source, name, row, fault.cell.column if fault.cell else None)
            yield Fault(where, fault.what, fault.remedy, cell)


_Found = Iterator[tuple[int, Fault]]
"""Faults, each with the number of its entry in the part, from 1."""


def _unknown(where: str, key: object, known: Any) -> Fault:
    return Fault(where, say("unknown key {}", shown(key)), nearest(str(key), known))


def _caught(where: str, check: Callable[..., object], *values: object) -> list[Fault]:
    try:
        check(*values)
    except InputError as error:
        return [Fault(where, fault.what, fault.remedy) for fault in error.faults]
    return []


def _is_text(value: object) -> bool:
    return fields.STORE["id"].objection(value) is None


def _is_value(value: object) -> bool:
    """Whether a cell or a setting can hold it."""
    if isinstance(value, Mapping):
        return all(map(_is_text, value)) and all(map(_is_value, value.values()))
    if isinstance(value, list | tuple):
        return all(map(_is_value, value))
    if isinstance(value, str):
        return not value.strip() or _is_text(value)
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, int | None)


def _text(value: str | bool | None) -> _Found:
    if isinstance(value, str) and value and not _is_text(value):
        yield 1, Fault("", say("it is {}", shown(value)), fields.STORE["id"].objection(value) or "")


def _columns(columns: Mapping[str, Any]) -> _Found:
    number = 0
    for role, chosen in columns.items():
        if role not in ROLES:
            yield number + 1, _unknown("", role, ROLES)
        elif not isinstance(chosen, Mapping):
            remedy = 'give the field of each heading, as in {"Trays": "demand"}'
            yield number + 1, Fault("", say("{} is {}", role, shown(chosen)), remedy)
        else:
            for heading, name in chosen.items():
                number, where = number + 1, f"{role}, {shown(heading)}"
                if not _is_text(heading) or not (name is None or _is_text(name)):
                    yield number, Fault(where, say("it is {}", shown(name)), "name a field")
                elif name is not None:
                    choice = {f"{role}:{name}": heading}
                    yield from ((number, each) for each in _caught(where, parse_choices, choice))


def _reading(options: Mapping[str, Any]) -> _Found:
    for number, (key, value) in enumerate(options.items(), start=1):
        what = say("{} is {}", key, shown(value))
        if key == "split":
            if not isinstance(value, bool | None):
                yield number, Fault("", what, "write true or false")
        elif key not in _READING:
            yield number, _unknown("", key, [*_READING, "split"])
        elif value is not None and not _is_text(value):
            yield number, Fault("", what, "it must be some text")
        elif value is not None:
            for fault in _caught("", _READING[key], value):
                yield number, Fault("", what, fault.remedy)


def _values(values: Mapping[str, Any]) -> _Found:
    for number, (key, value) in enumerate(values.items(), start=1):
        if _is_text(key) and _is_value(value):
            yield from ((number, each) for each in _caught(shown(key), check_setting, key, value))
        else:
            what = say("it is {}", shown(value))
            yield number, Fault(shown(key), what, "give a text or a number")


def _rows(rows: Any) -> _Found:
    if len(rows) > limits.ROWS:
        yield 1, Fault("", f"{len(rows):,} rows", f"the limit is {limits.ROWS:,}")
        return
    for number, row in enumerate(rows, start=1):
        where = f"row {number}"
        if not isinstance(row, Mapping):
            remedy = 'give its cells by heading, as in {"id": "a"}'
            yield number, Fault(where, say("it is {}", shown(row)), remedy)
            continue
        for heading, cell in row.items():
            if not _is_text(heading):
                yield number, Fault(where, say("a heading is {}", shown(heading)), "give it a name")
            elif not _is_value(cell):
                what = say("{} is {}", shown(heading), shown(cell))
                yield number, Fault(where, what, "give a short text or a finite number")


def _records(keys: tuple[str, ...], check: Callable[..., Iterator[Fault]], rows: Any) -> _Found:
    """The faults of a table whose rows have only these keys, and must each pass a check."""
    if faults := list(_rows(rows)):
        yield from faults
        return
    for number, row in enumerate(rows, start=1):
        where = f"row {number}"
        yield from ((number, _unknown(where, key, keys)) for key in row if key not in keys)
        yield from ((number, fault) for fault in check(row, where, partial(Cell, "", None, number)))


def _place(row: Mapping[str, Any], where: str, cell: Callable[[int], Cell]) -> Iterator[Fault]:
    names = [row[key] for key in ("id", "address") if row.get(key) is not None]
    if not names or not all(_is_text(name) or type(name) is int for name in names):
        yield Fault(where, "no id or address", "give one", cell(0))
    for axis in ("lat", "lon"):
        value, at = row.get(axis), cell(PLACE_KEYS.index(axis))
        if value is None:
            yield Fault(where, f"{axis} is missing", "give it in degrees", at)
        elif objection := fields.STORE[axis].objection(value):
            yield Fault(where, say("{} is {}", axis, shown(value)), objection, at)


def _driver(row: Mapping[str, Any], where: str, cell: Callable[[int], Cell]) -> Iterator[Fault]:
    if not (row.get("id") or row.get("address")):
        yield Fault(where, "no id or address", "give one", cell(0))
    for key in ("id", "address", "driver"):
        if not isinstance(row.get(key), str | int | float | None):
            yield Fault(where, say("{} is {}", key, shown(row[key])), "give a text")
    served = row.get("served") or {}
    if not isinstance(served, Mapping) or not all(
        re.fullmatch(r"\d{4}-\d\d-\d\d", on) and _is_text(name) for on, name in served.items()
    ):
        remedy = 'give the driver by date, as in {"2026-03-02": "Anna"}'
        yield Fault(where, say("served is {}", shown(served)), remedy)


_places, _drivers = partial(_records, PLACE_KEYS, _place), partial(_records, DRIVER_KEYS, _driver)
_TABLE = list | tuple
PARTS: dict[str, tuple[Any, str, Callable[[Any], _Found]]] = {
    "name": (str, '"Weekdays"', _text),
    "columns": (Mapping, '{"stores": {"Trays": "demand"}}', _columns),
    "reading": (Mapping, '{"time_unit": "min"}', _reading),
    "depots": (_TABLE, '[{"id": "depot", "lat": 50.77, "lon": 6.11}]', _rows),
    "vehicles": (_TABLE, '[{"name": "van", "capacity": 40}]', _rows),
    "products": (_TABLE, '[{"name": "milk", "shelf_life": 240}]', _rows),
    "settings": (Mapping, '{"margin": "0:10"}', _values),
    "fill": (Mapping, '{"service": "0:10"}', _values),
    "places": (_TABLE, '[{"id": "mill", "lat": 50.77, "lon": 6.11}]', _places),
    "shops": (_TABLE, '[{"id": "mill", "address": "Pontwall 3", "latest": "9:00"}]', _rows),
    "drivers": (_TABLE, '[{"id": "mill", "driver": "Anna"}]', _drivers),
    "roads": (str | bool | None, '"aachen.osm.pbf"', _text),
}
"""For each part of a setup: its type, an example, and its check."""
