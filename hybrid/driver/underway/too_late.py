"""The orders at the depot that no vehicle can serve any more, found without a search."""

import math
from collections.abc import Collection
from dataclasses import replace

from instances import Instance, Store, VehicleType
from instances.judging.diagnosis import servable_part
from instances.judging.past_rules import can_join


def starting_at(vehicle: VehicleType, time: float) -> VehicleType:
    """The type with a shift that begins no sooner, or without vehicles if its shift is over."""
    if time > vehicle.shift_end:
        return replace(vehicle, count=0)
    return replace(vehicle, shift_start=max(vehicle.shift_start, time))


def out_of_reach(
    day: Instance, waiting: Collection[Store], usable: Collection[str], now: float
) -> dict[str, str]:
    """By id, why no trip that leaves from `now` on can serve the order.

    The `usable` types have a vehicle that is spare or can reload. As that may have had its break,
    the rules on rest are relaxed. A pickup is not judged, since it can join a trip that has left.
    """
    tireless = (
        replace(own, break_hours=0.0, break_from=0.0, break_by=math.inf, max_driving=math.inf)
        for own in day.vehicle_types
    )
    fleet = tuple(
        starting_at(replace(own, count=None if own.name in usable else 0), now) for own in tireless
    )
    if not waiting or all(vehicle.count == 0 for vehicle in fleet):
        return {}
    rest = replace(day.subset({store.id for store in waiting}), vehicle_types=fleet)
    needs_trip = {store.id for store in waiting if not can_join(day, store, now)}
    obstacles = servable_part(rest)[1]
    return {each.store: each.reason for each in obstacles if each.store in needs_trip}
