"""Forward labelling over days: pricing over ng-routes, or enumeration of elementary routes.

A path that has served a store may end the day, take the break, reload, or go on. After a reload it
leaves in each window of departures. It remembers its stores across reloads, but not its cuts.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.bitsets import as_memory, carried_memory, count_visit
from hvrp_exact.routes.labelling.label_buffers import NONE, NgSets, SubsetRowMasks
from hvrp_exact.routes.labelling.label_queue import dequeue
from hvrp_exact.routes.labelling.ng_labelling import DONE, FULL, PAUSED
from hvrp_exact.routes.rich.completion_table import (
    DayCompletionTable,
    LegPrices,
    StoreVisit,
    completion,
    completion_at_depot,
)
from hvrp_exact.routes.rich.day_buffers import (
    LEAVING,
    PARKED,
    SERVED,
    DayLabels,
    DepartureWindows,
    VehicleNetwork,
)
from hvrp_exact.routes.rich.dominance import insert_label, is_dominated, part_of, remove_label
from hvrp_exact.routes.rich.load_costs import haul_of
from hvrp_exact.routes.rich.load_resources import (
    exchange,
    flip_bit,
    has_bit,
    has_room,
    has_transfer,
    owed,
    taken_with,
)
from hvrp_exact.routes.rich.resource_extension import (
    arrival_at,
    finish,
    leave,
    may_go_on,
    reload,
    rest,
    serve,
    service_start,
)
from hvrp_exact.routes.rich.transfer_modes import mode_after
from instances.compiled.jit import Record, as_int, kernel, routine, step
from instances.compiled.opening_times import next_departure
from instances.compiled.rules import NO_STORE
from instances.fields.records import TOLERANCE

_LABEL_WORK, _LEG_WORK, _CHILD_WORK = 100, 3, 60


class LabellingTask(NamedTuple):
    """All that a run reads."""

    vehicle_network: VehicleNetwork
    departures: DepartureWindows
    prices: LegPrices
    table: DayCompletionTable
    memory: NgSets
    cuts: SubsetRowMasks


@step
def child_of(labels: DayLabels, index: int) -> Record:
    """Copy a label into the first free place."""
    free = labels.run.count
    labels.items[free] = labels.items[index]
    for limit in range(labels.sizes.shape[1]):
        labels.sizes[free, limit] = labels.sizes[index, limit]
    for word in range(labels.odd.shape[1]):
        labels.odd[free, word] = labels.odd[index, word]
    for word in range(labels.stores.shape[1]):
        labels.stores[free, word] = labels.stores[index, word]
    for word in range(labels.awaited.shape[1]):
        labels.awaited[free, word] = labels.awaited[index, word]
    child = labels.items[free]
    child.parent, child.total, child.queued = index, math.inf, NONE
    labels.run.work += _CHILD_WORK
    return child


@routine
def keep(w: VehicleNetwork, d: DepartureWindows, cuts: SubsetRowMasks, labels: DayLabels) -> None:
    """Store and queue the label in the first free place, unless it is pruned or dominated."""
    run, specs, index = labels.run, w.specs, labels.run.count
    label = labels.items[index]
    paid = label.money if run.enumerating else label.cost
    label.rank = paid - specs.duty_cost * (label.began_by - specs.begins)
    is_first = label.node == 0  # these are all extended, so that `firsts` bounds every day
    if is_first or not (
        label.lower_bound >= run.threshold or is_dominated(w, d, cuts, labels, index)
    ):
        if not is_first:
            insert_label(w, labels, index)
        share = (label.clock - specs.begins) / specs.span
        if not specs.timed:
            share = (label.trips - 1 + label.load / specs.capacity) / specs.max_trips
        stage = labels.stages[max(part_of(share, len(labels.stages)), run.stage)]
        if stage.first == NONE:
            stage.first = index
        else:
            labels.items[stage.last].queued = index
        stage.last, run.count = index, index + 1
    elif run.keeps_dominated and label.stand_in:
        run.count += 1


@step
def may_serve(t: LabellingTask, labels: DayLabels, index: int, store: int) -> bool:
    """Whether the label may go on to the store, by the rules that do not depend on the clock."""
    w, label = t.vehicle_network, labels.items[index]
    stop = w.stops[store]
    if label.load + stop.load > w.specs.capacity or stop.released > label.covers:
        return False
    if labels.run.enumerating:
        is_new = not has_bit(labels.stores, index, store)
    else:
        is_new = store != label.node and not label.memory & as_memory(t.memory, label.node, store)
    is_new &= label.counted + stop.counts <= w.specs.max_counted
    return is_new and has_room(w, labels, index, store)


@step
def memory_after(t: LabellingTask, labels: DayLabels, index: int, store: int) -> int:
    """The ng-memory on arrival. In enumeration, only the completion bounds need it."""
    label, memory = labels.items[index], 0
    if not labels.run.enumerating:
        return carried_memory(t.memory, as_int(label.memory), as_int(label.node), store)
    for bit in range(t.table.grid.bits):
        memory |= has_bit(labels.stores, index, as_int(t.memory.near[store, bit])) << bit
    return memory


@step
def note_visit(t: LabellingTask, labels: DayLabels, index: int, at: StoreVisit) -> None:
    """Record the visit in the child of label `index`."""
    w, free, store = t.vehicle_network, labels.run.count, at.store
    new, stop = labels.items[free], w.stops[store]
    new.cost += count_visit(t.cuts, labels.odd, index, free, store)
    if labels.run.enumerating:
        flip_bit(labels.stores, free, store)
        new.key ^= labels.keys[store]
    else:
        new.memory = at.memory
    new.node, new.phase, new.counted = store, SERVED, new.counted + stop.counts
    if stop.released >= new.owes:
        new.owes = -math.inf


@step
def go_on(t: LabellingTask, labels: DayLabels, index: int) -> None:
    w, run, label = t.vehicle_network, labels.run, labels.items[index]
    origin = as_int(label.node if label.phase == SERVED else 0)
    costs = t.prices.costs[label.phase, label.node]
    for store in range(1, len(costs)):
        if costs[store] == math.inf:
            continue
        run.work += _LEG_WORK
        stop, cost = w.stops[store], label.cost + costs[store]
        if label.clock > stop.latest or not may_serve(t, labels, index, store):
            continue
        start = service_start(w, stop, arrival_at(w, origin, store, label.clock))
        if start > stop.latest:
            continue
        enough = run.threshold - cost if label.node else math.inf
        memory = memory_after(t, labels, index, store)
        mode = mode_after(w, t.table.grid, labels, index, store)
        haul = label.haul + haul_of(w, origin, store) if w.specs.prices_load else 0.0
        at = StoreVisit(store, start, taken_with(w, labels, index, store), haul, memory, mode)
        ahead = completion(w, t.table, label, at, enough)
        if ahead >= enough:
            continue
        new = child_of(labels, index)
        new.cost, new.money = cost, new.money + w.money[origin, store]
        if serve(w, new, origin, store) and exchange(w, labels, run.count, store):
            note_visit(t, labels, index, at)
            new.lower_bound = new.cost + ahead + owed(w, new)
            if label.node == 0:
                labels.firsts[store] = min(labels.firsts[store], new.lower_bound)
            keep(w, t.departures, t.cuts, labels)


@step
def end_day(t: LabellingTask, labels: DayLabels, index: int) -> None:
    w, label, ended = t.vehicle_network, labels.items[index], child_of(labels, index)
    node = label.node
    if label.owes == -math.inf and finish(w, ended, as_int(node)):
        label.total = ended.cost + t.prices.costs[SERVED, node, 0]
        label.price = ended.money + w.money[node, 0]
    if labels.run.one_trip and label.trips < w.specs.max_trips:
        ended = child_of(labels, index)
        if reload(w, ended, as_int(node)):
            ended.trips += 1
            label.total = min(label.total, ended.cost + completion_at_depot(w, t.table, ended))
    if labels.run.greed and (label.total < 0 or labels.run.greed == 1):
        labels.run.threshold = min(labels.run.threshold, labels.run.greed * label.total)


@step
def take_break(t: LabellingTask, labels: DayLabels, index: int) -> None:
    w, new = t.vehicle_network, child_of(labels, index)
    if rest(w.specs, new):
        node = as_int(new.node)
        # From here on it is as if the service had started so much later.
        mode = mode_after(w, t.table.grid, labels, index, as_int(NO_STORE))
        start = new.clock - w.stops[node].service
        at = StoreVisit(node, start, new.load, new.haul, as_int(new.memory), mode)
        enough = labels.run.threshold - new.cost
        new.lower_bound = new.cost + completion(w, t.table, new, at, enough)
        keep(w, t.departures, t.cuts, labels)


@step
def last_release(releases: np.ndarray, time: float) -> float:
    low, high = 0, len(releases)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if releases[middle] <= time + TOLERANCE else (low, middle)
    return releases[low]


@step
def empty_out(labels: DayLabels, index: int) -> None:
    for word in range(labels.odd.shape[1]):
        labels.odd[index, word] = 0
    for limit in range(labels.sizes.shape[1]):
        labels.sizes[index, limit] = 0.0


@step
def start_trips(t: LabellingTask, labels: DayLabels, index: int, with_break: bool) -> None:
    """Reload, unless the day is yet to begin, and leave in each window. Number -1 is at once."""
    w, d, is_first = t.vehicle_network, t.departures, index == 0
    windows, node = d.firsts if is_first else d.laters, as_int(labels.items[index].node)
    passed = -math.inf
    for number in range(0 if is_first else -1, len(windows)):
        if number >= 0 and windows[number].late < passed:
            continue
        new = child_of(labels, index)
        if not is_first and not (reload(w, new, node) and (not with_break or rest(w.specs, new))):
            return
        early = late = passed = next_departure(w.specs.step, new.clock)
        if number >= 0:
            window = windows[number]
            early, late = max(early, window.early), window.late
            new.covers, new.owes = window.covers, window.owes
        elif early > d.at_once_from:
            new.covers = last_release(d.releases, early)
        else:
            continue
        leave(w.specs, new, early, late)
        new.phase, new.clock_by = LEAVING, late if d.pays_delays else math.inf
        empty_out(labels, labels.run.count)
        if not is_first:
            new.lower_bound = new.cost + completion_at_depot(w, t.table, new)
            if new.lower_bound >= labels.run.threshold or not may_go_on(w.specs, new):
                return
        keep(w, d, t.cuts, labels)


@kernel
def extend_days(t: LabellingTask, labels: DayLabels, until: float) -> int:
    """Extend waiting labels `until` so much work is done. Call again after PAUSED."""
    w, d, run, specs = t.vehicle_network, t.departures, labels.run, t.vehicle_network.specs
    while run.work < until:
        if run.count + len(w.stops) + len(d.firsts) + 2 * len(d.laters) + 4 > len(labels.items):
            return FULL
        index = dequeue(labels)
        if index == NONE:
            return DONE
        label = labels.items[index]
        # The threshold may have fallen, and a better label have come up, since this one was filed.
        if label.node and label.lower_bound >= run.threshold:
            continue
        if label.node and is_dominated(w, d, t.cuts, labels, index):
            remove_label(w, labels, index)
            continue
        run.work += _LABEL_WORK
        may_rest = specs.break_hours > 0 and label.phase == SERVED and not label.rested
        may_end = not has_transfer(labels, index)
        if label.phase == SERVED and may_end:
            end_day(t, labels, index)
        if may_rest:
            take_break(t, labels, index)
        may_leave = may_end and label.trips < (1 if run.one_trip else specs.max_trips)
        if label.phase != LEAVING and may_leave and label.owes == -math.inf:
            for with_break in range(1 + may_rest):
                start_trips(t, labels, index, with_break == 1)
        if label.phase != PARKED:
            go_on(t, labels, index)
    return PAUSED
