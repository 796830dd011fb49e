"""The version of hvrp."""

from functools import cache
from importlib import metadata


@cache
def hvrp_version() -> str | None:
    """None if it is run from its sources, without being installed."""
    try:
        return metadata.version("hvrp")
    except metadata.PackageNotFoundError:
        return None
