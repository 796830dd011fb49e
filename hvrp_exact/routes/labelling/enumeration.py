"""Every valid route whose reduced cost is below a threshold.

Routes are grown backwards from the depot, depth first. An ending is grown only if some label of an
exact forward run joins it into an ng-route below the threshold. No wanted route is lost: its start
is dominated by a filed label, which joins its ending at no more cost, since counting cut visits in
the two parts apart never gives more pairs than counting them together.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.bits import count_visit, remembers_any
from hvrp_exact.routes.labelling.cells import cell_of
from hvrp_exact.routes.labelling.completion import time_of
from hvrp_exact.routes.labelling.forward import DONE, FULL, PAUSED, next_start
from hvrp_exact.routes.labelling.state import NONE, Graph, Labels, Memory, Subsets
from instances.compiled.arrays import Arrays, record_type
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step
from instances.compiled.steps import leg_hours, stop_cost

FRAME = record_type(
    node=np.int64,
    tried=np.int64,  # nodes below this one have been tried in front of it
    load=np.float64,  # this and the next two are for the ending that starts at `node`
    cost=np.float64,  # of legs and cuts, not of stops
    least_stop_costs=np.float64,
    latest=np.float64,
)
WALK = record_type(depth=np.int64, found=np.int64)
_ROUNDING = 1e-12  # relative: hours added backwards differ from those added forwards


class Endings(NamedTuple):
    """The ending being grown, from the depot backwards, and the routes found."""

    walk: Record  # one WALK
    frames: Records  # [depth] of FRAME
    odd: np.ndarray  # [depth, word]
    on_route: np.ndarray  # [node]
    routes: np.ndarray  # [route, place] stores, then zeros


@routine
def stop_costs_after(
    a: Arrays, g: Graph, frames: Records, depth: int, node: int, start: float
) -> float:
    """What the ending's stops cost if it follows `node`, served at `start`; infinite if late."""
    total = 0.0
    for level in range(depth, -1, -1):
        target = frames[level].node
        node, start = target, next_start(a, g, node, start, target)
        if start > g.stops[node].latest:
            return math.inf
        if node:
            total += stop_cost(a, a.nodes[node], start)
    return total


@step
def joins_in_slot(
    a: Arrays,
    g: Graph,
    ng: Memory,
    labels: Labels,
    ends: Endings,
    front: Record,
    slot: int,
    top_band: int,
    room: float,
) -> bool:
    """Whether a label at `front` in one time slot, with the stops of the ending, fits in `room`."""
    depth, ending = ends.walk.depth, ends.frames[ends.walk.depth]
    least = ending.least_stop_costs
    if a.timed_costs:
        start = max(time_of(a, g.scales, slot, labels.cells.shape[1]), g.stops[front.node].earliest)
        least = stop_costs_after(a, g, ends.frames, depth, front.node, start)
    for band in range(top_band, -1, -1):
        cell = labels.cells[front.node, slot, band]
        if cell.floor + least >= room:
            break
        index = cell.cheapest
        while index != NONE and labels.items[index].cost + least < room:
            label = labels.items[index]
            index = label.dearer
            fits = label.start <= front.latest and label.load + ending.load <= g.scales.capacity
            if fits and not remembers_any(ng, label.memory, front.node, ends.on_route):
                stops = stop_costs_after(a, g, ends.frames, depth, front.node, label.start)
                if label.cost + stops < room:
                    return True
    return False


@step
def can_join(a: Arrays, g: Graph, ng: Memory, labels: Labels, ends: Endings) -> bool:
    """Whether some label at the next frame's store makes a wanted route with the ending."""
    ending, front = ends.frames[ends.walk.depth], ends.frames[ends.walk.depth + 1]
    room = labels.run.threshold - front.cost
    free_load = g.scales.capacity - ending.load
    top_slot, top_band = cell_of(a, g.scales, labels, front.latest, free_load)
    for slot in range(top_slot, -1, -1):
        if labels.cells[front.node, slot, top_band].floor + ending.least_stop_costs >= room:
            break
        if joins_in_slot(a, g, ng, labels, ends, front, slot, top_band, room):
            return True
    return False


@step
def put_in_front(a: Arrays, g: Graph, ends: Endings, store: int) -> bool:
    """Fill the next frame with `store`, and tell whether load and time allow it."""
    ending, front = ends.frames[ends.walk.depth], ends.frames[ends.walk.depth + 1]
    stop = g.stops[store]
    front.node, front.tried, front.latest = store, 0, stop.latest
    front.load, front.cost = ending.load + stop.load, ending.cost + g.costs[store, ending.node]
    if g.scales.timed:
        hours = a.nodes[store].service + leg_hours(a, a.kinds[g.scales.kind], store, ending.node)
        front.latest = min(stop.latest, ending.latest * (1 + _ROUNDING) - hours + _ROUNDING)
    return front.load <= g.scales.capacity and stop.earliest <= front.latest


@step
def descend(a: Arrays, g: Graph, cuts: Subsets, ends: Endings) -> None:
    """Make the next frame part of the ending."""
    depth = ends.walk.depth
    front = ends.frames[depth + 1]
    start = g.stops[front.node].earliest
    front.cost += count_visit(cuts, ends.odd, depth, depth + 1, front.node)
    front.least_stop_costs = stop_cost(a, a.nodes[front.node], start)
    front.least_stop_costs += stop_costs_after(a, g, ends.frames, depth, front.node, start)
    ends.on_route[front.node] = True
    ends.walk.depth += 1


@step
def record_if_wanted(a: Arrays, g: Graph, ends: Endings, threshold: float) -> None:
    """Start the ending from the depot."""
    walk, ending = ends.walk, ends.frames[ends.walk.depth]
    cost = g.costs[0, ending.node] + ending.cost
    if cost + stop_costs_after(a, g, ends.frames, walk.depth, as_int(0), a.opens) < threshold:
        for place in range(walk.depth):
            ends.routes[walk.found, place] = ends.frames[walk.depth - place].node
        walk.found += 1


@kernel
def grow_endings(
    a: Arrays, g: Graph, ng: Memory, cuts: Subsets, labels: Labels, ends: Endings, batch: int
) -> int:
    """Try up to `batch` more nodes in front of endings. Call again after PAUSED."""
    walk = ends.walk
    for _ in range(batch):
        ending = ends.frames[walk.depth]
        node = ending.tried
        if node == len(g.stops):
            if walk.depth == 0:
                return DONE
            ends.on_route[ending.node] = False
            walk.depth -= 1
            continue
        if walk.found == len(ends.routes):
            return FULL
        ending.tried += 1
        if g.costs[node, ending.node] == math.inf or ends.on_route[node]:
            continue
        if node == 0:
            record_if_wanted(a, g, ends, labels.run.threshold)
        elif put_in_front(a, g, ends, node) and can_join(a, g, ng, labels, ends):
            descend(a, g, cuts, ends)
    return PAUSED
