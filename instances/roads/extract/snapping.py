"""Where each place joins the roads."""

import numpy as np
from scipy.spatial import KDTree

from instances.problem.geometry import EARTH_RADIUS_KM
from instances.roads.extract.graph import Graph
from instances.roads.extract.profile import Rank
from instances.roads.extract.roadmap import RoadMap, in_space, projected
from instances.roads.network import NOTICED, reach

SNAP = np.dtype([("segment", int), ("share", float), ("gap", float), ("network", int)])
_STEP = 50.0
_RIVALS = 3


class Snapper:
    """A map has scraps of road that lead nowhere, so the nearest road is not always the one."""

    def __init__(self, roadmap: RoadMap) -> None:
        self.roadmap = roadmap
        self.networks = Graph(roadmap, np.empty(0, int)).networks()
        self._indexes: dict[tuple[int | None, bool], _Index | None] = {}

    def snap(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A `SNAP` for each place, and the metres to its nearest road of any network.

        As many places as can go to one network; then likewise those that are left.
        """
        points = in_space(degrees)
        nearest = self._onto(None, points)
        snaps, left = nearest.copy(), np.arange(len(points))
        while left.size:
            networks, votes = np.unique(nearest["network"][left], return_counts=True)
            rivals = sorted({0, *networks[np.argsort(-votes, kind="stable")[:_RIVALS]].tolist()})
            options = [self._onto(network, points[left]) for network in rivals]
            most = reach(nearest["gap"][left])
            best = max(options, key=lambda option: (option["gap"] <= most).sum())
            joins = best["gap"] <= most
            snaps[left[joins]], left = best[joins], left[~joins]
        return snaps, nearest["gap"]

    def _onto(self, network: int | None, points: np.ndarray) -> np.ndarray:
        doors, snaps = (self._nearest(network, needs_door, points) for needs_door in (True, False))
        snaps = np.where(doors["gap"] <= snaps["gap"] + NOTICED, doors, snaps)
        snaps["network"] = self.networks[snaps["segment"]]
        return snaps

    def _nearest(self, network: int | None, needs_door: bool, points: np.ndarray) -> np.ndarray:
        if (network, needs_door) not in self._indexes:
            ways, way = self.roadmap.ways, self.roadmap.segments["way"]
            fits = ((ways["rank"] != Rank.FERRY) & ~(ways["no_door"] & needs_door))[way]
            segments = np.flatnonzero(
                fits if network is None else fits & (self.networks == network)
            )
            index = _Index(self.roadmap, segments) if segments.size else None
            self._indexes[network, needs_door] = index
        return _snaps(self._indexes[network, needs_door], points)


def nearest_among(roadmap: RoadMap, usable: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """A `SNAP` onto these segments for each place, with an infinite gap if there are none."""
    index = _Index(roadmap, np.flatnonzero(usable)) if usable.any() and len(degrees) else None
    return _snaps(index, in_space(degrees))


def _snaps(index: "_Index | None", points: np.ndarray) -> np.ndarray:
    return np.array([index.snap(p) if index else (0, 0, np.inf, 0) for p in points], SNAP)


class _Index:
    """Finds the nearest point of some segments, by way of samples along them."""

    def __init__(self, roadmap: RoadMap, segments: np.ndarray) -> None:
        self.segments = segments
        self.tails, heads = (in_space(ends[segments]) for ends in roadmap.ends())
        self.spans = heads - self.tails
        counts = (np.linalg.norm(self.spans, axis=1) // _STEP).astype(int) + 1
        self.owner = np.repeat(np.arange(len(segments)), counts)
        share = (np.cumsum(counts)[self.owner] - np.arange(counts.sum()) - 0.5) / counts[self.owner]
        samples = self.tails[self.owner] + share[:, None] * self.spans[self.owner]
        self.tree = KDTree(samples, balanced_tree=False)

    def snap(self, point: np.ndarray) -> tuple[int, float, float, int]:
        radius = self.tree.query(point)[0] + _STEP / 2
        rows = np.unique(self.owner[self.tree.query_ball_point(point, radius)])
        offsets, spans = point - self.tails[rows], self.spans[rows]
        shares, chords = projected(offsets, spans)
        best, diameter = chords.argmin(), 2000 * EARTH_RADIUS_KM
        gap = diameter * np.arcsin(min(1, chords[best] / diameter))
        return self.segments[rows[best]], shares[best], gap, 0
