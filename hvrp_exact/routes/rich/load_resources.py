"""The load resources of a label: its sizes, its open transfers, and pickups that age.

A delivery was aboard from the depot on, so it raises the whole trip's peak. Loads and transfers are
followed exactly. Pickups pay for their least age, and returns then along a line below their loss.
"""

import math

import numpy as np

from hvrp_exact.routes.labelling.bitsets import lowest_bit, without_lowest
from hvrp_exact.routes.rich.day_buffers import DayLabels, VehicleNetwork
from hvrp_exact.routes.rich.resource_extension import pay
from hvrp_exact.routes.rich.spoilage_costs import first_handover, pickup_cost, shortage
from instances.compiled.jit import Record, step
from instances.compiled.rules import NO_STORE
from instances.compiled.uncertainty import room_needed

_ONE, _WORD = np.uint64(1), 64


@step
def has_bit(words: np.ndarray, index: int, store: int) -> bool:
    return bool(words[index, store // _WORD] >> np.uint64(store % _WORD) & _ONE)


@step
def flip_bit(words: np.ndarray, index: int, store: int) -> None:
    words[index, store // _WORD] ^= _ONE << np.uint64(store % _WORD)


@step
def room_with(w: VehicleNetwork, label: Record, stop: Record) -> float:
    """The capacity that the trip's deliveries need with this stop's, safety stock included."""
    if not w.specs.safety_factor:
        return float(label.load + stop.load)
    return room_needed(w.specs, label.load + stop.load, label.variance + stop.variance)


@step
def taken_with(w: VehicleNetwork, labels: DayLabels, index: int, store: int) -> float:
    """The part of the capacity that is not left for the table's units, after a store."""
    label, stop, specs = labels.items[index], w.stops[store], w.specs
    room = label.load + stop.load + specs.room_per_variance * (label.variance + stop.variance)
    if specs.peak_binds and not specs.room_per_variance:
        last = len(w.limits) - 1
        held = labels.sizes[index, len(w.limits) + last] + w.gains[store, last]
        room = max(held, labels.sizes[index, last] + w.sizes[store, last])
    return float(room)


@step
def owed(w: VehicleNetwork, label: Record) -> float:
    """What the trip is sure to pay at its end, beside what the table knows of."""
    stop = w.stops[label.node]
    returns = label.returns_rate * (label.clock - stop.service + stop.least_back)
    return max(returns - label.returns_paid, 0.0) + shortage(w.specs, label.load, label.variance)


@step
def has_room(w: VehicleNetwork, labels: DayLabels, index: int, store: int) -> bool:
    """Whether the store's order and pickup fit, and its transfer, if any, is in sequence."""
    stop, limits = w.stops[store], len(w.limits)
    fits = room_with(w, labels.items[index], stop) <= w.specs.capacity
    for limit in range(limits):
        fits &= labels.sizes[index, limit] + w.sizes[store, limit] <= w.limits[limit]
    for limit in range(w.gains.shape[1]):
        fits &= labels.sizes[index, limits + limit] + w.gains[store, limit] <= w.limits[limit]
    if stop.pickup_to != NO_STORE:
        return fits and not has_bit(labels.awaited, index, stop.pickup_to)
    return fits and (stop.pickup_from == NO_STORE or has_bit(labels.awaited, index, store))


@step
def exchange(w: VehicleNetwork, labels: DayLabels, index: int, store: int) -> bool:
    """Unload and load at a store that the label has just served. False if that is hopeless."""
    stop, label, limits = w.stops[store], labels.items[index], len(w.limits)
    for limit in range(limits):
        labels.sizes[index, limit] += w.sizes[store, limit]
    for limit in range(w.gains.shape[1]):
        labels.sizes[index, limits + limit] += w.gains[store, limit]
        held = labels.sizes[index, limits + limit]
        labels.sizes[index, limit] = max(labels.sizes[index, limit], held)
    if stop.pickup_to != NO_STORE or stop.pickup_from != NO_STORE:
        flip_bit(labels.awaited, index, stop.pickup_to or store)
    if stop.first_pickup < stop.end_pickup:
        start = label.clock - stop.service
        cost, rate = pickup_cost(w, store, start, first_handover(stop, start))
        pay(label, cost)
        if stop.sends_back:
            label.returns_rate += rate
            label.returns_paid += rate * first_handover(stop, start)
    return label.cost < math.inf and may_hand_over(w, labels, index)


@step
def may_hand_over(w: VehicleNetwork, labels: DayLabels, index: int) -> bool:
    """Whether each store whose transfer is aboard is still open."""
    for word in range(labels.awaited.shape[1]):
        stores = labels.awaited[index, word]
        while stores:
            if labels.items[index].clock > w.stops[_WORD * word + lowest_bit(stores)].latest:
                return False
            stores = without_lowest(stores)
    return True


@step
def has_transfer(labels: DayLabels, index: int) -> bool:
    is_open = False
    for word in range(labels.awaited.shape[1]):
        is_open |= labels.awaited[index, word] != 0
    return is_open


@step
def returns_excess(specs: Record, mine: Record, theirs: Record) -> float:
    """The most that the returns aboard can still cost `mine` more."""
    rate = mine.returns_rate - theirs.returns_rate
    end = specs.last_end if rate > 0 else theirs.clock
    return float(rate * end - mine.returns_paid + theirs.returns_paid)
