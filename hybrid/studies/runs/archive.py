"""Finished runs on disk, one file each, so that a study can resume."""

import json
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from instances import InputError
from instances.formats.files import check_writable, write_whole


class Archive:
    """Runs by their job's key. Without a folder of the user's, they last until the study ends."""

    def __init__(self, folder: Path | None = None) -> None:
        self._temporary = folder is None
        self._used: set[Path] = set()
        self.folder = _default_folder() if folder is None else folder
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{self.folder}: runs cannot be saved here ({error.strerror}); name another folder"
            ) from None
        check_writable(self._path("probe"))

    def load(self, key: str) -> Any:
        """A saved run, unchecked; None if it is missing or no JSON."""
        try:
            record = json.loads(self._path(key).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None
        self._used.add(self._path(key))
        return record

    def save(self, key: str, record: dict[str, Any]) -> None:
        with write_whole(self._path(key)) as temporary:
            temporary.write_text(json.dumps(record), encoding="utf-8")
        self._used.add(self._path(key))

    def finish(self) -> None:
        """Forget a finished study's temporary runs, so that the next one measures afresh."""
        if self._temporary:
            for path in self._used:
                path.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.json"


def _default_folder() -> Path:
    folder = user_cache_path("hvrp") / "runs"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="hvrp-runs-"))
