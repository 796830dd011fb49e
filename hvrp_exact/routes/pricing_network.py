"""The network of each vehicle type in the paper's problem, with infeasible legs removed.

Fuel by load and the open door put a price on each unit aboard on each leg, so a delivery pays the
prices of all legs before it. What it pays on the cheapest path, its carriage, is part of the cost
of every leg into its store. What the prices of a path add beyond those of the cheapest is the
path's freight, which never falls.
"""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.shortest_paths import earliest_starts, latest_starts, shortest
from instances.compiled.arrays import Arrays, leg_load_prices, leg_tables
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
    carriage: np.ndarray  # [node] included in `costs`
    freight: np.ndarray  # [from, to] for each unit aboard; empty if loads cost nothing


@dataclass(frozen=True)
class PricingNetwork:
    """An instance as column generation sees it: one network for each vehicle type."""

    arrays: Arrays
    layers: tuple[TypeNetwork, ...]
    running_cost: float = 0.0  # no plan costs less beside hire and drivers

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1

    @property
    def has_freight(self) -> bool:
        return any(layer.freight.size for layer in self.layers)

    def without_costs(self, deadline: Deadline) -> "PricingNetwork":
        """The same rules with every route free, to ask only whether a plan exists."""
        kinds = self.arrays.kinds.copy()
        kinds["fixed"] = kinds["per_hour"] = kinds["per_km"] = 0
        kinds["per_load_km"] = kinds["per_service_hour"] = kinds["door"] = 0
        return build_network(self.arrays._replace(kinds=kinds, timed_costs=False), 0.0, deadline)

    def cost_step(self) -> float:
        """An amount of which every plan's cost is a whole multiple, or 0."""
        if self.arrays.timed_costs or self.has_freight:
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
    carriage, freight = np.zeros(len(demand)), np.zeros((0, 0))
    if (vehicle["per_load_km"] or vehicle["door"]) and demand[np.isfinite(costs).any(axis=0)].any():
        least, freight = _split_load_prices(leg_load_prices(a, kind), np.isfinite(costs))
        carriage = least * demand
        costs += carriage
    return TypeNetwork(kind, hours, costs, earliest, latest, carriage, freight)


def _split_load_prices(prices: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[node] the least that a unit pays on its way there, and [from, to] what a leg adds to it."""
    least = np.nan_to_num(shortest(np.where(usable, prices, np.inf)), posinf=0.0)
    freight = np.where(usable, np.maximum(least[:, None] + prices - least, 0.0), 0.0)
    freight[:, 0] = 0.0
    return least, freight
