"""Distances, durations and lines from an OpenStreetMap extract or an OSRM server."""

from instances.roads.measuring import is_url, remeasured, with_roads
from instances.roads.network import Progress

__all__ = ["Progress", "is_url", "remeasured", "with_roads"]
