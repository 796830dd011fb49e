"""The cheapest route for every set of stores, by dynamic programming over the sets.

Labelling is slowest where one long route may take its stores in almost any order. For few stores
this way is quick however free the order is, as a path is compared only with those that have
served the same set and stand at the same store. Of two such paths, one that is no later and no
dearer does as well from there on, whatever the distances are.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.forward import next_start
from hvrp_exact.routes.labelling.state import Graph
from instances.compiled.arrays import Arrays, record_type
from instances.compiled.jit import Record, Records, kernel, step
from instances.compiled.steps import stop_cost

PATH = record_type(
    cost=np.float64, start=np.float64, node=np.int32, parent=np.int32, rival=np.int64
)
NO_PATH = 0  # path 0 is the depot alone, which is nobody's rival and closes no route


class Paths(NamedTuple):
    """Store `k` is in a set if bit `k - 1` of the set's number is."""

    items: Records  # [path] of PATH
    newest: np.ndarray  # [set, last store] a path, from which `rival` leads to the others
    closing: np.ndarray  # [set] the path that makes its cheapest route


@step
def holds(served: int, store: int) -> bool:
    return served >> (store - 1) & 1 == 1


@step
def is_outdone(paths: Paths, rival: int, cost: float, start: float) -> bool:
    while rival != NO_PATH:
        if paths.items[rival].cost <= cost and paths.items[rival].start <= start:
            return True
        rival = paths.items[rival].rival
    return False


@step
def go_to(
    a: Arrays, g: Graph, paths: Paths, index: int, served: int, store: int, count: int
) -> int:
    """Extend a path to the last store of `served`, and return the new number of paths."""
    path, rival = paths.items[index], paths.newest[served, store]
    start, cost = next_start(a, g, path.node, path.start, store), g.costs[path.node, store]
    if cost == math.inf or start > g.stops[store].latest:
        return count
    cost += path.cost + stop_cost(a, a.nodes[store], start)
    if is_outdone(paths, rival, cost, start):
        return count
    slot, newest = count, paths.items[rival]
    if rival != NO_PATH and cost <= newest.cost and start <= newest.start:
        slot, rival = rival, newest.rival  # nothing extends it yet, so its place is free
    new = paths.items[slot]
    new.cost, new.start, new.node, new.parent, new.rival = cost, start, store, index, rival
    paths.newest[served, store] = slot
    return max(count, slot + 1)


@step
def total_if_closed(a: Arrays, g: Graph, path: Record) -> float:
    in_time = next_start(a, g, path.node, path.start, 0) <= g.stops[0].latest
    return path.cost + g.costs[path.node, 0] if in_time else math.inf


@step
def fill_set(a: Arrays, g: Graph, paths: Paths, served: int, count: int) -> int:
    """Make the paths of a set from those of the sets with one store less; -1 if out of room."""
    for store in range(1, len(g.stops)):
        if not holds(served, store):
            continue
        before = served ^ 1 << (store - 1)
        for last in range(len(g.stops)):
            index, from_depot = paths.newest[before, last], before == last == 0
            while index != NO_PATH or from_depot:
                if count == len(paths.items):
                    return -1
                count = go_to(a, g, paths, index, served, store, count)
                index, from_depot = paths.items[index].rival, False
    return count


@step
def close_set(a: Arrays, g: Graph, paths: Paths, served: int) -> None:
    least = math.inf
    for last in range(1, len(g.stops)):
        index = paths.newest[served, last]
        while index != NO_PATH:
            total = total_if_closed(a, g, paths.items[index])
            if total < least:
                least, paths.closing[served] = total, index
            index = paths.items[index].rival


@kernel
def fill_sets(a: Arrays, g: Graph, paths: Paths, low: int, high: int, count: int) -> int:
    """Work through the sets from `low` up to `high`; return the number of paths, or -1."""
    for served in range(low, high):
        load = 0.0
        for store in range(1, len(g.stops)):
            load += g.stops[store].load if holds(served, store) else 0.0
        if load <= g.scales.capacity:
            count = fill_set(a, g, paths, served, count)
            if count < 0:
                break
            close_set(a, g, paths, served)
    return count
