"""What the two sources of roads have in common."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Is told what is being done, and the share of that which is done, if it is known."""
