"""Streets for the background of a map, with few enough points for a page."""

import numpy as np

from instances.roads.extract.profile import Rank
from instances.roads.extract.roadmap import Box, RoadMap, in_space, projected

_CLASSES = {Rank.MINOR: "minor", Rank.MAIN: "main", Rank.MOTORWAY: "motorway"}
_MOST_POINTS = 60_000
_FINEST = 2.0
_METRES_OFF_A_KM = 0.2
"""How far a line may stray, for each km across the map."""


def streets_in(roadmap: RoadMap, view: Box) -> dict[str, list[np.ndarray]]:
    """By class. In a large area the lesser classes are left out."""
    roadmap, room = roadmap.within(view), _MOST_POINTS
    tolerance = max(_FINEST, _METRES_OFF_A_KM * view.km_across)
    ranks = roadmap.ways["rank"][roadmap.segments["way"]]
    streets: dict[str, list[np.ndarray]] = {}
    for rank, name in reversed(_CLASSES.items()):
        if not (segments := roadmap.segments[ranks == rank]).size:
            continue
        nodes, starts = _chains(segments)
        degrees = roadmap.nodes["at"][nodes]
        kept = np.flatnonzero(_simplified(in_space(degrees), starts, tolerance))
        if (room := room - len(kept)) < 0 and streets:
            break
        streets[name] = np.split(degrees[kept].round(5), np.searchsorted(kept, starts[1:]))
    return dict(reversed(streets.items()))


def _chains(segments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of all lines in a row, and where each line starts."""
    tail, head = segments["tail"], segments["head"]
    first = np.flatnonzero(np.r_[True, tail[1:] != head[:-1]])
    return np.insert(head, first, tail[first]), first + np.arange(len(first))


def _simplified(points: np.ndarray, starts: np.ndarray, tolerance: float) -> np.ndarray:
    """Which points Douglas and Peucker's method keeps, run on all lines at once."""
    kept = np.zeros(len(points), bool)
    kept[starts] = kept[starts - 1] = True
    while True:
        anchors, piece = np.flatnonzero(kept), np.cumsum(kept) - 1
        start = points[anchors[piece]]
        spans, offsets = points[np.r_[anchors[1:], -1][piece]] - start, points - start
        off = projected(offsets, spans)[1]
        worst = (off > tolerance) & (off == np.maximum.reduceat(off, anchors)[piece])
        if not worst.any():
            return kept
        kept |= worst
