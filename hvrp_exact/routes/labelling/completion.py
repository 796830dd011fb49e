"""Completion bounds: the least reduced cost of getting home from a store, by time and free load.

The dynamic program relaxes the rules, so it never overestimates. Times are rounded down to a grid,
which lowers costs and keeps deadlines. Demands are rounded down to whole units; those that would
vanish count as one unit, and the vehicle gets a spare unit for each. Stores may repeat, though not
with just one other in between. Penalties of subset-row cuts, which are never negative, are left out.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.state import Graph
from instances.arrays import Arrays
from instances.jit import Record, kernel, step
from instances.steps import leg_hours, stop_cost


class Ways(NamedTuple):
    """The best way home, where it goes first, and the best way that goes elsewhere first."""

    best: np.ndarray  # [free units, node, time slot]
    first: np.ndarray
    other: np.ndarray


@step
def slot_of(a: Arrays, scales: Record, time: float, slots: int) -> int:
    return int((time - a.opens) / scales.day * slots)


@step
def time_of(a: Arrays, scales: Record, slot: int, slots: int) -> float:
    return a.opens + slot * scales.day / slots


@step
def free_units(scales: Record, load: float) -> int:
    return int((scales.capacity - load) / scales.unit + 1e-6) + scales.spare_units


@step
def completion(
    a: Arrays, scales: Record, table: np.ndarray, node: int, start: float, load: float
) -> float:
    """The bound for a path that has just served `node`."""
    levels, _, slots = table.shape
    return table[min(free_units(scales, load), levels - 1), node, slot_of(a, scales, start, slots)]


@step
def price_stops(a: Arrays, g: Graph, stop_costs: np.ndarray) -> None:
    """What each stop costs at least, by the slot of arrival."""
    nodes, slots = stop_costs.shape
    for node in range(1, nodes):
        for slot in range(slots):
            start = max(time_of(a, g.scales, slot, slots), g.stops[node].earliest)
            in_time = start <= g.stops[node].latest
            stop_costs[node, slot] = stop_cost(a, a.nodes[node], start) if in_time else math.inf


@step
def fill_arrivals(
    a: Arrays, g: Graph, ways: Ways, arrivals: Ways, stop_costs: np.ndarray, free: int
) -> None:
    """The ways home from arriving at each store with `free` units, its own stop included."""
    nodes, slots = stop_costs.shape
    for node in range(1, nodes):
        left = free - g.stops[node].units
        for slot in range(slots):
            own = stop_costs[node, slot]
            if left < 0 or own == math.inf:
                arrivals.best[0, node, slot] = arrivals.other[0, node, slot] = math.inf
                continue
            served = max(slot, slot_of(a, g.scales, g.stops[node].earliest, slots))
            arrivals.best[0, node, slot] = own + ways.best[left, node, served]
            arrivals.other[0, node, slot] = own + ways.other[left, node, served]
            arrivals.first[0, node, slot] = ways.first[left, node, served]


@step
def go_home(a: Arrays, g: Graph, ways: Ways, free: int, node: int) -> None:
    slots = ways.best.shape[2]
    hours = a.nodes[node].service + leg_hours(a, a.kinds[g.scales.kind], node, 0)
    for slot in range(slots):
        in_time = time_of(a, g.scales, slot, slots) + hours <= g.stops[0].latest
        ways.best[free, node, slot] = g.costs[node, 0] if in_time else math.inf
        ways.other[free, node, slot], ways.first[free, node, slot] = math.inf, 0


@step
def go_on(
    a: Arrays, g: Graph, ways: Ways, arrivals: Ways, free: int, node: int, target: int
) -> None:
    """Improve the ways from `node` by those that go to `target` first."""
    slots, leg = ways.best.shape[2], g.costs[node, target]
    hours = a.nodes[node].service + leg_hours(a, a.kinds[g.scales.kind], node, target)
    later = min(slots, slot_of(a, g.scales, a.opens + hours, slots)) if g.scales.timed else 0
    best, first, other = ways.best[free, node], ways.first[free, node], ways.other[free, node]
    then_best, then_other = arrivals.best[0, target, later:], arrivals.other[0, target, later:]
    then_first = arrivals.first[0, target, later:]
    for slot in range(slots - later):
        plain, avoiding = then_best[slot], then_other[slot]
        cost = leg + (avoiding if then_first[slot] == node else plain)
        known, known_first = best[slot], first[slot]
        other[slot] = min(other[slot], max(known, cost))
        first[slot] = target if cost < known else known_first
        best[slot] = min(known, cost)


@kernel
def bound_completions(
    a: Arrays, g: Graph, ways: Ways, arrivals: Ways, stop_costs: np.ndarray
) -> None:
    """Fill `ways`. `arrivals`, of one level, and `stop_costs` are working space."""
    price_stops(a, g, stop_costs)
    levels, nodes, _ = ways.best.shape
    for free in range(levels):
        fill_arrivals(a, g, ways, arrivals, stop_costs, free)
        for node in range(nodes):
            go_home(a, g, ways, free, node)
            for target in g.successors[node]:
                if target == 0:
                    break
                if g.stops[target].units <= free:
                    go_on(a, g, ways, arrivals, free, node, target)
