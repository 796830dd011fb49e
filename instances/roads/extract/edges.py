"""Roads from one junction to the next, each in one direction."""

from typing import NamedTuple

import numpy as np

from instances.roads.extract.access import Passage
from instances.roads.extract.roadmap import RoadMap


class Edges(NamedTuple):
    """One array for each property."""

    tail: np.ndarray
    head: np.ndarray
    way: np.ndarray
    side: np.ndarray
    """0 along the way, and 1 against it."""
    first: np.ndarray
    """With `last`, the range of its segments, whichever the direction."""
    last: np.ndarray
    metres: np.ndarray
    seconds: np.ndarray
    """With the delays at its nodes, but for the tail."""
    dislike: np.ndarray
    """Seconds that count only in choosing a route."""
    leaving: np.ndarray
    """The compass bearing at the tail, in degrees."""
    arriving: np.ndarray

    def line(self, edge: int, roadmap: RoadMap) -> np.ndarray:
        """Its nodes after the tail."""
        segments = roadmap.segments[self.first[edge] : self.last[edge] + 1]
        return segments["tail"][::-1] if self.side[edge] else segments["head"]


def roads_at(roadmap: RoadMap) -> np.ndarray:
    """How many segments meet at each node."""
    ends = np.r_[roadmap.segments["tail"], roadmap.segments["head"]]
    return np.bincount(ends, minlength=len(roadmap.nodes))


def edges_of(roadmap: RoadMap, stops: np.ndarray) -> Edges:
    """They end at junctions, barriers, the ends of ways, and the nodes `stops`."""
    nodes, (tail, head, way) = roadmap.nodes, (roadmap.segments[k] for k in ("tail", "head", "way"))
    is_end = (roads_at(roadmap) != 2) | (nodes["passage"] != Passage.OPEN)
    is_end[stops] = True
    goes_on = (way[1:] == way[:-1]) & (tail[1:] == head[:-1]) & ~is_end[tail[1:]]
    first = np.flatnonzero(np.r_[True, ~goes_on])
    last = np.r_[first[1:], len(way)] - 1
    metres, bearing = np.add.reduceat(roadmap.metres(), first), bearings(roadmap)
    sides = (
        (tail[first], head[last], head, bearing[first], bearing[last]),
        (head[last], tail[first], tail, bearing[last] + 180, bearing[first] + 180),
    )
    halves = []
    for side, (start, end, passed, leaving, arriving) in enumerate(sides):
        speed, liking = (roadmap.ways[key][way[first], side] for key in ("speed", "liking"))
        driving = 3.6 * metres / np.where(speed > 0, speed, np.nan)
        seconds = driving + np.add.reduceat(nodes["delay"][passed, side], first)
        where = (start, end, way[first], np.full(len(first), side), first, last)
        columns = (*where, metres, seconds, driving / liking - driving, leaving, arriving)
        halves.append([column[speed > 0] for column in columns])
    return Edges(*map(np.concatenate, zip(*halves, strict=True)))


def bearings(roadmap: RoadMap) -> np.ndarray:
    tails, heads = roadmap.ends()
    north, east = (heads - tails).T
    return np.degrees(np.arctan2(east * np.cos(np.radians(tails[:, 0])), north))
