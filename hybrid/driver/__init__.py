"""`solve`, and the parts that share time between the search and the proof."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hybrid.driver.solving import solve

__all__ = ["solve"]


def __getattr__(name: str) -> Any:
    """The solvers load only once they are asked for, as the planner's desk just compares plans."""
    if name != "solve":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hybrid.driver.solving import solve

    return solve
