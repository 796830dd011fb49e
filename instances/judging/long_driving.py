"""A warning for a valid plan whose one break leaves more driving than its user may expect."""

import math

from instances.errors import listed
from instances.judging.pricing import Pricing
from instances.messages import say
from instances.problem.model import Instance, tolerant

_USUAL_HOURS = 4.5  # of driving without a break, as in the EU


def long_driving(instance: Instance, pricing: Pricing) -> tuple[str, ...]:
    """`break_by` is often taken for a limit on driving, but it limits nothing after the break."""
    long = {}
    for route in pricing.routes:
        vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
        is_unlimited = route.pause is not None and vehicle.max_driving == math.inf
        if is_unlimited and route.stints[-1] > tolerant(max(vehicle.break_by, _USUAL_HOURS)):
            long[route.number] = route.stints[-1]
    if not long:
        return ()
    warning = (
        "route {} drives {}{:.3g} h after its break, as {break_by} only says when that begins; to"
        " limit the driving before and after it, give {max_driving}"
    )
    return (say(warning, listed(list(long)), "up to " * (len(long) > 1), max(long.values())),)
