"""The rules of format 2, as arrays. Upper limits include the tolerance."""

import math
from typing import Any, NamedTuple

import numpy as np

from instances.fields.records import TOLERANCE, VehicleType
from instances.problem.model import Instance, tolerant

NOWHERE = -1
"""The `end` of a route that ends with its last stop."""
NO_STEP = -1.0
"""Trips leave as early as they can."""


def record_type(**fields: type) -> np.dtype:
    """A structured dtype. Kernels read its fields by name, as in `nodes[k].ready`."""
    return np.dtype(list(fields.items()), align=True)


ORDER = record_type(
    released=np.float64,  # minus infinity: when the route's depot opens
    skip_cost=np.float64,  # infinite if it must be served
    first_period=np.int64,  # its `closed` periods are these rows of `Rules.periods`
    end_period=np.int64,
)
PERIOD = record_type(start=np.float64, end=np.float64)  # a start of service may equal `start`
SHIFT = record_type(
    home=np.int64,  # a row of the matrices
    end=np.int64,  # likewise, or NOWHERE
    opens=np.float64,  # its depot
    leaves_from=np.float64,  # the later of that and the start of its shift
    reloads_by=np.float64,  # the last arrival at its depot
    ends_by=np.float64,  # the shift's end, or the closing of the depot where it ends
    max_hours=np.float64,
    max_km=np.float64,
    max_stops=np.int64,  # this and the trips are never more than there are stores
    max_trips=np.int64,
    duty_cost=np.float64,
    reload_time=np.float64,
    break_hours=np.float64,  # 0 without a break
    break_from=np.float64,
    break_by=np.float64,  # infinite without a break
    decay_factor=np.float64,
)


class Rules(NamedTuple):
    orders: Any  # [node] of ORDER
    shifts: Any  # [vehicle type] of SHIFT
    periods: Any  # of PERIOD, merged and in order for each store
    allowed: np.ndarray  # [vehicle type, node]
    sizes: np.ndarray  # [node, limit]
    limits: np.ndarray  # [vehicle type, limit], infinite where the type has none
    step: float  # of departures; 0 is any moment, or NO_STEP
    ages_from_departure: bool
    shelf_life: float  # the greatest age that keeps the quality


def to_rules(instance: Instance) -> Rules:
    stores, fleet = instance.stores, instance.vehicle_types
    names = sorted({name for vehicle in fleet for name in vehicle.limits})
    orders = [(-math.inf, math.inf, 0, 0)]
    periods: list[tuple[float, float]] = []
    for store in stores:
        first = len(periods)
        periods += [(start + TOLERANCE, end) for start, end in store.closed_periods()]
        released = -math.inf if store.released is None else store.released
        orders.append((released, store.skip_cost, first, len(periods)))
    sizes = [[0.0] * len(names), *([s.sizes.get(name, 0.0) for name in names] for s in stores)]
    limits = [[tolerant(v.limits.get(name, math.inf)) for name in names] for v in fleet]
    return Rules(
        orders=np.array(orders, ORDER),
        shifts=np.array([_shift(instance, vehicle) for vehicle in fleet], SHIFT),
        periods=np.array(periods, PERIOD),
        allowed=np.array([[True, *(store.allows(v) for store in stores)] for v in fleet]),
        sizes=np.array(sizes, np.float64),
        limits=np.array(limits, np.float64),
        step=NO_STEP if instance.departure_step is None else float(instance.departure_step),
        ages_from_departure=instance.product.ages_from == "departure",
        shelf_life=float(instance.product.shelf_life),
    )


def _shift(instance: Instance, vehicle: VehicleType) -> tuple[float, ...]:
    home, end, stores = instance.home_of(vehicle), instance.end_of(vehicle), len(instance.stores)
    depot = instance.depot_at(home)
    closes = math.inf if end is None else instance.depot_at(end).closes
    return (
        home,
        NOWHERE if end is None else end,
        depot.opens,
        max(depot.opens, vehicle.shift_start),
        tolerant(depot.closes),
        tolerant(min(closes, vehicle.shift_end)),
        tolerant(vehicle.max_hours),
        tolerant(vehicle.max_km),
        stores if vehicle.max_stops is None else min(vehicle.max_stops, stores),
        min(vehicle.max_trips, max(stores, 1)),
        vehicle.duty_cost,
        vehicle.reload_time,
        vehicle.break_hours,
        vehicle.break_from,
        tolerant(vehicle.break_by) if vehicle.break_hours else math.inf,
        vehicle.decay_factor,
    )
