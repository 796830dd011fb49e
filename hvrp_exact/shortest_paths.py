"""Shortest paths from and to the depot, since a detour may be quicker than the direct leg."""

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline


def shortest(
    legs: np.ndarray,
    start: float = 0.0,
    not_before: np.ndarray | None = None,
    deadline: Deadline | None = None,
    sources: np.ndarray | int = 0,
) -> np.ndarray:
    """Dijkstra's algorithm from the `sources` on a full matrix, with waiting until `not_before`."""
    floor = np.full(len(legs), -np.inf) if not_before is None else not_before
    value, done = np.full(len(legs), np.inf), np.zeros(len(legs), dtype=bool)
    value[sources] = start
    for _ in range(len(legs)):
        if deadline:
            deadline.check()
        node = np.where(done, np.inf, value).argmin()
        if done[node]:
            break
        done[node] = True
        np.minimum(value, np.maximum(value[node] + legs[node], floor), out=value)
    return value


def earliest_starts(a: Arrays, hours: np.ndarray) -> np.ndarray:
    """For each node, a time before which no route starts to serve it."""
    return shortest(hours + a.nodes["service"][:, None], a.opens, a.nodes["ready"])


def latest_starts(a: Arrays, hours: np.ndarray) -> np.ndarray:
    """For each node, a time after which no route that keeps the rules starts to serve it."""
    # With the clock and the legs reversed, deadlines play the part of ready times.
    backwards = (hours + a.nodes["service"][:, None]).T
    deadlines = np.minimum(a.nodes["deadline"], _longest_day(a, hours))
    rounding = 1e-12 * max(1.0, abs(deadlines).max())
    return np.minimum(deadlines, rounding - shortest(backwards, -deadlines[0], -deadlines))


def _longest_day(a: Arrays, hours: np.ndarray) -> float:
    """A time by which any route that visits no store twice is back."""
    longest_out = np.where(np.isinf(hours), 0.0, hours).max(axis=1)
    day = a.nodes["ready"].max() + a.nodes["service"].sum() + longest_out.sum()
    return day + 1.0 + 1e-9 * abs(day)  # rounding errors grow with the hours
