"""Faults between fields and between records: names of what is not there, and half a rule."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.errors import nearest, shown
from instances.fields.field import is_number
from instances.fields.records import ANYWHERE

_NAMES_REPORTED = 50  # finding the nearest name is slow


def contradictions(draft: Draft) -> Iterator[str]:
    if draft.entries("depot") and draft.entries("depots"):
        yield f"{draft.source}: both depot and depots are given; keep one of them"
    yield from too_new(draft)
    fleet = draft.entries("vehicle_types")
    if depots := _names(draft.depots, "id"):
        yield from _unknown(fleet, "depot", "depot", depots)
        yield from _unknown(fleet, "end", "depot", [*depots, ANYWHERE])
    if any(vehicle.values.get("end") == ANYWHERE for vehicle in fleet):
        problem = f"`end` cannot tell this depot from a route that ends {ANYWHERE}; rename it"
        yield from (d.fault("id", problem) for d in draft.depots if d.values.get("id") == ANYWHERE)
    for vehicle in fleet:
        yield from _half_a_break(vehicle)
    if types := _names(fleet, "name"):
        yield from _unknown(draft.entries("stores"), "allowed_types", "vehicle type", types)


def too_new(draft: Draft) -> Iterator[str]:
    """Fields that the format which the input states does not have."""
    if (version := draft.format) is None:
        return
    tables = [([draft.settings], fields.SETTINGS)]
    tables += [(draft.entries(name), part.fields) for name, part in fields.PARTS.items()]
    used = {n: p.since for n, p in fields.PARTS.items() if p.since > version and n in draft.parts}
    for entries, table in tables:
        for name, spec in table.items():
            if spec.since > version and any(name in entry.values for entry in entries):
                used[name] = spec.since
    if used:
        needed = max(used.values())
        yield (
            f"{draft.source}: format is {version}, but it takes format {needed} to hold"
            f" {', '.join(used)}; change format to {needed}"
        )


def _names(entries: list[Entry], key: str) -> list[str]:
    """Empty if one is missing, as any name may be meant for that one."""
    names = [name for entry in entries if isinstance(name := entry.values.get(key), str)]
    return names if len(names) == len(entries) else []


def _unknown(entries: list[Entry], field: str, noun: str, known: Collection[str]) -> Iterator[str]:
    """One fault for each wrong name, however often it is used."""
    users: defaultdict[str, list[Entry]] = defaultdict(list)
    is_known = set(known).__contains__
    for entry in entries:
        value = entry.values.get(field)
        for name in value if isinstance(value, tuple) else [value]:
            if isinstance(name, str) and not is_known(name):
                users[name].append(entry)
    for name, (first, *others) in islice(users.items(), _NAMES_REPORTED):
        more = f" (here and {len(others):,} more times)" if others else ""
        problem = f"{field} names {shown(name)}, which is no {noun}{more}"
        yield first.fault(field, f"{problem}; {nearest(name, known)}")


def _half_a_break(vehicle: Entry) -> Iterator[str]:
    hours, by = vehicle.values.get("break_hours"), vehicle.values.get("break_by")
    if is_number(hours) and hours > 0 and by in (None, math.inf):
        problem = "break_by is missing; say how many hours into the duty the break must begin"
        yield vehicle.fault("break_by", problem)
