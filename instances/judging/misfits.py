"""Why a type of vehicle cannot take a store, or both ends of a transfer, at any time of day.

A trip with further stores has at least as much aboard at each of these, so it cannot either.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from instances.fields.records import ANYWHERE, Store, VehicleType
from instances.judging import loads
from instances.judging.reason_wording import quoted
from instances.messages import Option, advice, say
from instances.problem.model import Instance, tolerant

SPLIT_OR_ENLARGE = say(
    "split the order{} or add a larger vehicle", advice(" with {}", Option("--split"))
)
_ROUNDING = 1e-12


class Misfit(NamedTuple):
    cause: str
    remedy: str


def misfit(instance: Instance, vehicle: VehicleType, stores: Sequence[Store]) -> Misfit | None:
    """The first cause, if there is any. The stores are in the order of their visits."""
    return next(_misfits(instance, vehicle, stores), None)


def unmet_needs(instance: Instance, store: Store, vehicle: VehicleType) -> str | None:
    """A sentence with the words that the type lacks to serve the store, if there are any."""
    if not (lacking := vehicle.lacks(instance.needs_of(store))):
        return None
    fault = "store '{}' needs {}, which the {features} of type '{}' lack"
    return say(fault, store.id, quoted(lacking), vehicle.name)


def _misfits(instance: Instance, vehicle: VehicleType, stores: Sequence[Store]) -> Iterator[Misfit]:
    kind = f"type '{vehicle.name}'"
    for store in stores:
        if not store.allows(vehicle):
            yield Misfit(f"store '{store.id}' does not allow {kind}", "allow it")
        if "needs" in instance.rules and (unmet := unmet_needs(instance, store, vehicle)):
            yield Misfit(unmet, say("add that to the {features} of a type"))
        if vehicle.end == ANYWHERE and vehicle.max_trips == 1 and store.sends_back:
            whose = f"the pickup at store '{store.id}'" if stores[1:] else "its pickup"
            cause = f"{whose} is for a depot, and {kind} ends anywhere"
            yield Misfit(cause, "add a type that ends at a depot")
    for store, barred in zip(stores, ("last", "first"), strict=True) if stores[1:] else ():
        if store.position == barred:
            yield Misfit(say("the {position} of store '{}' is {}", store.id, barred), "lift that")
    if vehicle.max_stops is not None and len(stores) > vehicle.max_stops:
        yield Misfit(say("{} has {max_stops} {}", kind, vehicle.max_stops), "raise that")
    for what, total, sizes in loads_aboard(instance, stores):
        if total > tolerant(vehicle.capacity):
            yield Misfit(f"{what} {total:.10g}, and {_capacity(vehicle)}", SPLIT_OR_ENLARGE)
        for name, limit in vehicle.limits.items():
            if (size := sizes.get(name, 0)) <= tolerant(limit):
                continue
            if not limit and name in instance.product_named:
                yield Misfit(f"{kind} has no compartment for {name}", "add a type that has one")
            cause = f"{what} {size:.10g} of {name}, and the limit of {kind} is {limit:.10g}"
            yield Misfit(cause, SPLIT_OR_ENLARGE)
    if instance.safety_factor:
        mean = sum(store.total_demand for store in stores)
        needed = mean + instance.safety_factor * loads.demand_sd(stores)
        if needed * (1 - _ROUNDING) > tolerant(vehicle.capacity):
            cause = "the {service_level} {:g} takes room for {:.10g}, and {}"
            cause = say(cause, instance.service_level, needed, _capacity(vehicle))
            yield Misfit(cause, say("lower the level, {}", SPLIT_OR_ENLARGE))


def loads_aboard(
    instance: Instance, stores: Sequence[Store]
) -> Iterator[tuple[str, float, Mapping[str, float]]]:
    """Each load that a trip to these stores has: its name in a reason, its total and its sizes."""
    first = stores[0]
    if not stores[1:]:
        yield "it takes", first.total_demand, instance.delivery_sizes(first)
        yield "its pickup takes", first.total_pickup, instance.pickup_sizes(first)
        return
    load = loads.first_load(instance, stores)
    yield "their orders take", load.total, load.sizes
    for store, load in zip(stores, loads.later_loads(instance, stores), strict=True):
        yield f"the load after store '{store.id}' takes", load.total, load.sizes


def _capacity(vehicle: VehicleType) -> str:
    return f"the capacity of type '{vehicle.name}' is {vehicle.capacity:.10g}"
