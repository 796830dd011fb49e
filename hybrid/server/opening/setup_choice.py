"""The setup for the files that were dropped, with what release 2 remembered of their headings.

That release kept a small file of choices for each set of headings, named by their hash. So such a
file can be understood only when a table with those headings is dropped again.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hybrid.server.opening.details_form import DECIMAL_COMMA, OF_VEHICLES, TYPED_FLEET
from hybrid.server.opening.uploads import Uploads, tops
from hybrid.server.setups import KeptSetup, SetupStore
from hybrid.server.setups.learning import by_heading
from hybrid.server.setups.setup_store import NEW
from instances import InputError
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.depots.infer_depot import as_pair
from instances.formats.tables.headings.headed_table import TITLE_ROWS, HeadedTable
from instances.formats.tables.headings.heading_search import has_heading
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO
from instances.setup.setup_file import Setup


def setup_for(folder: Path, uploads: Uploads, id: str | None = None) -> KeptSetup:
    """The setup of this id, or else the one whose columns suit the files best, or the latest."""
    store = SetupStore(folder)
    if not store.ids()[1:] and not (folder / "headings").is_dir():
        return store.get(id)
    tables = [(name, *top) for name in uploads for top in tops(name, uploads, None)]
    if id is None and (kept := store.listing())[1:]:
        grids = [grid for *_, grid in tables]
        id = max(kept, key=lambda each: _fit(each.setup, grids)).id
    # The orders come first, as they may begin a setup of their own.
    found = sorted(_remembered(folder, tables), key=lambda each: "stores" not in each[1].columns)
    for path, old in found:
        with suppress(FileExistsError):  # another request is carrying it over
            path.with_suffix(".carried").touch(exist_ok=False)
            id = _carry_over(store, id, old).id
    return store.get(id)


def _fit(setup: Setup, grids: list[Grid]) -> int:
    """How many of the orders' headings are there, less those that are missed."""
    return sum(
        1 if any(has_heading(grid, heading) for grid in grids) else -(name not in (IGNORE, INFO))
        for heading, name in setup.columns.get("stores", {}).items()
    )


def _carry_over(store: SetupStore, id: str | None, old: Setup) -> KeptSetup:
    """Add the old choices to a setup. If it has another depot or fleet, they begin a new one."""
    if not store.ids():
        return store.create(replace(old, name=NEW.name))
    kept, unnamed = store.get(id).setup, replace(old, name="")
    if "stores" in old.columns and kept.updated(unnamed) != unnamed.updated(kept):
        return store.create(old)
    return store.change(id, unnamed.updated)


def _remembered(
    folder: Path, tables: list[tuple[str, str | None, Grid]]
) -> Iterator[tuple[Path, Setup]]:
    """The files of release 2 for these tables that are not yet carried over, each as a setup."""
    found: dict[Path, list[tuple[str, str | None, HeadedTable]]] = {}
    for name, sheet, grid in tables:
        for header in grid.rows[:TITLE_ROWS]:
            path = _path(folder, header)
            if path.is_file() and not path.with_suffix(".carried").exists():
                found.setdefault(path, []).append((name, sheet, HeadedTable(grid, {}, header, [])))
    for path, ((name, sheet, table), *alike) in found.items():
        # A damaged file costs only its choices.
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, InputError):
            choices = json.loads(path.read_text("ascii"))
            # Of two sheets that look alike, today's is not known to be yesterday's.
            yield path, _as_setup(Path(name).stem, choices, table, None if alike else sheet)


def _path(folder: Path, header: Row) -> Path:
    headings = json.dumps(sorted(map(cell_name, header.filled)))
    return folder / "headings" / f"{hashlib.sha256(headings.encode()).hexdigest()[:32]}.json"


def _as_setup(name: str, choices: dict[str, Any], table: HeadedTable, sheet: str | None) -> Setup:
    """Its vehicles leave as early as they can, as they did, so that the day stays the same."""
    columns = {role: by_heading(dict(pairs), table) for role, pairs in choices["columns"].items()}
    reading = {key: choices.get(key) for key in ("time_unit", "distance_unit", "encoding")}
    answers = {key: text.strip() for key, text in choices.get("answers", {}).items()}
    depot = answers.pop("depot", None)
    reading |= {"depot": depot, "sheet": sheet if "stores" in columns else None}
    depots = []
    is_flat = has_heading(table.grid, "x") or "x" in columns.get("stores", {}).values()
    if depot and "." in depot and (pair := as_pair(depot)):
        axes = ("x", "y") if is_flat else ("lat", "lon")
        depots, reading["depot"] = [dict(zip(axes, pair, strict=True))], None
    fill = {key: DECIMAL_COMMA.sub(".", text) for key, text in answers.items() if text}
    vehicles = []
    if "capacity" in fill:
        vehicles = [TYPED_FLEET | {k: fill.pop(k) for k in OF_VEHICLES if k in fill}]
    reading = {key: value for key, value in reading.items() if value}
    return Setup(name, columns, reading, depots, vehicles, fill=fill)
