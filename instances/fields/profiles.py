"""The fields of a profile: the roads of some vehicle types, where they differ from the others'."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from instances.errors import InputError, shown
from instances.fields.field import Field, Matrix

MEASURED = "roads of "
"""Begins the names of measured profiles, which the next measuring replaces, even in a file."""
_MATRICES = ("distances", "durations")


@dataclass(frozen=True, eq=False)
class Profile:
    """Other legs than the instance's own. The matrices have the depots first, as those do."""

    name: Annotated[
        str, Field("A name that no other profile has", "text", unique=True, settable=False)
    ]
    distances: Annotated[
        np.ndarray, Matrix("Km from row to column", unit="km", left_out="required", since=3)
    ] = field(repr=False)
    durations: Annotated[
        np.ndarray | None,
        Matrix("Hours from row to column", "duration", left_out="distance / `speed`", since=3),
    ] = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name, matrix in self.matrices.items():
            try:
                object.__setattr__(self, name, np.asarray(matrix, dtype=float))
            except (TypeError, ValueError):
                what = f"{name} of profile {shown(self.name)}"
                raise InputError(f"{what} must be a square matrix of numbers") from None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Profile):
            return NotImplemented
        pairs = ((getattr(self, name), getattr(other, name)) for name in _MATRICES)
        return self.name == other.name and all(np.array_equal(*pair) for pair in pairs)

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def matrices(self) -> dict[str, np.ndarray]:
        """Those of its matrices that are given, by name."""
        named = {name: getattr(self, name) for name in _MATRICES}
        return {name: matrix for name, matrix in named.items() if matrix is not None}
