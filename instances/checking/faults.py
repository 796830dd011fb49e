"""The one set of rules that judges a draft, whether a file gave it or a program."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from instances import fields, limits
from instances.checking.contradictions import contradictions
from instances.checking.draft import Draft, Entry
from instances.errors import shown
from instances.fields import Field
from instances.messages import Fault, FieldName, Message, Value, hours_value, joined, say

_POSITIONS = (("x", "y"), ("lat", "lon"))
_BY_KM = {
    **dict.fromkeys(("cost_per_km", "cost_per_load_km"), "cost_per_hour"),
    **dict.fromkeys(("co2_per_km", "co2_per_load_km"), "co2_per_hour"),
    "max_km": "max_hours",
}
"""The fields that need distances, each with the nearest that does not."""


def find_faults(draft: Draft) -> Iterator[str]:
    """Everything that keeps the draft from being an instance."""
    for name, part in fields.PARTS.items():
        limits.at_most(part.most, len(draft.entries(name)), f"{part.noun}s", draft.source)
    yield from draft.faults
    yield from _table_faults([draft.settings], fields.SETTINGS)
    for name, part in sorted(fields.PARTS.items(), key=lambda item: item[1].place):
        if part.fewest and draft.parts.get(name) == []:
            remedy = Value(f"add one to {name} or to their table", "add one to their table")
            table = draft.tables.get("vehicles" if name == "vehicle_types" else name)
            yield Fault(table or draft.source, f"no {part.noun}s", remedy)
        yield from _table_faults(draft.entries(name), part.fields, _may_lack_demand(draft, name))
        if not part.place:
            yield from _repeats(draft.entries(name), part.fields)
    yield from _repeats(draft.nodes, fields.STORE)
    yield from contradictions(draft)
    if draft.entries("stores") and "distances" not in draft.matrices:
        yield from _missing_positions(draft)
    for name, matrix in draft.matrices.items():
        if matrix is not None and draft.depots and draft.parts.get("stores") is not None:
            yield from _matrix_faults(draft, draft.source, name, matrix)
    for profile in draft.entries("profiles"):
        yield from _profile_faults(draft, profile)


def _profile_faults(draft: Draft, profile: Entry) -> Iterator[str]:
    """A matrix that is `Unreadable` has its fault among the draft's."""
    if profile.values.get("distances") is None:
        yield profile.missing("distances", "a profile needs them, even beside durations")
    for name in fields.PROFILE_MATRICES:
        matrix = profile.values.get(name)
        if isinstance(matrix, np.ndarray) and draft.depots and draft.parts["stores"] is not None:
            yield from _matrix_faults(draft, profile.places.get(name, profile.where), name, matrix)


def _may_lack_demand(draft: Draft, part: str) -> set[str]:
    """The ids of the stores that have a pickup, or where a transfer ends."""
    names = []
    for values in (entry.values for entry in draft.entries(part) if part == "stores"):
        if (
            values.get("pickup") is not None
            or values.get("pickup_sizes")
            or values.get("pickup_to")
        ):
            names += [values.get("id"), values.get("pickup_to")]
    return {name for name in names if isinstance(name, str)}


def _table_faults(
    entries: list[Entry], table: Mapping[str, Field], without_demand: Collection[str] = ()
) -> Iterator[str]:
    lenient = {name: spec for name, spec in table.items() if name != "demand"}
    orders = _orders(table)
    pairs = [(name, spec.beside) for name, spec in table.items() if spec.beside]
    for entry in entries:
        sound: dict[str, Any] = {}
        is_excused = entry.values.get("demand") is None and (
            str(entry.values.get("id")) in without_demand
        )
        specs = lenient if is_excused else table
        if swapped := _swapped_degrees(entry):
            yield swapped
            specs = {name: spec for name, spec in specs.items() if name != "lat"}
        yield from value_faults(entry, specs, sound)
        for order in orders:
            yield from _order_faults(entry, sound, order, table)
        for name, other in pairs:
            if entry.values.get(other) is None and entry.values.get(name) is not None:
                both = joined(" and ", (FieldName(key) for key in table if key in (name, other)))
                yield entry.missing(other, say("give both {}", both))


def _swapped_degrees(entry: Entry) -> str | None:
    lat, lon = entry.values.get("lat"), entry.values.get("lon")
    if fields.is_number(lat) and fields.is_number(lon) and abs(lon) <= 90 < abs(lat) <= 180:
        remedy = "it must be between -90 and 90 degrees, and with {lon} {:g} the two look swapped"
        return entry.fault("lat", say("{lat} is {:g}", lat), say(remedy, lon))
    return None


def value_faults(entry: Entry, table: Mapping[str, Field], sound: dict[str, Any]) -> Iterator[str]:
    """The faults of a record's single values. Values without a fault are put into `sound`."""
    values = entry.values
    for name, spec in table.items():
        value = values.get(name, spec.blank)
        if value is spec.blank and not spec.required:
            continue
        if name not in values or (value is None and spec.by_product):
            yield entry.missing(name, "it is required")
        elif fault := entry.misfit(name, value, spec):
            yield fault
        else:
            sound[name] = value


def _orders(table: Mapping[str, Field]) -> list[list[str]]:
    """Each chain of fields that come `after` one another, from its first to its last."""
    chains: dict[str, list[str]] = {}
    for name, spec in table.items():
        if spec.after:
            chains[name] = [*chains.get(spec.after, [spec.after]), name]
    inner = {spec.after for spec in table.values()}
    return [chain for last, chain in chains.items() if last not in inner]


def _order_faults(
    entry: Entry, values: Mapping[str, Any], order: Sequence[str], table: Mapping[str, Field]
) -> Iterator[str]:
    given = [name for name in order if values.get(name) not in (None, math.inf)]
    for early, late in pairwise(given):
        if values[early] > values[late]:
            names = joined(", ", map(FieldName, order))
            remedy: str = say("the order is {}, and 1:00 on the next day is 25:00", names)
            times: list[str] = [hours_value(values[name]) for name in (early, late)]
            if table[late].kind == "duration":
                remedy, times = "both count hours from the first departure", list(map(str, times))
            what = say(
                "{} ({}) is after {} ({})", FieldName(early), times[0], FieldName(late), times[1]
            )
            yield entry.fault(late, what, remedy)


def _repeats(entries: list[Entry], table: Mapping[str, Field]) -> Iterator[str]:
    for key in (name for name, spec in table.items() if spec.unique):
        first: dict[str, Entry] = {}
        for entry in entries:
            name = entry.values.get(key)
            if isinstance(name, str) and first.setdefault(name, entry) is not entry:
                what = say(
                    "{} {} is repeated from {}", FieldName(key), shown(name), first[name].where
                )
                yield entry.fault(key, what, f"give each its own {key}")


def _missing_positions(draft: Draft) -> Iterator[str]:
    """Faults for places without a position. Without a matrix, all need one of the same kind."""
    unplaced = {
        pair: [node for node in draft.nodes if all(node.values.get(k) is None for k in pair)]
        for pair in _POSITIONS
    }
    pair = min(unplaced, key=lambda pair: len(unplaced[pair]))
    if addressed := set(map(id, draft.addressed)):  # each that is not found has its fault
        pair = pair if len(unplaced["x", "y"]) < len(draft.nodes) else ("lat", "lon")
        unplaced[pair] = [node for node in unplaced[pair] if id(node) not in addressed]
    if unplaced[pair] and "durations" in draft.matrices:
        needs = list(_needs_of_km(draft))
        if not needs or len(unplaced[pair]) == len(draft.nodes):
            yield from needs
            return
    if len(unplaced[pair]) == len(draft.nodes):
        remedy = say("give {x} and {y}, or {lat} and {lon}, or a distances matrix")
        yield Fault(draft.source, "no distances", remedy)
        return
    what = say("{} and {} are missing", *map(FieldName, pair))
    for node in unplaced[pair]:
        yield node.fault(pair[0], what, "add them, or give a distances matrix")


def _needs_of_km(draft: Draft) -> Iterator[str]:
    """Faults for costs and limits by km, where there are durations alone."""
    remedy = "give distances too, or a position for every place, or use {} in its place"
    for vehicle in draft.entries("vehicle_types"):
        for name, other in _BY_KM.items() if vehicle.values.get("profile") is None else ():
            if vehicle.values.get(name) not in (None, fields.VEHICLE_TYPE[name].blank):
                what = say("{} needs distances, and there are durations alone", FieldName(name))
                yield vehicle.fault(name, what, say(remedy, FieldName(other)))


def _matrix_faults(draft: Draft, where: str, name: str, matrix: np.ndarray) -> Iterator[str]:
    ids = [node.values.get("id") for node in draft.nodes]
    if matrix.shape != (len(ids), len(ids)):
        depots = "each depot" if draft.depots[1:] else "the depot"
        what = say("{} has size {}", FieldName(name), " x ".join(map(str, matrix.shape)))
        remedy = f"it must be {len(ids)} x {len(ids)}, for {depots} and then each store"
        yield Fault(where, what, remedy)
        return
    if name == "leg_zones":
        yield from _leg_zone_faults(draft, matrix, ids)
        return
    if matrix.min() >= 0 and matrix.max() <= limits.MAGNITUDE:
        return
    too_long = (matrix > limits.MAGNITUDE) & (matrix < math.inf)
    for wrong in map(np.argwhere, (np.isnan(matrix), matrix < 0, too_long)):
        for i, j in wrong[:1]:
            value = float(matrix[i, j])
            closing = ", and null closes a leg" if value > 0 or value == -1 else ""
            what = say("{}, is {}{}", _leg(name, ids, i, j), shown(value), _more(wrong))
            yield Fault(where, what, f"{fields.MATRICES[name].objection(value)}{closing}")


def _more(wrong: np.ndarray) -> str:
    return f" (and {len(wrong) - 1:,} more are wrong)" if len(wrong) > 1 else ""


def _leg(matrix: str, ids: list[Any], i: int, j: int) -> Message:
    position = Value(f"{matrix}[{i}][{j}]", "the leg")
    return say("{}, from {} to {}", position, shown(ids[i]), shown(ids[j]))


def zones_without_traffic(draft: Draft) -> Fault:
    return Fault(draft.source, say("{leg_zones} has no zones to name"), "add traffic, or remove it")


def _leg_zone_faults(draft: Draft, matrix: np.ndarray, ids: list[Any]) -> Iterator[str]:
    if not (zones := len(draft.entries("traffic"))):
        if draft.parts.get("traffic", []) is not None:
            yield zones_without_traffic(draft)
        return
    wrong = np.argwhere(~np.isin(matrix, [*range(zones), math.inf]))
    for i, j in wrong[:1]:
        what = say("{}, is {:g}{}", _leg("leg_zones", ids, i, j), matrix[i, j], _more(wrong))
        yield Fault(draft.source, what, f"it must be a position in traffic, from 0 to {zones - 1}")
