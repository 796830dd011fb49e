"""The map that was dropped on the page, which is kept in the server's folder.

It arrives in pieces, so that no request is large and the server never holds it in memory. It takes
the place of the map before only once all of it has been read as a map.
"""

import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hybrid.server.config import Config
from hybrid.server.kept_files import explaining_refusal
from hybrid.server.opening.uploads import plain_name
from instances import InputError
from instances.roads import Progress, is_url

MOST_MEGABYTES = 2_000
_PIECE_BYTES = 4_000_000
_SUFFIX = re.compile(r"(\.osm)?\.pbf$|\.osm(\.gz|\.bz2)?$", re.IGNORECASE)
_INCOMING, _PROGRESS = ".incoming-", ".progress"
_TELL_EVERY = 50_000
_BROKEN_OFF = "the map did not arrive whole; drop it in again"


def status(config: Config) -> dict[str, Any]:
    """The roads in use, by a name that tells no folder and no password, and what is being read."""
    source, step = config.road_source, None
    with suppress(OSError):
        step = (config.map_folder / _PROGRESS).read_text("utf-8")
    return {
        "name": source and ("the OSRM server" if is_url(source) else Path(source).name),
        "is_fixed": config.roads is not None,
        "most_megabytes": MOST_MEGABYTES,
        "progress": step or None,
    }


def begin(config: Config, name: str, size: int) -> dict[str, Any]:
    """Make room for a map, in place of any other that is still on its way."""
    if config.roads is not None:
        raise InputError("this server has the roads of --roads; start it without, to drop a map")
    if size > MOST_MEGABYTES * 1e6:
        raise InputError(
            f"{plain_name(name)} has {size / 1e6:,.0f} MB, and a map may have {MOST_MEGABYTES:,};"
            " take the extract of a smaller region"
        )
    id = secrets.token_hex(8)
    with explaining_refusal(config.map_folder):
        for earlier in config.map_folder.glob(f"{_INCOMING}*"):
            shutil.rmtree(earlier, ignore_errors=True)
        (folder := config.map_folder / f"{_INCOMING}{id}").mkdir(parents=True)
        (folder / _file_name(name)).touch()
    return {"id": id, "piece_bytes": min(_PIECE_BYTES, config.max_bytes)}


def append(config: Config, id: str, offset: int, piece: bytes) -> None:
    with _incoming(config, id) as path, path.open("ab") as file:
        if offset != file.tell():
            raise InputError(_BROKEN_OFF)
        if offset + len(piece) > MOST_MEGABYTES * 1e6:
            raise InputError(f"a map may have {MOST_MEGABYTES:,} MB at most")
        file.write(piece)


def keep(config: Config, id: str, size: int) -> None:
    """Check the map that has arrived, and keep it. Runs in a helper."""
    with _incoming(config, id) as path, telling_progress(config) as progress:
        if path.stat().st_size != size:
            raise InputError(_BROKEN_OFF)
        _require_roads(path, progress)
        forget(config, but=path.replace(config.map_folder / path.name))
        path.parent.rmdir()


def forget(config: Config, but: Path | None = None) -> None:
    with explaining_refusal(config.map_folder):
        for path in config.dropped_maps:
            if not (but and path.samefile(but)):
                path.unlink()


@contextmanager
def telling_progress(config: Config) -> Iterator[Progress]:
    """A helper's steps in reading the map reach the server's `status` through a file."""
    path = config.map_folder / _PROGRESS

    def tell(what: str, share: float | None) -> None:
        with suppress(OSError):
            path.parent.mkdir(exist_ok=True)
            path.write_text(what if share is None else f"{what}: {share:.0%}", "utf-8")

    try:
        yield tell
    finally:
        with suppress(OSError):
            path.unlink()


def _require_roads(path: Path, progress: Progress) -> None:
    from instances.roads.extract.mapfile import MapFile

    file, count = MapFile.at(path), 0
    osmium = file.osmium()
    progress(f"Checking {path.name}", None)
    for count, _ in enumerate(file.objects(osmium.osm.WAY, osmium.filter.KeyFilter("highway")), 1):
        if count % _TELL_EVERY == 0:
            progress(f"Checking {path.name}: {count:,} roads so far", None)
    if not count:
        raise InputError(f"{path.name} has no roads; take an OpenStreetMap extract of your region")


def _file_name(name: str) -> str:
    """The user's name, as far as every file system takes it, with the suffix that marks a map."""
    name = plain_name(name)
    stem = re.sub(r"[^\w.-]+", "-", _SUFFIX.sub("", name))[:50].strip(".-") or "map"
    suffix = found[0].lower() if (found := _SUFFIX.search(name)) else ".osm"
    return f"{stem}.osm{suffix.removeprefix('.osm')}"


@contextmanager
def _incoming(config: Config, id: str) -> Iterator[Path]:
    """The file of a map on its way. It is removed if anything goes wrong."""
    folder = config.map_folder / f"{_INCOMING}{id}"
    if not id.isalnum() or not (path := next(folder.glob("*"), None)):
        raise InputError(_BROKEN_OFF)
    try:
        with explaining_refusal(config.map_folder):
            yield path
    except InputError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
