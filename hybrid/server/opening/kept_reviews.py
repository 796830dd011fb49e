"""Reviews that have not become a day yet, so that a reload or a stopped server loses no work."""

import io
import json
import re
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from hybrid.server.kept_files import Unwritable, write_file
from hybrid.server.opening.choices import Choices
from hybrid.server.opening.uploads import Uploads
from instances import InputError

MOST_KEPT = 5
KEPT_DAYS = 7
_ID = re.compile(r"[0-9a-f]{16}")
_INDEX = "review.json"
_GONE = "These files are no longer kept. Drop them in again."


class KeptReviews:
    """An archive for each review, with its files and choices. None is larger than a request."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "reviews"

    def keep(self, id: str, uploads: Uploads, choices: Choices) -> None:
        """A review that cannot be written goes on without being kept."""
        index = {"files": list(uploads), "choices": choices.model_dump(mode="json")}
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            archive.writestr(_INDEX, json.dumps(index))
            for number, data in enumerate(uploads.values()):
                archive.writestr(str(number), data)
        with suppress(OSError, Unwritable):
            self._folder.mkdir(exist_ok=True)
            write_file(self._path(id), packed.getvalue())
        self._prune()

    def listing(self) -> list[dict[str, Any]]:
        """The names of each review's files, the review that was changed last first."""
        found = []
        for changed, path in self._prune():
            with suppress(InputError):
                when = datetime.fromtimestamp(changed, UTC).isoformat()
                files = self.index(path.stem)["files"]
                found.append({"id": path.stem, "changed": when, "files": files})
        return found

    def index(self, id: str) -> dict[str, Any]:
        """The names of its `files` in their order, and its `choices`."""
        with self._opened(id) as archive:
            return json.loads(archive.read(_INDEX))

    def file(self, id: str, number: int) -> bytes:
        with self._opened(id) as archive:
            return archive.read(str(number))

    def forget(self, id: str) -> None:
        with suppress(OSError):
            self._path(id).unlink()

    def _path(self, id: str) -> Path:
        if not _ID.fullmatch(id):
            raise InputError(_GONE)
        return self._folder / f"{id}.zip"

    @contextmanager
    def _opened(self, id: str) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path(id)) as archive:
                yield archive
        except (OSError, KeyError, ValueError, zipfile.BadZipFile):
            raise InputError(_GONE) from None

    def _prune(self) -> list[tuple[float, Path]]:
        """Remove all but the newest files, and return those with their times."""
        dated, kept = [], list[tuple[float, Path]]()
        for path in self._folder.glob("*"):
            with suppress(OSError):
                dated.append((path.stat().st_mtime, path))
        for changed, path in sorted(dated, reverse=True):
            if len(kept) < MOST_KEPT and time.time() - changed < KEPT_DAYS * 86_400:
                kept.append((changed, path))
            else:
                with suppress(OSError):
                    path.unlink()
        return kept
