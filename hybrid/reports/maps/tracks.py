"""The line that a vehicle follows: along the roads if the instance has them, else straight."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hybrid.reports.content.itinerary import nodes_of, vehicle_of
from hybrid.reports.maps.layout import MapLayout, degrees_of, layout, project
from instances import Instance, Route
from instances.fields.roads import STREET_CLASSES, Roads

Leg = tuple[int, int]


@dataclass(frozen=True)
class Tracks:
    """The position of each node, and the line of each leg whose way is known."""

    points: np.ndarray
    on_roads: dict[Leg, np.ndarray]

    def legs(self, nodes: Sequence[int]) -> list[np.ndarray]:
        return [self.on_roads.get(leg, self.points[list(leg)]) for leg in pairwise(nodes)]

    def line(self, nodes: Sequence[int]) -> np.ndarray:
        return np.vstack([self.points[nodes[0]], *(leg[1:] for leg in self.legs(nodes))])


def is_on_earth(instance: Instance) -> bool:
    return degrees_of(instance) is not None


def node_points(instance: Instance) -> np.ndarray:
    """Longitude and latitude of each node; failing that, x and y."""
    degrees = degrees_of(instance)
    return layout(instance).points if degrees is None else degrees[:, ::-1]


def as_given(instance: Instance, routes: Iterable[Route]) -> Tracks:
    """The tracks in the coordinates of `node_points`."""
    lines = _road_lines(instance, routes)
    return Tracks(node_points(instance), {leg: line[:, ::-1] for leg, line in lines.items()})


def on_map(instance: Instance, routes: Iterable[Route], positions: MapLayout) -> Tracks:
    """The tracks in the map's coordinates, which are km."""
    lines = _road_lines(instance, routes)
    return Tracks(
        positions.points, dict(zip(lines, project(instance, lines.values()), strict=True))
    )


def streets_on_map(instance: Instance) -> dict[str, list[np.ndarray]]:
    """The streets in km, from the least to the greatest class of street."""
    streets = instance.roads.streets() if instance.roads and is_on_earth(instance) else {}
    return {kind: project(instance, streets[kind]) for kind in STREET_CLASSES if streets.get(kind)}


def caption(instance: Instance, positions: MapLayout, tracks: Tracks) -> str:
    """What a map shows, with the credit that it owes."""
    if not (instance.roads and positions.from_coordinates):
        return positions.caption
    legs = "along the roads" if tracks.on_roads else "as straight lines"
    return f"Legs drawn {legs}. {instance.roads.credit}".rstrip(". ")


def _road_lines(instance: Instance, routes: Iterable[Route]) -> dict[Leg, np.ndarray]:
    """The legs along the roads of each route's type, in latitude and longitude."""
    degrees = degrees_of(instance)
    if instance.roads is None or degrees is None:
        return {}
    at = [(lat, lon) for lat, lon in degrees.tolist()]
    driven: dict[Roads, list[Leg]] = {}
    for route in routes:
        legs = driven.setdefault(instance.roads.for_type(vehicle_of(instance, route)), [])
        legs += pairwise(nodes_of(instance, route))
    found: dict[Leg, np.ndarray] = {}
    for roads, legs in driven.items():
        lines = roads.lines([(at[origin], at[target]) for origin, target in legs])
        found |= {leg: line for leg, line in zip(legs, lines, strict=True) if line is not None}
    return found
