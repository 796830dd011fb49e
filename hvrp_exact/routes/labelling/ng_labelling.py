"""Forward labelling over ng-routes (Baldacci, Mingozzi and Roberti, 2011), on the exact cost.

An ng-route may return to a store that it has forgotten. Every valid route is an ng-route, so the
cheapest ng-route bounds them all. After an exact run, each start of a valid route below the
threshold is a filed label or is dominated by one.
"""

import math

from hvrp_exact.routes.completion_bounds.lookup import (
    CompletionTable,
    arrival,
    completion,
    laden_completion,
)
from hvrp_exact.routes.labelling.bitsets import as_memory, carried_memory, count_visit
from hvrp_exact.routes.labelling.buckets import (
    cell_of,
    enqueue,
    insert_label,
    is_dominated,
    remove_label,
)
from hvrp_exact.routes.labelling.label_buffers import (
    NONE,
    Labels,
    NgSets,
    PricingGraph,
    SubsetRowMasks,
)
from hvrp_exact.routes.labelling.label_queue import dequeue
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, step
from instances.compiled.steps import service_start, stop_cost

DONE, PAUSED, FULL = range(3)
LABEL_WORK, LEG_WORK = 200, 12
_LADEN_WORK = 30
_RIVAL_SHARE = 0.3  # a heuristic run wants only routes at least this good beside its best


@step
def next_start(a: Arrays, g: PricingGraph, node: int, start: float, target: int) -> float:
    if not g.scales.timed:
        return start
    return service_start(a, a.kinds[g.scales.kind], node, start, target)


@step
def total_if_closed(a: Arrays, g: PricingGraph, label: Record) -> float:
    in_time = next_start(a, g, as_int(label.node), label.start, as_int(0)) <= g.stops[0].latest
    return label.cost + g.costs[label.node, 0] if in_time else math.inf


@step
def extend(
    a: Arrays,
    g: PricingGraph,
    ng: NgSets,
    cuts: SubsetRowMasks,
    table: CompletionTable,
    labels: Labels,
    index: int,
    target: int,
) -> bool:
    """Write the label that goes on to `target` in the first free place, if it may be of use."""
    run, label, stop = labels.run, labels.items[index], g.stops[target]
    node, load = as_int(label.node), label.load + stop.load
    if load > g.scales.capacity or label.light_visits + stop.light > g.scales.light_stores:
        return False
    start = next_start(a, g, node, label.start, target)
    if start > stop.latest or label.memory & as_memory(ng, node, target):
        return False
    cost, room = label.cost + g.costs[node, target], g.scales.capacity - load
    freight = label.freight + g.freight[node, target] if g.scales.has_freight else 0.0
    cost += freight * stop.load
    if cost + arrival(table, target, start, room, stop.load) >= run.threshold:
        return False
    memory = carried_memory(ng, as_int(label.memory), node, target)
    cost += stop_cost(a, a.nodes[target], start)
    cost += count_visit(cuts, labels.odd, index, run.count, target)
    new = labels.items[run.count]
    new.cost, new.start, new.load, new.freight, new.memory = cost, start, load, freight, memory
    new.light_visits, new.node, new.parent = label.light_visits + stop.light, target, index
    new.lower_bound, new.total = cost + completion(table, target, memory, start, room), math.inf
    if freight > 0 and new.lower_bound < run.threshold:
        run.work += _LADEN_WORK
        new.lower_bound = cost + laden_completion(table, new, room, run.threshold - cost)
    return not new.lower_bound >= run.threshold  # a NaN must not pass for hopeless


@step
def keep_unless_dominated(a: Arrays, g: PricingGraph, cuts: SubsetRowMasks, labels: Labels) -> None:
    """File and queue the label in the first free place."""
    index = labels.run.count
    slot, band = cell_of(a, g.scales, labels, index)
    if not is_dominated(labels, cuts, index, slot, band):
        insert_label(labels, index, slot, band)
        enqueue(a, g.scales, labels, index)
        labels.run.count += 1


@kernel
def extend_labels(
    a: Arrays,
    g: PricingGraph,
    ng: NgSets,
    cuts: SubsetRowMasks,
    table: CompletionTable,
    labels: Labels,
    until: float,
) -> int:
    """Extend waiting labels `until` so much work is done. Call again after PAUSED."""
    run = labels.run
    while run.work < until:
        if run.count + len(g.stops) > len(labels.items):
            return FULL
        index = dequeue(labels)
        if index == NONE:
            return DONE
        label = labels.items[index]
        slot, band = cell_of(a, g.scales, labels, index)
        # A better label may have come up since this one was filed.
        if is_dominated(labels, cuts, index, slot, band):
            remove_label(labels, index, slot, band)
            continue
        label.total, label.queued, run.latest = total_if_closed(a, g, label), run.latest, index
        run.work += LABEL_WORK + LEG_WORK * g.degrees[label.node]
        if run.beam:
            run.threshold = min(run.threshold, _RIVAL_SHARE * label.total)
        for target in g.successors[label.node, : g.degrees[label.node]]:
            if extend(a, g, ng, cuts, table, labels, index, as_int(target)):
                keep_unless_dominated(a, g, cuts, labels)
    return PAUSED
