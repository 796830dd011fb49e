"""All the saved days: one folder each, named after the date when it was saved."""

import re
import secrets
import shutil
from datetime import date
from pathlib import Path
from typing import Any

from hybrid.server.desk.day_index import INDEX_FILE, NO_SUCH_DAY, DayIndex, explaining_damage
from hybrid.server.desk.saved_day import SavedDay
from hybrid.server.kept_files import NotKept
from instances import InputError, Instance

_ID = re.compile(r"\d{4}-\d\d-\d\d-[0-9a-f]{8}")


def create_day(folder: Path, instance: Instance, on: date | None = None) -> str:
    """Save a new day, whose deliveries are today unless `on` says otherwise. Return its id."""
    id = f"{date.today()}-{secrets.token_hex(4)}"
    try:
        SavedDay(folder / id).create(instance, on or date.today())
    except InputError:
        shutil.rmtree(folder / id, ignore_errors=True)
        raise
    return id


class DayStore:
    """The server's folder. Several servers may share it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def listing(self) -> list[dict[str, Any]]:
        """A summary of each day, the one that was changed last first."""
        folders = (file.parent for file in self._folder.glob(f"*/{INDEX_FILE}"))
        days = [_entry(folder) for folder in folders if _ID.fullmatch(folder.name)]
        return sorted(days, key=lambda day: day["changed"], reverse=True)

    def folder_of(self, id: str) -> Path:
        if not _ID.fullmatch(id) or not (self._folder / id / INDEX_FILE).is_file():
            raise NotKept(NO_SUCH_DAY)
        return self._folder / id


def _entry(folder: Path) -> dict[str, Any]:
    """A day that cannot be read is listed too, so that it does not seem to be lost."""
    try:
        with explaining_damage():
            index = DayIndex.read(folder)
            facts = {key: getattr(index, key) for key in ("name", "date", "created", "changed")}
            return {"id": folder.name, **facts, **index.summary}
    except InputError:
        status = {"label": "Cannot be read", "tone": "bad"}
        return {"id": folder.name, "name": folder.name, "changed": "", "status": status}
