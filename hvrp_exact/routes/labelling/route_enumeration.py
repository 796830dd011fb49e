"""After an exact run: the legs and the valid routes whose reduced cost is below its threshold.

A label's prospect bounds every route that goes on from it through distinct stores that it does not
remember. It starts as the table's bound, which knows nothing of cuts. `look_ahead` takes the labels
in reverse, and raises each prospect to the least of those of its extensions. An extension can do no
better than a label that dominates it, less what it costs more.

It then lists the paths that repeat no store, by their length, and judges each in the
same way. Of two with the same stores and the same end, one that is no later and no dearer does as
well from there on, whatever the distances are.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import Table
from hvrp_exact.routes.labelling.buckets import cell_of, inherit_prospect
from hvrp_exact.routes.labelling.label_buffers import NONE, Graph, Labels, Memory, Subsets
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
    is_outdone=np.bool_,
)
WALK = record_type(
    next=np.int64,  # the path to extend
    strictly=np.bool_,  # whether a path must be cheaper than one that it stands in for
)
_TIE = 1e-11  # costs that differ by less may be equal but for rounding
_ONE = np.uint64(1)


class Paths(NamedTuple):
    """They go on from the run's labels, whose places they share. A route is one that ends at 0."""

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
def outdoes(cost: float, other_cost: float, strictly: bool) -> bool:
    return cost < (1 - _TIE) * other_cost if strictly else cost <= other_cost


@routine
def keep_unless_outdone(labels: Labels, paths: Paths, cost: float, strictly: bool) -> None:
    """Make a path of the label in the first free place, which adds `cost` to its parent's."""
    index = labels.run.count
    label, path = labels.items[index], paths.items[index]
    path.cost, path.is_outdone = paths.items[label.parent].cost + cost, False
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
            if theirs.start <= label.start and outdoes(other.cost, path.cost, strictly):
                return
            other.is_outdone |= label.start <= theirs.start and outdoes(
                path.cost, other.cost, strictly
            )
        rival = as_int(other.rival)
    path.rival, paths.buckets[bucket] = paths.buckets[bucket], index
    labels.run.count += 1


@step
def go_home(a: Arrays, g: Graph, labels: Labels, paths: Paths, index: int) -> None:
    label, route = labels.items[index], labels.items[labels.run.count]
    if total_if_closed(a, g, label) < labels.run.threshold:
        route.node, route.parent, route.start = 0, index, 0.0
        cost = leg_cost(a, a.kinds[g.scales.kind], as_int(label.node), as_int(0))
        keep_unless_outdone(labels, paths, cost, np.bool_(False))  # type: ignore[arg-type]


@step
def go_on(a: Arrays, g: Graph, labels: Labels, paths: Paths, node: int, target: int) -> None:
    cost = leg_cost(a, a.kinds[g.scales.kind], node, target)
    cost += stop_cost(a, a.nodes[target], labels.items[labels.run.count].start)
    keep_unless_outdone(labels, paths, cost, paths.walk.strictly)


@step
def next_to_extend(labels: Labels, paths: Paths, listing: bool) -> int:
    """Labels from the latest back to the depot; or paths from the oldest on."""
    run, walk = labels.run, paths.walk
    if not listing:
        index = run.latest
        run.latest = NONE if index == NONE else labels.items[index].queued
        return index
    while walk.next < run.count:
        index, walk.next = walk.next, walk.next + 1
        is_route = labels.items[index].node == 0 and labels.items[index].parent != 0
        if not is_route and not paths.items[index].is_outdone:
            return index
    return NONE


@kernel
def look_ahead(
    a: Arrays,
    g: Graph,
    ng: Memory,
    cuts: Subsets,
    table: Table,
    labels: Labels,
    paths: Paths,
    listing: bool,
    until: float,
) -> int:
    """Sharpen the labels' prospects or, when `listing`, grow paths. Call again after PAUSED."""
    run = labels.run
    while run.work < until:
        if run.count + len(g.stops) > len(labels.items):
            return FULL
        index = next_to_extend(labels, paths, listing)
        if index == NONE:
            return DONE
        label = labels.items[index]
        node, least = as_int(label.node), min(run.threshold, total_if_closed(a, g, label))
        run.work += LABEL_WORK + LEG_WORK * g.degrees[node]
        paths.useful[node, 0] |= least < run.threshold
        for target in g.successors[node, : g.degrees[node]]:
            if listing and has_visited(paths, index, as_int(target)):
                continue
            if extend(a, g, ng, cuts, table, labels, index, as_int(target)):
                slot, band = cell_of(a, g.scales, labels, run.count)
                prospect = inherit_prospect(labels, cuts, run.count, slot, band)
                if not prospect >= run.threshold:
                    least = min(least, prospect) if prospect == prospect else -math.inf
                    paths.useful[node, target] = True
                    if listing:
                        go_on(a, g, labels, paths, node, as_int(target))
        if listing:
            go_home(a, g, labels, paths, index)
        else:
            label.prospect = max(label.prospect, least)
    return PAUSED
