"""Variants of an instance, as `--set KEY=VALUE` and sweeps ask for them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from instances import fields
from instances.checking.draft import Unreadable
from instances.checking.notation import Notation
from instances.errors import InputError, nearest, refuse, shown
from instances.fields import Field
from instances.fields.records import Store, VehicleType
from instances.problem.model import Instance
from instances.variants.plausibility import with_warnings

Overrides = Mapping[str, object] | Iterable[str]
"""Values by key, or texts of the form KEY=VALUE."""

_Changes = dict[str, dict[str, Any]]
_TABLES = {"settings": fields.SETTINGS} | {name: part.fields for name, part in fields.PARTS.items()}
_PARTS = {
    part: {name: field for name, field in table.items() if field.settable}
    for part, table in _TABLES.items()
}


def override(instance: Instance, changes: Overrides) -> Instance:
    """The instance with some values replaced.

    A key is a setting, a field of the product, `opens` or `closes`, a field of every store or of
    every vehicle type, or a field of one type, as in `van.count`. Times are in hours, and `none`
    lifts a limit.
    """
    parts: _Changes = {part: {} for part in _PARTS}
    by_type: _Changes = {name: {} for name in instance.kind_of}
    faults: list[str] = []
    for key, raw in _as_pairs(changes):
        try:
            part, owner, field = _locate(instance, key)
            (by_type[owner] if owner else parts[part])[field.name] = _read(field, raw)
        except InputError as error:
            faults.append(f"--set {key}={raw}: {error}")
    refuse(faults)
    if not any(parts.values()) and not any(by_type.values()):
        return with_warnings(instance)
    try:
        changed = _apply(instance, parts, by_type)
    except InputError as error:
        raise InputError(*(f"after --set, {fault}" for fault in error.faults)) from None
    return with_warnings(changed, replacing=instance)


def _apply(instance: Instance, parts: _Changes, by_type: _Changes) -> Instance:
    values = dict(parts["settings"])
    for name, part in fields.PARTS.items():
        records = part.unpack(getattr(instance, name))
        values[name] = part.pack([_changed(record, parts[name], by_type) for record in records])
    return replace(instance, **values)


def _as_pairs(changes: Overrides) -> list[tuple[str, object]]:
    if isinstance(changes, Mapping):
        return list(changes.items())
    texts = [changes] if isinstance(changes, str) else list(changes)
    refuse(f"--set {text}: write KEY=VALUE" for text in texts if "=" not in text)
    return [(key.strip(), value) for key, _, value in (text.rpartition("=") for text in texts)]


def _locate(instance: Instance, key: str) -> tuple[str, str | None, Field]:
    """The part that the key changes, the one vehicle type if it names any, and the field."""
    owner, _, name = key.rpartition(".")
    name = name.lower().replace("-", "_")
    if owner in instance.kind_of and name in _PARTS["vehicle_types"]:
        return "vehicle_types", owner, _PARTS["vehicle_types"][name]
    for part, table in _PARTS.items():
        if name in table and owner in ("", part):
            return part, None, table[name]
    if owner and owner not in instance.kind_of and owner not in _PARTS:
        raise InputError(f"there is no vehicle type '{owner}'; {nearest(owner, instance.kind_of)}")
    tables = [_PARTS.get(owner, _PARTS["vehicle_types"])] if owner else _PARTS.values()
    raise InputError(f"unknown key; {nearest(name, [k for table in tables for k in table])}")


def _read(field: Field, raw: object) -> object:
    if raw is None and not field.required:
        return field.blank
    value = Notation(None if "," in str(raw) else ".").read(field, raw)
    if objection := value.remedy if isinstance(value, Unreadable) else field.objection(value):
        raise InputError(f"{field.name} is {shown(raw)}; {objection}")
    return value


def _changed(record: Any, changes: dict[str, Any], by_type: _Changes) -> Any:
    if isinstance(record, VehicleType):
        changes = changes | by_type[record.name]
    if not changes:
        return record
    record = replace(record, **changes)
    # No service starts after `latest`, so a later `due` means the same as one at `latest`.
    if isinstance(record, Store) and record.latest < record.due < math.inf:
        return replace(record, due=record.latest)
    return record
