"""An instance from its tables."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from instances import fields
from instances.checking.draft import Draft
from instances.checking.notation import UNITS_PER_HOUR
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.tables.columns import Reading
from instances.formats.tables.grid import Grid
from instances.formats.tables.legs import Legs, find_legs
from instances.formats.tables.names import cell_name
from instances.formats.tables.records import Records, store_records, take_depot, vehicle_records
from instances.formats.tables.settings_sheet import Settings

Columns = Mapping[str, str] | Iterable[str]
"""Headings by field, or texts of the form FIELD=HEADER,FIELD=HEADER."""


@dataclass(frozen=True)
class TableOptions:
    """What the user says about the tables."""

    depot: str | int | None = None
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
        chosen = {name.strip().lower(): str(heading).strip() for name, heading in given.items()}
        known = fields.STORE | fields.VEHICLE_TYPE
        refuse(
            f"--columns {name}={heading}: there is no such field; {nearest(name, known)}"
            for name, heading in chosen.items()
            if name not in known
        )
        return chosen


def read_tables(draft: Draft, grids: Mapping[str, Grid], options: TableOptions) -> None:
    """Fill the draft from the grids of `stores`, `vehicles`, `settings` and the matrices.

    All columns are found before any is read, as each may show how the others write numbers.
    A table that cannot be read adds its faults, and the others are still checked.
    """
    chosen = options.headings()
    stores = vehicles = None
    settings = Settings(grids.get("settings") or Grid(draft.source, []))
    with collecting(draft):
        stores = store_records(grids["stores"], chosen)
    if "vehicles" in grids:
        with collecting(draft):
            vehicles = vehicle_records(grids["vehicles"], chosen)
    legs = _find_legs(draft, grids, stores)
    tables = [table for table in (stores, vehicles, settings) if table]
    columns = [column for table in tables for column in table.columns.values()]
    reading = Reading(draft, columns + [each.column for each in legs.values()], options.time_unit)
    if options.time_unit:
        draft.notes.append(f"times without a unit of their own are in {options.time_unit}")
    if stores:
        named = settings.depot if options.depot is None else options.depot
        _read_nodes(reading, stores, named, legs)
    if vehicles:
        draft.parts["vehicle_types"] = vehicles.entries(reading)
    settings.fill(reading)


@contextmanager
def collecting(draft: Draft) -> Iterator[None]:
    """Add the faults of a step that fails to the draft's, and go on."""
    try:
        yield
    except InputError as error:
        draft.faults += error.faults


def _ids(stores: Records) -> list[str]:
    return [name for name in dict.fromkeys(map(cell_name, stores.table.cells("id"))) if name]


def _find_legs(draft: Draft, grids: Mapping[str, Grid], stores: Records | None) -> dict[str, Legs]:
    legs: dict[str, Legs] = {}
    for name in [name for name in fields.MATRICES if name in grids]:
        draft.matrices[name] = None
        if stores and (ids := _ids(stores)):
            with collecting(draft):
                legs |= find_legs(grids[name], name, ids)
    return legs


def _read_nodes(reading: Reading, stores: Records, depot: object, legs: dict[str, Legs]) -> None:
    draft = reading.draft
    entries = draft.parts["stores"] = stores.entries(reading)
    try:
        draft.parts["depot"] = [take_depot(draft, entries, depot, stores.table.grid.name)]
    except InputError as error:
        draft.faults += error.faults
        # One of the rows is the depot, which needs no demand.
        for entry in entries:
            entry.values.setdefault("demand", 0)
    position = {name: k for k, name in enumerate(_ids(stores))}
    order = [position.get(entry.values.get("id", ""), 0) for entry in draft.nodes]
    for name, cells in legs.items():
        with collecting(draft):
            draft.matrices[name] = cells.matrix(reading)[np.ix_(order, order)]
            draft.notes.append(f"{name} are from {cells.column.grid.name}")
