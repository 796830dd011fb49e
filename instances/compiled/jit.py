"""How kernels are compiled.

Compiled functions allocate nothing: Python hands them their buffers. That lets numba leave out
reference counting, which otherwise dominates small functions that take tuples of arrays.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from instances.compiled.kernel_cache import cache_folder, has_sound_files, seal_files
from instances.compiled.numba_internals import known_options
from instances.compiled.parts import AS_KERNEL, AS_PART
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
_COMMON = known_options(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)
_PART = {**_COMMON, **known_options(no_cpython_wrapper=True), **AS_PART}


def step(function: Function) -> Function:
    """A small compiled function that is inlined into its callers. Python must not call it."""
    return cast(Function, _njit(forceinline=True, **_PART)(function))


def routine(function: Function) -> Function:
    """A larger compiled function that only other compiled code may call."""
    return cast(Function, _njit(forceinline=False, **_PART)(function))


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It is cached on disk and releases the GIL."""
    folder = cache_folder(Path(inspect.getfile(function)))
    # numba reads the setting when it decorates, so other users of numba keep their own.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        dispatcher = _njit(cache=True, nogil=True, **AS_KERNEL, **_COMMON)(function)
    finally:
        config.CACHE_DIR = theirs
    seal_files(dispatcher, folder)
    return cast(Function, dispatcher)


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether a kernel can run without being compiled first."""
    dispatcher: Any = function
    if not hasattr(dispatcher, "signatures") or dispatcher.signatures:
        return True
    return has_sound_files(dispatcher)
