"""Forward labelling over ng-routes (Baldacci, Mingozzi and Roberti, 2011), on the exact cost.

An ng-route may return to a store that it has forgotten. Every valid route is an ng-route, so the
cheapest ng-route bounds them all. After an exact run, each start of a valid route below the
threshold is a filed label or is dominated by one.
"""

import math

import numpy as np

from hvrp_exact.routes.labelling.bits import as_memory, carried_memory, count_visit
from hvrp_exact.routes.labelling.cells import cell_of, enqueue, file, is_beaten, unfile
from hvrp_exact.routes.labelling.completion import completion
from hvrp_exact.routes.labelling.state import NONE, STAGES, Graph, Labels, Memory, Subsets
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, kernel, step
from instances.compiled.steps import service_start, stop_cost

DONE, PAUSED, FULL = range(3)
_RIVAL_SHARE = 0.3  # a heuristic run wants only routes at least this good beside its best


@step
def next_start(a: Arrays, g: Graph, node: int, start: float, target: int) -> float:
    if not g.scales.timed:
        return start
    return service_start(a, a.kinds[g.scales.kind], node, start, target)


@step
def close(a: Arrays, g: Graph, label: Record) -> None:
    if next_start(a, g, label.node, label.start, 0) <= g.stops[0].latest:
        label.total = label.cost + g.costs[label.node, 0]


@step
def extend(
    a: Arrays,
    g: Graph,
    ng: Memory,
    cuts: Subsets,
    bounds: np.ndarray,
    labels: Labels,
    index: int,
    target: int,
) -> None:
    """Make the label that goes on to `target`, if the rules allow it and it may be of use."""
    run, label, stop = labels.run, labels.items[index], g.stops[target]
    load, light_visits = label.load + stop.load, label.light_visits + stop.light
    if load > g.scales.capacity or light_visits > g.scales.light_stores:
        return
    start = next_start(a, g, label.node, label.start, target)
    if start > stop.latest or label.memory & as_memory(ng, label.node, target):
        return
    cost = label.cost + g.costs[label.node, target]
    rest = completion(a, g.scales, bounds, target, start, load)
    if cost + rest >= run.threshold:
        return
    cost += stop_cost(a, a.nodes[target], start)
    cost += count_visit(cuts, labels.odd, index, run.count, target)
    if cost + rest >= run.threshold:
        return
    labels.useful[label.node, target] = True
    new = labels.items[run.count]
    new.cost, new.start, new.load, new.light_visits = cost, start, load, light_visits
    new.node, new.parent, new.estimate, new.total = target, index, cost + rest, math.inf
    new.memory = carried_memory(ng, label.memory, label.node, target)
    slot, band = cell_of(a, g.scales, labels, start, load)
    if not is_beaten(labels, cuts, run.count, slot, band):
        file(labels, run.count, slot, band)
        enqueue(a, g.scales, labels, run.count)
        run.count += 1


@step
def dequeue(labels: Labels) -> int:
    run = labels.run
    while run.stage < STAGES:
        stage = labels.stages[run.stage]
        if stage.first != NONE:
            index = stage.first
            stage.first = labels.items[index].queued
            return index
        run.stage += 1
    return NONE


@kernel
def extend_labels(
    a: Arrays, g: Graph, ng: Memory, cuts: Subsets, bounds: np.ndarray, labels: Labels, batch: int
) -> int:
    """Extend up to `batch` waiting labels. Call again after PAUSED."""
    for _ in range(batch):
        if labels.run.count + len(g.stops) > len(labels.items):
            return FULL
        index = dequeue(labels)
        if index == NONE:
            return DONE
        label = labels.items[index]
        label.estimate = math.inf
        slot, band = cell_of(a, g.scales, labels, label.start, label.load)
        # A better label may have come up since this one was filed.
        if is_beaten(labels, cuts, index, slot, band):
            unfile(labels, index, slot, band)
            continue
        close(a, g, label)
        if labels.run.beam:
            labels.run.threshold = min(labels.run.threshold, _RIVAL_SHARE * label.total)
        for target in g.successors[label.node]:
            if target == 0:
                break
            extend(a, g, ng, cuts, bounds, labels, index, target)
    return PAUSED
