"""Proofs by counting that a fleet is too small for the stores that must be served."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from instances.errors import listed
from instances.fields.fleet import bare_word
from instances.fields.records import ANYWHERE, TOLERANCE, Store, VehicleType
from instances.judging.loads import demand_sd
from instances.judging.reason_wording import quoted
from instances.messages import Option, advice, say
from instances.problem.model import Instance, tolerant

_MOST_GROUPS = 20


def shortages(instance: Instance) -> Iterator[str]:
    """A sentence for each."""
    stores = [store for store in instance.stores if instance.must_serve(store)]
    fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]
    if "needs" in instance.rules:  # first, as more vehicles of any kind would not mend these
        yield from _of_needs(instance, stores, fleet)
    yield from _shortages(instance, stores, fleet)
    groups = dict.fromkeys(frozenset(s.allowed_types) for s in stores if s.allowed_types)
    for names in list(groups)[:_MOST_GROUPS]:
        bound = [s for s in stores if s.allowed_types and names.issuperset(s.allowed_types)]
        allowed = [vehicle for vehicle in fleet if vehicle.name in names]
        for reason in _shortages(instance, bound, allowed):
            yield say("for the stores that allow only {}, {}", listed(sorted(names)), reason)


def _of_needs(
    instance: Instance, stores: Sequence[Store], fleet: list[VehicleType]
) -> Iterator[str]:
    """The stores that have some needs in common must fit into the types that meet those."""
    needs = [{bare_word(need): need for need in instance.needs_of(store)} for store in stores]
    groups = {frozenset([bare]): [word] for each in needs for bare, word in each.items()}
    groups |= {frozenset(each): list(each.values()) for each in needs if each}
    for group, words in list(groups.items())[:_MOST_GROUPS]:
        needy = [store for store, each in zip(stores, needs, strict=True) if group <= each.keys()]
        able = [vehicle for vehicle in fleet if not vehicle.lacks(words)]
        for reason in _shortages(instance, needy, able) if len(able) < len(fleet) else ():
            yield say("for the stores that need {}, {}", quoted(words), reason)


def _shortages(
    instance: Instance, stores: Sequence[Store], fleet: list[VehicleType]
) -> Iterator[str]:
    demands = np.array([store.total_demand for store in stores], dtype=float)
    yield from _of_capacity(demands, fleet, instance.load_unit and f" {instance.load_unit}")
    for name in dict.fromkeys(name for vehicle in fleet for name in vehicle.limits):
        yield from _of_limit(instance, stores, fleet, name)
    if not fleet or any(vehicle.count is None for vehicle in fleet):
        return
    trips = sum(map(_trips, fleet))
    for position in ("first", "last"):
        if len(ids := [store.id for store in stores if store.position == position]) > trips:
            reason = "the {position} of {} stores is {} ({}), but the count of trips is {}"
            yield say(reason, len(ids), position, listed(ids), trips)
    if instance.extensions:
        yield from _of_extensions(instance, stores, fleet)
    if all(vehicle.max_stops is not None for vehicle in fleet):
        stops = sum((vehicle.count or 0) * (vehicle.max_stops or 0) for vehicle in fleet)
        if len(stores) > stops:
            reason = "{} stores must be served, but {max_stops} allows {} in all"
            yield say(reason, len(stores), stops)


def _of_limit(
    instance: Instance, stores: Sequence[Store], fleet: list[VehicleType], name: str
) -> Iterator[str]:
    """Types whose limit is 0 are of no help, however many there are."""
    able = [vehicle for vehicle in fleet if vehicle.limits.get(name) != 0]
    if not able or any(vehicle.count is None for vehicle in able):
        return
    is_product = name in instance.product_named
    holds = [
        min(v.limits.get(name, math.inf), v.capacity if is_product else math.inf) for v in able
    ]
    if math.inf in holds:
        return
    ordered = [instance.delivery_sizes(store).get(name, 0) for store in stores]
    sent = [instance.pickup_sizes(store).get(name, 0) for store in stores if store.sends_back]
    for what, sizes, trips in (("orders", ordered, _trips), ("pickups", sent, _trips_to_a_depot)):
        size = math.fsum(size for size in sizes if size > tolerant(0))
        room = math.fsum(trips(vehicle) * each for vehicle, each in zip(able, holds, strict=True))
        if _is_over(size, room, able):
            yield f"the {what} take {size:.10g} of {name}, but all trips together hold {room:.10g}"


def _of_extensions(
    instance: Instance, stores: Sequence[Store], fleet: list[VehicleType]
) -> Iterator[str]:
    sent = math.fsum(store.total_pickup for store in stores if store.sends_back)
    room = math.fsum(_trips_to_a_depot(vehicle) * vehicle.capacity for vehicle in fleet)
    if _is_over(sent, room, fleet):
        yield (
            f"the pickups for the depot are {sent:.10g} in all, but the trips that end at one hold"
            f" {room:.10g}; add at least {sent - room:.6g} of capacity"
        )
    # The trips' standard deviations add up to no less than that of all the stores together.
    demand = math.fsum(store.total_demand for store in stores)
    needed = demand + instance.safety_factor * demand_sd(stores)
    room = math.fsum(_trips(vehicle) * vehicle.capacity for vehicle in fleet)
    if needed > demand and _is_over(needed, room, fleet):
        yield say(
            "at the {service_level} {:g}, the total demand of {:.10g} takes room for at least"
            " {:.6g}, but all trips together hold {:.10g}",
            *(instance.service_level, demand, needed, room),
        )


def _of_capacity(demands: np.ndarray, fleet: list[VehicleType], unit: str) -> Iterator[str]:
    """Orders too large for the smaller types must all fit into the larger ones."""
    fleet = sorted(fleet, key=lambda vehicle: vehicle.capacity)
    for k in range(len(fleet)):
        if any(vehicle.count is None for vehicle in fleet[k:]):
            continue
        orders, which = demands, ""
        if k:
            orders = demands[demands > tolerant(fleet[k - 1].capacity)]
            which = f" of the orders above {fleet[k - 1].capacity:.10g}{unit}"
        yield from _of_room(orders, fleet[k:], which, unit)


def _of_room(orders: np.ndarray, fleet: list[VehicleType], which: str, unit: str) -> Iterator[str]:
    trips, reloads = sum(map(_trips, fleet)), any(vehicle.max_trips > 1 for vehicle in fleet)
    capacity = math.fsum(_trips(vehicle) * vehicle.capacity for vehicle in fleet)
    if _is_over(demand := math.fsum(orders), capacity, fleet):
        more = Option(f"--set max_trips={max(v.max_trips for v in fleet) + 1}", "max_trips")
        yield say(
            "{}, or allow more trips{}",
            f"the total demand{which} is {demand:.10g}{unit}, but the total capacity"
            f"{' that can take them' if which else ''} is {capacity:.10g}{unit}"
            f"{' over all trips' if reloads else ''};"
            f" add at least {demand - capacity:.6g}{unit} of capacity",
            advice(" with {}", more),
        )
    half, each = fleet[-1].capacity / 2, "trip" if reloads else "vehicle"
    if (bulky := int((orders > (half + TOLERANCE) * (1 + 1e-12)).sum())) > trips:
        yield (
            f"{bulky}{which or ' orders'} are over {half:.10g}{unit} and cannot share a {each}, but"
            f" the count of {each}s that can take them is {trips}; add at least {bulky - trips}"
        )


def _trips(vehicle: VehicleType) -> int:
    return (vehicle.count or 0) * vehicle.max_trips


def _trips_to_a_depot(vehicle: VehicleType) -> int:
    return (vehicle.count or 0) * (vehicle.max_trips - (vehicle.end == ANYWHERE))


def _is_over(amount: float, room: float, fleet: list[VehicleType]) -> bool:
    return amount > (room + sum(map(_trips, fleet)) * TOLERANCE) * (1 + 1e-12)
