"""A hash of the problem that an instance poses, the same on every machine."""

import hashlib
import weakref
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from instances.problem.model import Instance

_last: tuple[Callable[[], Instance | None], str] = lambda: None, ""


def fingerprint(instance: Instance) -> str:
    """Equal for equal instances, whatever they are called and from whichever file they were read.

    Fields at their defaults are left out, so that a later release's new fields change no hash.
    """
    global _last
    owner, digest = _last  # a solve reports many plans of one instance, and matrices can be large
    if owner() is not instance:
        digest = hashlib.sha256(_canonical(instance).encode()).hexdigest()[:32]
        _last = weakref.ref(instance), digest
    return digest


def _canonical(value: Any) -> str:
    if isinstance(value, float | int):
        return repr(float(value) + 0.0)  # the sum turns -0.0 into 0.0
    if isinstance(value, str):
        return ascii(str(value))
    if isinstance(value, np.ndarray):
        digest = hashlib.sha256()
        for row in value:
            digest.update((row + 0.0).astype("<f8", copy=False).tobytes())
        return digest.hexdigest()
    if isinstance(value, tuple | list):
        return f"[{','.join(map(_canonical, value))}]"
    if is_dataclass(value):
        record: type = type(value)
        stated = ((name, getattr(value, name), blank) for name, blank in _compared(record))
        value = {name: each for name, each, blank in stated if not _is_blank(each, blank)}
    if isinstance(value, Mapping):
        return f"{{{','.join(f'{str(key)!a}:{_canonical(value[key])}' for key in sorted(value))}}}"
    return _canonical(float(value)) if isinstance(value, Real) else ascii(value)


@cache
def _compared(record: Any) -> list[tuple[str, object]]:
    """The name and the default of each field on which the problem depends."""
    return [(field.name, field.default) for field in fields(record) if field.compare]


def _is_blank(value: object, default: object) -> bool:
    return value is default or (not isinstance(value, np.ndarray) and value == default)
