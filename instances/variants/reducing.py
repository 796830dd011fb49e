"""The instance that the solvers see: `margin`, `needs`, `position` and carbon as other fields."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from instances.fields.fleet import EMISSIONS
from instances.fields.records import Store, VehicleType
from instances.problem.legs import as_given, barred_by_position
from instances.problem.margins import closes_of, duty_limits, latest_of
from instances.problem.model import Instance, tolerant
from instances.variants.deriving import with_records


def reduced(instance: Instance) -> Instance:
    """The same stores, types and node numbers; the instance itself if it has nothing to reduce.

    The same plans are valid, and each of them costs the same.
    """
    for names, reduce in (
        (("profile",), _without_shared_profile),
        (("needs", "features"), _without_needs),
        (("carbon_price", *EMISSIONS), _without_carbon),
        (("margin",), _without_margin),
        (("position",), _without_positions),
    ):
        if any(name in instance.cold_chain for name in names):
            instance = reduce(instance)
    return instance


def _without_shared_profile(instance: Instance) -> Instance:
    """A sole profile that every type drives, as like lorries do, becomes the instance's legs."""
    shared, *others = instance.profiles
    if others or any(vehicle.profile is None for vehicle in instance.vehicle_types):
        return instance
    fleet = tuple(replace(vehicle, profile=None) for vehicle in instance.vehicle_types)
    legs: dict[str, Any] = {"distances": shared.distances, "durations": shared.durations}
    return replace(instance, vehicle_types=fleet, profiles=(), **legs)


def _without_needs(instance: Instance) -> Instance:
    """A store allows only the types that meet its needs."""
    able: dict[tuple[str, ...], list[VehicleType]] = {}
    stores = []
    for store in instance.stores:
        if (needs := instance.needs_of(store)) not in able:
            able[needs] = [each for each in instance.vehicle_types if not each.lacks(needs)]
        allowed = store.allowed_types
        if len(able[needs]) < len(instance.vehicle_types):
            allowed = tuple(each.name for each in able[needs] if store.allows(each))
        stores.append(replace(store, needs=(), allowed_types=allowed))
    return with_records(
        instance,
        stores,
        (replace(vehicle, features=()) for vehicle in instance.vehicle_types),
        product=replace(instance.product, needs=()),
        products=tuple(replace(product, needs=()) for product in instance.products),
    )


def _without_carbon(instance: Instance) -> Instance:
    """The price of each emission is added to the rate that goes by the same measure."""
    price = instance.carbon_price
    fleet = (
        replace(
            each,
            cost_per_km=each.cost_per_km + price * each.co2_per_km,
            cost_per_load_km=each.cost_per_load_km + price * each.co2_per_load_km,
            cost_per_hour=each.cost_per_hour + price * each.co2_per_hour,
            cost_per_service_hour=each.cost_per_service_hour + price * each.co2_per_hour,
            co2_per_km=0.0,
            co2_per_load_km=0.0,
            co2_per_hour=0.0,
        )
        for each in instance.vehicle_types
    )
    return with_records(instance, instance.stores, fleet, carbon_price=0.0)


def _without_margin(instance: Instance) -> Instance:
    margin = instance.margin
    depots = [
        replace(depot, closes=max(depot.opens, closes_of(depot, margin)))
        for depot in instance.all_depots
    ]
    return with_records(
        instance,
        (_tightened_store(store, margin) for store in instance.stores),
        (_tightened_type(instance, vehicle) for vehicle in instance.vehicle_types),
        depot=depots[0],
        depots=tuple(depots),
        margin=0.0,
    )


def _tightened_store(store: Store, margin: float) -> Store:
    """No valid service is late after a `due` beyond `latest`, and no record may have one."""
    latest = latest_of(store, margin)
    return replace(store, latest=latest, due=store.due if store.due <= latest else math.inf)


def _tightened_type(instance: Instance, vehicle: VehicleType) -> VehicleType:
    """No depot may close before it opens, so the types that would arrive there keep that limit.

    Nor may a limit of a type be impossible. Such a type has no vehicles.
    """
    shift_end, max_hours, break_by = duty_limits(vehicle, instance.margin)
    home, target = instance.depot_at(instance.home_of(vehicle)), instance.end_of(vehicle)
    ends_by = shift_end
    if target is not None:
        end = instance.depot_at(target)
        ends_by = min(shift_end, closes := closes_of(end, instance.margin))
        shift_end = ends_by if closes < end.opens else shift_end
    if tolerant(ends_by) < max(home.opens, vehicle.shift_start) or tolerant(max_hours) < 0:
        return replace(vehicle, count=0)
    can_reload = home.opens <= tolerant(closes_of(home, instance.margin))
    return replace(
        vehicle,
        shift_end=max(vehicle.shift_start, shift_end),
        max_hours=max(0.0, max_hours),
        break_by=break_by,
        max_trips=vehicle.max_trips if can_reload else 1,
    )


def _without_positions(instance: Instance) -> Instance:
    """The legs that they bar are closed, for every type."""
    barred = barred_by_position(instance)

    def closed(matrix: np.ndarray) -> np.ndarray:
        matrix, depots = matrix.copy(), len(instance.all_depots)
        matrix[depots:, depots:][barred] = math.inf
        return matrix

    legs: dict[str, Any]
    if instance.durations is None:
        legs = {"distances": closed(as_given(instance, instance.km))}
    else:
        legs = {"durations": closed(instance.durations)}
    return replace(
        instance,
        stores=tuple(replace(store, position=None) for store in instance.stores),
        profiles=tuple(replace(p, distances=closed(p.distances)) for p in instance.profiles),
        **legs,
    )
