"""Where a map puts the number of each trip."""

import numpy as np

from hybrid.reports.content.itinerary import Course
from hybrid.reports.maps.tracks import Tracks

_ROOM = 0.06  # between two signs, as a share of the map's longer side
_LEGS_TRIED, _ALONG = 6, (0.5, 0.35, 0.65)
_ASIDE = 0.7 * np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])


class Signposts:
    """The middle of the longest leg, unless another place is clearer of signs and stores.

    A sign stands `among_stores` where the legs to the depot are faint, or share their roads.
    """

    def __init__(self, tracks: Tracks, among_stores: bool = False) -> None:
        self._tracks = tracks
        self._among_stores = among_stores or bool(tracks.on_roads)
        self._room = _ROOM * np.ptp(tracks.points, axis=0).max()
        self.placed: list[np.ndarray] = []

    def place(self, trip: Course) -> tuple[np.ndarray, np.ndarray]:
        """The next sign's position, and the direction of travel there, as a unit vector."""
        nodes = trip.stores if self._among_stores and trip.stores[1:] else trip.nodes
        longest = sorted(self._tracks.legs(nodes), key=lambda leg: -_marks(leg)[-1])[:_LEGS_TRIED]
        choices = [_along(leg, share) for leg in longest for share in _ALONG]
        signs = np.array([self._tracks.points[0], *self.placed])
        at, direction = max(choices, key=lambda choice: self._clearance(choice[0], signs))
        if _nearest(signs, at) < self._room / 2:  # a short trip, or one beside the depot
            at = max(at + self._room * _ASIDE, key=lambda aside: self._clearance(aside, signs))
        self.placed.append(at)
        return at, direction

    def _clearance(self, at: np.ndarray, signs: np.ndarray) -> float:
        """To hide another sign, or the depot, is worse than to hide a store."""
        sign, store = _nearest(signs, at), _nearest(self._tracks.points, at)
        return 2 * min(sign, self._room) + min(store, self._room)


def _nearest(points: np.ndarray, at: np.ndarray) -> float:
    return np.hypot(*(points - at).T).min()


def _marks(line: np.ndarray) -> np.ndarray:
    """How far along the line each of its points is."""
    return np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])


def _along(line: np.ndarray, share: float) -> tuple[np.ndarray, np.ndarray]:
    marks = _marks(line)
    near = marks[-1] * (share + np.array([-0.03, 0, 0.03]))
    before, at, after = np.column_stack([np.interp(near, marks, axis) for axis in line.T])
    return at, (after - before) / (np.hypot(*(after - before)) or 1)
