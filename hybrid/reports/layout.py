"""Where to draw each node."""

from typing import NamedTuple

import numpy as np

from instances import Instance
from instances.problem.geometry import EARTH_RADIUS_KM

_MOST_REFINED = 300
"""Up to this many nodes, stress majorization improves on classical scaling."""
_SIGN_ROOM = 0.08  # of the map's longer side
_LEGS_TRIED, _ALONG = 3, (0.5, 0.35, 0.65)


class Layout(NamedTuple):
    """One row of (x, y) in km for each node, depot first, and where those came from."""

    points: np.ndarray
    from_coordinates: bool

    @property
    def caption(self) -> str:
        if self.from_coordinates:
            return "Positions from the coordinates; legs drawn as straight lines"
        return "No coordinates given: positions are laid out from the distances"


def layout(instance: Instance) -> Layout:
    """True positions if every node has them, else positions that roughly keep the distances."""
    nodes = instance.nodes
    if all(node.lat is not None and node.lon is not None for node in nodes):
        degrees = np.array([(node.lat, node.lon) for node in nodes], dtype=float)
        return Layout(_project(degrees), True)
    if all(node.x is not None and node.y is not None for node in nodes):
        return Layout(np.array([(node.x, node.y) for node in nodes], dtype=float), True)
    km = _symmetric(instance.km)
    points = _classical_scaling(km)
    if len(nodes) <= _MOST_REFINED:
        points = _reduce_stress(points, km)
    return Layout(points - points[0], False)


class Signposts:
    """Places for the numbers of trips: the middle of the longest leg, if that is clear."""

    def __init__(self, instance: Instance, points: np.ndarray) -> None:
        self._points = self._taken = points
        # Only in format 2 do the trips of one vehicle cover the same ground.
        self._room = _SIGN_ROOM * np.ptp(points, axis=0).max() if instance.format > 1 else 0.0

    def place(self, nodes: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """The next sign's position on this path, and the vector of the leg that it stands on."""
        path = self._points[nodes]
        legs = np.diff(path, axis=0)
        longest = np.argsort(-np.hypot(*legs.T), kind="stable")[:_LEGS_TRIED]
        choices = [(path[k] + share * legs[k], legs[k]) for k in longest for share in _ALONG]
        at, leg = max(choices, key=lambda choice: self._clearance(choice[0]))
        self._taken = np.vstack([self._taken, at])
        return at, leg

    def _clearance(self, at: np.ndarray) -> float:
        return self._room and min(self._room, np.hypot(*(self._taken - at).T).min())


def _project(degrees: np.ndarray) -> np.ndarray:
    """Kilometres east and north of the depot, also across the date line."""
    north = degrees[:, 0] - degrees[0, 0]
    east = (degrees[:, 1] - degrees[0, 1] + 180) % 360 - 180
    east *= np.cos(np.radians(degrees[:, 0].mean()))
    return EARTH_RADIUS_KM * np.radians(np.column_stack([east, north]))


def _symmetric(km: np.ndarray) -> np.ndarray:
    """The shorter direction of each leg. One closed both ways counts as the longest."""
    both = np.minimum(km, km.T).astype(float)
    np.fill_diagonal(both, 0.0)
    closed = np.isinf(both)
    both[closed] = both[~closed].max()
    return both


def _classical_scaling(km: np.ndarray, rounds: int = 30) -> np.ndarray:
    """Torgerson's scaling. Subspace iteration finds the two axes without a cubic decomposition."""
    gram = -0.5 * km**2
    gram -= gram.mean(axis=0)
    gram -= gram.mean(axis=1, keepdims=True)
    basis = np.random.default_rng(0).normal(size=(len(km), 8))
    for _ in range(rounds):
        basis = np.linalg.qr(gram @ basis)[0]
    spread, axes = np.linalg.eigh(basis.T @ gram @ basis)
    points = (basis @ axes * np.sqrt(np.maximum(spread, 0)))[:, ::-1]
    return np.pad(points, ((0, 0), (0, 1)))[:, :2]


def _reduce_stress(points: np.ndarray, km: np.ndarray, rounds: int = 100) -> np.ndarray:
    """Guttman's transform, which brings drawn distances closer to the given ones each round."""
    for _ in range(rounds):
        drawn = np.linalg.norm(points[:, None] - points, axis=2)
        ratio = np.divide(km, drawn, out=np.zeros_like(km), where=drawn > 1e-9)
        points = (ratio.sum(axis=1, keepdims=True) * points - ratio @ points) / len(km)
    return points
