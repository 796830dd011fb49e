"""What a setup gives to the reading of one day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from instances import fields
from instances.checking.draft import Draft
from instances.formats.files import PathLike
from instances.formats.tables.table_defaults import SetupGrid, TableDefaults
from instances.messages import say
from instances.setup.setup_file import Setup
from instances.variants.settings import Overrides, as_pairs, fields_set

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
    def tables(self) -> TableDefaults:
        setup = self.setup
        grids = {
            role: SetupGrid.of(f"{setup.source}, {role}", rows)
            for role in TABLES
            if (rows := getattr(setup, role))
        }
        reading = {key: value for key, value in setup.reading.items() if key != "encoding"}
        return TableDefaults(setup.columns, grids, **reading)

    def values(self, changes: Overrides, draft: Draft) -> Mapping[str, object]:
        entries = [draft.settings, *(each for part in fields.PARTS for each in draft.entries(part))]
        stated = {name for entry in entries for name in entry.values}
        usual = {
            key: value
            for key, value in {**self.setup.settings, **self.setup.fill}.items()
            if value is not None and stated.isdisjoint(name for _, name in fields_set({key: value}))
        }
        return usual | dict(as_pairs(changes))

    def roads(self, draft: Draft) -> str | None:
        """The setup's map or server, unless the day has legs of its own or lies on a plane."""
        roads, is_flat = self.setup.roads, any("x" in node.values for node in draft.nodes)
        if not (roads and self.may_open) or draft.matrices or is_flat:
            return None
        return roads if "://" in roads else str(Path(self.setup.source).parent / roads)

    def without_roads(self) -> Setup:
        return replace(self.setup, roads=None)

    def unused(self, source: str) -> str:
        """The warning for a file that holds a whole instance, and so leaves nothing open."""
        warning = "{} is not used, as {} is a whole instance and no table of orders"
        return say(warning, self.setup.source, source)
