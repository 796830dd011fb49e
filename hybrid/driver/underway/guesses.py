"""Warnings where the start and the reports leave open what became of an order."""

from collections.abc import Iterator

from hybrid.driver.comparing import by_number, is_cancelled
from instances import Instance, Plan, Route
from instances.errors import listed, shown
from instances.problem.past import Past, Underway


def guesses(instance: Instance, start: Plan, current: Plan) -> Iterator[str]:
    """Each warning, where `current` is the `start` as it stands now."""
    if (underway := current.underway) is None:
        return
    yield from current.notes
    begun = {id for id, (_, begins) in start.stated_times.items() if begins <= underway.now}
    begun |= _served(start.underway) if start.underway else set()
    for number, route in by_number(start).items():
        past = underway.past_of(number)
        visited = begun - set(past.rides_back if past else ())
        if gone := [id for id in route.stops if id in visited and is_cancelled(instance, id)]:
            yield (
                f"route {number} has been to {listed(gone)}, but there is no such store any more;"
                " keep served orders in the day, so that their km and hours count"
            )
        if past and not past.out_of_service:
            yield from _of_reports(instance, route, past, _served(underway))


def _of_reports(instance: Instance, route: Route, past: Past, served: set[str]) -> Iterator[str]:
    own = instance.vehicle_types[instance.kind_of[past.vehicle_type]]
    opens = instance.depot_at(instance.home_of(own)).opens
    visits = [visit for trip in past.visits for visit in trip]
    if early := [visit.id for visit in visits if visit.leaves < opens]:
        yield f"route {past.number} reports {listed(early)} as done before its depot opens"
    last = max((place for place, id in enumerate(route.stops) if id in served), default=0)
    if missed := [id for id in route.stops[:last] if id in instance.node_of and id not in served]:
        yield f"route {past.number} went on without reporting {listed(missed)}, taken as not served"
    failed = (instance.stores[instance.node_of[v.id] - 1] for v in visits if v.state == "failed")
    for sender in failed:
        if sender.pickup_to and sender.pickup_to not in served:
            yield (
                f"route {past.number} failed at {shown(sender.id)}, so it may have no transfer for"
                f" {shown(sender.pickup_to)}, which it still drives to"
            )


def _served(underway: Underway) -> set[str]:
    return {id for id, visit in underway.visits.items() if visit.state != "next"}
