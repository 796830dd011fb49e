"""From one edge to the next: which turns there are, and how long they take."""

from typing import NamedTuple

import numpy as np

from instances.roads.extract.access import Passage
from instances.roads.extract.edges import Edges, bearings, roads_at
from instances.roads.extract.roadmap import RoadMap

_ANGLES = (0, 30, 60, 75, 90, 105, 120, 150, 180)
_NEAR_SIDE = (0.0, 0.1, 0.4, 0.9, 2.1, 3.9, 5.6, 7.2, 7.5)
_FAR_SIDE = (0.0, 0.2, 1.5, 3.3, 5.4, 6.7, 7.2, 7.5, 7.5)
_ONCOMING = (0.0, 0.5, 1.5, 1.8, 1.9, 2.0, 2.0, 2.0, 2.0)
"""Seconds at those angles, as in OSRM's car profile: to slow down, and to wait for a gap."""
_TURNING_ROUND = 27.5


class Turns(NamedTuple):
    """One array for each property, in the order of `before`."""

    before: np.ndarray
    after: np.ndarray
    angle: np.ndarray
    """Degrees to the right."""
    is_back: np.ndarray
    seconds: np.ndarray

    def only(self, kept: np.ndarray) -> "Turns":
        return Turns(*(column[kept] for column in self))

    def out_of(self, edge: int) -> range:
        return range(*np.searchsorted(self.before, (edge, edge + 1)))


def pairs(wanted: np.ndarray, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each (i, j) with wanted[i] == keys[j], in the order of i."""
    order = np.argsort(keys, kind="stable")
    start = np.searchsorted(keys[order], wanted)
    stop = np.searchsorted(keys[order], wanted, "right")
    rows = np.repeat(np.arange(len(wanted)), stop - start)
    return rows, order[np.arange(len(rows)) + (stop - np.cumsum(stop - start))[rows]]


def turns_of(roadmap: RoadMap, edges: Edges) -> Turns:
    """All that no barrier stops, whatever the signs say."""
    before, after = pairs(edges.head, edges.tail)
    node = edges.head[before]
    is_back = edges.first[before] == edges.first[after]
    is_back &= edges.side[before] != edges.side[after]
    angle = _signed(edges.leaving[after] - edges.arriving[before])
    in_circle = roadmap.ways["roundabout"][edges.way]
    waits = np.interp(abs(angle), _ANGLES, _ONCOMING) * ~(in_circle[before] | in_circle[after])
    seconds = np.where(
        angle > 0 if _keeps_left(roadmap) else angle < 0,
        np.interp(abs(angle), _ANGLES, _FAR_SIDE) + waits,
        np.interp(abs(angle), _ANGLES, _NEAR_SIDE),
    )
    seconds = np.where(is_back, _TURNING_ROUND, seconds * (roads_at(roadmap)[node] > 2))
    turns = Turns(before, after, angle, is_back, seconds)
    return turns.only(is_back | (roadmap.nodes["passage"][node] != Passage.BLOCKED))


def without_needless_u_turns(turns: Turns, edges: Edges) -> Turns:
    """A vehicle turns round only where there is no other way on, or the last two-way road ends."""
    ways_on = np.bincount(turns.before[~turns.is_back], minlength=len(edges.head))
    is_two_way = np.bincount(edges.first)[edges.first] == 2
    two_way_roads = np.bincount(edges.head, is_two_way)[edges.head]
    may_turn = (ways_on == 0) | (two_way_roads == 1)
    return turns.only(~turns.is_back | may_turn[turns.before])


def _keeps_left(roadmap: RoadMap) -> bool:
    """Where traffic does, roundabouts run clockwise."""
    way = roadmap.segments["way"]
    in_circle = (way[1:] == way[:-1]) & roadmap.ways["roundabout"][way[1:]]
    return bool(_signed(np.diff(bearings(roadmap))[in_circle]).sum() > 0)


def _signed(degrees: np.ndarray) -> np.ndarray:
    return (degrees + 180) % 360 - 180
