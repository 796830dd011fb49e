"""Warnings where the start and the reports leave open what became of an order."""

import math
from collections.abc import Iterator

from hybrid.driver.comparing import by_number, is_cancelled
from instances import Instance, Plan
from instances.errors import listed

_AHEAD = ("next", "aboard")


def guesses(instance: Instance, start: Plan, current: Plan) -> Iterator[str]:
    """Each warning, where `current` is the `start` as it stands now."""
    if (underway := current.underway) is None:
        return
    yield from current.notes
    before = start.underway.states if start.underway else {}
    for number, route in by_number(start).items():
        past = underway.past_of(number)
        begun = {
            id for id in route.stops if start.stated_times.get(id, (0, math.inf))[1] <= underway.now
        }
        begun |= {id for id in route.stops if before.get(id, "next") not in _AHEAD}
        riding = past.rides_back if past else ()
        if gone := [
            id for id in route.stops if id in begun - {*riding} and is_cancelled(instance, id)
        ]:
            yield (
                f"route {number} has been to {listed(gone)}, but there is no such store any more;"
                " keep served orders in the day, so that their km and hours count"
            )
        if past is None or past.out_of_service:
            continue
        own = instance.vehicle_types[instance.kind_of[past.vehicle_type]]
        opens = instance.depot_at(instance.home_of(own)).opens
        visits = (visit for trip in past.visits for visit in trip)
        if early := [visit.id for visit in visits if visit.leaves < opens]:
            yield f"route {number} reports {listed(early)} as done before its depot opens"
        served = {id for id in route.stops if underway.states.get(id, "next") not in _AHEAD}
        last = max((route.stops.index(id) for id in served), default=0)
        if missed := [id for id in route.stops[:last] if id in instance.node_of.keys() - served]:
            yield f"route {number} went on without reporting {listed(missed)}, taken as not served"
