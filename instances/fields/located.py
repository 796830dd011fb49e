"""The outcome of looking up the address of a store or a depot."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Match = Literal["house", "street", "ambiguous", "none"]
MISTYPED, OTHER_POSTCODE = "the street is spelt otherwise", "the postcode there is"
"""How the doubts about a `house` begin."""


@dataclass(frozen=True)
class Candidate:
    """A place that an address may mean, as the map or the geocoder names it."""

    found: str
    lat: float
    lon: float


@dataclass(frozen=True)
class Located:
    """A place whose address was looked up. Only a `house` or a `street` has a position."""

    id: str
    address: str
    """As the user wrote it, with its columns joined by commas."""
    match: Match
    lat: float | None = None
    lon: float | None = None
    found: str = ""
    """The address that was taken."""
    candidates: tuple[Candidate, ...] = ()
    """The places that an `ambiguous` or unknown address may mean, the likeliest first."""
    doubt: str = ""
    """Why the match is no `house`; or what differs from a `house`, such as its postcode."""

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"candidates": [asdict(each) for each in self.candidates]}
