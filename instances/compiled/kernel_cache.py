"""Where compiled kernels are kept, and how a damaged file is told from a sound one."""

import hashlib
import io
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

from instances.compiled.numba_internals import has_all, internal

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from ([\w.]+) import (.*)", re.MULTILINE)
_COMPILER = "instances.compiled.jit"
_SEAL_BYTES = hashlib.sha256().digest_size
_FILE_HOOKS = ("_load_index", "_load_data", "_data_path", "_open_for_write")
_CacheFiles: Any = internal("numba.core.caching:IndexDataCacheFile", *_FILE_HOOKS) or object


@cache
def cache_folder(module: Path) -> Path:
    """A per-user folder named after the sources, as numba misses edits to a kernel's callees."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(_compiled_sources(module, set())):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("hvrp")
    folder = Path(root) / f"{module.stem}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="hvrp-"))
    return folder


def _compiled_sources(source: Path, found: set[Path]) -> set[Path]:
    """Add a module, and all that it imports of the project if it holds compiled code."""
    found.add(source)
    imports = _IMPORT.findall(source.read_text(encoding="utf-8"))
    names = [origin for origin, _ in imports]
    names += [f"{origin}.{part}" for origin, parts in imports for part in re.findall(r"\w+", parts)]
    for name in names if _COMPILER in names else ():
        imported = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if imported not in found and imported.exists():
            _compiled_sources(imported, found)
    return found


def seal_files(dispatcher: Any, folder: Path) -> None:
    """Have a kernel's files end in a checksum. numba would load, and run, whatever they hold.

    The folder's name stands for the sources, so every installation of them shares the files.
    """
    # Without these hooks, as under NUMBA_DISABLE_JIT, numba keeps its files its own way.
    with suppress(AttributeError, TypeError):
        store = dispatcher._cache
        files = _SealedFiles(str(folder), store._impl.filename_base, folder.name)
        if has_all(files, "_index_path"):
            store._cache_file = files


def has_sound_files(dispatcher: Any) -> bool:
    """Whether a kernel is in the cache. Files that are not sealed are taken to be sound."""
    files = getattr(getattr(dispatcher, "_cache", None), "_cache_file", None)
    if not isinstance(files, _SealedFiles):
        return any(Path(dispatcher.stats.cache_path).glob(f"*.{dispatcher.__name__}-*.nbc"))
    return any(_is_sound(files._data_path(name)) for name in files._load_index().values())


class _SealedFiles(_CacheFiles):
    """A damaged file counts as missing, so the kernel is compiled and saved again."""

    def _load_index(self) -> Any:
        return super()._load_index() if _is_sound(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_sound(self._data_path(name)) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        # A full disk costs the next run a compilation, and this one nothing.
        with suppress(OSError), super()._open_for_write(filepath) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())


def _is_sound(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(content[:-_SEAL_BYTES]).digest() == content[-_SEAL_BYTES:]
