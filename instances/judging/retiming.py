"""The cheapest timetable for a route's order and trips, terms included, and a bound on them all.

The checker chooses departures and the break by the built-in costs alone, and a term may prefer
others. Nothing is known of a term but the amounts that it returns, so it raises the bound only
where every timetable can be tried.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from instances.judging.best_departures import search_departures
from instances.judging.driving import VehicleDay
from instances.judging.pricing import add_terms, day_of, price_route, price_route_with_terms
from instances.judging.terms import terms_of
from instances.judging.timetable import PricedRoute
from instances.problem.model import Instance, tolerant
from instances.problem.plan import Route

_MOST_TIMETABLES = 100  # on a grid of departures; of more, only a sample is tried
_SAMPLES = 12  # of the first departure
_OPEN_HOURS = 12.0  # how far the sample reaches where no time on the clock limits it


class Retimed(NamedTuple):
    """The cheapest valid timetable that was found, if any, and a cost that none can beat."""

    route: PricedRoute | None
    bound: float


def retimed(instance: Instance, route: Route) -> Retimed:
    """Time a route anew, whatever departures and break it states."""
    route = replace(route, departs=(), break_after=None)
    is_driven = any(stop in instance.node_of for stop in route.stops)
    day = day_of(instance, route) if is_driven and has_free_timing(instance) else None
    timed, is_exact = route, True
    if day is not None:
        departs, after, is_exact = search_departures(day, [None] * len(day.trips), None)
        stated = tuple(time for time in departs if time is not None)
        timed = replace(route, departs=stated, break_after=after)
    usual, faults = price_route(instance, timed)
    if usual is None:
        return Retimed(None, math.inf)
    if faults:
        return Retimed(None, math.inf if is_exact else 0.0)
    bound, terms = usual.costs.total if is_exact else 0.0, terms_of(instance)
    best = usual if terms is None else add_terms(instance, usual, terms)
    if best.costs.total == usual.costs.total:
        return Retimed(best, bound)
    others, is_complete = ([], True) if day is None else timetables(day, route)
    for other in (other for other in others if other != usual.route):
        priced, faults = price_route_with_terms(instance, other)
        if priced and not faults and priced.costs.total < best.costs.total:
            best = priced
    cost = best.costs.total
    return Retimed(best if cost < math.inf else None, cost if is_complete else bound)


def at_its_best(instance: Instance, route: Route) -> Route:
    """The route as it is, unless the terms make another timetable cheaper."""
    own, faults = price_route_with_terms(instance, route)
    if (other := retimed(instance, route).route) is None:
        return route
    return other.route if faults or not own or other.costs.total < own.costs.total else route


def has_free_timing(instance: Instance) -> bool:
    """Whether a plan has any choice of departures or of a break."""
    has_breaks = any(vehicle.break_hours for vehicle in instance.vehicle_types)
    return instance.departure_step is not None or has_breaks


def timetables(day: VehicleDay, route: Route) -> tuple[list[Route], bool]:
    """The route with other departures and breaks, and whether no valid timetable is missing."""
    places = [None, *range(day.offsets[-1] - 1 if day.vehicle.break_hours else 0)]
    if day.step is None:
        timings, is_complete = [(_earliest(day, None, after), after) for after in places], True
    else:
        every = ((departs, after) for after in places for departs in _on_grid(day, (), after))
        timings = list(islice(every, _MOST_TIMETABLES + 1)) if day.step else []
        is_complete = bool(day.step) and len(timings) <= _MOST_TIMETABLES
    if not is_complete:
        timings = [(_earliest(day, at, after), after) for at in _sample(day) for after in places]
    return [replace(route, departs=times, break_after=at) for times, at in timings], is_complete


def _earliest(day: VehicleDay, first: float | None, after: int | None) -> tuple[float, ...]:
    """The departures, if each trip but the first leaves as soon as it can."""
    unstated = [None] * (len(day.trips) - 1)
    return tuple(times.departs for times in day.time([first, *unstated], after))


def _on_grid(
    day: VehicleDay, before: tuple[float, ...], after: int | None
) -> Iterator[tuple[float, ...]]:
    """Every way to go on from the earlier trips' departures. Without a time limit it never ends."""
    trip = len(before)
    if trip == len(day.trips):
        yield before
        return
    earliest = day.time([*before, None], after)[-1].departs
    for steps in count():
        time = day.on_grid(earliest + steps * (day.step or 0.0))
        times = day.time([*before, time, *[None] * (len(day.trips) - trip - 1)], after)
        starts = (
            (start, store.latest)
            for each, timed in enumerate(times)
            for (_, start), store in zip(timed.visits, day.stores(each), strict=True)
        )
        # No later departure arrives earlier, so the first that is too late ends the list.
        if any(time > tolerant(limit) for time, limit in (*starts, (times[-1].back, _end(day)))):
            return
        yield from _on_grid(day, (*before, time), after)


def _end(day: VehicleDay) -> float:
    """The time by which the duty must end."""
    closes = math.inf if day.end is None else day.instance.depot_at(day.end).closes
    return min(closes, day.vehicle.shift_end)


def _sample(day: VehicleDay) -> list[float]:
    """First departures, evenly spread up to the last that may keep the times on the clock."""
    first = day.time([None] * len(day.trips), None)[0]
    busy = first.hours + sum(store.service for store in day.stores(0))
    last = min(_end(day) - busy, *(store.latest for store in day.stores(0)))
    hours = _OPEN_HOURS if last == math.inf else max(0.0, last - first.departs)
    return sorted({day.on_grid(first.departs + hours * k / _SAMPLES) for k in range(_SAMPLES + 1)})
