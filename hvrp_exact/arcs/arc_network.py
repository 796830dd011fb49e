"""The arcs that a plan could use, and the time windows from which the big-M values come.

Times count from the depot's opening; with several depots, from the first of their openings.

A solver's presolve can cut off the optimum when some route misses a limit by about its own
tolerance. So loads are put on a grid and deadlines get a little slack, both in favour of the
route. The model stays a relaxation, and the exact checker has the last word.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hvrp_exact.arcs.drivable_legs import DEPOT, Arc, drivable, hours_of
from hvrp_exact.arcs.windows import affordable, in_time, shift_times, shortened
from hvrp_exact.big_m_rules import require_rules
from hvrp_exact.solvers.matrix import LARGEST_NUMBER
from instances import InputError, Instance, Product
from instances.compiled.arrays import Arrays, to_arrays

MOST_ARCS = 200_000
"""Far past what can be solved. With more, single steps of the build would overrun a deadline."""
TIME_SLACK = 1e-4
"""Hours by which the model lets a deadline pass: less than half a second."""

_LOAD_STEPS = 10_000


class TooManyArcs(InputError):
    """The model would be too large to build, let alone to solve."""


class Delivery(NamedTuple):
    """What a store gets of one product."""

    store: int
    product: Product
    amount: float


@dataclass(frozen=True)
class Network:
    """The data of the model. Lists are indexed by node, or by vehicle type."""

    instance: Instance
    hours: dict[Arc, float]  # service at the origin, then the drive
    km: dict[Arc, float]
    cost: dict[Arc, float]
    zero: float  # the time on the clock from which the others count
    opens: list[float]  # the type's depot
    leaves: list[float]
    earliest: list[float]
    latest: list[float]  # always finite for a store; for the depot, the last end of any type's day
    demand: list[float]
    capacity: list[float]
    available: list[int]
    optional: frozenset[int]
    entering: list[list[Arc]]
    leaving: list[list[Arc]]
    between: dict[tuple[int, int], list[Arc]]  # the arcs of all types from one store to another
    is_shortened: bool = False  # whether some times are less than the true ones
    is_refined: bool = False  # whether each solution of its model will be priced exactly

    @property
    def stores(self) -> range:
        return range(1, len(self.demand))

    @property
    def kinds(self) -> range:
        return range(len(self.capacity))

    @property
    def has_products(self) -> bool:
        return "products" in self.instance.rules

    @cached_property
    def deliveries(self) -> dict[tuple[int, ...], Delivery]:
        """By their index in the model: the store, and with named products the product's number."""
        instance = self.instance
        number = {product.name: p for p, product in enumerate(instance.all_products)}
        return {
            (k, number[product.name]) if self.has_products else (k,): Delivery(k, product, amount)
            for k, store in enumerate(instance.stores, start=1)
            for product, amount in instance.deliveries(store)
        }

    def into(self, kind: int, node: int) -> list[Arc]:
        return [arc for arc in self.entering[node] if arc[0] == kind]

    def out_of(self, kind: int, node: int) -> list[Arc]:
        return [arc for arc in self.leaving[node] if arc[0] == kind]

    def wait(self, arc: Arc) -> float:
        """The hours until a route's first arc can begin; 0 for any other arc."""
        kind, origin, _ = arc
        return self.leaves[kind] if origin == DEPOT else 0.0


def build_network(instance: Instance, arcs: Collection[Arc] | None = None) -> Network:
    """Keep those of the arcs, by default all, that loads and times do not rule out."""
    require_rules(instance)
    _refuse_too_many(instance, arcs)
    arrays = to_arrays(instance)
    return _network(instance, arrays, *in_time(arrays, drivable(arrays, arcs)))


def solvable_network(
    instance: Instance, arcs: Collection[Arc] | None = None, best_cost: float = math.inf
) -> Network:
    """As `build_network`, but fit for an instance in which a huge number stands for "no road".

    Arcs dearer than the best plan go. If a big-M value is still too large, times are shortened.
    """
    _refuse_too_many(instance, arcs)
    arrays = to_arrays(instance)
    legs, earliest, latest = in_time(arrays, affordable(arrays, drivable(arrays, arcs), best_cost))
    longest = max(latest[1:].max() - arrays.opens, hours_of(arrays, legs).max(initial=0.0))
    if 2 * longest < LARGEST_NUMBER:  # a row adds a leg's hours to its big-M
        return replace(_network(instance, arrays, legs, earliest, latest), is_refined=True)
    arrays, legs = shortened(arrays, legs)
    net = _network(instance, arrays, *in_time(arrays, legs))
    return replace(net, is_shortened=True, is_refined=True)


def _network(
    instance: Instance, arrays: Arrays, legs: np.ndarray, earliest: np.ndarray, latest: np.ndarray
) -> Network:
    kept: list[Arc] = legs[["kind", "origin", "target"]].tolist()
    entering: list[list[Arc]] = [[] for _ in arrays.nodes]
    leaving: list[list[Arc]] = [[] for _ in arrays.nodes]
    between = defaultdict(list)
    for arc in kept:
        _, origin, target = arc
        leaving[origin].append(arc)
        entering[target].append(arc)
        if DEPOT not in (origin, target):
            between[origin, target].append(arc)
    demand, capacity = _on_grid(arrays.nodes["demand"], arrays.kinds["capacity"])
    return Network(
        instance=instance,
        hours=dict(zip(kept, hours_of(arrays, legs).tolist(), strict=True)),
        km=dict(zip(kept, legs["km"].tolist(), strict=True)),
        cost=dict(zip(kept, legs["cost"].tolist(), strict=True)),
        zero=arrays.opens,
        opens=(shift_times(arrays, "opens") - arrays.opens).tolist(),
        leaves=(shift_times(arrays, "leaves_from") - arrays.opens).tolist(),
        earliest=(earliest - arrays.opens).tolist(),
        latest=(latest - arrays.opens + TIME_SLACK).tolist(),
        demand=demand.tolist(),
        capacity=capacity.tolist(),
        available=arrays.kinds["available"].tolist(),
        optional=frozenset(k for k, s in enumerate(instance.stores, start=1) if s.is_optional),
        entering=entering,
        leaving=leaving,
        between=dict(between),
    )


def _refuse_too_many(instance: Instance, arcs: Collection[Arc] | None) -> None:
    nodes = len(instance.stores) + 1
    size = len(instance.vehicle_types) * nodes * (nodes - 1) if arcs is None else len(arcs)
    if size > MOST_ARCS:
        raise TooManyArcs(
            f"{instance.name}: the big-M model would have {size:,} arcs, and the limit is"
            f" {MOST_ARCS:,}; take fewer stores or vehicle types"
        )


def _on_grid(demand: np.ndarray, capacity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Both rounded down to five digits of the largest order, which is scaled to between 1 and 10.

    Orders that fit a vehicle still do: their rounded sum is on the grid and no larger.
    """
    step = 10.0 ** math.floor(math.log10(demand.max() or 1.0)) / _LOAD_STEPS
    noise = 1e-7  # of a step: 0.3 / 0.1 must not round down to 2
    demand = np.floor(demand / step + noise)
    capacity = np.minimum(np.floor(capacity / step + noise * len(demand)), demand.sum())
    return demand / _LOAD_STEPS, capacity / _LOAD_STEPS
