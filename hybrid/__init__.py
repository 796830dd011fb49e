"""The driver that joins search and proof, with its command line, reports and studies."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hybrid.driver import solve
    from hybrid.result import Progress, Result
    from hybrid.simulation import Simulation, simulate

_HOMES = {"solve": "hybrid.driver", "Progress": "hybrid.result", "Result": "hybrid.result"}
_HOMES |= {"simulate": "hybrid.simulation", "Simulation": "hybrid.simulation"}
__all__ = ["Progress", "Result", "Simulation", "simulate", "solve"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` need not wait for numba."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
