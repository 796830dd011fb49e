"""All tables of legs of an instance, from their grids to the draft's matrices."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

import numpy as np

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.errors import InputError, shown
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.legs.leg_layouts import find_legs, places_in
from instances.formats.tables.legs.leg_values import ZONES, LegCells
from instances.formats.tables.legs.place_columns import places_of
from instances.formats.tables.legs.profile_tables import find_profiles, of_profile
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import PLACE
from instances.formats.tables.vocabulary.heading_words import unit_in, words_of
from instances.messages import FieldName, Option, say


class Matrices:
    """The tables of legs. Their cells are found first, and read once the nodes are known."""

    def __init__(self, draft: Draft, grids: Mapping[str, Grid]) -> None:
        self._draft = draft
        self._grids = {name: grids[name] for name in fields.MATRICES if name in grids}
        measured = (grid for name, grid in self._grids.items() if name != ZONES and grid.rows)
        self.places = next(map(places_in, measured), set[str]())
        """The names in the first table."""
        self._needed: list[str] = []
        self._legs: dict[str, LegCells] = {}
        self._profiles: dict[str, dict[str, LegCells]] = {}

    def find(self, stores: Records | None, other_depots: Sequence[str]) -> None:
        """Find the cells between the places of today."""
        self._draft.matrices |= dict.fromkeys(self._grids)
        if not stores:
            return
        self._needed = [name for name in dict.fromkeys([*other_depots, *places_of(stores)]) if name]
        is_placed = bool({"x", "lat", "position"} & stores.table.positions.keys())
        is_sole = not is_placed and len(self._grids.keys() - {ZONES}) == 1
        for name, grid in self._grids.items() if self._needed else ():
            with self._draft.collecting():
                found = find_legs(self._draft, grid, name, self._needed, is_sole and name != ZONES)
                self._legs |= found
                if name not in found:
                    del self._draft.matrices[name]

    def find_profiles(self, grid: Grid) -> None:
        """Find the cells of the profiles, after `find`."""
        self._draft.parts["profiles"] = None  # until they are read, no name is unknown
        if self._needed:
            with self._draft.collecting():
                self._profiles = find_profiles(self._draft, grid, self._needed)

    @property
    def columns(self) -> list[ColumnCells]:
        tables = (self._legs, *self._profiles.values())
        return [legs.column for table in tables for legs in table.values()]

    def read(self, reading: ColumnReader) -> None:
        """Fill in the matrices, once the draft has its nodes."""
        draft, position = self._draft, {name: k for k, name in enumerate(self._needed)}
        places = [entry.values.pop(PLACE, entry.values.get("id")) for entry in draft.nodes]
        order = [position.get(place, 0) for place in places]
        for name, legs in self._legs.items():
            if name == ZONES and draft.parts.get("traffic", []) is None:
                continue
            with draft.collecting():
                draft.matrices[name] = legs.matrix(reading)[np.ix_(order, order)]
                draft.notes.append(say("{} are from {}", FieldName(name), legs.column.grid.name))
        if "distances" in self._legs and not reading.distance_unit:
            # Miles cannot be told from km by their values, but the file may be named for them.
            heading, file = (column := self._legs["distances"].column).heading, column.grid.name
            if "miles" in words_of(PurePath(file).name) and not unit_in(heading, "distance"):
                doubt = "{} is read in km; if it holds miles, use {}"
                draft.warnings.append(say(doubt, file, Option("--distance-unit mi")))
        if self._profiles:
            with draft.collecting():
                draft.parts["profiles"] = [self._profile(n, reading, order) for n in self._profiles]

    def _profile(self, name: str, reading: ColumnReader, order: list[int]) -> Entry:
        """A column of durations that a profile leaves empty gives it none."""
        given = {m: legs for m, legs in self._profiles[name].items() if legs.column.items}
        source = next(iter(self._profiles[name].values())).column.grid.name
        try:
            matrices = {m: legs.matrix(reading)[np.ix_(order, order)] for m, legs in given.items()}
        except InputError as error:
            raise of_profile(name, error) from None
        self._draft.notes.append(f"profile {shown(name)} is from {source}")
        return Entry(f"{source}, profile {shown(name)}", {"name": name, **matrices})
