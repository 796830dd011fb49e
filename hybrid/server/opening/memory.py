"""Choices that are kept on disk, for tomorrow's file with the same headings."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from hybrid.server.opening.choices import Choices
from hybrid.server.opening.reading import Reading
from hybrid.server.opening.uploads import Uploads, tops
from instances import InputError
from instances.formats.tables.grid import Row
from instances.formats.tables.names import cell_name

_ROWS_SEARCHED = 30  # a title may stand above the headings
_OF_THE_ORDERS = ("answers", "time_unit", "distance_unit", "encoding")


class Memory:
    """A small file of `Choices` for each set of headings, in whatever order."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "headings"

    def keep(self, reading: Reading) -> None:
        for role, (table, _) in reading.account.tables.items():
            kept = reading.choices.model_dump(
                include=set(_OF_THE_ORDERS if role == "stores" else ())
            )
            kept["columns"] = {role: reading.choices.model_dump()["columns"].get(role, {})}
            self._folder.mkdir(exist_ok=True)
            path = self._path(table.header)
            (draft := path.with_suffix(f".{os.getpid()}")).write_text(json.dumps(kept), "ascii")
            draft.replace(path)

    def recall(self, uploads: Uploads, choices: Choices) -> Choices:
        """With what is remembered of the files that are new, and so have no role yet."""
        recalled = choices.model_copy(deep=True)
        for name in sorted(uploads.keys() - choices.roles.keys()):
            sheets = list(tops(name, uploads, choices.encoding))
            found = [(sheet, kept) for sheet, grid in sheets for kept in self._find(grid.rows)]
            holds_orders = [sheet for sheet, kept in found if "stores" in kept.columns]
            for _, kept in found:
                _merge(kept, recalled)
            roles = ["stores"] if holds_orders else [r for _, kept in found for r in kept.columns]
            if roles and roles[0] not in recalled.roles.values():
                recalled.roles[name] = roles[0]  # type: ignore[assignment]
                # Of two sheets that look alike, today's is not known to be yesterday's.
                if len(holds_orders) == 1:
                    recalled.sheet = holds_orders[0]
        return recalled

    def _find(self, rows: Iterable[Row]) -> Iterator[Choices]:
        for row in list(rows)[:_ROWS_SEARCHED]:
            try:
                yield Choices.read(self._path(row).read_text("ascii"))
                return
            except (OSError, UnicodeError, InputError):
                continue

    def _path(self, header: Row) -> Path:
        headings = sorted(cell_name(cell) for cell in header.filled)
        return (
            self._folder / f"{hashlib.sha256(json.dumps(headings).encode()).hexdigest()[:32]}.json"
        )


def _merge(kept: Choices, into: Choices) -> None:
    """What the planner has chosen today wins."""
    into.columns = kept.columns | into.columns
    for name in _OF_THE_ORDERS:
        value: Any = getattr(into, name) or getattr(kept, name)
        setattr(into, name, value)
