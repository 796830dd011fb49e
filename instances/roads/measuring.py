"""An instance with its distances and durations measured on roads."""

import os

from instances.errors import InputError
from instances.problem.model import Instance
from instances.roads.network import Progress


def with_roads(
    instance: Instance, source: str | os.PathLike[str], progress: Progress | None = None
) -> Instance:
    """The instance with `distances`, `durations` and `roads` from an extract or a server's URL."""
    raise InputError(f"{source}: roads cannot be read yet")
