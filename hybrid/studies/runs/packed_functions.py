"""The user's functions among a job's options, packed so that any worker runs their very code.

Pickle sends only a function's name. A worker cannot look that up for a notebook's function or a
lambda, and for a module of the user's it may find other code.
"""

import hashlib
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cloudpickle

from hybrid.studies.runs.cluster import PACKAGES
from instances import InputError


@dataclass(frozen=True, repr=False)
class _PackedFunction:
    code: bytes

    def __repr__(self) -> str:
        """For a job's key: it changes with the code, and with the values that the code uses."""
        return f"function({hashlib.sha256(self.code).hexdigest()})"


def packed(options: Mapping[str, Any]) -> dict[str, Any]:
    """Raises `InputError` for a function that cannot travel."""
    return {name: _pack(name, value) for name, value in options.items()}


def unpacked(options: Mapping[str, Any]) -> dict[str, Any]:
    """Raises `InputError` for a function that this worker cannot load."""
    return {name: _unpack(name, value) for name, value in options.items()}


def _pack(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        return packed(value)
    if not callable(value):
        return value
    try:
        with _by_value(value):
            return _PackedFunction(cloudpickle.dumps(value))
    except Exception as error:  # each object that it refers to may fail in its own way
        raise InputError(
            f"the function for '{name}' cannot be sent to a worker ({error}); let it use only"
            " values that can be pickled"
        ) from None


def _unpack(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        return unpacked(value)
    try:
        return cloudpickle.loads(value.code) if isinstance(value, _PackedFunction) else value
    except Exception as error:
        raise InputError(
            f"the worker cannot load the function for '{name}' ({error}); give it the same Python"
            " and the modules that the function uses"
        ) from None


@contextmanager
def _by_value(function: Callable[..., Any]) -> Iterator[None]:
    """Have cloudpickle treat the function's module as it does a script, unless it is installed."""
    while isinstance(function, partial):
        function = function.func
    name = getattr(function, "__module__", None) or "__main__"
    if not _is_users(name) or name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(sys.modules[name])


def _is_users(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    if file is None or module.partition(".")[0] in (*PACKAGES, "__main__"):
        return False
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return not is_installed and not Path(file).is_relative_to(sysconfig.get_path("stdlib"))
