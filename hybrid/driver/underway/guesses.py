"""Warnings where the start and the reports leave open what became of an order."""

import math
from collections.abc import Iterator

from hybrid.driver.comparing import by_number, is_cancelled
from instances import Instance, Plan
from instances.errors import listed
from instances.judging.past_rules import cut_off


def guesses(instance: Instance, start: Plan, current: Plan) -> Iterator[str]:
    """`current` is the `start` as it stands now."""
    if (underway := current.underway) is None:
        return
    before, routes = start.underway.states if start.underway else {}, by_number(current)
    for number, route in by_number(start).items():
        past, stops = underway.past_of(number), routes[number].stops if number in routes else ()
        begun = {
            id for id in route.stops if start.stated_times.get(id, (0, math.inf))[1] <= underway.now
        }
        begun |= {id for id in route.stops if before.get(id, "next") not in ("next", "aboard")}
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
        placed = {*stops, *underway.states, *cut_off(instance, underway.pasts)}
        if missed := [id for id in route.stops if id in instance.node_of and id not in placed]:
            yield f"route {number} left again without reporting {listed(missed)}, to be sent anew"
        if riding and any(
            instance.stores[instance.node_of[id] - 1].total_pickup for id in past.aboard
        ):
            yield f"route {number} carries {listed(list(riding))} back; see that its pickups fit"
