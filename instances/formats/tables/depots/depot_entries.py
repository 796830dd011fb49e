"""The depots that were found, and their entries."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from instances import fields
from instances.checking.draft import Draft, Entry, Unreadable
from instances.errors import shown
from instances.fields import DEPOT_HOURS
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.depots.depot_positions import FleetDepots, position_of
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import PLACE
from instances.messages import Fault, FieldName, Option, joined, say

_LOST = {
    "demand": "the depot's row has a demand, which is not delivered",
    "pickup": "the depot's row has a pickup, which is not collected",
    "closed": "a depot has no closed periods, so these are ignored",
}


@dataclass
class Depots:
    """The depots: rows among the stores, those of their own table, and those that are `made`."""

    ids: list[str]
    among_stores: list[str]
    table: Records | None = None
    made: list[Entry] = field(default_factory=list)
    homes: FleetDepots = field(default_factory=FleetDepots)
    twins: dict[str, str] = field(default_factory=dict)
    """For a depot that is described elsewhere, the id of its row among the stores."""
    renamed: dict[str, str] = field(default_factory=dict)
    """New ids for the depots whose id a store has too."""

    @property
    def apart(self) -> list[str]:
        """The ids of the depots that have no row among the stores."""
        return [name for name in self.ids if name not in (*self.among_stores, *self.twins)]

    def take(self, reading: ColumnReader, stores: list[Entry]) -> list[Entry]:
        """The depots' entries. Those that are rows of `stores` are removed from there."""
        draft = reading.draft

        def row_of(name: str) -> Entry:
            at = next(k for k, row in enumerate(stores) if row.values.get("id") == name)
            return _as_depot(draft, stores.pop(at), bool(self.ids[1:]))

        depots = [row_of(name) for name in self.among_stores]
        for depot in [*(self.table.entries(reading) if self.table else ()), *self.made]:
            if self.ids == ["depot"]:
                depot.values.setdefault("id", "depot")
            if isinstance(name := depot.values.get("id"), str):
                depot.values["id"] = self.renamed.get(name, name)
                if name in self.twins:
                    draft.warnings += _add_row(depot, row_of(self.twins[name]))
            depots.append(depot)
        rank = {name: k for k, name in enumerate(self.ids)}
        return sorted(depots, key=lambda depot: rank.get(depot.values.get("id", ""), len(rank)))

    def assign(self, fleet: Iterable[Entry]) -> None:
        """Send each vehicle to the depot at its position, and call depots by their new ids."""
        old = Names(self.renamed)
        for vehicle in fleet:
            if vehicle.origin:
                vehicle.values |= self.homes.of_rows.get(vehicle.origin.row, {})
            for name in ("depot", "end"):
                if found := old.find(str(vehicle.values.get(name))):
                    vehicle.values[name] = self.renamed[found]


def _add_row(depot: Entry, row: Entry) -> Iterator[str]:
    """Fill in a depot's gaps from its row among the stores, and warn of values that differ."""
    depot.values.setdefault(PLACE, row.values.get(PLACE, row.values["id"]))
    is_placed = bool(position_of(depot)) or isinstance(depot.where, Option)
    lost = []
    for name, value in row.values.items():
        if name in depot.values or (is_placed and name in position_of(row)):
            lost += [name] if depot.values.get(name) != value and name not in ("id", PLACE) else []
        else:
            depot.values[name], depot.places[name] = value, row.places.get(name, row.where)
    if lost:
        names = joined(" and ", map(FieldName, lost))
        yield Fault(row.where, say("the depot's {} are replaced by {}", names, depot.where))


def _as_depot(draft: Draft, row: Entry, is_one_of_several: bool) -> Entry:
    """A row of the stores' table, with the depot's own fields."""
    depot = Entry(row.where, places={DEPOT_HOURS.get(k, k): at for k, at in row.places.items()})
    if row.origin:
        columns = {DEPOT_HOURS.get(k, k): at for k, at in row.origin.columns.items()}
        depot.origin = row.origin._replace(columns=columns)
    unused = []
    for name, value in row.values.items():
        if (own_name := DEPOT_HOURS.get(name, name)) in (*fields.DEPOT, PLACE):
            depot.values[own_name] = value
        elif any(value.values()) if isinstance(value, dict) else _is_something(value):
            unused.append(name)
    note = f"{'a' if is_one_of_several else 'the'} depot is {shown(row.values['id'])} ({row.where})"
    ignored = joined(" and ", map(FieldName, unused))
    draft.notes.append(say("{}; ignored its {}", note, ignored) if unused else note)
    draft.warnings += (f"{row.where}: {what}" for name, what in _LOST.items() if name in unused)
    if "due" in unused and "closes" not in depot.values:
        what = say("the depot's {due} is ignored")
        draft.warnings.append(Fault(row.where, what, say("it closes at its {latest}")))
    return depot


def _is_something(value: object) -> bool:
    """Whether a value is neither 0 nor a word such as NA."""
    if isinstance(value, Unreadable):
        return bool(re.search("[1-9]", str(value.raw)))
    return value != 0
