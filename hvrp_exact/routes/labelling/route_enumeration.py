"""Arc fixing and route enumeration: the legs and routes below an exact run's threshold.

A label's `lower_bound` holds for every route that goes on from it through distinct stores that it
does not remember. It starts as the completion bound, which knows nothing of cuts. `look_ahead`
takes the labels in reverse, and raises each bound to the least of those of its extensions. An
extension can do no better than a label that dominates it, less what it costs more.

It then enumerates the elementary paths by their length, and bounds each in the same way. Of two
with the same stores and the same end, one that is no later and no dearer dominates, whatever the
distances are. It must stay no dearer if later deliveries fill the vehicle, and pay its freight.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import CompletionTable
from hvrp_exact.routes.labelling.buckets import cell_of, extra_freight, inherit_lower_bound
from hvrp_exact.routes.labelling.label_buffers import (
    NONE,
    Labels,
    NgSets,
    PricingGraph,
    SubsetRowMasks,
)
from hvrp_exact.routes.labelling.ng_labelling import (
    DONE,
    FULL,
    LABEL_WORK,
    LEG_WORK,
    PAUSED,
    extend,
    total_if_closed,
)
from instances.compiled.arrays import Arrays, record_type
from instances.compiled.jit import Record, Records, as_int, kernel, routine, step
from instances.compiled.steps import leg_cost, stop_cost

PATH = record_type(
    cost=np.float64,  # in money, where its label has the reduced cost
    key=np.uint64,  # a hash of its stores
    rival=np.int32,  # the next path of its bucket
    is_dominated=np.bool_,
)
WALK = record_type(
    next=np.int64,  # the path to extend
    strictly=np.bool_,  # whether a path must be cheaper than one that it stands in for
)
_TIE = 1e-11  # costs that differ by less may be equal but for rounding
_ONE = np.uint64(1)


class Paths(NamedTuple):
    """Elementary paths, stored after the run's labels. A route is a path that ends at node 0."""

    walk: Record  # one WALK
    items: Records  # [label] of PATH
    stores: np.ndarray  # [label, word] one bit for each node
    keys: np.ndarray  # [node, 2] random bits for having visited it, and for ending there
    buckets: np.ndarray  # [hash] the newest path, or NONE
    useful: np.ndarray  # [from, to] legs that some wanted route may drive


@step
def has_visited(paths: Paths, index: int, node: int) -> bool:
    word, bit = divmod(node, 64)
    return paths.stores[index, word] >> np.uint64(bit) & _ONE == _ONE


@step
def has_same_stores(paths: Paths, one: int, other: int) -> bool:
    same = True
    for word in range(paths.stores.shape[1]):
        same &= paths.stores[one, word] == paths.stores[other, word]
    return same


@step
def dominates_path(labels: Labels, paths: Paths, one: int, other: int, strictly: bool) -> bool:
    """Whether `one` can stand in for `other`, which has the same stores and the same end."""
    mine, theirs = labels.items[one], labels.items[other]
    if not mine.start <= theirs.start:
        return False
    cost = paths.items[one].cost + extra_freight(labels, mine, theirs)
    other_cost = paths.items[other].cost
    return cost < (1 - _TIE) * other_cost if strictly else cost <= other_cost


@routine
def keep_undominated_path(labels: Labels, paths: Paths, cost: float, strictly: bool) -> None:
    """Make a path of the label in the first free place, which adds `cost` to its parent's."""
    index = labels.run.count
    label, path = labels.items[index], paths.items[index]
    path.cost, path.is_dominated = paths.items[label.parent].cost + cost, False
    path.key = paths.items[label.parent].key ^ paths.keys[label.node, 0]
    for word in range(paths.stores.shape[1]):
        paths.stores[index, word] = paths.stores[label.parent, word]
    paths.stores[index, label.node // 64] |= _ONE << np.uint64(label.node % 64)
    bucket = (path.key ^ paths.keys[label.node, 1]) % np.uint64(len(paths.buckets))
    rival = as_int(paths.buckets[bucket])
    while rival != NONE:
        theirs, other = labels.items[rival], paths.items[rival]
        if (
            other.key == path.key
            and theirs.node == label.node
            and has_same_stores(paths, rival, index)
        ):
            if dominates_path(labels, paths, rival, index, strictly):
                return
            other.is_dominated |= dominates_path(labels, paths, index, rival, strictly)
        rival = as_int(other.rival)
    path.rival, paths.buckets[bucket] = paths.buckets[bucket], index
    labels.run.count += 1


@step
def go_home(a: Arrays, g: PricingGraph, labels: Labels, paths: Paths, index: int) -> None:
    label, route = labels.items[index], labels.items[labels.run.count]
    if total_if_closed(a, g, label) < labels.run.threshold:
        route.node, route.parent, route.start, route.freight = 0, index, 0.0, 0.0
        cost = leg_cost(a, a.kinds[g.scales.kind], as_int(label.node), as_int(0))
        keep_undominated_path(labels, paths, cost, np.bool_(False))  # type: ignore[arg-type]


@step
def go_on(a: Arrays, g: PricingGraph, labels: Labels, paths: Paths, node: int, target: int) -> None:
    label, stop = labels.items[labels.run.count], g.stops[target]
    cost = leg_cost(a, a.kinds[g.scales.kind], node, target)
    cost += stop_cost(a, a.nodes[target], label.start) + stop.carriage + label.freight * stop.load
    keep_undominated_path(labels, paths, cost, paths.walk.strictly)


@step
def next_to_extend(labels: Labels, paths: Paths, enumerating: bool) -> int:
    """The next label from the latest back to the depot or, in enumeration, the oldest path."""
    run, walk = labels.run, paths.walk
    if not enumerating:
        index = run.latest
        run.latest = NONE if index == NONE else labels.items[index].queued
        return index
    while walk.next < run.count:
        index, walk.next = walk.next, walk.next + 1
        is_route = labels.items[index].node == 0 and labels.items[index].parent != 0
        if not is_route and not paths.items[index].is_dominated:
            return index
    return NONE


@kernel
def look_ahead(
    a: Arrays,
    g: PricingGraph,
    ng: NgSets,
    cuts: SubsetRowMasks,
    table: CompletionTable,
    labels: Labels,
    paths: Paths,
    enumerating: bool,
    until: float,
) -> int:
    """Tighten the labels' bounds or, when `enumerating`, grow paths. Call again after PAUSED."""
    run = labels.run
    while run.work < until:
        if run.count + len(g.stops) > len(labels.items):
            return FULL
        index = next_to_extend(labels, paths, enumerating)
        if index == NONE:
            return DONE
        label = labels.items[index]
        node, least = as_int(label.node), min(run.threshold, total_if_closed(a, g, label))
        run.work += LABEL_WORK + LEG_WORK * g.degrees[node]
        paths.useful[node, 0] |= least < run.threshold
        for target in g.successors[node, : g.degrees[node]]:
            if enumerating and has_visited(paths, index, as_int(target)):
                continue
            if extend(a, g, ng, cuts, table, labels, index, as_int(target)):
                slot, band = cell_of(a, g.scales, labels, run.count)
                lower_bound = inherit_lower_bound(labels, cuts, run.count, slot, band)
                if not lower_bound >= run.threshold:
                    least = min(least, lower_bound) if lower_bound == lower_bound else -math.inf
                    paths.useful[node, target] = True
                    if enumerating:
                        go_on(a, g, labels, paths, node, as_int(target))
        if enumerating:
            go_home(a, g, labels, paths, index)
        else:
            label.lower_bound = max(label.lower_bound, least)
    return PAUSED
