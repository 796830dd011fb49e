"""The network of each vehicle type in the paper's problem, with infeasible legs removed."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.shortest_paths import earliest_starts, latest_starts
from instances.compiled.arrays import Arrays, leg_tables
from instances.compiled.deadline import Deadline

_STEPS = (1.0, 0.5, 0.1, 0.05, 0.01)


@dataclass(frozen=True)
class TypeNetwork:
    """The network of one vehicle type."""

    kind: int
    hours: np.ndarray  # [from, to]
    costs: np.ndarray  # [from, to], hire and driver on the way out; infinite if no route can use it
    earliest: np.ndarray  # [node] start of service
    latest: np.ndarray


@dataclass(frozen=True)
class PricingNetwork:
    """An instance as column generation sees it: one network for each vehicle type."""

    arrays: Arrays
    layers: tuple[TypeNetwork, ...]
    running_cost: float = 0.0  # no plan costs less beside hire and drivers

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1

    def without_costs(self, deadline: Deadline) -> "PricingNetwork":
        """The same rules with every route free, to ask only whether a plan exists."""
        kinds = self.arrays.kinds.copy()
        kinds["fixed"] = kinds["per_hour"] = kinds["per_km"] = 0
        return build_network(self.arrays._replace(kinds=kinds, timed_costs=False), 0.0, deadline)

    def cost_step(self) -> float:
        """An amount of which every plan's cost is a whole multiple, or 0."""
        if self.arrays.timed_costs:
            return 0.0
        costs = [layer.costs[np.isfinite(layer.costs)] for layer in self.layers]
        # A few costs mostly tell that there is none.
        return common_step(costs[0][:1000]) and common_step(np.concatenate(costs))


def common_step(values: np.ndarray) -> float:
    """The largest of a few round steps that divides all the values up to rounding, or 0."""
    for step in _STEPS:
        multiples = values / step
        if np.all(abs(multiples - multiples.round()) <= 1e-13 * multiples):
            return step
    return 0.0


def build_network(
    a: Arrays, running_cost: float = 0.0, deadline: Deadline | None = None
) -> PricingNetwork:
    """Build each type's network. Raises `TimeoutError` at the deadline."""
    layers = []
    for kind in range(len(a.kinds)):
        (deadline or Deadline()).check()
        layers.append(_build_layer(a, kind))
    return PricingNetwork(a, tuple(layers), running_cost)


def _build_layer(a: Arrays, kind: int) -> TypeNetwork:
    """Drop only legs that no valid route can drive, whatever detours it takes before and after."""
    vehicle, demand = a.kinds[kind], a.nodes["demand"]
    hours, costs = leg_tables(a, kind)
    earliest, latest = earliest_starts(a, hours), latest_starts(a, hours)
    out_of_reach = (earliest > latest) | (vehicle["available"] == 0)
    costs[out_of_reach] = costs[:, out_of_reach] = np.inf
    costs[(earliest + a.nodes["service"])[:, None] + hours > latest] = np.inf
    costs[demand[:, None] + demand > vehicle["capacity"]] = np.inf
    costs[0] += vehicle["fixed"]
    return TypeNetwork(kind, hours, costs, earliest, latest)
