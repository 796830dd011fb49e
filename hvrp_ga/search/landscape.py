"""What the search works out about an instance once, and shares between threads."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

NEIGHBOURS = 100
PROHIBITIVE = 1e4  # times the usual value
_BLOCK = 128  # rows at a time, so that they stay in the cache and no second matrix is needed


@dataclass(frozen=True)
class Landscape:
    arrays: Arrays  # with closed legs made too slow to take
    neighbours: np.ndarray  # [node] the store itself, then other stores, nearest first
    timed: bool
    symmetric: bool
    near_km: float  # the usual distance from a store to its nearest few
    dearest: float  # no vehicle or leg costs more

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1


def survey(a: Arrays, deadline: Deadline | None = None) -> Landscape:
    """Raises `TimeoutError` at the deadline."""
    (deadline := deadline or Deadline()).check()
    longest = a.km.max()
    if longest == np.inf or a.km.diagonal().any() or a.span.diagonal().any():
        a = _without_closed_legs(a)
        longest = a.km.max()
    slowest = longest if a.span is a.km else a.span.max()
    kinds, two_way = a.kinds, _is_symmetric(a.km)
    dearest_leg = longest * kinds["per_km"] + slowest * kinds["pace"] * kinds["per_hour"]
    neighbours = _nearest(a.km, two_way, deadline)
    near = ordinary(a.km[np.arange(1, len(neighbours))[:, None], neighbours[1:, 1:6]])
    return Landscape(
        arrays=a,
        neighbours=neighbours,
        timed=a.timed_costs or bool(np.isfinite(a.nodes["deadline"]).any()),
        symmetric=two_way and (a.span is a.km or _is_symmetric(a.span)),
        near_km=float(near.mean()) if near.size else 0.0,
        dearest=float((kinds["fixed"] + dearest_leg).max(initial=0.0)),
    )


def ordinary(values: np.ndarray, usual: float | None = None) -> np.ndarray:
    """The values, with 0 for those far above the `usual` one: by default, their lower quartile."""
    if usual is None:
        positive = np.sort(values[values > 0])
        usual = positive[(len(positive) - 1) // 4] if len(positive) else 0.0
    return np.where(values > PROHIBITIVE * usual, 0.0, values)


def _without_closed_legs(a: Arrays) -> Arrays:
    """Turn each closed leg into one that misses every deadline, so that it counts as warp.

    The search can then pass through such plans to routes that no single insertion leads to.
    """
    closed = np.isinf(a.km)
    np.fill_diagonal(closed, False)
    km, span, nodes = np.where(closed, 0.0, a.km), np.where(closed, 0.0, a.span), a.nodes.copy()
    np.fill_diagonal(km, 0)
    np.fill_diagonal(span, 0)
    if closed.any():
        paces = a.kinds["pace"]
        longest_day = nodes["ready"].max() - a.opens + nodes["service"].sum()
        longest_day += span.max(axis=1).sum() * paces.max() + 1
        nodes["deadline"] = np.minimum(nodes["deadline"], a.opens + longest_day)
        np.putmask(km, closed, km.max())
        np.putmask(span, closed, 2 * (nodes["deadline"].max() - a.opens + 1) / paces.min())
    return a._replace(nodes=nodes, km=km, span=span)


def _blocks(count: int) -> list[slice]:
    return [slice(first, min(first + _BLOCK, count)) for first in range(0, count, _BLOCK)]


def _is_symmetric(legs: np.ndarray) -> bool:
    tiles = combinations_with_replacement(_blocks(len(legs)), 2)
    return all((legs[one, other] == legs[other, one].T).all() for one, other in tiles)


def _nearest(km: np.ndarray, symmetric: bool, deadline: Deadline) -> np.ndarray:
    count = min(NEIGHBOURS, len(km) - 1)
    neighbours = np.zeros((len(km), count), np.uint32)
    for rows in _blocks(len(km)) if count else ():
        deadline.check()
        apart = km[rows].copy() if symmetric else np.minimum(km[rows], km[:, rows].copy().T)
        np.fill_diagonal(apart[:, rows], -1)
        apart[:, 0] = np.inf
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
    return neighbours
