"""The arcs that a plan could use, and the time windows from which the big-M values come.

Distances need not be metric, so the earliest and latest times follow the best path and not the
direct leg. Times count from the depot's opening.

A solver's presolve can cut off the optimum when some route misses a limit by about its own
tolerance. So loads are put on a grid and deadlines get a little slack, both in favour of the
route. The model stays a relaxation, and the exact checker has the last word.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from hvrp_exact.arcs.scope import require_rules
from hvrp_exact.reach import earliest_starts, latest_starts
from hvrp_exact.solvers.matrix import LARGEST_NUMBER
from instances import InputError, Instance
from instances.compiled.arrays import Arrays, record_type, to_arrays

Arc = tuple[int, int, int]
"""A vehicle type, the node that it leaves and the node that it enters."""

DEPOT = 0
MOST_ARCS = 200_000
"""Far past what can be solved. With more, single steps of the build would overrun a deadline."""
TIME_SLACK = 1e-4
"""Hours by which the model lets a deadline pass: less than half a second."""

# An arc is dropped only if it misses a limit by more than rounding could explain.
_MARGIN = 1e-8
_LOAD_STEPS = 10_000
_SHORTENED_DAY = 1e4  # hours; far beyond a real day, and well within what solvers resolve
_LEG = record_type(
    kind=np.int64,
    origin=np.int64,
    target=np.int64,
    driving=np.float64,
    cost=np.float64,
)


class TooManyArcs(InputError):
    """The model would be too large to build, let alone to solve."""


@dataclass(frozen=True)
class Network:
    """The data of the model. Lists are indexed by node, or by vehicle type."""

    instance: Instance
    hours: dict[Arc, float]  # service at the origin, then the drive
    cost: dict[Arc, float]
    earliest: list[float]
    latest: list[float]  # always finite for a store; the closing time for the depot
    demand: list[float]
    capacity: list[float]
    available: list[int]
    entering: list[list[Arc]]
    leaving: list[list[Arc]]
    between: dict[tuple[int, int], list[Arc]]  # the arcs of all types from one store to another
    is_shortened: bool = False  # whether some times are less than the true ones

    @property
    def stores(self) -> range:
        return range(1, len(self.demand))

    @property
    def kinds(self) -> range:
        return range(len(self.capacity))

    def into(self, kind: int, node: int) -> list[Arc]:
        return [arc for arc in self.entering[node] if arc[0] == kind]

    def out_of(self, kind: int, node: int) -> list[Arc]:
        return [arc for arc in self.leaving[node] if arc[0] == kind]


def build_network(instance: Instance, arcs: Collection[Arc] | None = None) -> Network:
    """Keep those of the arcs, by default all, that loads and times do not rule out."""
    require_rules(instance)
    _refuse_too_many(instance, arcs)
    arrays = to_arrays(instance)
    return _network(instance, arrays, *_in_time(arrays, _drivable(arrays, arcs)))


def solvable_network(
    instance: Instance, arcs: Collection[Arc] | None = None, best_cost: float = math.inf
) -> Network:
    """As `build_network`, but fit for an instance in which a huge number stands for "no road".

    Arcs dearer than the best plan go. If a big-M value is still too large, times are shortened.
    """
    _refuse_too_many(instance, arcs)
    arrays = to_arrays(instance)
    affordable = _affordable(arrays, _drivable(arrays, arcs), best_cost)
    legs, earliest, latest = _in_time(arrays, affordable)
    longest = max(latest[1:].max() - arrays.opens, _hours(arrays, legs).max(initial=0.0))
    if 2 * longest < LARGEST_NUMBER:  # a row adds a leg's hours to its big-M
        return _network(instance, arrays, legs, earliest, latest)
    arrays, legs = _shortened(arrays, legs)
    return replace(_network(instance, arrays, *_in_time(arrays, legs)), is_shortened=True)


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
        hours=dict(zip(kept, _hours(arrays, legs).tolist(), strict=True)),
        cost=dict(zip(kept, legs["cost"].tolist(), strict=True)),
        earliest=(earliest - arrays.opens).tolist(),
        latest=(latest - arrays.opens + TIME_SLACK).tolist(),
        demand=demand.tolist(),
        capacity=capacity.tolist(),
        available=arrays.kinds["available"].tolist(),
        entering=entering,
        leaving=leaving,
        between=dict(between),
    )


def _refuse_too_many(instance: Instance, arcs: Collection[Arc] | None) -> None:
    nodes = len(instance.nodes)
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


def _drivable(arrays: Arrays, arcs: Collection[Arc] | None) -> np.ndarray:
    """The open legs on which a vehicle that exists can carry the orders of both ends."""
    if arcs is None:
        kind, origin, target = np.indices((len(arrays.kinds), *arrays.km.shape)).reshape(3, -1)
    else:
        kind, origin, target = np.array(sorted(set(arcs)), dtype=np.int64).reshape(-1, 3).T
    load = arrays.nodes["demand"][origin] + arrays.nodes["demand"][target]
    keep = (origin != target) & np.isfinite(arrays.km[origin, target])
    keep &= arrays.kinds["available"][kind] > 0
    keep &= load <= arrays.kinds["capacity"][kind] + _MARGIN
    kind, origin, target = kind[keep], origin[keep], target[keep]
    vehicle = arrays.kinds[kind]
    driving = arrays.span[origin, target] * vehicle["pace"]
    cost = driving * vehicle["per_hour"] + arrays.km[origin, target] * vehicle["per_km"]
    return np.rec.fromarrays([kind, origin, target, driving, cost], dtype=_LEG)


def _hours(arrays: Arrays, legs: np.ndarray) -> np.ndarray:
    """Service at the origin, then the drive."""
    return arrays.nodes["service"][legs["origin"]] + legs["driving"]


def _soonest_starts(arrays: Arrays, legs: np.ndarray, earliest: np.ndarray) -> np.ndarray:
    arrival = earliest[legs["kind"], legs["origin"]] + _hours(arrays, legs)
    return np.maximum(arrival, arrays.nodes["ready"][legs["target"]])


def _affordable(arrays: Arrays, legs: np.ndarray, best_cost: float) -> np.ndarray:
    """The legs whose vehicle, drive and lateness together cost no more than the best plan."""
    start = _soonest_starts(arrays, legs, _windows(arrays, legs)[0])
    legs, start = legs[np.isfinite(start)], start[np.isfinite(start)]
    target = arrays.nodes[legs["target"]]
    late = np.maximum(start * (1 - _MARGIN) - target["due"], 0.0)
    least = arrays.kinds["fixed"][legs["kind"]] + legs["cost"] + target["late_rate"] * late
    return legs[least <= best_cost * (1 + _MARGIN)]


def _shortened(arrays: Arrays, legs: np.ndarray) -> tuple[Arrays, np.ndarray]:
    """Drives, services and waits cut to a length that solvers resolve. Legs keep their cost.

    To be sooner never breaks a rule or costs more, so the model stays a relaxation.
    """
    nodes, legs, longest = arrays.nodes.copy(), legs.copy(), _SHORTENED_DAY / len(arrays.nodes)
    nodes["ready"] = np.minimum(nodes["ready"], arrays.opens + _SHORTENED_DAY)
    nodes["service"] = np.minimum(nodes["service"], longest)
    legs["driving"] = np.minimum(legs["driving"], longest)
    return arrays._replace(nodes=nodes), legs


def _in_time(arrays: Arrays, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The legs that some type can drive on time, and each node's window over all types."""
    earliest, latest = _windows(arrays, legs)
    start = _soonest_starts(arrays, legs, earliest)
    legs = legs[np.isfinite(start) & (start <= latest[legs["kind"], legs["target"]] + _MARGIN)]
    first = earliest.min(axis=0, initial=np.inf)
    first = np.where(np.isfinite(first), first, arrays.opens)
    last = latest.max(axis=0, initial=-np.inf)
    last[1:] = np.minimum(last[1:], _horizon(arrays, legs))
    return legs, first, np.maximum(first, last)


def _windows(arrays: Arrays, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By type and node, the first and the last start of service on any route over these legs."""
    earliest, latest = np.zeros((2, len(arrays.kinds), len(arrays.nodes)))
    for kind in range(len(arrays.kinds)):
        own, hours = legs[legs["kind"] == kind], np.full(arrays.km.shape, np.inf)
        hours[own["origin"], own["target"]] = own["driving"]
        earliest[kind], latest[kind] = earliest_starts(arrays, hours), latest_starts(arrays, hours)
    latest[:, DEPOT] = arrays.nodes["deadline"][DEPOT]
    return earliest, latest


def _horizon(arrays: Arrays, legs: np.ndarray) -> float:
    """No service starts later: after its last wait, a route enters each store at most once."""
    longest = np.zeros(len(arrays.nodes))
    np.maximum.at(longest, legs["target"], _hours(arrays, legs))
    return float(arrays.nodes["ready"].max() + longest[1:].sum())
