"""Filing labels by node, time and load, so that a label's rivals are quickly found."""

from hvrp_exact.routes.labelling.bits import penalty_of
from hvrp_exact.routes.labelling.completion import slot_of
from hvrp_exact.routes.labelling.state import NONE, STAGES, Labels, Subsets
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, routine, step


@step
def band_of(scales: Record, load: float, bands: int) -> int:
    return min(int(load / scales.capacity * bands), bands - 1)


@step
def cell_of(
    a: Arrays, scales: Record, labels: Labels, start: float, load: float
) -> tuple[int, int]:
    _, slots, bands = labels.cells.shape
    return min(slot_of(a, scales, start, slots), slots - 1), band_of(scales, load, bands)


@step
def dominates(labels: Labels, cuts: Subsets, one: int, other: int) -> bool:
    """Whether every way on from `other` is open to `one`, at the same node, for no more.

    An earlier start makes no later start later, even with waiting, and no stop costs less later.
    Less load, fewer light visits and less memory close no way. A cut for which only `one` has an
    odd count can cost it one penalty more, at most. Legs are never compared with detours, so none
    of this needs symmetry or the triangle inequality. The caller has compared the plain costs.
    """
    mine, theirs = labels.items[one], labels.items[other]
    if mine.start > theirs.start or mine.load > theirs.load:
        return False
    if labels.run.beam:
        return True
    if mine.memory & ~theirs.memory or mine.light_visits > theirs.light_visits:
        return False
    cost = mine.cost
    for word in range(labels.odd.shape[1]):
        cost += penalty_of(cuts, word, labels.odd[one, word] & ~labels.odd[other, word])
    return cost <= theirs.cost


@routine
def is_beaten(labels: Labels, cuts: Subsets, index: int, own_slot: int, own_band: int) -> bool:
    """Whether a filed label dominates this one or, in a heuristic run, its cell is full."""
    node, cost = labels.items[index].node, labels.items[index].cost
    for slot in range(own_slot, -1, -1):
        if labels.cells[node, slot, own_band].floor > cost:
            break
        for band in range(own_band, -1, -1):
            cell = labels.cells[node, slot, band]
            if cell.floor > cost:
                break
            rival, cheaper = cell.cheapest, 0
            while rival != NONE and labels.items[rival].cost <= cost:
                if rival != index:
                    cheaper += slot == own_slot and band == own_band
                    if cheaper == labels.run.beam != 0 or dominates(labels, cuts, rival, index):
                        return True
                rival = labels.items[rival].dearer
    return False


@step
def file(labels: Labels, index: int, own_slot: int, own_band: int) -> None:
    """Put a label in its cell, which is sorted by cost."""
    label = labels.items[index]
    cell = labels.cells[label.node, own_slot, own_band]
    before, after = NONE, cell.cheapest
    while after != NONE and labels.items[after].cost < label.cost:
        before, after = after, labels.items[after].dearer
    label.dearer = after
    if before == NONE:
        cell.cheapest = index
    else:
        labels.items[before].dearer = index
    lower_floors(labels, label, own_slot, own_band)


@step
def lower_floors(labels: Labels, label: Record, own_slot: int, own_band: int) -> None:
    _, slots, bands = labels.cells.shape
    for slot in range(own_slot, slots):
        if labels.cells[label.node, slot, own_band].floor <= label.cost:
            break
        for band in range(own_band, bands):
            cell = labels.cells[label.node, slot, band]
            if cell.floor <= label.cost:
                break
            cell.floor = label.cost


@step
def unfile(labels: Labels, index: int, slot: int, band: int) -> None:
    label = labels.items[index]
    cell = labels.cells[label.node, slot, band]
    if cell.cheapest == index:
        cell.cheapest = label.dearer
        return
    before = labels.items[cell.cheapest]
    while before.dearer != index:
        before = labels.items[before.dearer]
    before.dearer = label.dearer


@step
def enqueue(a: Arrays, scales: Record, labels: Labels, index: int) -> None:
    """Queue a label by time, or else by load, so that its betters are mostly extended first."""
    label = labels.items[index]
    by_time = min(slot_of(a, scales, label.start, STAGES), STAGES - 1)
    stage = labels.stages[by_time if scales.timed else band_of(scales, label.load, STAGES)]
    label.queued = NONE
    if stage.first == NONE:
        stage.first = index
    else:
        labels.items[stage.last].queued = index
    stage.last = index
