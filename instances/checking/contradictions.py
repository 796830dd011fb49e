"""Faults between fields and between records: names of what is not there, and half a rule."""

from collections.abc import Collection, Iterator

from instances.checking.draft import Draft, Entry
from instances.errors import nearest, shown
from instances.fields.field import is_number
from instances.fields.records import ANYWHERE


def contradictions(draft: Draft) -> Iterator[str]:
    if draft.entries("depot") and draft.entries("depots"):
        yield f"{draft.source}: both depot and depots are given; keep one of them"
    depots = [str(depot.values.get("id", "depot")) for depot in draft.depots]
    for vehicle in draft.entries("vehicle_types"):
        if depots:
            yield from _unknown(vehicle, "depot", "depot", depots)
            yield from _unknown(vehicle, "end", "depot", [*depots, ANYWHERE])
        yield from _half_a_break(vehicle)
    if types := [str(vehicle.values.get("name")) for vehicle in draft.entries("vehicle_types")]:
        for store in draft.entries("stores"):
            yield from _unknown(store, "allowed_types", "vehicle type", types)


def _unknown(entry: Entry, field: str, noun: str, known: Collection[str]) -> Iterator[str]:
    value = entry.values.get(field)
    for name in value if isinstance(value, tuple) else [value]:
        if isinstance(name, str) and name not in known:
            problem = f"{field} names {shown(name)}, which is no {noun}"
            yield entry.fault(field, f"{problem}; {nearest(name, known)}")


def _half_a_break(vehicle: Entry) -> Iterator[str]:
    hours, by = vehicle.values.get("break_hours"), vehicle.values.get("break_by")
    if is_number(hours) and hours > 0 and by in (None, float("inf")):
        problem = "break_by is missing; say how many hours into the duty the break must begin"
        yield vehicle.fault("break_by", problem)
