"""Arrays on disk. A file that is missing or damaged, or cannot be written, only costs time."""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

_MOST_BYTES = 2_000_000_000

Measure = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""The table from some places to others, which are given by their numbers."""


def folder() -> Path:
    return Path(os.environ.get("HVRP_ROADS_CACHE") or user_cache_path("hvrp") / "roads")


def read(key: object) -> dict[str, np.ndarray] | None:
    path = _path(key)
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() or archive.comment.decode() != " ".join(archive.namelist()):
                return None
        with np.load(path) as stored:
            arrays = dict(stored)
    except Exception:  # damage shows as almost any error
        return None
    with suppress(OSError):
        path.touch()
    return arrays


def write(key: object, arrays: Mapping[str, np.ndarray]) -> None:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.TemporaryDirectory(dir=folder()) as draft:
            path = Path(draft, "arrays.npz")
            np.savez(path, **arrays)  # type: ignore[arg-type]
            with zipfile.ZipFile(path, "a") as archive:  # checksums do not miss a lost member
                archive.comment = " ".join(archive.namelist()).encode()
            path.replace(_path(key))
        _prune()


def json_array(value: object) -> np.ndarray:
    """Texts in a form that can be stored. `json.loads(array.tobytes())` gives them back."""
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def table_between(key: object, places: np.ndarray, measure: Measure, checks: int = 0) -> np.ndarray:
    """The table between all places, of which only the new rows and columns are measured.

    One table is kept for each key and first place, so that depots do not displace each other.
    For a source that may change unseen, the legs among `checks` of the known places are measured
    again. If one differs, so is the whole table.
    """
    key = ("table", key, places[0].tolist())
    everyone = np.arange(len(places))
    table, old = np.empty(0), everyone[:0]
    if stored := read(key):
        row_of = {tuple(place): row for row, place in enumerate(stored["places"].tolist())}
        rows = np.array([row_of.get(tuple(place), -1) for place in places.tolist()])
        table, old = stored["table"][np.ix_(rows, rows)], everyone[rows >= 0]
    some = old[np.linspace(0, len(old) - 1, min(checks, len(old))).astype(int)]
    if not old.size or (checks and not np.allclose(measure(some, some), table[np.ix_(some, some)])):
        table = measure(everyone, everyone)
    elif (new := np.setdiff1d(everyone, old)).size:
        table[new] = measure(new, everyone)
        table[np.ix_(old, new)] = measure(old, new)
    else:
        return table
    write(key, {"places": places, "table": table})
    return table


def _path(key: object) -> Path:
    digest = hashlib.sha256(_version() + ascii(key).encode())
    return folder() / f"{digest.hexdigest()[:32]}.npz"


@cache
def _version() -> bytes:
    """A digest of the code that stores arrays, as those of other code may mean something else."""
    roads = Path(__file__).parent
    sources = sorted([*roads.rglob("*.py"), *roads.with_name("addresses").glob("*.py")])
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def _prune() -> None:
    """Remove what has been unused for longest."""
    files = [(path.stat(), path) for path in folder().glob("[0-9a-f]" * 32 + ".npz")]
    total = 0
    for stat, path in sorted(files, key=lambda file: -file[0].st_mtime):
        if total > _MOST_BYTES:
            path.unlink()
        total += stat.st_size
