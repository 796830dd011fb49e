"""Dominance between labels of days, and the buckets (cells) in which their rivals are found."""

import math

import numpy as np

from hvrp_exact.routes.labelling.bitsets import penalty_of
from hvrp_exact.routes.labelling.label_buffers import NONE, SubsetRowMasks
from hvrp_exact.routes.rich.day_buffers import DayLabels, DepartureWindows, VehicleNetwork
from hvrp_exact.routes.rich.load_costs import haul_excess
from hvrp_exact.routes.rich.load_resources import returns_excess
from instances.compiled.jit import Record, as_int, routine, step
from instances.compiled.rules import NOWHERE

BEAM_KINDS = 6  # of labels in a heuristic run: rested or not, and on a first, second or later trip
_TIE = 1e-11  # costs that differ by less may be equal but for rounding
_CELL_WORK, _RIVAL_WORK = 1, 7


@step
def is_no_later(specs: Record, mine: Record, theirs: Record) -> bool:
    """Whether every extension is as early for `mine`, with no more duty and goods no older."""
    if specs.timed and mine.clock > theirs.clock:
        return False
    if specs.limits_duty and (mine.duty > theirs.duty or mine.began_by < theirs.began_by):
        return False
    if specs.ages_aboard and (mine.aboard > theirs.aboard or mine.left_by < theirs.left_by):
        return False
    if specs.ages_released and specs.decay_factor < 1 and mine.left_from > theirs.left_from:
        return False
    if specs.max_driving < math.inf and (
        mine.driven > theirs.driven or mine.rested > theirs.rested
    ):
        return False
    if mine.rested or not specs.break_hours:
        return True
    return not theirs.rested and mine.rest_from <= max(theirs.rest_from, theirs.clock)


@step
def has_no_less_room(w: VehicleNetwork, labels: DayLabels, one: int, other: int) -> bool:
    mine, theirs = labels.items[one], labels.items[other]
    if (mine.km > theirs.km and w.specs.max_km < math.inf) or mine.counted > theirs.counted:
        return False
    if mine.covers < theirs.covers or mine.owes > theirs.owes:
        return False
    if mine.variance > theirs.variance or (
        mine.has_returns > theirs.has_returns and w.specs.end == NOWHERE
    ):
        return False
    fits = mine.trips <= theirs.trips or not w.specs.counts_trips
    for limit in range(labels.sizes.shape[1]):
        fits &= labels.sizes[one, limit] <= labels.sizes[other, limit]
    for word in range(labels.awaited.shape[1]):
        fits &= labels.awaited[one, word] == labels.awaited[other, word]
    return fits


@step
def keeps_step(mine: Record, theirs: Record) -> bool:
    """Whether both would be back from this trip at the same moment."""
    same_break = mine.rested == theirs.rested and mine.rest_from == theirs.rest_from
    return same_break and mine.clock == theirs.clock


@step
def duty_saved(specs: Record, mine: Record, theirs: Record) -> float:
    """What the day's duty is sure to cost `mine` less, however long both still wait."""
    floor = 0.0 if mine.rested else specs.break_from
    hours = max(theirs.duty, floor) - max(mine.duty, floor)
    return specs.duty_cost * min(hours, mine.began_by - theirs.began_by)


@step
def saving_over(
    w: VehicleNetwork,
    d: DepartureWindows,
    cuts: SubsetRowMasks,
    labels: DayLabels,
    one: int,
    other: int,
) -> float:
    """What every extension of `other` is sure to cost `one` less; from 0 up, `one` dominates.

    It is minus infinity if `one` may lack such an extension.
    """
    mine, theirs, specs = labels.items[one], labels.items[other], w.specs
    if mine.load > theirs.load or mine.picked_up > theirs.picked_up or mine.memory & ~theirs.memory:
        return -math.inf
    if not (is_no_later(specs, mine, theirs) and has_no_less_room(w, labels, one, other)):
        return -math.inf
    if d.is_forced and theirs.trips < specs.max_trips and not keeps_step(mine, theirs):
        return -math.inf
    saving = duty_saved(specs, mine, theirs) - returns_excess(specs, mine, theirs)
    saving -= haul_excess(specs, mine, theirs)
    if d.pays_delays:  # the later one may drive for less time, but cannot overtake
        saving -= specs.per_hour * (theirs.clock - mine.clock)
    if labels.run.enumerating:
        same = mine.node == theirs.node and mine.phase == theirs.phase
        for word in range(labels.stores.shape[1]):
            same &= labels.stores[one, word] == labels.stores[other, word]
        saving += theirs.money - mine.money
        is_tie = labels.run.strictly and not saving > _TIE * theirs.money
        return float(saving) if same and not is_tie else -math.inf
    saving += theirs.cost - mine.cost
    for word in range(labels.odd.shape[1]):
        saving -= penalty_of(cuts, word, labels.odd[one, word] & ~labels.odd[other, word])
    return float(saving)


@step
def part_of(share: float, parts: int) -> int:
    return int(min(max(share, 0.0) * parts, parts - 1))


@step
def slot_at(specs: Record, run: Record, time: float) -> int:
    return part_of((time - specs.begins) / specs.span, run.slots)


@step
def cell_of(w: VehicleNetwork, labels: DayLabels, label: Record) -> tuple[int, int, int]:
    """A label's cell, and how many later slots and lighter bands may hold one that dominates it."""
    run, specs, place = labels.run, w.specs, 2 * label.node + label.phase
    if run.enumerating:
        return as_int((label.key + np.uint64(place)) % np.uint64(len(labels.cells))), 0, 0
    band, slot, later = part_of(label.load / specs.capacity, run.bands), 0, 0
    if run.beam:
        place = place * BEAM_KINDS + 2 * min(label.trips - 1, 2) + label.rested
        slot = slot_at(specs, run, label.clock)
    elif specs.ages_aboard:
        slot = slot_at(specs, run, label.left_by)  # a later trip is seldom the earlier at a store
    elif specs.limits_duty:
        slot = slot_at(specs, run, label.began_by)
        later = max(slot_at(specs, run, label.clock) - slot, 0)
    return (place * run.slots + slot) * run.bands + band, later, band


@routine
def is_dominated(
    w: VehicleNetwork, d: DepartureWindows, cuts: SubsetRowMasks, labels: DayLabels, index: int
) -> bool:
    """Whether a stored label dominates this one or, in a heuristic run, has a lower bound."""
    label, run = labels.items[index], labels.run
    own, later, lighter = cell_of(w, labels, label)
    if run.beam:
        return labels.cells[own].first != index and labels.cells[own].floor <= label.lower_bound
    for slot in range(later + 1 if run.compares else 0):
        for band in range(lighter + 1):
            cell = labels.cells[own + slot * run.bands - band]
            rival = cell.first if cell.floor <= label.rank else NONE
            run.work += _CELL_WORK
            for _ in range(run.rivals):
                if rival == NONE or labels.items[rival].rank > label.rank:
                    break
                run.work += _RIVAL_WORK
                if rival != index:
                    excess = saving_over(w, d, cuts, labels, rival, index)
                    if excess >= 0:
                        label.stand_in, label.excess = rival, excess
                        return True
                rival = labels.items[rival].dearer
    return False


@step
def insert_label(w: VehicleNetwork, labels: DayLabels, index: int) -> None:
    """Put a label in its cell, which is sorted by rank, unless too many come before it."""
    label = labels.items[index]
    cell = labels.cells[cell_of(w, labels, label)[0]]
    if labels.run.beam:
        cell.first, cell.floor = index, label.lower_bound
    elif labels.run.compares:
        before, after, place = NONE, cell.first, 0
        while after != NONE and labels.items[after].rank < label.rank:
            before, after, place = after, labels.items[after].dearer, place + 1
            labels.run.work += _CELL_WORK
            if place == labels.run.rivals:
                return
        label.dearer = after
        if before == NONE:
            cell.first, cell.floor = index, label.rank
        else:
            labels.items[before].dearer = index


@step
def remove_label(w: VehicleNetwork, labels: DayLabels, index: int) -> None:
    label = labels.items[index]
    cell = labels.cells[cell_of(w, labels, label)[0]]
    if cell.first == index:
        cell.first = label.dearer
        cell.floor = math.inf if cell.first == NONE else labels.items[cell.first].rank
    elif not labels.run.beam:
        before = cell.first
        for _ in range(labels.run.rivals):
            if before == NONE:
                return
            if labels.items[before].dearer == index:
                labels.items[before].dearer = label.dearer
                return
            before = labels.items[before].dearer
