"""The limits on time that a plan must keep: those that the user gave, less the `margin`."""

from typing import NamedTuple

from instances.fields.records import Depot, Store, VehicleType


class DutyLimits(NamedTuple):
    """The limits of a vehicle type. The first two may be ones that no route can keep."""

    shift_end: float
    max_hours: float
    break_by: float


def latest_of(store: Store, margin: float) -> float:
    return max(store.ready, store.latest - margin)


def closes_of(depot: Depot, margin: float) -> float:
    """It may be before the depot opens."""
    return depot.closes - margin


def duty_limits(vehicle: VehicleType, margin: float) -> DutyLimits:
    break_by = max(vehicle.break_from, vehicle.break_by - margin)
    return DutyLimits(vehicle.shift_end - margin, vehicle.max_hours - margin, break_by)
