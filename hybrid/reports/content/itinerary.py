"""A route as the reports tell it: what happens when, and where each trip leads."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Literal, NamedTuple

from instances import Depot, Instance, Plan, Route, Store, VehicleType
from instances.checking.address_parts import address_in, part_of
from instances.judging.timetable import PricedRoute, Stop


class Event(NamedTuple):
    """Something that a driver does. From `arrival` to `start` the vehicle waits."""

    action: Literal["leave", "deliver", "break", "reload", "end"]
    place: str
    trip: int
    """The trip's number, from 1. A reload belongs to the trip that it loads."""
    arrival: float
    start: float
    until: float
    stop: Stop | None = None
    number: int | None = None
    """Its row in a run sheet, from 0. To leave after a reload takes no row of its own."""


def events(instance: Instance, route: PricedRoute) -> list[Event]:
    """The route's whole day, in order."""
    day: list[Event] = []
    rows = passed = 0
    for event in _without_break(instance, route):
        if event.action == "leave" and day:
            day.append(event._replace(arrival=day[-1].until))
            continue
        day.append(event._replace(number=rows))
        rows += 1
        if (pause := route.pause) and pause.after == passed - 1:
            times = event.until, pause.start, pause.end
            day.append(Event("break", event.place, event.trip, *times, number=rows))
            rows += 1
        passed += 1
    return day


def _without_break(instance: Instance, route: PricedRoute) -> Iterator[Event]:
    reload_time = vehicle_of(instance, route).reload_time
    for number, trip in enumerate(route.trips, start=1):
        yield Event("leave", route.depot, number, trip.departs, trip.departs, trip.departs)
        for stop in trip.stops:
            done = stop.start + store_of(instance, stop.id).service
            yield Event("deliver", stop.id, number, stop.arrival, stop.start, done, stop)
        if number < len(route.trips):
            ready = trip.back + reload_time
            yield Event("reload", route.depot, number + 1, trip.back, trip.back, ready)
    yield Event("end", route.end or "", len(route.trips), route.back, route.back, route.back)


class Course(NamedTuple):
    """The nodes of a trip. It has no `target` if it ends with its last store."""

    origin: int
    stores: list[int]
    target: int | None

    @property
    def nodes(self) -> list[int]:
        return [self.origin, *self.stores, *([] if self.target is None else [self.target])]

    @property
    def depot_legs(self) -> list[list[int]]:
        """The lines that join the stores to the depots, as they are driven."""
        out = [self.origin, self.stores[0]]
        if self.target == self.origin:
            return [[self.stores[-1], *out]]
        return [out] if self.target is None else [out, [self.stores[-1], self.target]]


def plan_courses(instance: Instance, plan: Plan) -> dict[int, list[Course]]:
    """The course of each trip, by the number of its route."""
    pasts = plan.underway.pasts if plan.underway else ()
    stranded = {past.number for past in pasts if past.is_stranded}
    routes = zip(plan.numbers, plan.routes, strict=True)
    return {n: courses(instance, route, is_stranded=n in stranded) for n, route in routes}


def courses(
    instance: Instance, route: Route | PricedRoute, *, is_stranded: bool = False
) -> list[Course]:
    """The course of each trip. A priced route tells by itself if a breakdown has ended it early."""
    if isinstance(route, PricedRoute):
        is_stranded, route = route.end is None, route.route
    vehicle = vehicle_of(instance, route)
    home, node_of = instance.home_of(vehicle), instance.node_of
    runs = groupby(route.stops, key=node_of.__contains__)
    *earlier, last = ([node_of[id] for id in ids] for is_store, ids in runs if is_store)
    ending = Course(home, last, None if is_stranded else instance.end_of(vehicle))
    return [*(Course(home, stores, home) for stores in earlier), ending]


def nodes_of(instance: Instance, route: Route | PricedRoute) -> list[int]:
    """The nodes of the route's whole day, from the depot on."""
    trips = courses(instance, route)
    return [trips[0].origin, *(node for trip in trips for node in trip.nodes[1:])]


def transfers(instance: Instance, route: Route) -> list[tuple[int, int]]:
    """The nodes of each transfer that ends on the route."""
    node_of, sender_to = instance.node_of, instance.sender_to
    return [(node_of[sender_to[id].id], node_of[id]) for id in route.stops if id in sender_to]


def vehicle_of(instance: Instance, route: Route | PricedRoute) -> VehicleType:
    return instance.vehicle_types[instance.kind_of[route.vehicle_type]]


def store_of(instance: Instance, id: str) -> Store:
    return instance.stores[instance.node_of[id] - 1]


def place_of(instance: Instance, id: str | None) -> Store | Depot | None:
    """None where a route ends anywhere."""
    node = instance.node_of.get(id or "", instance.depot_nodes.get(id or ""))
    return None if node is None else instance.nodes[node]


def info_of(instance: Instance, id: str) -> Mapping[str, str]:
    return place.info if (place := place_of(instance, id)) else {}


def address_and_notes(info: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    """A place's address in one line, and the texts that are no part of it."""
    address = address_in(info, {})
    return address, {
        name: text
        for name, text in info.items()
        if not (part_of(name) and in_line(text).casefold() in address.casefold())
    }


def with_whole_address(info: Mapping[str, str]) -> dict[str, str]:
    """A place's texts, with an address that stands in several of them joined into one."""
    address, notes = address_and_notes(info)
    is_in_parts = len(info) - len(notes) > 1 and "Address" not in notes
    return {"Address": address, **notes} if is_in_parts else dict(info)


def in_line(text: str) -> str:
    return ", ".join(" ".join(line.split()) for line in text.splitlines() if line.strip())
