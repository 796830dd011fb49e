"""An instance before it is checked. Every reader makes one, and one set of rules judges it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from instances.checking.address_parts import address_in
from instances.errors import InputError, shown
from instances.fields.approximation import Approximation
from instances.fields.field import Field
from instances.fields.located import Located
from instances.messages import Cell, Fault, FieldName, Message, say

_LONGEST_UNIT = 30


@dataclass(frozen=True)
class Unreadable:
    """A value that could not be read. It is kept, so that its fault is listed with the others."""

    raw: object
    remedy: str

    def __str__(self) -> str:
        return str(self.raw)


class Origin(NamedTuple):
    """The row of a table that an entry was read from, and the column of each field there."""

    table: str
    row: int
    columns: Mapping[str, int]


@dataclass
class Entry:
    """The values of one record, without those left out, and where the user finds them."""

    where: str
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    """The place of each value that is not at `where`."""
    origin: Origin | None = None

    def fault(self, name: str, what: str, remedy: str = "") -> Fault:
        """A fault in one of the record's fields."""
        known_as = self.values.get("id")
        known_as = known_as if isinstance(known_as, str) and name != "id" else None
        place, cell = self.places.get(name, self.where), None
        if self.origin is not None and f"{place},".startswith(f"{self.where},"):
            table, row, columns = self.origin
            cell = Cell.of(table, row, columns.get(name))
        where = place if known_as is None else Message(place, f" (id {shown(known_as)})")
        return Fault(where, what, remedy, cell, known_as)

    def bad_value(self, name: str, value: object, remedy: str) -> Fault:
        """The fault that a field holds this value."""
        return self.fault(name, say("{} is {}", FieldName(name), shown(value)), remedy)

    def misfit(self, name: str, value: object, spec: Field) -> Fault | None:
        """The fault of a value that could not be read, or that the field does not take."""
        if isinstance(value, Unreadable):
            return self.bad_value(name, value.raw, value.remedy)
        objection = spec.objection(value)
        return self.bad_value(name, value, objection) if objection else None

    def missing(self, name: str, remedy: str) -> Fault:
        """The fault that a field has no value."""
        return self.fault(name, say("{} is missing", FieldName(name)), remedy)


def names_in(entries: Iterable[Entry], field: str) -> list[str]:
    """The names in a field that holds one, a list of them, or amounts by name."""
    values = (entry.values.get(field) for entry in entries)
    lists = ((value,) if isinstance(value, str) else value for value in values)
    return [str(name) for each in lists if isinstance(each, tuple | dict) for name in each]


@dataclass
class Draft:
    """What a reader found. A part that is None could not be read, and `faults` says why."""

    source: str
    settings: Entry
    parts: dict[str, list[Entry] | None] = field(default_factory=dict)
    """The entries of each of `fields.PARTS`; one for a part that is no list."""
    matrices: dict[str, np.ndarray | None] = field(default_factory=dict)
    """The matrices that the input has, by their names in `fields.MATRICES`."""
    format: int | None = None
    """The format that the input says it has."""
    clock_times: bool = False
    has_dates: bool = False
    """Whether times come with their dates."""
    load_unit: str = ""
    rounding: str | None = None
    """The rule by which a benchmark family rounds its distances."""
    tables: dict[str, str] = field(default_factory=dict)
    """The name of each table of records, by its role."""
    gaps: dict[str, str] = field(default_factory=dict)
    """For each required field without a column, the fault if `--set` does not fill it."""
    kinds: dict[str, list[str]] = field(default_factory=dict)
    """Where the fleet has a row for each vehicle: their names, by the type that it gives them."""
    clock_breaks: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By the name of a type: the first and the last time of day at which its break may begin."""
    missing: list[str] = field(default_factory=list)
    """What the user could be asked for: demand, capacity, speed, costs, depot, opens, vehicles."""
    days: dict[str, Any] | None = None
    """Where orders are for several days: the `heading` of that column, and its `values`."""
    approximations: list[Approximation] = field(default_factory=list)
    address_columns: dict[str, str] = field(default_factory=dict)
    """The part of an address under each heading that does not say so, or under `id`."""
    shops: Any = None
    """The `HeadedTable` of `--places`, if it holds more than positions."""
    pinned: list[Entry] = field(default_factory=list)
    """The places that have their position from a setup."""
    addressed: list[Entry] = field(default_factory=list)
    """The places that came with an address, and without the position that they need."""
    located: list[Located] = field(default_factory=list)
    """The places whose addresses were looked up, in the order of `nodes`."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, source: str) -> "Draft":
        return cls(source, Entry(source))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Add the faults of a step that fails to the draft's, and go on."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def name_load_unit(self, unit: object, where: str) -> None:
        """Take the unit that the input states for loads, unless a heading has given one."""
        if isinstance(unit, str) and len(unit) <= _LONGEST_UNIT:
            self.load_unit = self.load_unit or unit
        elif unit is not None:
            self.faults.append(f"{where}: load_unit is {shown(unit)}; give a word such as kg")

    def states_format(self, least: int) -> bool:
        """Whether the input says that it has this format or a later one."""
        return (self.format or 1) >= least

    def entries(self, part: str) -> list[Entry]:
        return self.parts.get(part) or []

    @property
    def depots(self) -> list[Entry]:
        return self.entries("depots") or self.entries("depot")

    @property
    def unplaced(self) -> list[Entry]:
        """The depots and stores that have neither `lat` nor `lon`."""
        nodes = self.nodes
        return [n for n in nodes if n.values.get("lat") is None and n.values.get("lon") is None]

    @property
    def is_flat(self) -> bool:
        """Whether places lie on a plane, by `x` and `y`."""
        return any("x" in node.values for node in self.nodes)

    def address_of(self, node: Entry) -> str:
        """The address in a place's `info` as one line, or "" if it has none."""
        info = node.values.get("info")
        texts = dict(info) if isinstance(info, Mapping) else {}
        if "id" in self.address_columns and node.origin:
            texts = {"id": node.values.get("id"), **texts}
        texts = {key: text for key, text in texts.items() if isinstance(text, str) and text.strip()}
        return address_in(texts, self.address_columns)

    @property
    def has_km(self) -> bool:
        """Whether there are distances or positions, and not durations alone."""
        if "distances" in self.matrices or "durations" not in self.matrices:
            return True
        return any(all(axis in node.values for node in self.nodes) for axis in ("x", "lat"))

    @property
    def nodes(self) -> list[Entry]:
        """The depots and then the stores, which is the order of the matrices."""
        return self.depots + self.entries("stores")
