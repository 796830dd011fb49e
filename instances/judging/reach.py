"""How early one type of vehicle can serve each store, and whether it can get home from there.

Distances may break the triangle inequality, so a detour by other stores can beat the direct leg,
and may be the only way. The searches here allow every walk that keeps the windows of the stores
on it. They ignore that loads add up and that no store is visited twice, so no real route does
better: what they rule out is impossible. Like the checker, this shares no code with the solvers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from instances.fields.records import TOLERANCE, VehicleType
from instances.problem.model import Instance, tolerant

# The checker adds the same hours in another order. Rounding must never make a false proof.
_ROUNDING = 1e-12
# Distances from coordinates keep the triangle inequality to within that rounding, but great
# circles lose digits towards the far side of the earth.
_EXACT_KM = 10_000


def with_margin(limit: np.ndarray) -> np.ndarray:
    """A limit that rounding errors cannot pass."""
    return limit + _ROUNDING * (1 + np.abs(limit))


class Timetable:
    """The demands, times and legs of an instance, by node. Limits include the tolerance."""

    def __init__(self, instance: Instance) -> None:
        depot = instance.depot
        rows = [(s.demand, max(s.ready, depot.opens), s.latest, s.service) for s in instance.stores]
        columns = np.array([(0, depot.opens, np.inf, 0), *rows], dtype=float).T
        self.demand, self.ready, latest, self.service = columns
        self.latest = with_margin(latest + TOLERANCE)
        self.spoilt_at = with_margin(np.array(depot.opens + instance.product.shelf_life))
        self.deadline = np.minimum(self.latest, self.spoilt_at)
        self.closes = float(with_margin(np.array(depot.closes + TOLERANCE)))
        self._has_durations = instance.durations is not None
        self.span = instance.span
        self.is_kept = np.ones(len(self.demand), dtype=bool)
        """False for a store that has been ruled out, and so leads nowhere."""
        self.direct_is_best = not instance.matrices and self.span[0].max() < _EXACT_KM

    def speed(self, vehicle: VehicleType) -> float:
        """Units of `span` in an hour."""
        return vehicle.speed_factor if self._has_durations else vehicle.speed


@dataclass
class Reach:
    """What one type of vehicle can do at best. Each array has a value for each node."""

    times: Timetable
    vehicle: VehicleType

    @cached_property
    def carries(self) -> np.ndarray:
        return self.times.is_kept & (self.times.demand <= tolerant(self.vehicle.capacity))

    @cached_property
    def serves_alone(self) -> np.ndarray:
        """Whether driving straight there and back keeps every rule. This takes no search."""
        t, speed = self.times, self.times.speed(self.vehicle)
        start = np.maximum(t.ready[0] + t.span[0] / speed, t.ready)
        back = start + t.service + t.span[:, 0] / speed
        return self.carries & np.isfinite(back) & (start <= t.deadline) & (back <= t.closes)

    @cached_property
    def start(self) -> np.ndarray:
        """The earliest start of service; infinite where no way leads."""
        t = self.times
        return np.maximum(self._arrivals(t.span, t.ready, t.deadline, self.carries), t.ready)

    @cached_property
    def in_time(self) -> np.ndarray:
        return self.carries & np.isfinite(self.start) & (self.start <= self.times.deadline)

    @cached_property
    def back(self) -> np.ndarray:
        """The earliest return to the depot, if no store on the way home made the vehicle wait."""
        t = self.times
        zero, never = np.zeros_like(t.ready), np.full_like(t.ready, np.inf)
        return self.start + t.service + self._arrivals(t.span.T, zero, never, self.in_time)

    @cached_property
    def may_serve(self) -> np.ndarray:
        """False is a proof that no route of this type serves the store."""
        t = self.times
        # The way home is the same search with time and legs reversed. It gives, negated, the
        # last moment to leave each store; the largest float stands in for "never closes".
        leaves = self.start + t.service
        opening = -np.minimum(t.deadline + t.service, np.finfo(float).max)
        opening[0] = -min(t.closes, np.finfo(float).max)
        last = -self._arrivals(t.span.T, opening, -leaves, self.in_time)
        return self.in_time & (leaves <= last)

    def _arrivals(
        self, span: np.ndarray, ready: np.ndarray, deadline: np.ndarray, usable: np.ndarray
    ) -> np.ndarray:
        """Dijkstra's search from the depot. It allows waiting, as arriving later never helps."""
        speed, service = self.times.speed(self.vehicle), self.times.service
        if self.times.direct_is_best:
            return ready[0] + span[0] / speed
        arrival, unvisited = np.full(len(ready), np.inf), usable.copy()
        node, leaves = 0, ready[0]
        while leaves < np.inf:
            unvisited[node] = False
            np.minimum(arrival, leaves + span[node] / speed, out=arrival)
            start = np.maximum(arrival, ready)
            departure = np.where(unvisited & (start <= deadline), start + service, np.inf)
            node = int(departure.argmin())
            leaves = departure[node]
        return arrival
