"""Completion bounds: the least reduced cost of getting home from a store, by time and free load.

The dynamic program relaxes the rules, so it never overestimates. Times are rounded down to a grid,
which lowers costs and keeps deadlines. Demands are rounded down to whole units; those that would
vanish count as one unit, and the vehicle gets a spare unit for each. Stores may repeat, though not
with just one other in between. Penalties of subset-row cuts, never negative, are left out.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.state import NONE, Graph
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, step
from instances.compiled.steps import leg_hours, stop_cost

_BLOCK = 8  # slots that one vector instruction handles


class Ways(NamedTuple):
    """The best way home, its first store or NONE, and the best way that goes elsewhere first."""

    best: np.ndarray  # [free units, node, time slot]
    first: np.ndarray
    other: np.ndarray


@step
def slot_of(a: Arrays, scales: Record, time: float, slots: int) -> int:
    """The slot that holds a time. Every possible start has one; any later time gets `slots`."""
    return int(min((time - a.opens) / scales.day * slots, slots))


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
def window(a: Arrays, g: Graph, node: int, slots: int) -> tuple[int, int]:
    """Slots that hold every start at a node, in whole blocks where they fit. No others are read."""
    stop = g.stops[node]
    if stop.latest < stop.earliest:
        return 0, 0
    first = slot_of(a, g.scales, stop.earliest, slots) // _BLOCK * _BLOCK
    return first, min(slots, (slot_of(a, g.scales, stop.latest, slots) // _BLOCK + 1) * _BLOCK)


@step
def fill_arrivals(
    a: Arrays, g: Graph, ways: Ways, arrivals: Ways, stop_costs: np.ndarray, free: int, node: int
) -> None:
    """The ways home from arriving at a store with `free` units, its own stop included."""
    slots, left = stop_costs.shape[1], free - g.stops[node].units
    ready = slot_of(a, g.scales, g.stops[node].earliest, slots)
    for slot in range(slots):
        own, served = stop_costs[node, slot], max(slot, ready)
        if own == math.inf:
            break
        arrivals.best[0, node, slot] = own + ways.best[left, node, served]
        arrivals.other[0, node, slot] = own + ways.other[left, node, served]
        arrivals.first[0, node, slot] = ways.first[left, node, served]


@step
def go_home(a: Arrays, g: Graph, ways: Ways, free: int, node: int, span: tuple[int, int]) -> None:
    hours = a.nodes[node].service + leg_hours(a, a.kinds[g.scales.kind], node, 0)
    slot_hours = g.scales.day / ways.best.shape[2]
    for slot in range(span[0], span[1]):
        in_time = a.opens + slot * slot_hours + hours <= g.stops[0].latest
        ways.best[free, node, slot] = g.costs[node, 0] if in_time else math.inf
        ways.other[free, node, slot], ways.first[free, node, slot] = math.inf, NONE


@step
def go_on(
    a: Arrays,
    g: Graph,
    ways: Ways,
    arrivals: Ways,
    free: int,
    leg: tuple[int, int],
    span: tuple[int, int],
) -> None:
    """Improve the ways from a leg's origin by those that drive it first."""
    (node, target), (low, high) = leg, span
    hours = a.nodes[node].service + leg_hours(a, a.kinds[g.scales.kind], node, target)
    later = low + (
        slot_of(a, g.scales, a.opens + hours, ways.best.shape[2]) if g.scales.timed else 0
    )
    best, other = ways.best[free, node, low:], ways.other[free, node, low:]
    first, then_first = ways.first[free, node, low:], arrivals.first[0, target, later:]
    then_best, then_other = arrivals.best[0, target, later:], arrivals.other[0, target, later:]
    price = g.costs[node, target]
    for slot in range(high - low):
        # Written with `min` and `max`, and no branch, to run on vector instructions.
        ceiling = math.inf if then_first[slot] == node else -math.inf
        cost = price + max(then_best[slot], min(then_other[slot], ceiling))
        known, known_first = best[slot], first[slot]
        other[slot] = min(other[slot], max(known, cost))
        first[slot] = target if cost < known else known_first
        best[slot] = min(known, cost)


@kernel
def bound_completions(
    a: Arrays, g: Graph, ways: Ways, arrivals: Ways, stop_costs: np.ndarray, low: int, high: int
) -> None:
    """Fill the levels of `ways` from `low` up to `high`; the first call starts at 0.

    `arrivals` and `stop_costs` are working space. `arrivals` has one level and twice the slots,
    all infinite at first, so that no leg runs off its end.
    """
    if low == 0:
        price_stops(a, g, stop_costs)
    _, nodes, slots = ways.best.shape
    for free in range(low, high):
        for node in range(1, nodes):
            if g.stops[node].units <= free:
                fill_arrivals(a, g, ways, arrivals, stop_costs, free, node)
        for node in range(nodes):
            span = window(a, g, node, slots)
            go_home(a, g, ways, free, node, span)
            for target in g.successors[node]:
                if target == 0:
                    break
                if g.stops[target].units <= free:
                    go_on(a, g, ways, arrivals, free, (node, as_int(target)), span)
