"""The roads of an area, as arrays."""

import json
import math
from typing import NamedTuple

import numpy as np

from instances.problem.geometry import EARTH_RADIUS_KM, on_sphere
from instances.roads.extract import profile
from instances.roads.extract.access import Passage
from instances.roads.extract.signs import Dimensions

_KM_A_DEGREE = math.radians(EARTH_RADIUS_KM)
_SAME_METRES = 1.0
_INSIDE = 1e-4
"""The least share of a segment that is cut off, so that each piece has a bearing."""

_TAGGED = [("id", np.int64), ("tags", np.int32)]
"""An object's id, and its place in `RoadMap.tags`."""
NODE = np.dtype([*_TAGGED, ("at", float, 2), ("passage", np.int8), ("delay", "f4", 2)])
WAY = np.dtype([*_TAGGED, ("metres", float), *profile.DRIVING.descr])
SEGMENT = np.dtype([("tail", np.int32), ("head", np.int32), ("way", np.int32)])
BAN = np.dtype([*_TAGGED, ("word", "S20"), ("role", "S4"), ("ref", np.int64)])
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
        corners = np.reshape(self, (2, 2)) + np.array([(-lat, -lon), (lat, lon)])
        return Box.around(corners.clip(WORLD[:2], WORLD[2:]))

    def on_grid(self, per_degree: int) -> "Box":
        """Rounded outward, so that nearly the same places give the very same box."""
        low = [math.floor(side * per_degree) / per_degree for side in self[:2]]
        return Box(*low, *(math.ceil(side * per_degree) / per_degree for side in self[2:]))

    def holds(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(((points >= self[:2]) & (points <= self[2:])).all(axis=-1))

    def covers(self, other: "Box") -> bool:
        return bool(self.holds(np.reshape(other, (2, 2))).all())


WORLD = Box(-90.0, -180.0, 90.0, 180.0)


class RoadMap(NamedTuple):
    """Speeds, passages and bans are those of one vehicle; `seen_by` gives another's."""

    nodes: np.ndarray
    segments: np.ndarray
    """Straight pieces between nodes, way by way and in each way's direction."""
    ways: np.ndarray
    bans: np.ndarray
    tags: np.ndarray
    """The bytes of a JSON list with each distinct set of tags. The first is empty."""

    def seen_by(self, vehicle: Dimensions) -> "RoadMap":
        """The same segments, with a speed of 0 where this vehicle may not drive."""
        sets = json.loads(self.tags.tobytes())
        nodes, ways, bans = self.nodes.copy(), self.ways.copy(), self.bans.copy()
        used, which = np.unique(nodes["tags"], return_inverse=True)
        for column, read in (("passage", profile.passage_of), ("delay", profile.delays_of)):
            if used.size:
                nodes[column] = np.array([read(sets[k], vehicle) for k in used])[which]
        used, which = np.unique(bans["tags"], return_inverse=True)
        bans["word"] = np.array([profile.ban_of(sets[k], vehicle).encode() for k in used])[which]
        used, which = np.unique(ways["tags"], return_inverse=True)
        rows = [profile.way_of(sets[k], vehicle) or profile.CLOSED for k in used]
        ways[list(profile.DRIVING.names or ())] = np.array(rows, profile.DRIVING)[which]
        for crossing in np.flatnonzero((ways["seconds"] > 0) & (ways["metres"] > 0)):
            speed = ways["speed"][crossing]
            speed[speed > 0] = 3.6 * ways["metres"][crossing] / ways["seconds"][crossing]
        return self._replace(nodes=nodes, ways=ways, bans=bans)

    def drivable(self) -> np.ndarray:
        """[segment] whether the vehicle may drive it in some direction."""
        return np.asarray(self.ways["speed"][self.segments["way"]].any(axis=1))

    def only(self, kept: np.ndarray) -> "RoadMap":
        """With just these segments."""
        return self._replace(segments=self.segments[kept])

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

    def with_stops(self, segments: np.ndarray, shares: np.ndarray) -> tuple["RoadMap", np.ndarray]:
        """With a node at a share of each of these segments; and the numbers of those nodes.

        A stop at a junction is reached by all its roads. One at a barrier stays on its own side.
        """
        stops = np.where(shares < 0.5, *(self.segments[end][segments] for end in ("tail", "head")))
        metres = (
            np.minimum(shares, 1 - shares)
            * self._replace(segments=self.segments[segments]).metres()
        )
        is_new = (metres > _SAME_METRES) | (self.nodes["passage"][stops] != Passage.OPEN)
        roadmap, stops[is_new] = self._cut(
            segments[is_new], shares[is_new].clip(_INSIDE, 1 - _INSIDE)
        )
        return roadmap, stops

    def _cut(self, segments: np.ndarray, shares: np.ndarray) -> tuple["RoadMap", np.ndarray]:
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


def projected(offsets: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For points and segments from the same starts: the share that is nearest, and how near."""
    shares = (offsets * spans).sum(axis=1) / np.maximum(np.square(spans).sum(axis=1), 1e-9)
    shares = shares.clip(0, 1)
    return shares, np.linalg.norm(offsets - shares[:, None] * spans, axis=1)
