"""`--fill KEY=VALUE`: a value for the records that have none. It takes the keys of `--set`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.errors import InputError, listed, refuse
from instances.fields.goods import decay_rate_for
from instances.messages import Fault, FieldName, Option, say
from instances.variants.settings import Change, Overrides, Target, as_pairs, read_change

_PLURALS = {"depot": "depots", "product": "products"}
_STATED_BY = {"shelf_life": ("decay_rate", "quality_curve"), "decay_rate": ("quality_curve",)}
"""The fields that say the same as another, which is then not empty."""


def fill_empty(draft: Draft, values: Overrides, setup: str = "") -> None:
    """Give each value to the entries that lack it. A key for one record wins over one for all.

    The values of a `setup`, which is named so, may be for records that this day does not have.
    """
    found, faults = [], []
    for key, raw in as_pairs(values, "fill"):
        option = f"{setup}: {key}={raw}" if setup else Option(f"--fill {key}={raw}", key)
        try:
            found.append((*_read(draft, key, raw), option))
        except InputError as error:
            if setup and "." in key:
                draft.notes.append(say("{} is not used: {}", option, error.faults[0]))
            else:
                faults += [Fault(option, fault.what, fault.remedy) for fault in error.faults]
    refuse([*draft.faults, *faults] if faults else ())
    # A shelf life depends on the quality floor, which may be filled too.
    found.sort(key=lambda each: (each[1].field == "shelf_life", each[0].owner is None))
    for target, change, option in found:
        if target.part == "product" and not _entries(draft, target):
            draft.parts.setdefault("product", [Entry(draft.source)])
        entries = _entries(draft, target)
        if filled := [entry for entry in entries if _is_empty(entry, change)]:
            for entry in filled:
                _put(entry, change)
            share = f" in {len(filled):,} of {len(entries):,} rows" if entries[1:] else ""
            if share or not setup:  # the summary shows a setup's settings
                draft.notes.append(say("{} fills what was empty{}", option, share))
            draft.notes += change.notes
            draft.warnings += change.warnings
            draft.format = draft.format and max(draft.format, change.since)
        if all(change.field in entry.values for entry in _entries(draft, Target(target.part))):
            draft.gaps.pop(change.field, None)


def overwritten(draft: Draft, changes: Overrides) -> Iterator[str]:
    """Warnings where `--set` looks meant for a column's empty cells, and replaces others too."""
    for key, raw in as_pairs(changes):
        with suppress(InputError):  # `--set` reports its own faults
            target, change = _read(draft, key, raw)
            entries = _entries(draft, target)
            stated = [entry for entry in entries if not _is_empty(entry, change)]
            lost = [_name(entry) for entry in stated if _held(entry, change) != change.value]
            if lost and len(stated) < len(entries) and change.value not in (None, math.inf):
                given, meant = (Option(f"--{name} {key}={raw}", key) for name in ("set", "fill"))
                what = "{} also replaces the {} of {}; {} fills only the empty cells"
                yield say(what, given, FieldName(change.field), listed(lost), meant)


def _read(draft: Draft, key: str, raw: object) -> tuple[Target, Change]:
    parts = ("vehicle_types", "depot", "product", "stores", "traffic")
    owners = {part: [_name(each) for each in _entries(draft, Target(part))] for part in parts}
    return read_change(owners, key, raw, draft.clock_times)


def _entries(draft: Draft, target: Target) -> list[Entry]:
    if target.part == "settings":
        return [draft.settings]
    entries = draft.entries(_PLURALS.get(target.part, target.part)) or draft.entries(target.part)
    return [entry for entry in entries if target.owner in (None, _name(entry))]


def _name(entry: Entry) -> str:
    return str(entry.values.get("id") or entry.values.get("name") or "")


def _held(entry: Entry, change: Change) -> Any:
    held = entry.values.get(change.field)
    return held.get(change.amount) if change.amount and isinstance(held, dict) else held


def _is_empty(entry: Entry, change: Change) -> bool:
    if change.amount:
        return _held(entry, change) is None
    return entry.values.keys().isdisjoint([change.field, *_STATED_BY.get(change.field, ())])


def _put(entry: Entry, change: Change) -> None:
    values, name, value = entry.values, change.field, change.value
    if change.amount:
        values[name] = {**(values.get(name) or {}), change.amount: value}
    elif name == "shelf_life":
        floor, order = values.get("min_quality", 0.0), values.get("decay_order", 0)
        try:
            if fields.is_number(floor):  # else it has a fault of its own
                values["decay_rate"] = decay_rate_for(value, floor, order)
        except ValueError as remedy:
            what = say("{shelf_life} is {:g} h", value)
            raise InputError(entry.fault(name, what, str(remedy))) from None
    elif name == "due" and fields.is_number(values.get("latest")):
        values[name] = min(value, values["latest"])
    elif name not in ("traffic", "profiles"):
        values[name] = value
