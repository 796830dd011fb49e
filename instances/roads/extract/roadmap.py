"""The roads of an area, as arrays."""

import math
from typing import NamedTuple

import numpy as np

from instances.problem.geometry import EARTH_RADIUS_KM, on_sphere

_KM_A_DEGREE = math.radians(EARTH_RADIUS_KM)

NODE = np.dtype([("id", np.int64), ("at", float, 2), ("passage", np.int8), ("delay", "f4", 2)])
SEGMENT = np.dtype([("tail", np.int32), ("head", np.int32), ("way", np.int32)])
BAN = np.dtype([("id", np.int64), ("word", "S20"), ("role", "S4"), ("ref", np.int64)])
"""One member of a turn restriction. Its role is `from`, `to`, `via` for a way, or `node`."""


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    @staticmethod
    def around(points: np.ndarray) -> "Box":
        return Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def km_across(self) -> float:
        wide = (self.east - self.west) * math.cos(math.radians(self.south + self.north) / 2)
        return _KM_A_DEGREE * math.hypot(self.north - self.south, wide)

    def widened(self, km: float) -> "Box":
        lat = km / _KM_A_DEGREE
        lon = lat / max(0.05, math.cos(math.radians(max(-self.south, self.north))))
        return Box(self.south - lat, self.west - lon, self.north + lat, self.east + lon)

    def on_grid(self, per_degree: int) -> "Box":
        """Rounded outward, so that nearly the same places give the very same box."""
        low = [math.floor(side * per_degree) / per_degree for side in self[:2]]
        return Box(*low, *(math.ceil(side * per_degree) / per_degree for side in self[2:]))

    def holds(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(((points >= self[:2]) & (points <= self[2:])).all(axis=-1))

    def covers(self, other: "Box") -> bool:
        return bool(self.holds(np.reshape(other, (2, 2))).all())


WORLD = Box(-math.inf, -math.inf, math.inf, math.inf)


class RoadMap(NamedTuple):
    nodes: np.ndarray
    segments: np.ndarray
    """Straight pieces between nodes, way by way and in each way's direction."""
    ways: np.ndarray
    bans: np.ndarray

    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The degrees of each segment's tail and head."""
        return self.nodes["at"][self.segments["tail"]], self.nodes["at"][self.segments["head"]]

    def metres(self) -> np.ndarray:
        tails, heads = self.ends()
        return np.linalg.norm(in_space(heads) - in_space(tails), axis=1)

    def within(self, box: Box) -> "RoadMap":
        """Only the segments that may touch the box, and their nodes."""
        tails, heads = self.ends()
        touches = (np.maximum(tails, heads) >= box[:2]) & (np.minimum(tails, heads) <= box[2:])
        segments = self.segments[touches.all(axis=1)]
        used, ends = np.unique(np.r_[segments["tail"], segments["head"]], return_inverse=True)
        segments["tail"], segments["head"] = ends.reshape(2, -1)
        return self._replace(nodes=self.nodes[used], segments=segments)

    def cut(self, segments: np.ndarray, shares: np.ndarray) -> tuple["RoadMap", np.ndarray]:
        """With a new node at a share of each of these segments; and the numbers of those nodes."""
        cuts, which = np.unique(np.c_[segments, shares], axis=0, return_inverse=True)
        old, share = cuts[:, 0].astype(int), cuts[:, 1:]
        tails, heads = (self.nodes["at"][self.segments[end][old]] for end in ("tail", "head"))
        added = np.zeros(len(cuts), NODE)
        added["at"] = tails + share * (heads - tails)
        pieces = np.insert(self.segments, old, self.segments[old])
        before = old + np.arange(len(cuts))
        numbers = len(self.nodes) + np.arange(len(cuts))
        pieces["head"][before] = pieces["tail"][before + 1] = numbers
        nodes = np.concatenate([self.nodes, added])
        return self._replace(nodes=nodes, segments=pieces), numbers[which.ravel()]


def in_space(degrees: np.ndarray) -> np.ndarray:
    """In metres from the earth's centre, where short distances are straight lines."""
    return on_sphere(degrees) * (1000 * EARTH_RADIUS_KM)
