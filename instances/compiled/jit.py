"""How kernels are compiled and cached.

Compiled functions allocate nothing: Python hands them their buffers. That lets numba leave out
reference counting, which otherwise dominates small functions that take tuples of arrays.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from platformdirs import user_cache_path

from instances.fields.records import Depot, Store, VehicleType
from instances.problem.model import Instance

SMALLEST = Instance((Store("1", 1, x=1, y=0),), (VehicleType("1", 1, 1, 1),), Depot(x=0, y=0))
"""Solved to compile or load kernels, whose signatures are the same for every instance."""

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any
"""One element of a structured array, whose fields a kernel reads as attributes."""
Records = Any
"""A structured array."""
as_int = cast(Callable[[Any], int], np.int64)
"""Widens a stored index, so that a function that takes it is compiled only once."""
as_index = cast(Callable[[Any], int], np.uint32)
"""An index that cannot be negative, which spares a check at every use."""

_njit: Any = numba.njit  # its type stubs leave out the options used here
_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SHARED_SOURCES = [Path(__file__).with_name(name) for name in ("jit.py", "arrays.py", "steps.py")]


def step(function: Function) -> Function:
    """A small compiled function that is inlined into its callers. Python must not call it."""
    return cast(Function, _njit(no_cpython_wrapper=True, forceinline=True, **_COMMON)(function))


def routine(function: Function) -> Function:
    """A larger compiled function that only other compiled code may call."""
    return cast(Function, _njit(no_cpython_wrapper=True, **_COMMON)(function))


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It is cached on disk and releases the GIL."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    # numba reads the setting when it decorates, so other users of numba keep their own.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        return cast(Function, _njit(cache=True, nogil=True, **_COMMON)(function))
    finally:
        config.CACHE_DIR = theirs


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether a kernel can run without being compiled first."""
    dispatcher: Any = function
    if not hasattr(dispatcher, "signatures") or dispatcher.signatures:
        return True
    return any(Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbc"))


@cache
def _cache_folder(package: Path) -> Path:
    """A per-user folder named after the sources, as numba misses edits to a kernel's callees."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (*_SHARED_SOURCES, *sorted(package.glob("*.py"))):
        if b"instances.compiled.jit" in (text := source.read_bytes()) or source in _SHARED_SOURCES:
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("hvrp")
    folder = Path(root) / f"{package.name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="hvrp-"))
    return folder
