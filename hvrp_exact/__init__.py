"""Exact methods: the big-M model of the paper, and route generation with bounds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hvrp_exact.arcs import build_model, read_plan

__all__ = ["build_model", "read_plan"]


def __getattr__(name: str) -> Any:
    """Import Pyomo, which is slow to load, only when a model is asked for."""
    if name in __all__:
        return getattr(import_module("hvrp_exact.arcs"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
