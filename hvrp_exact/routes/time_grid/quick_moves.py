"""Moves that take less than a slot, as between two orders at one address with no service time.

The recursion fills one slot from the later ones, but a quick move may end in the slot in which it
began. So each slot fills the stores with such moves last, and several times over, as Bellman and
Ford would. A valid day visits each of them once, so as many passes as there are such stores in a
cluster cover all its chains of quick moves.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.vehicle_network import served_by

_SPARE = 0.999  # a move that is not quick takes more than a slot, whatever the rounding errors
_OUTLIER = 0.2  # of the usual store's quickest move: a quicker one does not narrow the slots


def slot_width(w: VehicleNetwork, widest: float, narrowest: float) -> float:
    """The widest slot that all moves outlast, but for those that take next to no time."""
    hours = _SPARE * move_hours(w)
    usual = np.median(hours.min(axis=1)[served_by(w)])
    return float(hours.min(initial=widest, where=hours >= max(narrowest, _OUTLIER * usual)))


@dataclass(frozen=True)
class QuickMoves:
    """What the quick moves of one vehicle type mean for a grid with slots of a given width."""

    origins: np.ndarray  # [node] whether it is a store with a quick move
    cyclic: np.ndarray  # [node] whether quick moves may lead back to it by way of two others
    order: np.ndarray  # the nodes as one slot fills them, some more than once
    most_legs: int  # that a path of the table drives within one slot
    reloads_at_once: bool  # whether a whole trip and its reload may fit in one slot

    @classmethod
    def of(cls, w: VehicleNetwork, width: float) -> "QuickMoves":
        is_quick, nodes = _SPARE * move_hours(w) < width, np.arange(len(w.stops))
        origins, reloads = is_quick.any(axis=1), is_quick[:, 0].any()
        # The depot may lead to any store within the slot, so a quick reload joins all clusters.
        links = (is_quick | reloads) & origins & origins[:, None]
        depot = [0] if w.specs["max_trips"] > 1 else []
        passes = [
            [*(depot if reloads else ()), *cluster] * len(cluster)
            for cluster in _clusters(links, origins)
        ]
        plain = nodes[1:][~origins[1:]]
        cyclic = np.zeros(len(nodes), dtype=bool)
        for cluster in _clusters(is_quick & (nodes > 0), nodes > 0) if passes else ():
            cyclic[cluster] = origins[cluster] & (len(cluster) > 2)
        leaves_at_once = _SPARE * w.specs["reload_time"] < width
        return cls(
            origins,
            cyclic,
            np.array([*plain, *(node for each in passes for node in each), *depot], np.int64),
            2 + max(map(len, passes), default=0),
            bool(reloads and leaves_at_once),
        )


def move_hours(w: VehicleNetwork) -> np.ndarray:
    """[from, to] the least hours from a start of service to a store or, at 0, to a reload."""
    hours = np.where(np.isfinite(w.money), w.hours, np.inf)
    hours[:, 0] = w.stops["reload_hours"]
    hours[~served_by(w)] = np.inf
    return np.asarray(w.stops["service"][:, None] + hours / w.specs["top_factor"])


def _clusters(links: np.ndarray, members: np.ndarray) -> list[list[int]]:
    """The members, in the groups that links in either direction hold together."""
    if not members.any():
        return []
    labels = connected_components(links, directed=False)[1]
    return [np.flatnonzero(labels == label).tolist() for label in np.unique(labels[members])]
