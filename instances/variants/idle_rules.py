"""Warnings about rules that are given, and yet cannot act or look like a slip of units."""

import math
from collections.abc import Iterator

from instances.errors import listed
from instances.fields.records import VehicleType
from instances.problem.model import Instance

# Hours above which a value is more likely minutes, or a time on the clock.
_LONGEST = {"break_hours": 4, "reload_time": 4, "break_from": 9, "max_hours": 100}
_COARSEST_STEP = 4


def idle_rules(instance: Instance) -> Iterator[str]:
    """Rules that lack what they act on."""
    fleet = instance.vehicle_types
    limited = dict.fromkeys(name for vehicle in fleet for name in vehicle.limits)
    sized = dict.fromkeys(
        name for store in instance.stores for name in (*store.sizes, *store.pickup_sizes)
    )
    goods = (each for s in instance.stores for each in instance.deliveries(s) + instance.pickups(s))
    used = {*sized, *(product.name for product, _ in goods)} if limited else ()
    if names := [name for name in sized if name not in limited]:
        yield f"no vehicle type limits the size {listed(names)}; add it to `limits`, or rename it"
    if instance.stores and (names := [name for name in limited if name not in used]):
        yield f"no order uses the limit {listed(names)}; add it to `sizes`, or rename it"
    if names := [v.name for v in fleet if not v.break_hours and _times_a_break(v)]:
        yield f"break_from and break_by do nothing without break_hours, in type {listed(names)}"
    if names := [v.name for v in fleet if v.reload_time and v.max_trips == 1]:
        yield f"reload_time does nothing while max_trips is 1, in type {listed(names)}"
    if names := [v.name for v in fleet if v.count != 0 and _misses_its_depot(instance, v)]:
        yield f"the shift of type {listed(names)} lies outside its depot's hours, so it is not used"
    spread = any(store.demand_sd for store in instance.stores)
    reckoned = [name for name in ("service_level", "shortage_cost") if name in instance.rules]
    if reckoned and instance.stores and not spread:
        yield f"no store has a demand_sd, so nothing comes of {' and '.join(reckoned)}"


def odd_lengths(instance: Instance) -> Iterator[str]:
    """Lengths of time that no real day has."""
    remedy = "it is a length of time in hours, not minutes or a time on the clock"
    for name, longest in _LONGEST.items():
        odd = [v for v in instance.vehicle_types if longest < getattr(v, name) < math.inf]
        if odd:
            yield f"type '{odd[0].name}' has {name} {getattr(odd[0], name):g}; {remedy}"
    if (instance.departure_step or 0) > _COARSEST_STEP:
        yield f"departure_step is {instance.departure_step:g}; {remedy}"


def _times_a_break(vehicle: VehicleType) -> bool:
    return vehicle.break_from > 0 or vehicle.break_by < math.inf


def _misses_its_depot(instance: Instance, vehicle: VehicleType) -> bool:
    end = instance.end_of(vehicle)
    closes = math.inf if end is None else instance.depot_at(end).closes
    opens = instance.depot_at(instance.home_of(vehicle)).opens
    return vehicle.shift_start > closes or vehicle.shift_end < opens
