"""The fields of a zone of traffic, and driving in it (Ichoua, Gendreau and Potvin, 2003)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from instances.fields.amounts import freeze
from instances.fields.field import Field


@dataclass(frozen=True)
class Zone:
    """An area whose speeds change over the day."""

    name: Annotated[
        str, Field("A name that no other zone has", "text", unique=True, settable=False)
    ]
    speeds: Annotated[
        tuple[tuple[float, float], ...],
        Field(
            "Pairs of a time and the factor on speed from then on; before the first it is 1",
            "speeds",
            left_out="free flow",
        ),
    ] = ()

    def __post_init__(self) -> None:
        freeze(self, "speeds")

    @cached_property
    def periods(self) -> tuple[tuple[float, float, float], ...]:
        """The start, end and speed factor of each period. Together they cover all time."""
        steps = [(-math.inf, 1.0), *self.speeds]
        ends = [*(start for start, _ in self.speeds), math.inf]
        return tuple((start, end, factor) for (start, factor), end in zip(steps, ends, strict=True))

    def arrival(self, leaves: float, hours: float) -> float:
        """When a vehicle has got through so many hours of free flow."""
        for _, end, factor in self.periods:
            if leaves < end:
                if hours <= (end - leaves) * factor:
                    return leaves + hours / factor
                leaves, hours = end, hours - (end - leaves) * factor
        return leaves

    def departure(self, arrives: float, hours: float) -> float:
        """The inverse of `arrival`."""
        for start, _, factor in reversed(self.periods):
            if start < arrives:
                if hours <= (arrives - start) * factor:
                    return arrives - hours / factor
                arrives, hours = start, hours - (arrives - start) * factor
        return arrives
