"""The saved setups: a file each in the folder `setups`, which `--setup` takes as it is."""

import re
import secrets
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hybrid.server.kept_files import NotKept, explaining_refusal, locked, write_file
from instances import InputError
from instances.formats.source import Source
from instances.setup.setup_file import Setup

FIRST = "first"
"""The id of the setup that a folder without any begins with."""
NEW = Setup("My setup", settings={"departure_step": 0})
"""In a new setup, vehicles leave when it suits."""
TO_THE_MAP = "../map/"
"""From a kept setup to the map that was dropped on the page."""
_ID = re.compile(r"[\w-]{1,60}", re.ASCII)


class KeptSetup(NamedTuple):
    id: str
    setup: Setup


class SetupStore:
    """Several servers may share the folder: each change is made to the latest file, locked."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "setups"

    def ids(self) -> list[str]:
        """The setup that was used or changed last comes first."""
        changed = {}
        for path in self._folder.glob("*.json"):
            with suppress(OSError):  # another server may have deleted it
                changed[path.stem] = path.stat().st_mtime_ns
        return sorted(filter(_ID.fullmatch, changed), key=changed.__getitem__, reverse=True)

    def listing(self) -> list[KeptSetup]:
        """Those that can be read, in the order of `ids`."""
        found = []
        for id in self.ids():
            with suppress(InputError):
                found.append(self.get(id))
        return found

    def get(self, id: str | None = None) -> KeptSetup:
        """The setup of this id, or else the latest. The first is there before it is saved."""
        id = id or next(iter(self.ids()), FIRST)
        if id == FIRST and not self._path(id).exists():
            return KeptSetup(id, NEW)
        setup = Setup.from_source(Source(Path(f"setups/{id}.json"), self.file(id)))
        return KeptSetup(id, replace(setup, source=NEW.source))

    def file(self, id: str) -> bytes:
        """The file as it is, even if it has faults."""
        try:
            return self._path(id).read_bytes()
        except OSError:
            raise NotKept("there is no such setup; it may have been deleted") from None

    def create(self, setup: Setup) -> KeptSetup:
        with self._locked():
            return self._write(secrets.token_hex(4) if self.ids() else FIRST, setup)

    def change(self, id: str | None, edit: Callable[[Setup], Setup]) -> KeptSetup:
        with self._locked():
            id, setup = self.get(id)
            return self._write(id, edit(setup))

    def delete(self, id: str) -> None:
        with self._locked():
            self._path(id).unlink(missing_ok=True)

    def _write(self, id: str, setup: Setup) -> KeptSetup:
        write_file(self._path(id), setup.to_json())
        return KeptSetup(id, setup)

    def _path(self, id: str) -> Path:
        if not _ID.fullmatch(id):
            raise NotKept("there is no such setup")
        return self._folder / f"{id}.json"

    def _locked(self) -> AbstractContextManager[None]:
        with explaining_refusal(self._folder):
            self._folder.mkdir(exist_ok=True)
        return locked(self._folder / "lock")
