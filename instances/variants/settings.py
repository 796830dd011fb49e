"""Variants of an instance, as `--set KEY=VALUE` and sweeps ask for them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from instances import fields
from instances.checking.draft import Unreadable
from instances.checking.lists import read_list
from instances.checking.notation import Notation
from instances.errors import InputError, nearest, refuse, shown
from instances.fields import Field
from instances.fields.records import Store
from instances.problem.model import Instance
from instances.variants.plausibility import with_warnings

Overrides = Mapping[str, object] | Iterable[str]
"""Values by key, or texts of the form KEY=VALUE."""

_LISTS = {"depots": "depot", "products": "product"}
"""A key for the one record changes each of these."""
_TABLES = {"settings": fields.SETTINGS} | {
    name: part.fields for name, part in fields.PARTS.items() if name not in _LISTS
}
_PARTS = {
    part: {name: field for name, field in table.items() if field.settable}
    for part, table in _TABLES.items()
}
_AMOUNTS = "|".join(n for t in _PARTS.values() for n, field in t.items() if field.kind == "amounts")
_ONE_AMOUNT = re.compile(rf"((?:.*\.)??(?:{_AMOUNTS}))\.(.+)", re.IGNORECASE)


class _Target(NamedTuple):
    """The records that a key changes: those of a part, or only the one of this name."""

    part: str
    owner: str | None = None


class _Change(NamedTuple):
    field: str
    value: Any
    amount: str | None
    """The one name that changes in a field of amounts."""


_Changes = Mapping[_Target, list[_Change]]


def override(instance: Instance, changes: Overrides) -> Instance:
    """The instance with some values replaced.

    A key is a setting, a field of the product, a field of every store, vehicle type or depot, or
    a field of one of them, as in `van.count`. `limits.m3` is one of the `limits`. Times are in
    hours, and `none` lifts a limit.
    """
    found: defaultdict[_Target, list[_Change]] = defaultdict(list)
    faults: list[str] = []
    for key, raw in _as_pairs(changes):
        try:
            target, field, amount = _locate(instance, key)
            value = _read(field if amount is None else field.item, raw)
            found[target].append(_Change(field.name, value, amount))
        except InputError as error:
            faults.append(f"--set {key}={raw}: {error}")
    refuse(faults)
    if not found:
        return with_warnings(instance)
    try:
        changed = _apply(instance, found)
    except InputError as error:
        raise InputError(*(f"after --set, {fault}" for fault in error.faults)) from None
    return with_warnings(changed, replacing=instance)


def _apply(instance: Instance, changes: _Changes) -> Instance:
    values = {change.field: change.value for change in changes.get(_Target("settings"), ())}
    for name, part in fields.PARTS.items():
        records = part.unpack(getattr(instance, name))
        if name != "product" or not instance.products:
            kind = _LISTS.get(name, name)
            values[name] = part.pack([_changed(record, kind, changes) for record in records])
    return replace(instance, **values)


def _as_pairs(changes: Overrides) -> list[tuple[str, object]]:
    if isinstance(changes, Mapping):
        return list(changes.items())
    texts = [changes] if isinstance(changes, str) else list(changes)
    refuse(f"--set {text}: write KEY=VALUE" for text in texts if "=" not in text)
    return [(key.strip(), value) for key, _, value in (text.rpartition("=") for text in texts)]


def _locate(instance: Instance, key: str) -> tuple[_Target, Field, str | None]:
    """What the key changes, the field, and the name within it if it is one of several amounts."""
    path, amount = match.groups() if (match := _ONE_AMOUNT.fullmatch(key)) else (key, None)
    owner, _, name = path.rpartition(".")
    name = name.lower().replace("-", "_")
    names = {"vehicle_types": instance.kind_of, "depot": instance.depot_nodes}
    names["product"] = {each.name: k for k, each in enumerate(instance.all_products) if each.name}
    owners = [
        part for part, known in (names | {"stores": instance.node_of}).items() if owner in known
    ]
    targets = [_Target(part, owner) for part in owners]
    targets += [_Target(part) for part in _PARTS if owner in ("", part, f"{part}s")]
    for target in targets:
        if name in _PARTS[target.part]:
            return target, _PARTS[target.part][name], amount
    if reason := fields.unsupported(name):
        raise InputError(reason)
    if not targets:
        known = [*instance.kind_of, *(depot.id for depot in instance.depots)]
        problem = f"there is no vehicle type '{owner}', nor such a depot or store"
        raise InputError(f"{problem}; {nearest(owner, known)}")
    keys = dict.fromkeys(each for target in targets for each in _PARTS[target.part])
    raise InputError(f"unknown key; {nearest(name, keys)}")


def _read(field: Field, raw: object) -> object:
    # Not max_trips: no number stands for "no limit" there, and 1 would be the opposite.
    is_lifted = (
        field.since > 1
        and field.blank != 1
        and isinstance(raw, str)
        and raw.lower() in ("none", "null")
    )
    if (raw is None or is_lifted) and not field.required:
        return field.blank
    value = read_list(field, raw, _read_one) if field.is_list else _read_one(field, raw)
    if objection := value.remedy if isinstance(value, Unreadable) else field.objection(value):
        raise InputError(f"{field.name} is {shown(raw)}; {objection}")
    return value


def _read_one(field: Field, raw: object) -> object:
    return Notation(None if "," in str(raw) else ".").read(field, raw)


def _changed(record: Any, part: str, changes: _Changes) -> Any:
    own = _Target(part, getattr(record, "id", None) or getattr(record, "name", None) or "")
    values: dict[str, Any] = {}
    for field, value, amount in [*changes.get(_Target(part), ()), *changes.get(own, ())]:
        if amount is not None:
            amounts = {**values.get(field, getattr(record, field)), amount: value}
            value = {name: number for name, number in amounts.items() if number is not None}
        values[field] = value
    if not values:
        return record
    record = replace(record, **values)
    # No service starts after `latest`, so a later `due` means the same as one at `latest`.
    if isinstance(record, Store) and record.latest < record.due < math.inf:
        return replace(record, due=record.latest)
    return record
