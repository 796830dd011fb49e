"""Looking up the private parts of numba that make compiling quick and its cache safe.

None is needed for a right result. Where one is missing, its user keeps to numba's public interface.
"""

from pkgutil import resolve_name
from typing import Any

_PUBLIC_OPTIONS = ("error_model", "forceinline")


def internal(name: str, *attributes: str) -> Any:
    """What `module:name` refers to; None unless it is there and has all these attributes."""
    try:
        found = resolve_name(name)
    except (ImportError, AttributeError):
        return None
    return found if has_all(found, *attributes) else None


def has_all(owner: object, *attributes: str) -> bool:
    return all(hasattr(owner, attribute) for attribute in attributes)


def known_options(**options: object) -> dict[str, object]:
    """Those of these options of `njit` that this numba takes."""
    known = internal("numba.core.cpu:CPUTargetOptions")
    return {k: v for k, v in options.items() if k in _PUBLIC_OPTIONS or hasattr(known, k)}
