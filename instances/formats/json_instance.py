"""Instances as JSON, in the lowest format that holds them."""

import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from instances import fields, limits
from instances.checking.contradictions import too_new
from instances.checking.draft import Draft, Entry, Unreadable
from instances.checking.notation import is_clock, read_plain, shows_clock
from instances.errors import InputError, nearest, shown
from instances.fields import Field, Part, is_number
from instances.fields.approximation import LOOSER, Approximation
from instances.fields.records import Profile
from instances.formats.json_text import check_format, parse_json
from instances.formats.source import Source
from instances.messages import Fault
from instances.problem.fields_in_use import fields_in_use
from instances.problem.model import Instance

_KEYS = (
    "$schema",
    "format",
    "clock_times",
    "load_unit",
    "approximations",
    *fields.SETTINGS,
    *fields.PARTS,
    *fields.MATRICES,
)
_HOMES = {"product": fields.PRODUCT, "the top level": fields.SETTINGS}
_CELLS_REPORTED = 50
# Finding the nearest key is slow, so a file that is wrong throughout is not read to its end.
_MOST_FAULTS = 10_000
_MOST_UNKNOWN_KEYS = 100


def read_json(source: Source) -> Draft:
    """Read an instance, in our own format or in VROOM's."""
    document = parse_json(source)
    if isinstance(document, dict) and _is_vroom(document):
        from instances.formats.vroom import read_vroom

        return read_vroom(document, source.name)
    if not isinstance(document, dict) or ("routes" in document and "stores" not in document):
        raise InputError(
            f"{source.name}: this is no instance; expected an object with depot, stores and"
            " vehicle_types"
        )
    draft = Draft.empty(source.name)
    draft.format = check_format(document, source.name)
    draft.clock_times = document.get("clock_times") is True
    draft.name_load_unit(document.get("load_unit"), source.name)
    draft.faults += _unknown_keys(source.name, document, _KEYS)
    settings = {key: value for key, value in document.items() if key in fields.SETTINGS}
    settings["name"] = None if settings.get("name") == "" else settings.get("name")
    draft.settings = _entry(draft, source.name, settings, fields.SETTINGS)
    for name, part in fields.PARTS.items():
        is_required = part.required and (name != "depot" or document.get("depots") is None)
        if is_required or document.get(name) is not None:
            draft.parts[name] = _part(draft, name, document.get(name))
    if draft.parts.get("depots") == []:
        remedy = "remove it" if "depot" in draft.parts else "list at least one depot"
        draft.faults.append(f"{source.name}: depots is empty; {remedy}")
    for name in fields.MATRICES:
        if document.get(name) is not None:
            draft.matrices[name] = _matrix(draft, draft.source, name, document[name])
    for profile in draft.entries("profiles"):
        _read_profile_matrices(draft, profile)
    if document.get("approximations") is not None:
        draft.approximations = _approximations(draft, document["approximations"])
    return draft


def _read_profile_matrices(draft: Draft, profile: Entry) -> None:
    """Replace their rows, which can be judged only once the places are known."""
    for name in fields.PROFILE_MATRICES:
        if (rows := profile.values.get(name)) is not None:
            matrix = _matrix(draft, profile.where, name, rows)
            profile.values[name] = Unreadable(rows, "") if matrix is None else matrix


def _is_vroom(document: dict[str, Any]) -> bool:
    """A file that has parts of our own format is taken for that, with a slip in it."""
    has_tasks = "jobs" in document or "shipments" in document
    return has_tasks and "stores" not in document and "vehicle_types" not in document


def read_json_fleet(source: Source, draft: Draft) -> None:
    """Give the draft the `vehicle_types` of a JSON object, or a bare list of them."""
    document = parse_json(source)
    if not isinstance(document, dict):
        document = {"vehicle_types": document}
    fleet = Draft.empty(source.name)
    fleet.format = check_format(document, source.name)
    fleet.parts["vehicle_types"] = _part(fleet, "vehicle_types", document.get("vehicle_types"))
    draft.parts |= fleet.parts
    draft.faults += [*fleet.faults, *too_new(fleet)]
    draft.clock_times |= fleet.clock_times
    draft.notes.append(f"{source.name}: read only its vehicle_types")


def json_lines(instance: Instance) -> Iterator[str]:
    """The text of an instance, with a line for each store and each row of a matrix."""
    head = {
        "format": file_format(instance),
        "name": instance.name,
        **given_values(instance, fields.SETTINGS),
        **({"clock_times": True} if instance.clock_times else {}),
        **({"load_unit": instance.load_unit} if instance.load_unit else {}),
    }
    lists: dict[str, Iterable[Any]] = {}
    for name, part in fields.PARTS.items():
        records = [given_values(each, part.fields) for each in part.unpack(getattr(instance, name))]
        if part.matrices or (name in ("depot", "product") and getattr(instance, f"{name}s")):
            continue
        if not part.is_list:
            head[name] = records[0]
        elif records or part.required:
            lists[name] = records
    if instance.approximations:
        lists["approximations"] = map(_approximation_record, instance.approximations)
    lists |= {name: _matrix_rows(name, matrix) for name, matrix in instance.matrices.items()}
    yield "{\n" + ",\n".join(f' "{key}": {_dump(value)}' for key, value in head.items())
    for key, items in lists.items():
        yield from _list_lines(key, items, " ")
    if instance.profiles:
        yield from _profile_lines(instance.profiles)
    yield "\n}\n"


def _list_lines(key: str, items: Iterable[Any], indent: str) -> Iterator[str]:
    yield f',\n{indent}"{key}": ['
    yield from (f"{',' if k else ''}\n{indent} {_dump(item)}" for k, item in enumerate(items))
    yield f"\n{indent}]"


def _profile_lines(profiles: Iterable[Profile]) -> Iterator[str]:
    yield ',\n "profiles": ['
    for k, profile in enumerate(profiles):
        yield f'{"," if k else ""}\n  {{"name": {_dump(profile.name)}'
        for name, matrix in profile.matrices.items():
            yield from _list_lines(name, _matrix_rows(name, matrix), "   ")
        yield "}"
    yield "\n ]"


def file_format(instance: Instance) -> int:
    """The lowest format that holds all of it."""
    return max((spec.since for _, spec in fields_in_use(instance)), default=1)


def given_values(record: object, table: Mapping[str, Field]) -> dict[str, Any]:
    """The values of a record that a file has to state."""
    values = {name: getattr(record, name) for name in table}
    stated = {name: value for name, value in values.items() if value is not None}
    return {k: v for k, v in stated.items() if table[k].required or v != table[k].blank}


def _approximation_record(each: Approximation) -> dict[str, Any]:
    relaxed = {name: None if value == math.inf else value for name, value in each.relaxed.items()}
    return each._asdict() | {"relaxed": relaxed}


def _approximations(draft: Draft, given: object) -> list[Approximation]:
    found = []
    for item in given if isinstance(given, list) else [None]:
        match item:
            case {"rule": str(rule), "field": str(field), "relaxed": dict(values)} if (
                field in LOOSER
            ):
                loosest = LOOSER[field](0.0, math.inf)
                relaxed = {name: loosest if v is None else v for name, v in values.items()}
                if all(
                    v == loosest or (is_number(v) and 0 <= v <= limits.MAGNITUDE)
                    for v in relaxed.values()
                ):
                    found.append(Approximation(rule, field, relaxed))
                    continue
        fault = "approximations is not as `convert` wrote it; convert again, or remove it"
        draft.faults.append(f"{draft.source}: {fault}")
    return found


def _dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, default=float)


def _matrix_rows(name: str, matrix: np.ndarray) -> Iterator[list[float | None]]:
    is_whole = fields.MATRICES[name].kind == "whole"
    for row in matrix:
        cells = [None if value == math.inf else value for value in row.tolist()]
        yield [None if cell is None else int(cell) for cell in cells] if is_whole else cells


def _part(draft: Draft, key: str, given: object) -> list[Entry] | None:
    part = fields.PARTS[key]
    if not part.is_list:
        entries = [_record(draft, key, given, part)]
    elif isinstance(given, list):
        limits.at_most(part.most, len(given), f"{part.noun}s", draft.source)
        entries = [_record(draft, f"{key}[{k}]", item, part) for k, item in enumerate(given)]
    else:
        draft.faults.append(f"{draft.source}: {key} is {_found(given)}; it must be a list")
        return None
    return [entry for entry in entries if entry] if all(entries) else None


def _record(draft: Draft, key: str, item: object, part: Part) -> Entry | None:
    keys = [*part.fields, *part.matrices] if part.matrices else part.fields
    if not isinstance(item, dict):
        remedy = f"it must be an object with keys such as {', '.join(list(keys)[:2])}"
        draft.faults.append(f"{draft.source}: {key} is {_found(item)}; {remedy}")
        return None
    where = f"{draft.source}, {key}"
    draft.faults += _unknown_keys(where, item, keys)
    if len(draft.faults) > _MOST_FAULTS:
        raise InputError(*draft.faults)
    entry = _entry(draft, where, item, part.fields)
    entry.values |= {name: item[name] for name in part.matrices if name in item}
    return entry


def _entry(draft: Draft, where: str, item: dict[str, Any], table: Mapping[str, Field]) -> Entry:
    given = {key: raw for key, raw in item.items() if key in table and raw is not None}
    draft.clock_times |= any(
        is_clock(v) and table[k].in_hours if isinstance(v, str) else shows_clock(table[k], v)
        for k, v in given.items()
        if type(v) not in (int, float)
    )
    return Entry(where, {key: _value(table[key], raw) for key, raw in given.items()})


def _value(field: Field, raw: object) -> object:
    if field.is_list and not isinstance(raw, list | dict):
        return raw  # JSON has lists of its own, so the text of a table's cell is a fault
    if raw == math.inf and not field.required:
        return Unreadable(raw, "it must be a finite number, or null")
    return read_plain(field, raw)


def _unknown_keys(where: str, item: dict[str, Any], known: Collection[str]) -> Iterator[str]:
    unknown = [key for key in item if key not in known]
    limits.at_most(_MOST_UNKNOWN_KEYS, len(unknown), "unknown keys", where)
    for key in unknown:
        homes = [f"it belongs in {home}" for home, table in _HOMES.items() if key in table]
        remedy = homes[0] if homes and key != "name" else nearest(key, known)
        yield Fault(where, f"unknown key {shown(key)}", remedy)


def _found(value: object) -> str:
    return "missing" if value is None else shown(value)


def _matrix(draft: Draft, where: str, name: str, rows: object) -> np.ndarray | None:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        draft.faults.append(f"{where}: {name} is {shown(rows)}; it must be a list of rows")
        return None
    size = len(rows) if draft.parts["stores"] is None else len(draft.nodes)
    if ragged := [k for k, row in enumerate(rows) if len(row) != len(rows[0])]:
        draft.faults += [
            f"{where}: {name}[{k}] has {len(rows[k])} entries; every row needs {size}"
            for k in [0, *ragged]
            if len(rows[k]) != size
        ]
        return None
    faults: list[str] = []
    matrix = np.array([_matrix_row(name, k, row, faults) for k, row in enumerate(rows)], float)
    draft.faults += [f"{where}: {fault}" for fault in faults]
    return matrix


def _matrix_row(name: str, k: int, row: list[Any], faults: list[str]) -> np.ndarray:
    if set(map(type, row)) <= {int, float} and math.inf not in row:
        with suppress(OverflowError):
            return np.array(row, dtype=float)
    numbers = np.zeros(len(row))
    for j, raw in enumerate(row):
        value = math.inf if raw is None else _value(fields.MATRICES[name], raw)
        if isinstance(value, float | int):
            numbers[j] = value
        elif isinstance(value, Unreadable) and len(faults) < _CELLS_REPORTED:
            faults.append(f"{name}[{k}][{j}] is {shown(raw)}; {value.remedy}")
    return numbers
