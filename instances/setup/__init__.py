"""A firm's setup, with all that stays from day to day, and the summary of a day that was read.

`say_back(instance)` gives the summary's labelled lines, and `what_stops(instance)` the reasons for
which the day plainly has no plan.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from instances.setup.setup_file import Setup
    from instances.setup.summary import say_back, what_stops

_HOMES = {"Setup": "setup_file", "say_back": "summary", "what_stops": "summary"}

__all__ = ["Setup", "say_back", "what_stops"]


def __getattr__(name: str) -> Any:
    """Import on first use, as the summary of a JSON file needs no reader of tables."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
