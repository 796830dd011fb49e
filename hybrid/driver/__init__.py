"""`solve`, and the parts that share time between the search and the proof."""

from hybrid.driver.solving import solve

__all__ = ["solve"]
