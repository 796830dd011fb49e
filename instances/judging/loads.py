"""What a trip has aboard, and by how much it may run short. Neither depends on the time."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate

from instances.fields.amounts import Amounts
from instances.fields.records import Store
from instances.judging.timetable import Load
from instances.problem.model import Instance

_Parcel = tuple[float, Mapping[str, float]]


def has_cargo(instance: Instance) -> bool:
    """Whether there is more to a load than one product that goes from the depot to the stores."""
    return not {"products", "pickup", "pickup_sizes", "pickup_to"}.isdisjoint(instance.extensions)


def first_load(instance: Instance, stores: Sequence[Store]) -> Load:
    """What the trip leaves with."""
    if not instance.rules:
        return Load(math.fsum(store.total_demand for store in stores), Amounts())
    return _together([(s.total_demand, instance.delivery_sizes(s)) for s in stores])


def later_loads(instance: Instance, stores: Sequence[Store]) -> list[Load]:
    """What a trip has aboard after each stop."""
    orders = [(store.total_demand, instance.delivery_sizes(store)) for store in stores]
    taken: list[tuple[str | None, _Parcel]] = []
    loads = []
    for place, store in enumerate(stores, start=1):
        taken = [(target, parcel) for target, parcel in taken if target != store.id]
        taken.append((store.pickup_to, (store.total_pickup, instance.pickup_sizes(store))))
        loads.append(_together([*orders[place:], *(parcel for _, parcel in taken)]))
    return loads


def staying_aboard(stores: Sequence[Store]) -> list[float]:
    """The total that a trip has aboard at each stop, after unloading and before loading."""
    undelivered = list(accumulate((s.total_demand for s in reversed(stores[1:])), initial=0.0))
    taken: defaultdict[str | None, float] = defaultdict(float)  # by the store that it is for
    staying = []
    for store, orders in zip(stores, reversed(undelivered), strict=False):
        taken.pop(store.id, None)
        staying.append(orders + math.fsum(taken.values()))
        taken[store.pickup_to] += store.total_pickup
    return staying


def demand_sd(stores: Sequence[Store]) -> float:
    return math.hypot(*(store.demand_sd for store in stores))


def expected_excess(mean: float, sd: float, capacity: float) -> float:
    """By how much a normal demand is expected to exceed the capacity."""
    if not sd:
        return max(0.0, mean - capacity)
    room = (capacity - mean) / sd
    density, tail = math.exp(-room * room / 2) / math.sqrt(math.tau), math.erfc(room / 2**0.5) / 2
    return max(0.0, sd * density - (capacity - mean) * tail)


def _together(parcels: Sequence[_Parcel]) -> Load:
    names = dict.fromkeys(name for _, sizes in parcels for name in sizes)
    sizes = {name: math.fsum(each.get(name, 0) for _, each in parcels) for name in names}
    return Load(math.fsum(total for total, _ in parcels), Amounts(sizes))
