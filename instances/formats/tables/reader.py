"""An instance from its tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from instances import fields, limits
from instances.checking.draft import Draft
from instances.checking.notation import UNITS_PER_HOUR
from instances.errors import InputError, nearest, refuse, shown
from instances.fields.records import ANYWHERE
from instances.formats.tables.amounts import claim_amounts
from instances.formats.tables.columns import Reading
from instances.formats.tables.depots import Depots, find_depots
from instances.formats.tables.grid import Grid
from instances.formats.tables.legs import Legs, find_legs
from instances.formats.tables.lookalikes import set_lookalikes_aside, set_unsupported_aside
from instances.formats.tables.names import Names, cell_name
from instances.formats.tables.records import Records
from instances.formats.tables.references import resolve_names
from instances.formats.tables.settings_sheet import Settings

Columns = Mapping[str, str] | Iterable[str]
"""Headings by field, or texts of the form FIELD=HEADER,FIELD=HEADER."""


@dataclass(frozen=True)
class TableOptions:
    """What the user says about the tables."""

    depot: str | int | Sequence[str | int] | None = None
    columns: Columns | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        if self.time_unit not in (None, *UNITS_PER_HOUR):
            raise InputError(f"--time-unit is {shown(self.time_unit)}; use h, min or s")

    def headings(self) -> dict[str, str]:
        """The heading that was chosen for each field."""
        given = self.columns or {}
        if not isinstance(given, Mapping):
            texts = [given] if isinstance(given, str) else given
            pairs = [pair for text in texts for pair in text.split(",")]
            refuse(f"--columns {pair}: write FIELD=HEADER" for pair in pairs if "=" not in pair)
            given = dict(pair.split("=", 1) for pair in pairs)
        chosen = {_field_name(name): str(heading).strip() for name, heading in given.items()}
        known = fields.STORE | fields.VEHICLE_TYPE | fields.DEPOT
        amounts = tuple(f"{name}." for name, spec in known.items() if spec.kind == "amounts")
        refuse(
            f"--columns {name}={heading}: "
            + (fields.unsupported(name) or f"there is no such field; {nearest(name, known)}")
            for name, heading in chosen.items()
            if name not in known and (name in amounts or not name.startswith(amounts))
        )
        return chosen


def _field_name(text: str) -> str:
    """The name in `sizes.M3` is the user's own, and keeps its case."""
    field, dot, amount = text.strip().partition(".")
    return field.lower() + dot + amount


def read_tables(draft: Draft, grids: Mapping[str, Grid], options: TableOptions) -> None:
    """Fill the draft from the grids of `stores`, `vehicles`, `depots`, `settings` and matrices.

    All columns are found before any is read, as each may show how the others write numbers.
    A table that cannot be read adds its faults, and the others are still checked.
    """
    chosen = options.headings()
    stores = vehicles = depots = None
    settings = Settings(grids.get("settings") or Grid(draft.source, []))
    draft.format = settings.format
    with collecting(draft):
        stores = _store_records(grids["stores"], chosen)
    if "vehicles" in grids:
        with collecting(draft):
            vehicles = Records(grids["vehicles"], fields.VEHICLE_TYPE, chosen)
    if stores:
        named = settings.depot if options.depot is None else options.depot
        in_fleet = [*_in_fleet(draft, vehicles, "depot"), *_in_fleet(draft, vehicles, "end")]
        with collecting(draft):
            depots = find_depots(draft, stores, grids.get("depots"), named, in_fleet, chosen)
    _settle_columns(draft, stores, vehicles, depots, chosen)
    ids = list(dict.fromkeys([*(stores.ids if stores else ()), *(depots.ids if depots else ())]))
    legs = _find_legs(draft, grids, ids)
    tables = [table for table in (stores, vehicles, depots and depots.table, settings) if table]
    columns = [column for table in tables for column in table.columns.values()]
    reading = Reading(draft, columns + [each.column for each in legs.values()], options.time_unit)
    if options.time_unit:
        draft.notes.append(f"times without a unit of their own are in {options.time_unit}")
    if stores:
        _read_nodes(reading, stores, depots)
        _read_legs(reading, ids, legs)
    if vehicles:
        draft.parts["vehicle_types"] = vehicles.entries(reading)
    settings.fill(reading)
    resolve_names(draft)


@contextmanager
def collecting(draft: Draft) -> Iterator[None]:
    """Add the faults of a step that fails to the draft's, and go on."""
    try:
        yield
    except InputError as error:
        draft.faults += error.faults


def _store_records(grid: Grid, chosen: Mapping[str, str]) -> Records:
    records = Records(grid, fields.STORE, chosen)
    if (rows := len(records.table.body)) > limits.STORES + limits.DEPOTS:
        limits.at_most(limits.STORES, rows - 1, "stores", grid.name)
    return records


def _in_fleet(draft: Draft, vehicles: Records | None, field: str) -> list[str]:
    """The names that the fleet has in a field, whether it is a table or was read from JSON."""
    given = [entry.values.get(field) for entry in draft.entries("vehicle_types")]
    cells = vehicles.table.cells(field) if vehicles else given
    return [cell_name(cell) for cell in cells if cell is not None]


def _settle_columns(
    draft: Draft,
    stores: Records | None,
    vehicles: Records | None,
    depots: Depots | None,
    chosen: Mapping[str, str],
) -> None:
    """Decide on the columns whose meaning depends on the other tables."""
    given = [entry.values.get("limits") for entry in draft.entries("vehicle_types")]
    claim_amounts(stores, vehicles, (n for each in given if isinstance(each, dict) for n in each))
    has_several = depots is not None and len(depots.ids) > 1
    if stores:
        set_unsupported_aside(stores, has_several)
    if stores and depots and (draft.format or 1) == 1:
        places = Names([*depots.ids, *stores.ids_without_demand, ANYWHERE])
        types = Names(_in_fleet(draft, vehicles, "name"))
        names = {"allowed_types": types, "zone": Names([])} | (
            {} if has_several else {"depot": places, "end": places}
        )
        for records in filter(None, (stores, vehicles)):
            set_lookalikes_aside(records, names, chosen)


def _find_legs(draft: Draft, grids: Mapping[str, Grid], ids: list[str]) -> dict[str, Legs]:
    legs: dict[str, Legs] = {}
    for name in [name for name in fields.MATRICES if name in grids]:
        draft.matrices[name] = None
        if ids:
            with collecting(draft):
                legs |= find_legs(grids[name], name, ids)
    return legs


def _read_nodes(reading: Reading, stores: Records, depots: Depots | None) -> None:
    draft = reading.draft
    entries = draft.parts["stores"] = stores.entries(reading)
    if depots is None:
        # One of the rows is the depot, which needs no demand.
        for entry in entries:
            entry.values.setdefault("demand", 0)
    elif found := depots.take(reading, entries):
        draft.parts["depots" if found[1:] else "depot"] = found
    elif depots.table:
        draft.faults.append(f"{depots.table.table.grid.name}: no depots; add a row for each")


def _read_legs(reading: Reading, ids: list[str], legs: dict[str, Legs]) -> None:
    draft, position = reading.draft, {name: k for k, name in enumerate(ids)}
    order = [position.get(entry.values.get("id", ""), 0) for entry in draft.nodes]
    for name, cells in legs.items():
        with collecting(draft):
            draft.matrices[name] = cells.matrix(reading)[np.ix_(order, order)]
            draft.notes.append(f"{name} are from {cells.column.grid.name}")
