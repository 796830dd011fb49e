"""Depots that are known only by their position: from `--depot LAT,LON`, or from the fleet."""

from collections.abc import Collection
from dataclasses import dataclass, field

from instances import fields, limits
from instances.checking.draft import Entry
from instances.checking.notation import Notation
from instances.errors import InputError, shown
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.depots.infer_depot import PositionColumns, as_pair, axes_of
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import AXES
from instances.messages import Fault, Option

Position = tuple[float | None, ...]
_DECIMALS = 4


@dataclass
class FleetDepots:
    """The depots that a table gives positions for, and the `depot` and `end` of its rows."""

    depots: list[Entry] = field(default_factory=list)
    of_rows: dict[int, dict[str, str]] = field(default_factory=dict)
    sources: list[PositionColumns] = field(default_factory=list)

    def settle(self, objection: str | None = None) -> None:
        """Mark their columns as read, or else as ignored for that reason."""
        for source in self.sources:
            for position in source.columns:
                if objection:
                    source.table.reasons[position] = objection
                else:
                    source.table.take(position, "depot")


def given_position(named: object, stores: Records) -> Entry | None:
    """The depot at the position that the user gives, or None if that is no position.

    `3,4` names two rows if there are such. `3.0,4.0` is always a position.
    """
    if (pair := as_pair(named)) is None or named in stores.ids:
        return None
    parts = named if isinstance(named, list | tuple) else str(named).split(",")
    are_ids = [_is_id(str(part).strip(), stores) for part in parts]
    if all(are_ids):
        return None
    if any(are_ids) and "." not in str(named):
        remedy = f"correct the other, or write a position as {pair[0]},{pair[1]}"
        where = Option(f"--depot {shown(named)}")
        raise InputError(Fault(where, "only one of these is an id", remedy))
    return Entry(Option("--depot"), dict(zip(axes_of(stores), pair, strict=True)))


def find_homes(stores: Records, vehicles: Records | None) -> FleetDepots:
    """The depots at the positions where vehicles start or end, or at one that all orders name."""
    homes, axes = FleetDepots(), axes_of(stores)
    if vehicles:
        _add_homes(homes, PositionColumns(vehicles.table, "depot", axes, may_be_bare=True), "depot")
        _add_homes(homes, PositionColumns(vehicles.table, "end", axes), "end")
    if homes.depots:
        return homes
    _add_homes(homes, PositionColumns(stores.table, "depot", axes), "depot")
    return FleetDepots(homes.depots, {}, homes.sources) if len(homes.depots) == 1 else FleetDepots()


def position_of(entry: Entry) -> dict[str, object]:
    return {k: v for k, v in entry.values.items() if k in AXES}


def rounded(entry: Entry) -> Position:
    """The entry's position, rounded, as two tables may give it with more or fewer decimals."""
    values = position_of(entry).values()
    return tuple(round(each, _DECIMALS) if isinstance(each, float) else None for each in values)


def positions_in(records: Records, ids: Collection[str]) -> dict[str, Position]:
    """The positions of the rows with these ids. The only row of depots may lack its id."""
    table, axes, found = records.table, axes_of(records), {}
    for row in table.body:
        name = cell_name(table.cell(row, "id")) or "depot"
        if name in ids and table.cell(row, axes[0]) is not None:
            values = {k: Notation().read(fields.DEPOT[k], table.cell(row, k)) for k in axes}
            found[name] = rounded(Entry(name, values))
    return found


def _add_homes(homes: FleetDepots, source: PositionColumns, name: str) -> None:
    table = source.table
    known = {repr(position_of(depot)): depot for depot in homes.depots}
    homes.sources.append(source)
    for row in table.body if source.columns else ():
        if not (entry := source.entry(row)):
            continue
        depot = known.setdefault(repr(position_of(entry)), entry)
        if depot is entry and len(homes.depots) <= limits.DEPOTS:
            called = cell_name(table.cell(row, name)) or "depot"
            is_taken = any(each.values["id"] == called for each in homes.depots)
            entry.values["id"] = f"{called} {len(homes.depots) + 1}" if is_taken else called
            homes.depots.append(entry)
        if "id" in depot.values:  # past the limit, the depots are refused or ignored
            homes.of_rows.setdefault(row.number, {})[name] = depot.values["id"]


def _is_id(part: str, stores: Records) -> bool:
    """Whether it is a store's id, perhaps with more or fewer leading zeros."""
    bare = {name.lstrip("0") for name in stores.ids} if part.isdigit() else ()
    return part in stores.ids or part.lstrip("0") in bare
