"""A rule of another program's file that an instance can hold only in a stricter form."""

from collections.abc import Mapping
from typing import NamedTuple

LOOSER = {"service": min, "break_hours": min, "shift_start": min, "latest": max, "shift_end": max}
"""The fields that an approximation may relax, and which of two values allows more plans."""


class Approximation(NamedTuple):
    """Each plan of the instance keeps the true rule, but the true rule may allow further plans.

    With the `relaxed` values in `field`, the instance allows every plan that the true rule does.
    """

    rule: str
    """A clause that names the rule, and says how it is kept here."""
    field: str
    relaxed: Mapping[str, float]
    """By the id of a store, or the name of a vehicle type."""
