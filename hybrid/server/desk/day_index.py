"""A day's day.json, which lists the steps of its history, and the day's locks."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from hybrid.server.kept_files import NotKept, locked
from instances import InputError
from instances.formats.json_text import check_format

INDEX_FILE = "day.json"
NO_SUCH_DAY = "There is no such day. It may have been deleted."


def timestamp() -> str:
    return datetime.now().astimezone().isoformat()


@dataclass(frozen=True)
class DayIndex:
    """What day.json holds."""

    name: str
    on_roads: bool
    created: str = field(default_factory=timestamp)
    changed: str = field(default_factory=timestamp)
    revision: int = 0
    """Counts every change, undo and redo included."""
    steps: list[dict[str, str]] = field(default_factory=list)
    """The `file`, `orders` and `label` of each step of the history."""
    at: int = -1
    """The position of the present step. Those after it can be redone."""
    solving: bool = False
    trouble: list[str] = field(default_factory=list)
    """Why the last solve failed, until the next change."""
    newly_broken: list[str] = field(default_factory=list)
    """The faults that the last change added or made worse."""
    summary: dict[str, Any] = field(default_factory=dict)
    date: str = ""
    """The day of the deliveries, as YYYY-MM-DD."""
    format: int = 2

    @staticmethod
    def read(folder: Path) -> "DayIndex":
        with explaining_damage():
            if not (folder / INDEX_FILE).is_file():
                raise NotKept(NO_SUCH_DAY)
            values = dict(json.loads((folder / INDEX_FILE).read_text(encoding="utf-8")))
            check_format(values, INDEX_FILE)
            values.setdefault("date", values["created"][:10])  # release 2 saved none
            return DayIndex(**values)


@contextmanager
def day_lock(folder: Path, name: str) -> Iterator[None]:
    DayIndex.read(folder)  # or the lock would make the folder of a deleted day again
    with locked(folder / name):
        yield


@contextmanager
def explaining_damage() -> Iterator[None]:
    """Turn whatever a missing or malformed file raises into an `InputError`."""
    try:
        yield
    except NotKept:
        raise
    except (OSError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"the files of this day cannot be read: {error}") from None
