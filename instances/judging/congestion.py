"""Driving many legs at once through traffic, for proofs: rounding always favours the vehicle.

A zone's progress at a time is how many hours of free flow have been got through since time 0.
"""

import numpy as np

from instances.fields.records import TOLERANCE
from instances.problem.model import Instance

_ROUNDING = 1e-12
_NEVER = 1e200  # later than any time, and still finite times any factor

Nodes = int | slice


class Congestion:
    """Legs run from `origins` to `targets`, of which one is a node and the other all."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._zones = instance, np.array(instance.node_zones)
        steps = [[(0.0, 1.0), *zone.speeds] for zone in instance.traffic]
        most = max(map(len, steps))
        table = np.array([each + each[-1:] * (most - len(each)) for each in steps])
        self._starts, self._factors = table[..., 0], table[..., 1]  # [zone, period]
        self._progress = np.zeros_like(self._starts)
        self._progress[:, 1:] = np.cumsum(np.diff(self._starts) * self._factors[:, :-1], axis=1)

    def arrival(
        self, origins: Nodes, targets: Nodes, leaves: float | np.ndarray, hours: np.ndarray
    ) -> np.ndarray:
        """No vehicle that needs so many hours in free flow arrives sooner."""
        first, second = self._halves(origins, targets)
        clock = self._after(second, self._after(first, leaves, hours / 2, 1), hours / 2, 1)
        return np.maximum(clock, leaves + hours / self._instance.top_factor)

    def departure(
        self, origins: Nodes, targets: Nodes, arrives: float, hours: np.ndarray
    ) -> np.ndarray:
        """An upper bound on the last departure that still arrives by this time."""
        first, second = self._halves(origins, targets)
        clock = self._after(first, self._after(second, arrives, hours / 2, -1), hours / 2, -1)
        return np.minimum(clock, arrives - hours / self._instance.top_factor)

    def _halves(self, origins: Nodes, targets: Nodes) -> tuple[np.ndarray, np.ndarray]:
        first, second = np.broadcast_arrays(self._zones[origins], self._zones[targets])
        if (legs := self._instance.node_leg_zones) is None:
            return first, second
        own = legs[origins, targets]
        first, second = (np.where(np.isinf(own), half, own).astype(int) for half in (first, second))
        return first, second

    def _after(
        self, zones: np.ndarray, clock: float | np.ndarray, hours: np.ndarray, direction: int
    ) -> np.ndarray:
        clock = np.broadcast_to(np.clip(clock, -_NEVER, _NEVER), zones.shape)
        at = zones, _period(self._starts[zones], clock)
        done = self._progress[at] + (clock - self._starts[at]) * self._factors[at]
        slack = (TOLERANCE + _ROUNDING * np.abs(clock)) * self._instance.top_factor
        goal = done + direction * (hours * (1 - _ROUNDING) - slack)
        at = zones, _period(self._progress[zones], goal)
        return np.asarray(self._starts[at] + (goal - self._progress[at]) / self._factors[at])


def _period(beginnings: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row, the last period that has begun. The first reaches back for ever."""
    return np.asarray((beginnings[:, 1:] <= values[:, None]).sum(axis=1))
