"""What a setup gives to the reading of one day."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.files import PathLike
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.table_defaults import SetupGrid, TableDefaults
from instances.messages import Fault, Option, say
from instances.problem.model import Instance, remarked
from instances.setup.setup_file import Setup, address_key
from instances.setup.usual_drivers import usual_drivers

TABLES = ("depots", "vehicles", "products")


@dataclass(frozen=True)
class DayDefaults:
    """A setup as `load` uses it."""

    setup: Setup
    may_open: bool
    """Whether the map or the server that it names may be opened."""

    @classmethod
    def of(cls, setup: PathLike | Setup, files: Mapping[str, bytes] | None) -> Self:
        return cls(setup if isinstance(setup, Setup) else Setup.read(setup, files), files is None)

    @property
    def encoding(self) -> str | None:
        return self.setup.reading.get("encoding")

    @property
    def splits(self) -> bool:
        return bool(self.setup.reading.get("split"))

    @property
    def tables(self) -> TableDefaults:
        setup = self.setup
        units = setup.reading.get("time_unit"), setup.reading.get("distance_unit")
        grids = {
            role: SetupGrid.of(f"{setup.source}, {role}", rows, units)
            for role in TABLES
            if (rows := getattr(setup, role))
        }
        if setup.shops:
            grids["places"] = SetupGrid.of(f"{setup.source}, shops", setup.shops, units)
        reading = {k: value for k, value in setup.reading.items() if k not in ("encoding", "split")}
        return TableDefaults(setup.columns, grids, **reading)

    @property
    def values(self) -> tuple[dict[str, object], str]:
        """Its settings and what it fills, which are both for what the day leaves empty."""
        values = {**self.setup.settings, **self.setup.fill}
        return {k: v for k, v in values.items() if v is not None}, self.setup.source

    def for_day(self, draft: Draft, is_json: bool) -> Self | None:
        """Itself, unless the day is a benchmark. The draft is warned of what it does not take."""
        if draft.tables:
            return self
        if not is_json:
            draft.warnings.append(self.unused(draft.source))
            return None
        if unused := [name for name in (*TABLES, "shops") if getattr(self.setup, name)]:
            warning = "the {} of {} are not used, as {} is a whole instance"
            draft.warnings.append(
                say(warning, " and ".join(unused), self.setup.source, draft.source)
            )
        return self

    def place(self, draft: Draft) -> None:
        """Give its position to each store and depot that has none, and that the setup knows.

        A place that has both an id and an address is not that of a shop which has moved.
        """
        if not self.setup.places or draft.is_flat:
            return
        by_id = {cell_name(row.get("id")): row for row in self.setup.places if row.get("id")}
        by_address = {address_key(row.get("address")): row for row in self.setup.places}
        by_both = {
            (cell_name(row.get("id")), address_key(row.get("address"))): row
            for row in self.setup.places
        }
        ids = Names(by_id)
        for node in draft.unplaced:
            address = address_key(draft.address_of(node))
            name = ids.find(str(node.values.get("id"))) or ""
            row = by_both.get((name, address)) or by_id.get(name)
            if address and not (row and address_key(row.get("address")) in ("", address)):
                row = by_address.get(address)
            if row:
                node.values |= {axis: float(row[axis]) for axis in ("lat", "lon")}
                draft.pinned.append(node)
        if placed := len(draft.pinned):
            draft.notes.append(f"{self.setup.source} has the position of {placed:,} of the places")

    def roads(self, draft: Draft) -> str | None:
        """The setup's map or server, unless the day has legs of its own or lies on a plane."""
        roads = self.setup.roads
        if not (roads and self.may_open) or draft.matrices or draft.is_flat:
            return None
        remedy = say("name the map or the server with {}", Option("--roads"))
        if roads is True:
            raise InputError(Fault(self.setup.source, "its days are planned along roads", remedy))
        if "://" in roads:
            return roads
        if not os.path.isfile(path := Path(self.setup.source).parent / roads):  # noqa: PTH113
            what = f"its map {path} is missing"
            raise InputError(Fault(self.setup.source, what, say("put it there, or {}", remedy)))
        return str(path)

    def with_drivers(self, instance: Instance) -> Instance:
        drivers = usual_drivers(self.setup.drivers, instance) if self.setup.drivers else {}
        return remarked(instance, usual_drivers=drivers) if drivers else instance

    def unused(self, source: str) -> str:
        """The warning for a published case or benchmark, which is to stay as it is."""
        warning = "{} is not used, as {} is a whole instance and no table of orders"
        return say(warning, self.setup.source, source)
