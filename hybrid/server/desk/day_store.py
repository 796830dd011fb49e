"""All the saved days: one folder each, named after its date."""

import re
import secrets
import shutil
import threading
from datetime import date
from pathlib import Path
from typing import Any

from fastapi import HTTPException

from hybrid.server.desk.saved_day import DayIndex, SavedDay
from instances import InputError, Instance

_ID = re.compile(r"\d{4}-\d\d-\d\d-[0-9a-f]{8}")
_DAYS_IN_MEMORY = 8
_DAMAGE = (OSError, ValueError, TypeError, LookupError)


def create_day(folder: Path, instance: Instance) -> str:
    """Save a new day, and return its id."""
    id = f"{date.today()}-{secrets.token_hex(4)}"
    try:
        SavedDay(folder / id).begin(instance)
    except (OSError, InputError) as error:
        shutil.rmtree(folder / id, ignore_errors=True)
        raise InputError(f"the day cannot be saved: {error}") from None
    return id


class DayStore:
    """Gives every request for a day the same `SavedDay`, and so the same lock."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._days: dict[str, SavedDay] = {}

    def listing(self) -> list[dict[str, Any]]:
        """The last one to be changed comes first."""
        folders = (file.parent for file in self._folder.glob("*/day.json"))
        days = [_entry(folder) for folder in folders if _ID.fullmatch(folder.name)]
        return sorted(days, key=lambda day: day["changed"], reverse=True)

    def open(self, id: str) -> SavedDay:
        folder = self._folder_of(id)
        with self._lock:
            is_new = id not in self._days
            day = SavedDay(folder) if is_new else self._days.pop(id)
            self._days[id] = day  # the last is the one that was used last
            for earlier in list(self._days.values())[:-_DAYS_IN_MEMORY]:
                earlier.forget()
        try:
            with day.lock:
                _ = day.state
                if is_new:
                    day.export()  # a kill may have come between the change and these files
        except _DAMAGE as error:
            raise InputError(f"the files of this day cannot be read: {error}") from None
        return day

    def delete(self, id: str) -> None:
        folder = self._folder_of(id)
        with self._lock:
            day = self._days.pop(id, None) or SavedDay(folder)
        with day.lock:
            (folder / "day.json").unlink()
            shutil.rmtree(folder, ignore_errors=True)

    def _folder_of(self, id: str) -> Path:
        if not _ID.fullmatch(id) or not (self._folder / id / "day.json").is_file():
            raise HTTPException(404, "There is no such day. It may have been deleted.")
        return self._folder / id


def _entry(folder: Path) -> dict[str, Any]:
    """A day that cannot be read is listed too, so that it does not seem to be lost."""
    try:
        index = DayIndex.read(folder)
        facts = {"name": index.name, "created": index.created, "changed": index.changed}
        return {"id": folder.name, **facts, **index.summary}
    except _DAMAGE:
        status = {"label": "Cannot be read", "tone": "bad"}
        return {"id": folder.name, "name": folder.name, "changed": "", "status": status}
