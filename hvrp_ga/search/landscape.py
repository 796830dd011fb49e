"""What the search works out about an instance once, and shares between threads."""

from dataclasses import dataclass

import numpy as np

from instances.compiled.arrays import Arrays

NEIGHBOURS = 100
_BLOCK = 256  # rows at a time, so that no second full matrix is needed


@dataclass(frozen=True)
class Landscape:
    arrays: Arrays  # with closed legs made too slow to take
    neighbours: np.ndarray  # [node] the store itself, then other stores, nearest first
    timed: bool
    symmetric: bool
    near_km: float  # the usual distance from a store to its nearest few

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1


def survey(arrays: Arrays) -> Landscape:
    arrays = _without_closed_legs(arrays)
    neighbours = _nearest(arrays.km)
    stores = np.arange(1, len(neighbours))[:, None]
    near = arrays.km[stores, neighbours[1:, 1:6]]
    return Landscape(
        arrays=arrays,
        neighbours=neighbours,
        timed=arrays.timed_costs or bool(np.isfinite(arrays.nodes["deadline"]).any()),
        symmetric=all(np.array_equal(legs, legs.T) for legs in (arrays.km, arrays.span)),
        near_km=float(near.mean()) if near.size else 0.0,
    )


def _without_closed_legs(a: Arrays) -> Arrays:
    """Turn each closed leg into one that misses every deadline, so that it counts as warp.

    The search can then pass through such plans to routes that no single insertion leads to.
    """
    closed = np.isinf(a.km)
    if not closed.any() and not a.km.diagonal().any() and not a.span.diagonal().any():
        return a
    km, span, nodes = np.where(closed, 0.0, a.km), np.where(closed, 0.0, a.span), a.nodes.copy()
    if closed.any():
        paces = a.kinds["pace"]
        longest_day = nodes["ready"].max() - a.opens + nodes["service"].sum()
        longest_day += span.max(axis=1).sum() * paces.max() + 1
        nodes["deadline"] = np.minimum(nodes["deadline"], a.opens + longest_day)
        km[closed] = km.max()
        span[closed] = 2 * (nodes["deadline"].max() - a.opens + 1) / paces.min()
    np.fill_diagonal(km, 0)
    np.fill_diagonal(span, 0)
    return a._replace(nodes=nodes, km=km, span=span)


def _nearest(km: np.ndarray) -> np.ndarray:
    count = min(NEIGHBOURS, len(km) - 1)
    neighbours = np.zeros((len(km), count), np.uint32)
    for first in range(1, len(km), _BLOCK):
        rows = np.arange(first, min(first + _BLOCK, len(km)))
        apart = np.minimum(km[rows], km[:, rows].T)
        apart[:, 0], apart[rows - first, rows] = np.inf, -1
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
    return neighbours
