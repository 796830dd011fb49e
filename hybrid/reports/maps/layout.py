"""Where to draw each node."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from instances import Instance
from instances.problem.geometry import EARTH_RADIUS_KM

_MOST_REFINED = 300
"""Up to this many nodes, stress majorization improves on classical scaling."""


class MapLayout(NamedTuple):
    """One row of (x, y) in km for each node, depot first, and where those came from."""

    points: np.ndarray
    from_coordinates: bool

    @property
    def caption(self) -> str:
        if self.from_coordinates:
            return "Positions from the coordinates; legs drawn as straight lines"
        return "No coordinates given: positions are laid out from the distances"


def layout(instance: Instance) -> MapLayout:
    """True positions if every node has them, else positions that roughly keep the distances."""
    nodes = instance.nodes
    if (degrees := degrees_of(instance)) is not None:
        return MapLayout(project(instance, [degrees])[0], True)
    if all(node.x is not None and node.y is not None for node in nodes):
        return MapLayout(np.array([(node.x, node.y) for node in nodes], dtype=float), True)
    km = _symmetric(instance.km)
    points = _classical_scaling(km)
    if len(nodes) <= _MOST_REFINED:
        points = _reduce_stress(points, km)
    return MapLayout(points - points[0], False)


def degrees_of(instance: Instance) -> np.ndarray | None:
    """The latitude and longitude of each node, if all have them."""
    pairs = [(node.lat, node.lon) for node in instance.nodes]
    return None if any(None in pair for pair in pairs) else np.array(pairs, dtype=float)


def project(instance: Instance, lines: Iterable[np.ndarray]) -> list[np.ndarray]:
    """Degrees as kilometres east and north of the depot, also across the date line."""
    degrees = degrees_of(instance)
    if degrees is None:
        return []
    scale = np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(degrees[:, 0].mean())), 1])
    return [((line - degrees[0] + 180) % 360 - 180)[:, ::-1] * scale for line in lines]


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
