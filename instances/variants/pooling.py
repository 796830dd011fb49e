"""Types that differ only in name and count, as one type.

A fleet with a row for each vehicle has many such types. A solver would price every route for each
of them, and tell apart plans that differ only in which vehicle drives which route.
"""

from dataclasses import replace

from instances.fields.records import Store
from instances.problem.model import Instance
from instances.variants.deriving import with_records


def pool_of(instance: Instance) -> dict[str, str]:
    """For each type's name, that of the first which is like it and may serve the same stores."""
    lists = list({frozenset(s.allowed_types) for s in instance.stores if s.allowed_types})
    first: dict[object, str] = {}
    pools = {}
    for vehicle in instance.vehicle_types:
        kind = replace(vehicle, name="", count=None), tuple(vehicle.name in each for each in lists)
        pools[vehicle.name] = first.setdefault(kind, vehicle.name)
    return pools


def pooled(instance: Instance) -> Instance:
    """The same problem with one type for each pool; the instance itself if no two are alike."""
    pools = pool_of(instance)
    counts: dict[str, int | None] = {}
    for vehicle in instance.vehicle_types:
        held = counts.get(pool := pools[vehicle.name], 0)
        counts[pool] = None if held is None or vehicle.count is None else held + vehicle.count
    if len(counts) == len(pools):
        return instance
    fleet = [replace(v, count=counts[v.name]) for v in instance.vehicle_types if v.name in counts]
    stores = [_allowing(store, pools) for store in instance.stores]
    return with_records(instance, stores, fleet)


def _allowing(store: Store, pools: dict[str, str]) -> Store:
    if not store.allowed_types:
        return store
    return replace(store, allowed_types=tuple(dict.fromkeys(pools[n] for n in store.allowed_types)))
