"""Dominance between labels, and the buckets (cells) by node, time and load that speed it up."""

from hvrp_exact.routes.labelling.bitsets import penalty_of
from hvrp_exact.routes.labelling.label_buffers import NONE, STAGES, Labels, SubsetRowMasks
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, routine, step

_CELL_WORK, _RIVAL_WORK = 6, 10
_SOURCES = 3


@step
def slot_of(a: Arrays, scales: Record, time: float, slots: int) -> int:
    return int(min((time - a.opens) / scales.day * slots, slots - 1))


@step
def band_of(scales: Record, load: float, bands: int) -> int:
    return min(int(load / scales.capacity * bands), bands - 1)


@step
def cell_of(a: Arrays, scales: Record, labels: Labels, index: int) -> tuple[int, int]:
    label, (_, slots, bands) = labels.items[index], labels.cells.shape
    return slot_of(a, scales, label.start, slots), band_of(scales, label.load, bands)


@step
def extra_freight(labels: Labels, mine: Record, theirs: Record) -> float:
    """The most by which the deliveries that `theirs` has room for cost more after `mine`."""
    if mine.freight <= theirs.freight:
        return 0.0
    return (mine.freight - theirs.freight) * (labels.run.capacity - theirs.load)


@step
def dominance_margin(labels: Labels, cuts: SubsetRowMasks, one: int, other: int) -> float:
    """How much less any extension of `other` costs `one`. Below 0 if `one` does not dominate.

    An earlier start makes no later start later, even with waiting, and no stop costs less later.
    Less load, fewer light visits and less memory close no way. A cut for which only `one` has an
    odd count can cost it one penalty more, at most. Legs are never compared with detours, so none
    of this needs symmetry, the triangle inequality or convex costs.
    """
    mine, theirs = labels.items[one], labels.items[other]
    if mine.start > theirs.start or mine.load > theirs.load:
        return -1.0
    saving = theirs.cost - mine.cost - extra_freight(labels, mine, theirs)
    if labels.run.beam:
        return saving
    if mine.memory & ~theirs.memory or mine.light_visits > theirs.light_visits:
        return -1.0
    for word in range(labels.odd.shape[1]):
        saving -= penalty_of(cuts, word, labels.odd[one, word] & ~labels.odd[other, word])
        if saving < 0:
            break
    return saving


@routine
def inherit_lower_bound(
    labels: Labels, cuts: SubsetRowMasks, index: int, own_slot: int, own_band: int
) -> float:
    """A label's lower bound, raised by those of the first few stored labels that dominate it."""
    label, sources = labels.items[index], 0
    best = label.lower_bound
    for slot in range(own_slot, -1, -1):
        if labels.cells[label.node, slot, own_band].floor > label.cost:
            break
        for band in range(own_band, -1, -1):
            cell = labels.cells[label.node, slot, band]
            labels.run.work += _CELL_WORK
            if cell.floor > label.cost:
                break
            rival = cell.cheapest
            while rival != NONE and labels.items[rival].cost <= label.cost:
                labels.run.work += _RIVAL_WORK
                saving = dominance_margin(labels, cuts, rival, index)
                if saving >= 0:
                    best = max(best, labels.items[rival].lower_bound + saving)
                    sources += 1
                    if best >= labels.run.threshold:
                        return best
                rival = labels.items[rival].dearer
            if sources >= _SOURCES:
                return best
    return best


@routine
def is_dominated(
    labels: Labels, cuts: SubsetRowMasks, index: int, own_slot: int, own_band: int
) -> bool:
    """Whether a filed label dominates this one or, in a heuristic run, its cell is full."""
    node, cost = labels.items[index].node, labels.items[index].cost
    for slot in range(own_slot, -1, -1):
        if labels.cells[node, slot, own_band].floor > cost:
            break
        for band in range(own_band, -1, -1):
            cell = labels.cells[node, slot, band]
            labels.run.work += _CELL_WORK
            if cell.floor > cost:
                break
            rival, cheaper = cell.cheapest, 0
            while rival != NONE and labels.items[rival].cost <= cost:
                labels.run.work += _RIVAL_WORK
                if rival != index:
                    cheaper += slot == own_slot and band == own_band
                    if (
                        cheaper == labels.run.beam != 0
                        or dominance_margin(labels, cuts, rival, index) >= 0
                    ):
                        return True
                rival = labels.items[rival].dearer
    return False


@step
def insert_label(labels: Labels, index: int, own_slot: int, own_band: int) -> None:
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
def remove_label(labels: Labels, index: int, slot: int, band: int) -> None:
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
    """Queue a label by time, or else by load, so that those that dominate it mostly come first."""
    label = labels.items[index]
    by_time = slot_of(a, scales, label.start, STAGES)
    stage = labels.stages[by_time if scales.timed else band_of(scales, label.load, STAGES)]
    label.queued = NONE
    if stage.first == NONE:
        stage.first = index
    else:
        labels.items[stage.last].queued = index
    stage.last = index
