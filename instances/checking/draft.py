"""An instance before it is checked. Every reader makes one, and one set of rules judges it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from instances.errors import shown


@dataclass(frozen=True)
class Unreadable:
    """Stands where a value could not be read, so that its fault is listed with all the others."""

    raw: object
    remedy: str


@dataclass
class Entry:
    """The values of one record, without those left out, and where the user finds them."""

    where: str
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    """Where single values are, if not at `where`."""

    def fault(self, name: str, problem: str) -> str:
        known_as = self.values.get("id")
        label = f" (id {shown(known_as)})" if isinstance(known_as, str) and name != "id" else ""
        return f"{self.places.get(name, self.where)}{label}: {problem}"


@dataclass
class Draft:
    """What a reader found. A part that is None could not be read, and `faults` says why."""

    source: str
    settings: Entry
    parts: dict[str, list[Entry] | None] = field(default_factory=dict)
    """The entries of each of `fields.PARTS`; one for a part that is no list."""
    matrices: dict[str, np.ndarray | None] = field(default_factory=dict)
    """Those of `fields.MATRICES` that the input has."""
    format: int | None = None
    """The format that the input says it has."""
    clock_times: bool = False
    rounding: str | None = None
    """The rule by which a benchmark family rounds its distances."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, source: str) -> "Draft":
        return cls(source, Entry(source))

    def entries(self, part: str) -> list[Entry]:
        return self.parts.get(part) or []

    @property
    def depots(self) -> list[Entry]:
        return self.entries("depots") or self.entries("depot")

    @property
    def nodes(self) -> list[Entry]:
        """In the order of the matrices."""
        return self.depots + self.entries("stores")
