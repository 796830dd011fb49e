"""An instance in the whole numbers that the peers need.

Data that are whole after a shift of the decimal point stay exact. Otherwise durations and demands
round up and limits round down, so that rounding never makes a peer's plan invalid.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from instances import Instance, Store, VehicleType

NEVER = 1 << 40
"""Stands for no limit, and leaves room for sums in 64 bits."""

_FINEST, _FINEST_HOUR = 1000, 10_000
_NOISE = 1e-6
_DEAREST_UNIT = 1000


@dataclass(frozen=True)
class Scales:
    """Whole units in one km, one unit of cost per km, one unit of load and one hour."""

    km: int
    rate: int
    load: int
    hour: int

    @property
    def money(self) -> int:
        return self.km * self.rate


def scales(instance: Instance) -> Scales:
    """The coarsest units that keep the data, as in PyVRP's own benchmarks.

    PyVRP charges at most 100,000 for a unit of overload or delay. Load and time are therefore cut
    finer until an ordinary route costs at most a hundredth of that for each unit that it uses.
    """
    fleet, stores = instance.vehicle_types, instance.stores
    km = _whole_at(instance.km)
    rate = _whole_at([cost_per_km(vehicle) for vehicle in fleet])
    rate = max(rate, _whole_at([store.skip_cost for store in stores]) // km)
    amounts = [amount for s in stores for amount in (s.total_demand, s.total_pickup)]
    for sizes in (*map(instance.delivery_sizes, stores), *map(instance.pickup_sizes, stores)):
        amounts += sizes.values()
    load = _whole_at(amounts + [room for v in fleet for room in (v.capacity, *v.limits.values())])
    times = [time for s in stores for time in (s.ready, s.latest, s.service, s.released or 0)]
    times += [vehicle.max_hours for vehicle in fleet]
    hour = max(
        _whole_at(times),
        *(_whole_at(instance.span / speed(instance, vehicle)) for vehicle in fleet),
    )

    trip = 2 * float(np.median(instance.km[0, 1:]))
    for vehicle in fleet:
        route = km * rate * (fixed_cost(instance, vehicle) + cost_per_km(vehicle) * trip)
        while route / (vehicle.capacity * load) > _DEAREST_UNIT:
            load *= 10
        while route / (trip / vehicle.speed * hour) > _DEAREST_UNIT:
            hour *= 10
    if any(vehicle.duty_cost for vehicle in fleet):  # the wage for a unit of time must be whole
        hour = max(hour, _FINEST_HOUR)
        rate = max(rate, hour * _whole_at([vehicle.duty_cost for vehicle in fleet]) // km)
    return Scales(km, rate, load, hour)


def up(values: ArrayLike) -> np.ndarray:
    return np.ceil(np.minimum(values, NEVER) - _NOISE).astype(np.int64)


def down(values: ArrayLike) -> np.ndarray:
    return np.floor(np.minimum(values, NEVER) + _NOISE).astype(np.int64)


def nearest(values: ArrayLike) -> np.ndarray:
    return np.rint(np.minimum(values, NEVER)).astype(np.int64)


def speed(instance: Instance, vehicle: VehicleType) -> float:
    """What `Instance.span` is divided by, to give this type's hours."""
    return vehicle.speed if instance.durations is None else vehicle.speed_factor


def shift(instance: Instance, vehicle: VehicleType) -> tuple[float, float]:
    """The first departure and the last return that the type's shift and its depot allow."""
    depot = instance.depot_at(instance.home_of(vehicle))
    ends = math.inf if vehicle.shift_end is None else vehicle.shift_end
    return max(depot.opens, vehicle.shift_start or 0), min(depot.closes, ends)


def windows(store: Store, deadline: float) -> list[tuple[float, float]]:
    """The times at which service may start. Each ends just before a closed period begins."""
    periods = store.closed_periods()
    starts = [store.ready, *(max(store.ready, end) for _, end in periods)]
    ends = [*(min(deadline, start - 1 / _FINEST_HOUR) for start, _ in periods), deadline]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if start <= end]


def fixed_cost(instance: Instance, vehicle: VehicleType) -> float:
    return vehicle.hire_cost + instance.driver_cost


def cost_per_km(vehicle: VehicleType) -> float:
    """The whole transport cost, exactly: driving time is proportional to distance."""
    return vehicle.cost_per_km + vehicle.cost_per_hour / vehicle.speed


def last_start(instance: Instance, store: Store) -> float:
    """The hard deadline: the store's own, or the time at which quality falls too low."""
    return min(store.latest, instance.depot.opens + instance.product.shelf_life)


def spoilage_per_hour(instance: Instance) -> float:
    """What one unit loses in an hour, on average over the first half of the longest wait."""
    product, depot = instance.product, instance.depot
    if product.decay_rate == 0:
        return 0.0
    last = min(depot.closes, max(last_start(instance, store) for store in instance.stores))
    age = (last - depot.opens) / 2
    return product.loss_at(age) / age


def _whole_at(values: ArrayLike) -> int:
    """The least power of ten, up to a thousand, that makes all finite values whole."""
    finite = np.extract(np.isfinite(values), values)
    for digits in range(round(math.log10(_FINEST))):
        scaled = finite * 10**digits
        if np.all(np.abs(scaled - np.rint(scaled)) < _NOISE):
            return int(10**digits)
    return _FINEST
