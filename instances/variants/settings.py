"""Variants of an instance, as `--set KEY=VALUE` and sweeps ask for them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from instances import fields
from instances.checking.dotted_times import dotted_times
from instances.checking.draft import Unreadable
from instances.checking.lists import items_of, read_list
from instances.checking.notation import DOTTED, Notation
from instances.errors import InputError, nearest, refuse, shown
from instances.fields import Field
from instances.fields.goods import SHELF_LIFE, decay_rate_for
from instances.fields.records import Product, Store
from instances.messages import Fault, FieldName, Message, Option, advice, say
from instances.problem.model import Instance, remarked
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
_BY_NAME = {name for table in _PARTS.values() for name, field in table.items() if field.by_name}
_PARTS["product"]["shelf_life"] = SHELF_LIFE
_PARTS["settings"] |= {
    name: Field("Lifts all of it", "text", name=name, choices=("none",), required=True)
    for name in ("traffic", "profiles")
}


class Target(NamedTuple):
    """The records that a key changes: those of a part, or only the one of this name."""

    part: str
    owner: str | None = None


class Change(NamedTuple):
    """A value for one field, and what the user should know of how it was read."""

    field: str
    value: Any
    amount: str | None
    """The one name that changes in a field of amounts."""
    since: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


_Changes = Mapping[Target, list[Change]]
_Owners = Mapping[str, Collection[Any]]
"""The names of the records in each part."""


def override(instance: Instance, changes: Overrides) -> Instance:
    """The instance with some values replaced.

    A key is a setting, a field of every product, store, vehicle type, depot or zone, or a field
    of one of them, as in `van.count`. `limits.m3` is one of the `limits`. Times are in hours, and
    `none` lifts a limit.
    """
    found: defaultdict[Target, list[Change]] = defaultdict(list)
    faults: list[str] = []
    for key, raw in as_pairs(changes):
        try:
            target, change = read_change(_owners(instance), key, raw, instance.clock_times)
            found[target].append(change)
            is_shared = target in (Target("depot"), Target("product"))
            if is_shared and _field_name(key.partition(".")[0]) in fields.STORE:
                found[Target("stores")].append(found[target][-1])  # as `zone` and `needs` are
        except InputError as error:
            where = Option(f"--set {key}={raw}", key)
            faults += (Fault(where, fault.what, fault.remedy) for fault in error.faults)
    refuse(faults)
    if not found:
        return with_warnings(instance)
    try:
        changed = _apply(instance, found)
    except InputError as error:
        raise InputError(*map(_after_setting, error.faults)) from None
    applied = [change for each in found.values() for change in each]
    notes = (*changed.notes, *(note for change in applied for note in change.notes))
    doubts = (*changed.warnings, *(doubt for change in applied for doubt in change.warnings))
    return with_warnings(remarked(changed, notes=notes, warnings=doubts), replacing=instance)


def read_change(owners: _Owners, key: str, raw: object, on_clock: bool) -> tuple[Target, Change]:
    """What a key and its value mean, in a day whose times are `on_clock` or in plain hours."""
    target, field, amount = _locate(owners, key)
    items = items_of(field, raw) if field.item.kind == "time" and isinstance(raw, str) else []
    dotted = dotted_times(items, on_clock)
    is_sure = bool(dotted and dotted.is_sure)
    value = _read(field if amount is None else field.named_item, raw, DOTTED if is_sure else "h")
    change = Change(field.name, value, amount, field.since)
    if dotted and is_sure:
        note = say("{} {} is read as on a clock", FieldName(field.name), raw)
        return target, change._replace(notes=(note,))
    if dotted:
        what = say("{} {} is read as decimal hours", FieldName(field.name), raw)
        return target, change._replace(warnings=(Fault("", what, "for a clock, write a colon"),))
    return target, change


def _after_setting(fault: Fault) -> Fault:
    if not fault.where:
        return Fault("", Message(advice("after {}, ", Option("--set")), fault.what), fault.remedy)
    return Fault(Option(f"after --set, {fault.where}"), fault.what, fault.remedy)


def fields_set(changes: Overrides) -> set[tuple[str, str]]:
    """The owner and field that each key may mean, before there is an instance to tell."""
    keys = [key.split(".") for key, _ in as_pairs(changes)]
    return {
        (".".join(words[:cut]), _field_name(word))
        for words in keys
        for cut, word in enumerate(words)
        if cut == len(words) - 1 or _field_name(word) in _BY_NAME
    }


def check_setting(key: str, raw: object) -> None:
    """Refuse a key or a value that no instance could take, whatever its records are called."""
    *owners, name = map(_field_name, key.split("."))
    found = [table[name] for table in _PARTS.values() if name in table]
    if owners and (holder := owners[-1]) in _BY_NAME:  # as in `limits.m3`
        holders = (table[holder] for table in _PARTS.values() if holder in table)
        found += [field.named_item for field in holders if field.by_name]
    if not found:
        keys = dict.fromkeys(each for table in _PARTS.values() for each in table)
        raise InputError(Fault("", "unknown key", nearest(name, keys)))
    for field in found[1:]:
        with suppress(InputError):
            _read(field, raw)
            return
    _read(found[0], raw)


def _apply(instance: Instance, changes: _Changes) -> Instance:
    values = {change.field: change.value for change in changes.get(Target("settings"), ())}
    is_free_flow = values.pop("traffic", None)
    is_on_own_legs = values.pop("profiles", None)
    for name, part in fields.PARTS.items():
        records = part.unpack(getattr(instance, name))
        if name != "product" or not instance.products:
            kind = _LISTS.get(name, name)
            values[name] = part.pack([_changed(record, kind, changes) for record in records])
    if is_on_own_legs:
        fleet = [replace(vehicle, profile=None) for vehicle in values["vehicle_types"]]
        values |= {"profiles": (), "vehicle_types": fleet}
    changed = replace(instance, **values)
    return _in_free_flow(changed) if is_free_flow else changed


def _in_free_flow(instance: Instance) -> Instance:
    depots = [replace(depot, zone=None) for depot in instance.all_depots]
    stores = tuple(replace(store, zone=None) for store in instance.stores)
    return replace(
        instance, traffic=(), leg_zones=None, stores=stores, depot=depots[0], depots=tuple(depots)
    )


def as_pairs(changes: Overrides, option: str = "set") -> list[tuple[str, object]]:
    if isinstance(changes, Mapping):
        return list(changes.items())
    texts = [changes] if isinstance(changes, str) else list(changes)
    refuse(Fault(Option(f"--{option} {t}"), "write KEY=VALUE") for t in texts if "=" not in t)
    return [(key.strip(), value) for key, _, value in (text.rpartition("=") for text in texts)]


def _locate(owners: _Owners, key: str) -> tuple[Target, Field, str | None]:
    """What the key changes, the field, and the name within it if it holds several values.

    A type may be called `pickup`, so `pickup.count` is first tried as the field of a record.
    """
    words = key.split(".")
    for cut in reversed(range(len(words))):
        within = ".".join(words[cut + 1 :]) or None
        found = [
            (target, field, within)
            for target in _targets(owners, ".".join(words[:cut]))
            if (field := _PARTS[target.part].get(_field_name(words[cut])))
            and (within is None or field.by_name)
        ]
        if found:  # `info` is that of the places, which had it before the types
            return min(found, key=lambda each: each[1].since > 2)
    named = [cut for cut, word in enumerate(words[:-1]) if _field_name(word) in _BY_NAME]
    cut = named[-1] if named else len(words) - 1
    owner = ".".join(words[:cut])
    if not (targets := _targets(owners, owner)):
        known = [n for part, names in owners.items() if part != "stores" for n in names if n]
        problem = f"there is no vehicle type '{owner}', nor such a depot, store, product or zone"
        raise InputError(f"{problem}; {nearest(owner, known)}" if known else problem)
    keys = dict.fromkeys(each for target in targets for each in _PARTS[target.part])
    raise InputError(f"unknown key; {nearest(_field_name(words[cut]), keys)}")


def _field_name(word: str) -> str:
    return word.lower().replace("-", "_")


def _owners(instance: Instance) -> _Owners:
    return {
        "vehicle_types": instance.kind_of,
        "depot": instance.depot_nodes,
        "product": instance.product_named,
        "stores": instance.node_of,
        "traffic": [zone.name for zone in instance.traffic],
    }


def _targets(owners: _Owners, owner: str) -> list[Target]:
    targets = [Target(part, owner) for part, known in owners.items() if owner and owner in known]
    whole = [part for part in _PARTS if _PARTS[part] and owner in ("", part, f"{part}s")]
    return targets + [Target(part) for part in whole if part != "traffic" or owners[part]]


def _read(field: Field, raw: object, time_unit: str = "h") -> object:
    # Not max_trips: no number stands for "no limit" there, and 1 would be the opposite.
    is_lifted = (
        (field.since > 1 or field.kind == "speeds")
        and field.blank != 1
        and isinstance(raw, str)
        and raw.lower() in ("none", "null")
    )
    if (raw is None or is_lifted) and not field.required:
        return field.blank
    read = partial(_read_one, time_unit=time_unit)
    value = read_list(field, raw, read) if field.is_list else read(field, raw)
    if objection := value.remedy if isinstance(value, Unreadable) else field.objection(value):
        raise InputError(Fault("", say("{} is {}", FieldName(field.name), shown(raw)), objection))
    return value


def _read_one(field: Field, raw: object, time_unit: str) -> object:
    return Notation(None if "," in str(raw) else ".", time_unit).read(field, raw)


def _changed(record: Any, part: str, changes: _Changes) -> Any:
    own = Target(part, getattr(record, "id", None) or getattr(record, "name", None) or "")
    values: dict[str, Any] = {}
    for field, value, amount, *_ in [*changes.get(Target(part), ()), *changes.get(own, ())]:
        if amount is not None:
            value = _with_one(
                record, field, values.get(field, getattr(record, field)), amount, value
            )
        values[field] = value
    if not values:
        return record
    shelf_life = values.pop("shelf_life", None)
    record = replace(record, **values)
    if shelf_life is not None:
        return _lasting(record, shelf_life, "decay_rate" in values)
    # No service starts after `latest`, so a later `due` means the same as one at `latest`.
    if isinstance(record, Store) and record.latest < record.due < math.inf:
        return replace(record, due=record.latest)
    return record


def _with_one(record: Any, field: str, held: Any, name: str, value: object) -> Any:
    """The values by name, with one of them replaced, or removed if it is None."""
    if isinstance(held, Mapping):
        return {key: each for key, each in {**held, name: value}.items() if each is not None}
    if value is not None and held:
        raise InputError(
            f"store {shown(record.id)} has the plain number {held:g} as its {field}, which"
            f" {field}.{name} would replace; set the whole {field}, as in {field}={name}:{value:g}"
        )
    return held if value is None else {name: value}


def _lasting(product: Product, shelf_life: float, has_rate: bool) -> Product:
    if has_rate:
        raise InputError("both shelf_life and decay_rate are given; keep one of them")
    try:
        rate = decay_rate_for(shelf_life, product.min_quality, product.decay_order)
    except ValueError as remedy:
        raise InputError(f"shelf_life is {shelf_life:g} h; {remedy}") from None
    return replace(product, decay_rate=rate)
