"""What an instance knows of the roads that its distances were measured on."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from instances.fields.fleet import VehicleType

Point = tuple[float, float]
"""Latitude and longitude."""
Leg = tuple[Point, Point]
STREET_CLASSES = ("minor", "main", "motorway")
"""The classes of streets, in the order in which a map draws them."""


class Roads(Protocol):
    """Lines to draw, each an array of rows (lat, lon).

    It goes by coordinates, so it serves every variant of its instance, and it is small when
    pickled. Its methods raise no error when the source is gone, so that no plan is lost.
    """

    @property
    def source(self) -> str:
        """The extract's path, or the server's URL."""

    @property
    def credit(self) -> str:
        """Plain text that must stand on every map that shows these lines."""

    def for_type(self, vehicle: VehicleType) -> "Roads":
        """The roads that this type drives on, by its dimensions or its own server."""

    def lines(self, legs: Sequence[Leg]) -> list[np.ndarray | None]:
        """Each leg from its first point, along the roads, to its second; None if not known."""

    def streets(self) -> dict[str, list[np.ndarray]]:
        """Simplified streets around the places, by `STREET_CLASSES`. A server gives none."""
