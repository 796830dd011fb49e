"""An instance before it is checked. Every reader makes one, and one set of rules judges it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from instances.checking import fields, limits
from instances.checking.errors import listed, shown
from instances.checking.fields import Field

_WINDOWS = (("ready", "due", "latest"), ("opens", "closes"))
_PAIRS = (("x", "y"), ("lat", "lon"))
_CELLS_REPORTED = 50


@dataclass(frozen=True)
class Unreadable:
    """Stands where a value could not be read, so that its fault is listed with all the others."""

    raw: object
    remedy: str


@dataclass
class Entry:
    """The values of one record, without those left out, and where the user finds them."""

    where: str
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    """Where single values are, if not at `where`."""

    def fault(self, name: str, problem: str) -> str:
        known_as = self.values.get("id")
        label = f" (id {shown(known_as)})" if isinstance(known_as, str) and name != "id" else ""
        return f"{self.places.get(name, self.where)}{label}: {problem}"


@dataclass
class Draft:
    """What a reader found. A part that is None could not be read, and `faults` says why."""

    source: str
    settings: Entry
    product: Entry
    depot: Entry | None = None
    stores: list[Entry] | None = None
    vehicle_types: list[Entry] | None = None
    matrices: dict[str, np.ndarray | None] = field(default_factory=dict)
    """`distances` and `durations`, where the input has them."""
    clock_times: bool = False
    rounding: str | None = None
    """The rule by which a benchmark family rounds its distances."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, source: str) -> "Draft":
        return cls(source, Entry(source), Entry(source))

    @property
    def nodes(self) -> list[Entry]:
        return [*([self.depot] if self.depot else []), *(self.stores or [])]


def find_faults(draft: Draft) -> Iterator[str]:
    """Everything that keeps the draft from being an instance."""
    limits.at_most(limits.STORES, len(draft.stores or []), "stores", draft.source)
    vehicles = draft.vehicle_types or []
    limits.at_most(limits.VEHICLE_TYPES, len(vehicles), "vehicle types", draft.source)
    yield from draft.faults
    yield from _entry_faults(draft.settings, fields.SETTINGS)
    yield from _entry_faults(draft.product, fields.PRODUCT)
    if draft.vehicle_types == []:
        yield f"{draft.source}: no vehicle types; add one to vehicle_types or the vehicles table"
    for entry in vehicles:
        yield from _entry_faults(entry, fields.VEHICLE_TYPE)
    yield from _repeats(vehicles, "name")
    for entry in draft.nodes:
        yield from _entry_faults(entry, fields.DEPOT if entry is draft.depot else fields.STORE)
    yield from _repeats(draft.nodes, "id")
    if draft.stores and "distances" not in draft.matrices:
        yield from _missing_positions(draft)
    for name, matrix in draft.matrices.items():
        if matrix is not None and draft.depot and draft.stores is not None:
            yield from _matrix_faults(draft, name, matrix)


def _entry_faults(entry: Entry, table: Mapping[str, Field]) -> Iterator[str]:
    sound = {}
    for name, spec in table.items():
        value = entry.values.get(name)
        if name not in entry.values:
            if spec.required:
                yield entry.fault(name, f"{name} is missing; it is required")
        elif isinstance(value, Unreadable):
            yield entry.fault(name, f"{name} is {shown(value.raw)}; {value.remedy}")
        elif objection := spec.objection(value):
            yield entry.fault(name, f"{name} is {shown(value)}; {objection}")
        else:
            sound[name] = value
    yield from _window_faults(entry, sound)
    for pair in _PAIRS:
        absent = [name for name in pair if entry.values.get(name) is None]
        if len(absent) == 1:
            yield entry.fault(absent[0], f"{absent[0]} is missing; give both {' and '.join(pair)}")


def _window_faults(entry: Entry, values: Mapping[str, Any]) -> Iterator[str]:
    for window in _WINDOWS:
        given = [name for name in window if values.get(name, math.inf) < math.inf]
        for early, late in pairwise(given):
            if values[early] > values[late]:
                yield entry.fault(
                    late,
                    f"{early} ({values[early]:g} h) is after {late} ({values[late]:g} h); the"
                    f" order is {', '.join(window)}, and 1:00 on the next day is 25:00",
                )


def _repeats(entries: list[Entry], key: str) -> Iterator[str]:
    first: dict[str, Entry] = {}
    for entry in entries:
        name = entry.values.get(key)
        if isinstance(name, str) and first.setdefault(name, entry) is not entry:
            problem = f"{key} {shown(name)} is repeated from {first[name].where}"
            yield entry.fault(key, f"{problem}; give each its own {key}")


def _missing_positions(draft: Draft) -> Iterator[str]:
    """Without a matrix, one kind of coordinates must place every node."""
    unplaced = {
        pair: [node for node in draft.nodes if all(node.values.get(k) is None for k in pair)]
        for pair in _PAIRS
    }
    pair = min(unplaced, key=lambda pair: len(unplaced[pair]))
    if len(unplaced[pair]) == len(draft.nodes):
        yield f"{draft.source}: no distances; give x and y, or lat and lon, or a distances matrix"
        return
    for node in unplaced[pair]:
        problem = f"{' and '.join(pair)} are missing; add them, or give a distances matrix"
        yield node.fault(pair[0], problem)


def _matrix_faults(draft: Draft, name: str, matrix: np.ndarray) -> Iterator[str]:
    ids = [node.values.get("id") for node in draft.nodes]
    if matrix.shape != (len(ids), len(ids)):
        yield (
            f"{draft.source}: {name} has size {' x '.join(map(str, matrix.shape))}; it must be"
            f" {len(ids)} x {len(ids)}, for the depot and then each store"
        )
        return
    if matrix.min() >= 0 and matrix.max() <= limits.MAGNITUDE:
        return
    wrong = ~(matrix >= 0) | ((matrix > limits.MAGNITUDE) & (matrix < math.inf))
    origins, targets = np.nonzero(wrong)
    for i, j in zip(origins[:_CELLS_REPORTED], targets[:_CELLS_REPORTED], strict=True):
        value = float(matrix[i, j])
        yield (
            f"{draft.source}: {name}[{i}][{j}], from {shown(ids[i])} to {shown(ids[j])}, is"
            f" {shown(value)}; {fields.MATRICES[name].objection(value)}"
        )
    if len(origins) > _CELLS_REPORTED:
        rows = [ids[i] for i in np.unique(origins[_CELLS_REPORTED:])]
        yield f"{draft.source}: {name} has more such values in the rows of {listed(rows)}"
