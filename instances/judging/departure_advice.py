"""Whether leaving as early as they can may be what keeps vehicles from a valid plan."""

import math

from instances.fields.records import VehicleType
from instances.messages import Option, advice, say
from instances.problem.model import Instance


def departure_advice(instance: Instance) -> str:
    """A clause to follow a reason for no plan; empty if no later departure could mend anything."""
    fleet = (vehicle for vehicle in instance.vehicle_types if vehicle.count != 0)
    if instance.departure_step is not None or not any(_gains(instance, each) for each in fleet):
        return ""
    return say(
        "; without a {departure_step} every vehicle leaves at opening, or as soon as it can, so"
        " set one to let it leave later{}",
        advice(", as {} does", Option("--set departure_step=0", "departure_step")),
    )


def _gains(instance: Instance, vehicle: VehicleType) -> bool:
    """Whether a rule counts from this type's departure, and a wait or a jam may lie ahead."""
    ages_aboard = any(p.decays and p.ages_from == "departure" for p in instance.all_products)
    drives_in_jams = vehicle.max_driving < math.inf and bool(instance.traffic)
    if not (vehicle.max_hours < math.inf or vehicle.break_hours or ages_aboard or drives_in_jams):
        return False
    home = instance.home_of(vehicle)
    begins = max(instance.depot_at(home).opens, vehicle.shift_start)
    if any(time > begins for zone in instance.traffic for time, _ in zone.speeds):
        return True
    for node, store in enumerate(instance.stores, start=1):
        direct = instance.hours(vehicle, home, node)
        opens = max([store.ready, *(end for _, end in store.closed)])
        if opens > begins + (direct if direct < math.inf else 0.0):
            return True
        if vehicle.max_trips > 1 and (store.released or 0.0) > begins:
            return True
    return False
