"""Addresses on the streets of an extract's largest town, for generated instances."""

import os

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from instances.errors import InputError
from instances.roads.extract.areas import area_of
from instances.roads.extract.graph import Graph
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.profile import Rank
from instances.roads.extract.roadmap import WORLD, Box, RoadMap, in_space
from instances.roads.network import Progress, quiet

_DOOR_METRES = 15.0  # between two addresses of a street
_CELL_METRES, _CENTRE_METRES = 250.0, 1500.0  # the resolution and the radius of a town's centre
_TOWN_KM = 12  # so far around the centre is read of a large file
_FULL_SIZE = 3.0  # km from the centre within which 9 in 10 addresses lie, or a layout is shrunk
_NEIGHBOURS = 64  # addresses that a place tries before it shares one


def addresses_for(
    layout: np.ndarray, source: str | os.PathLike[str], hours: float, progress: Progress | None
) -> np.ndarray:
    """[place, lat or lon] the free address that is nearest to each place of a layout.

    The layout is in km east and north of the town's centre, with the depot first. A car gets from
    the depot to each of the others within `hours`, and likewise back.
    """
    file = MapFile.at(source)
    area = area_of(file, _town_box(file), progress or quiet)
    roadmap = area.roadmap
    connected = area.snapper is not None and area.snapper.networks == 0
    segments, shares, degrees = _doors(file, roadmap, connected)
    centre = _densest(degrees)
    offsets = _km_from(centre, degrees)
    layout = layout * min(1.0, np.quantile(np.hypot(*offsets.T), 0.9) / _FULL_SIZE)
    home = [np.hypot(*(offsets - layout[0]).T).argmin()]
    roadmap, stop = roadmap.with_stops(segments[home], shares[home])
    doors = _doors(file, roadmap, _within_reach(roadmap, stop, hours))[2]
    chosen = _nearest_free(_km_from(centre, doors), layout[1:])
    return np.vstack([degrees[home], doors[chosen]]).round(6)


def _town_box(file: MapFile) -> Box:
    """The part of a file around its densest signals, crossings and bus stops; or all of it."""
    if file.is_small:
        return WORLD
    osmium = file.osmium()
    nodes = file.objects(osmium.osm.NODE, osmium.filter.KeyFilter("highway"))
    spots = ((node.lat, node.lon) for node in nodes if node.location.valid())
    marks = np.fromiter(spots, np.dtype((float, 2)))
    if not len(marks):
        return WORLD
    return Box.around(_densest(marks)[None]).widened(_TOWN_KM).on_grid(20)


def _doors(
    file: MapFile, roadmap: RoadMap, usable: np.ndarray | bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Even steps along the public streets among these segments: segments, shares and degrees."""
    ways = roadmap.ways[roadmap.segments["way"]]
    is_street = np.isin(ways["rank"], (Rank.MINOR, Rank.MAIN)) & ~ways["no_door"]
    metres = roadmap.metres() * (usable & is_street & ~ways["local"].any(axis=1))
    if not metres.any():
        raise InputError(f"{file.path.name} has no connected public streets to place shops on")
    ends = metres.cumsum()
    steps = np.arange(min(_DOOR_METRES, ends[-1]) / 2, ends[-1], _DOOR_METRES)
    segments = np.searchsorted(ends, steps)
    shares = 1 - (ends[segments] - steps) / metres[segments]
    tails, heads = (end[segments] for end in roadmap.ends())
    return segments, shares, tails + shares[:, None] * (heads - tails)


def _densest(degrees: np.ndarray) -> np.ndarray:
    """The point with most others around it. Of several, the one nearest to their middle."""
    points = in_space(degrees)
    firsts, counts = np.unique(
        points // _CELL_METRES, axis=0, return_index=True, return_counts=True
    )[1:]
    tree, cells = KDTree(points), points[firsts]
    busy = np.flatnonzero(counts >= np.median(counts))
    around = tree.query_ball_point(cells[busy], _CENTRE_METRES, return_length=True)
    best = busy[around == around.max()]
    off_middle = np.linalg.norm(cells[best] - cells[best].mean(axis=0), axis=1)
    return np.asarray(degrees[firsts[best[off_middle.argmin()]]])


def _km_from(centre: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """[point, east or north] on the plane that touches the earth at the centre."""
    up = in_space(centre[None])[0]
    lat, lon = np.radians(centre)
    east = (-np.sin(lon), np.cos(lon), 0.0)
    north = (-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat))
    return np.asarray((in_space(degrees) - up) @ np.transpose([east, north]) / 1000)


def _within_reach(roadmap: RoadMap, stop: np.ndarray, hours: float) -> np.ndarray:
    """[segment] whether a car drives it within `hours` of leaving the stop, and of being back."""
    graph = Graph(roadmap, stop)
    out = dijkstra(graph.arcs, indices=graph.starts[0])[: len(graph.edge_of)]
    back = dijkstra(graph.arcs.T, indices=graph.ends[0])[: len(graph.edge_of)]
    back += graph.edges.seconds[graph.edge_of]
    near = graph.edge_of[np.maximum(out, back) <= 3600 * hours]
    changes = np.zeros(len(roadmap.segments) + 1, int)
    np.add.at(changes, graph.edges.first[near], 1)
    np.add.at(changes, graph.edges.last[near] + 1, -1)
    return changes.cumsum()[:-1] > 0


def _nearest_free(doors: np.ndarray, places: np.ndarray) -> list[int]:
    ranks = range(1, min(_NEIGHBOURS, len(doors)) + 1)
    chosen: list[int] = []
    taken: set[int] = set()
    for nearest in KDTree(doors).query(places, list(ranks))[1].tolist():
        chosen.append(next((door for door in nearest if door not in taken), nearest[0]))
        taken.add(chosen[-1])
    return chosen
