"""`--split`: an order that fits no vehicle becomes several stops at one place.

Each stop but the last fills a vehicle, the largest first, as long as the fleet has trips of that
type. All amounts of an order are shared in one ratio, and in whole units if that takes no more
stops. The two ends of a transfer are split together.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from instances import limits
from instances.errors import InputError, listed, shown
from instances.fields.records import Store, VehicleType
from instances.judging.misfits import loads_aboard, misfit
from instances.messages import Fault, Option, say
from instances.problem.legs import each_matrix
from instances.problem.model import Instance, remarked

_AMOUNTS = ("demand", "pickup", "sizes", "pickup_sizes")
_GOODS = _AMOUNTS[:2]
_MOST_PARTS = 100
_DECIMALS = 10

_Order = tuple[Store, ...]
"""One store, or the two ends of a transfer in the order of their visits."""


def split_orders(instance: Instance) -> Instance:
    """The instance with each order that is too large as stops such as `Mill (1 of 3)`."""
    fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]
    orders = [_order(instance, s) for s in instance.stores if s.id not in instance.sender_to]
    large = [order for order in orders if all(misfit(instance, each, order) for each in fleet)]
    stops: dict[str, list[Store]] = {}
    trips: Counter[str] = Counter()
    for order in sorted(large, key=lambda order: -_total(order)):
        ways = [_parts(instance, order, fleet, trips.copy(), whole) for whole in (True, False)]
        if ways := [way for way in ways if way[0]]:
            parts, trips = min(ways, key=lambda way: len(way[0]))
            stops |= _named(instance, parts)
    if not stops:
        return instance
    stores = [
        (node, stop) for node, s in enumerate(instance.stores) for stop in stops.get(s.id, [s])
    ]
    limits.at_most(limits.STORES, len(stores), "stores", Option("after --split"))
    depots = len(instance.all_depots)
    rows = [*range(depots), *(depots + node for node, _ in stores)]
    matrices = each_matrix(instance, lambda matrix: matrix[np.ix_(rows, rows)])
    split = replace(instance, stores=tuple(stop for _, stop in stores), **matrices)
    note = (
        "no vehicle holds the order of {}, so {} made {} stops of that, each with the whole"
        " {service}; bounds are for the orders as split"
    )
    note = say(note, listed(list(stops)), Option("--split"), sum(map(len, stops.values())))
    return remarked(split, notes=(*instance.notes, note))


def _order(instance: Instance, store: Store) -> _Order:
    if store.pickup_to is None:
        return (store,)
    return store, instance.stores[instance.node_of[store.pickup_to] - 1]


def _parts(
    instance: Instance,
    order: _Order,
    fleet: Sequence[VehicleType],
    trips: Counter[str],
    whole: bool,
) -> tuple[list[_Order], Counter[str]]:
    """The parts, or none if no split helps; and the `trips` that full loads have taken by then."""
    parts: list[_Order] = []
    rest = order
    while True:
        offers = [(each, part) for each in fleet if (part := _part(instance, each, rest, whole))]
        if not offers:
            return [], trips
        free = [(v, p) for v, p in offers if trips[v.name] < (v.count or math.inf) * v.max_trips]
        vehicle, part = max(free or offers, key=lambda each: (each[1] is rest, _total(each[1])))
        parts.append(part)
        if part is rest:
            return parts, trips
        if len(parts) == _MOST_PARTS:
            what = f"the order of {shown(order[0].id)} would take over {_MOST_PARTS} stops"
            raise InputError(Fault(Option("--split"), what, "give orders and fleet in one unit"))
        trips[vehicle.name] += 1
        rest = tuple(map(_less, rest, part))


def _part(instance: Instance, vehicle: VehicleType, order: _Order, whole: bool) -> _Order | None:
    """As much of the order as the vehicle can take: the order itself, a part, or None."""
    if not misfit(instance, vehicle, order):
        return order
    products = instance.product_named.items()
    barred = {n for n, p in products if vehicle.lacks(p.needs) or vehicle.limits.get(n or "") == 0}
    suited = tuple(_without(store, barred) for store in order)
    share = _share(instance, vehicle, suited)
    amounts = [n for s in suited for n in (*s.sizes.values(), *s.pickup_sizes.values(), s.demand)]
    counts = [n for n in amounts if isinstance(n, float | int) and n and not n % 1]
    if whole and counts:  # a pallet goes with the weight that stands on it
        share = _floor(share * min(counts)) / min(counts)
    part = tuple(_scaled(store, share, whole) for store in suited)
    return part if _total(part) and not misfit(instance, vehicle, part) else None


def _share(instance: Instance, vehicle: VehicleType, order: _Order) -> float:
    """The largest share of the order that fits. Every load grows in proportion to it."""
    mean, spread = sum(s.total_demand for s in order), math.hypot(*(s.demand_sd for s in order))
    pairs = [(mean + instance.safety_factor * spread, vehicle.capacity)]
    for _, total, sizes in loads_aboard(instance, order):
        pairs += [(total, vehicle.capacity)]
        pairs += [(sizes.get(name, 0), limit) for name, limit in vehicle.limits.items()]
    return min([1.0, *(limit / load for load, limit in pairs if load)])


def _without(store: Store, products: set[str | None]) -> Store:
    """The store less these products, and less their share of its sizes."""
    goods = {name: held for name in _GOODS if isinstance(held := getattr(store, name), Mapping)}
    kept: dict[str, Any] = {
        name: {k: v for k, v in held.items() if k not in products} for name, held in goods.items()
    }
    if kept == goods:
        return store
    rest = replace(store, **kept)
    out = rest.total_demand / (store.total_demand or 1)
    back = rest.total_pickup / (store.total_pickup or 1)
    shared = _scaled(store, _total((rest,)) / _total((store,)), False)
    sizes = _times(store.sizes, out, False), _times(store.pickup_sizes, back, False)
    spread = store.demand_sd * out
    return replace(shared, **kept, sizes=sizes[0], pickup_sizes=sizes[1], demand_sd=spread)


def _scaled(store: Store, share: float, whole: bool) -> Store:
    amounts = {name: _times(getattr(store, name), share, whole) for name in _AMOUNTS}
    for name in _GOODS if whole else ():
        held = getattr(store, name)
        if isinstance(held, Mapping) and not any(amount % 1 for amount in held.values()):
            # Rounding the running total leaves no more than one unit of room unused.
            totals = [_floor(total * share) for total in accumulate(held.values(), initial=0)]
            amounts[name] = dict(zip(held, (b - a for a, b in pairwise(totals)), strict=True))
    skip_cost = store.skip_cost * share if store.is_optional else store.skip_cost
    return replace(store, **amounts, demand_sd=store.demand_sd * share, skip_cost=skip_cost)


def _times(amount: Any, share: float, whole: bool) -> Any:
    if isinstance(amount, Mapping):
        return {name: _times(each, share, whole) for name, each in amount.items()}
    if amount is None:
        return None
    return _floor(amount * share) if whole and not amount % 1 else round(amount * share, _DECIMALS)


def _less(store: Store, part: Store) -> Store:
    def minus(amount: Any, taken: Any) -> Any:
        if isinstance(amount, Mapping):
            return {name: minus(each, taken.get(name, 0)) for name, each in amount.items()}
        return amount if amount in (None, math.inf) else max(0.0, round(amount - taken, _DECIMALS))

    names = (*_AMOUNTS, "demand_sd", "skip_cost")
    return replace(store, **{k: minus(getattr(store, k), getattr(part, k)) for k in names})


def _named(instance: Instance, parts: list[_Order]) -> dict[str, list[Store]]:
    """For the id of each store of an order, its stops."""
    stops: dict[str, list[Store]] = {store.id: [] for store in parts[0]}
    for number, part in enumerate(parts, start=1):
        ending = f" ({number} of {len(parts)})"
        while any(s.id + ending in (*instance.node_of, *instance.depot_nodes) for s in part):
            ending += "*"
        for store in part:
            goods = {k: v for k in _GOODS if isinstance(v := getattr(store, k), Mapping)}
            ordered: dict[str, Any] = {
                k: {n: a for n, a in v.items() if a} for k, v in goods.items()
            }
            target = store.pickup_to and store.pickup_to + ending
            stops[store.id].append(
                replace(store, id=store.id + ending, pickup_to=target, **ordered)
            )
    return stops


def _total(order: _Order) -> float:
    """The amount of goods, or of sizes if the order has only those."""
    goods = sum(store.total_demand + store.total_pickup for store in order)
    return goods or sum(sum(s.sizes.values()) + sum(s.pickup_sizes.values()) for s in order)


def _floor(amount: float) -> float:
    return float(math.floor(round(amount, _DECIMALS - 1)))
