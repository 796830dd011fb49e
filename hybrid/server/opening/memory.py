"""Choices that are kept on disk, for tomorrow's file with the same headings."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from hybrid.server.opening.choices import Choices, RecordRole
from hybrid.server.opening.load_attempts import LoadAttempt
from hybrid.server.opening.uploads import Uploads, tops
from hybrid.server.setups import KeptSetup, SetupStore
from instances import InputError
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.table_defaults import has_heading
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO
from instances.setup import Setup

_ROWS_SEARCHED = 30  # a title may stand above the headings
_KEPT_WITH_THE_ORDERS = ("answers", "time_unit", "distance_unit", "encoding")


class Memory:
    """A small file of `Choices` for each set of headings, in whatever order they stand."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "headings"

    def keep(self, reading: LoadAttempt) -> None:
        choices = reading.choices.model_dump()
        self._folder.mkdir(exist_ok=True)
        for role, (table, _) in reading.account.tables.items():
            kept = {name: choices[name] for name in _KEPT_WITH_THE_ORDERS if role == "stores"}
            kept["columns"] = {role: choices["columns"].get(role, [])}
            path = self._path(table.header)
            (draft := path.with_suffix(f".{os.getpid()}")).write_text(json.dumps(kept), "ascii")
            draft.replace(path)

    def recall(self, uploads: Uploads, today: Choices) -> Choices:
        """Today's choices, with the remembered ones for the files that have no role yet."""
        choices = today.model_copy(deep=True)
        for name in sorted(uploads.keys() - today.roles.keys()):
            known: dict[RecordRole, list[tuple[str | None, Choices]]] = {}
            for sheet, grid in tops(name, uploads, today.encoding):
                for table in (kept := self._find(grid)).columns:
                    known.setdefault(table, []).append((sheet, kept))
            role = "stores" if "stores" in known else next(iter(known), None)
            if role is not None and role not in choices.roles.values():
                choices.roles[name] = role
                for (_, kept), *_ in known.values():
                    _fill(choices, kept)
                # Of two sheets that look alike, today's is not known to be yesterday's.
                if len(known.get("stores", ())) == 1:
                    choices.sheet = known["stores"][0][0]
        return choices

    def _find(self, grid: Grid) -> Choices:
        for row in grid.rows[:_ROWS_SEARCHED]:
            with suppress(OSError, UnicodeError, InputError):
                return Choices.read(self._path(row).read_text("ascii"))
        return Choices()

    def _path(self, header: Row) -> Path:
        headings = json.dumps(sorted(map(cell_name, header.filled)))
        return self._folder / f"{hashlib.sha256(headings.encode()).hexdigest()[:32]}.json"


def _fill(choices: Choices, kept: Choices) -> None:
    """Add remembered choices where the planner has made none today."""
    choices.columns = {
        table: pairs for table, pairs in kept.columns.items() if pairs
    } | choices.columns
    for name in _KEPT_WITH_THE_ORDERS:
        setattr(choices, name, getattr(choices, name) or getattr(kept, name))


def setup_for(folder: Path, uploads: Uploads, id: str | None = None) -> KeptSetup:
    """The setup of this id, or else the one whose columns suit the files best, or the latest."""
    store = SetupStore(folder)
    grids = [grid for name in uploads for _, grid in tops(name, uploads, None)]
    if id is None and (kept := store.listing())[1:]:
        return max(kept, key=lambda each: _fit(each.setup, grids))
    return store.get(id)


def _fit(setup: Setup, grids: list[Grid]) -> int:
    """How many of the orders' headings are there, less those that are missed."""
    return sum(
        1 if any(has_heading(grid, heading) for grid in grids) else -(name not in (IGNORE, INFO))
        for heading, name in setup.columns.get("stores", {}).items()
    )
