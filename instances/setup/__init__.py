"""A firm's setup: all that stays from day to day, and the summary of a day that was read."""

from instances.setup.setup_file import Setup

__all__ = ["Setup"]
