"""A plan as rows of values, with times in hours: for run sheets, DataFrames and GeoJSON."""

from collections.abc import Iterator
from typing import Any

from hybrid.findings import Findings
from hybrid.reports import wording
from hybrid.reports.itinerary import Event, events, limit_names, sizes_of, store_of, vehicle_of
from instances import Instance, Store
from instances.fields.records import ANYWHERE
from instances.judging.timetable import PricedRoute, Trip

COLUMNS = (
    *("route", "vehicle_type", "stop", "id", "demand"),
    *("arrival", "start", "ready", "due", "latest", "late", "quality"),
)

Row = dict[str, Any]


def stop_columns(instance: Instance) -> tuple[str, ...]:
    if instance.format == 1:
        return COLUMNS
    names = limit_names(instance)
    return (
        *("route", "vehicle_type", "trip", "stop", "action", "id"),
        *("departs", "arrival", "start", "until"),
        *("demand", *(f"demand_{name}" for name in names)),
        *("load", *(f"load_{name}" for name in names)),
        *("ready", "due", "latest", "closed", "late", "quality", "reason"),
    )


def stop_rows(result: Findings) -> Iterator[Row]:
    """One for each store served. Format 2 adds depots, breaks and the stores left out."""
    instance = result.instance
    columns = stop_columns(instance)
    for number, route in enumerate(result.routes, start=1):
        for event in events(instance, route):
            if event.stop or (instance.format > 1 and event.number is not None):
                values = {"route": number, **_event_values(instance, route, event)}
                yield {name: values.get(name) for name in columns}
    for left in result.unserved if instance.format > 1 else ():
        values = {"action": "skip", "reason": left.reason, "id": left.id}
        if left.id in instance.node_of:
            values |= _order_values(instance, store_of(instance, left.id))
        yield {name: values.get(name) for name in columns}


def _event_values(instance: Instance, route: PricedRoute, event: Event) -> Row:
    values: Row = {"vehicle_type": route.vehicle_type, "trip": event.trip, "stop": event.number}
    values |= {
        "action": event.action,
        "id": None if event.action == "break" else event.place or None,
    }
    if event.action in ("leave", "reload"):
        trip = route.trips[event.trip - 1]
        values |= {"departs": trip.departs, **_load_values(instance, trip)}
    if event.action != "leave":
        values["arrival"] = event.arrival
    if event.action not in ("leave", "end"):
        values |= {"start": event.start, "until": event.until}
    if event.stop:
        values |= _order_values(instance, store_of(instance, event.place)) | vars(event.stop)
    return values


def _order_values(instance: Instance, store: Store) -> Row:
    sizes = {f"demand_{name}": size for name, size in sizes_of(instance, store).items()}
    return {**vars(store), **sizes, "closed": wording.closed(instance, store) or None}


def _load_values(instance: Instance, trip: Trip) -> Row:
    sizes = {f"load_{name}": size for name, size in sizes_of(instance, trip).items()}
    return {"load": trip.load, **sizes}


def route_columns(instance: Instance) -> tuple[str, ...]:
    if instance.format == 1:
        return ("route", "vehicle_type", "stops", "load", "km", "back", "cost")
    return (
        *("route", "vehicle_type", "depot", "end", "trips", "stops", "load", "km"),
        *("departs", "break_start", "break_end", "back", "duty", "cost"),
    )


def route_rows(result: Findings) -> Iterator[Row]:
    for number, route in enumerate(result.routes, start=1):
        values = {**vars(route), "route": number, "cost": route.costs.total}
        values |= {"trips": len(route.trips), "stops": len(route.stops)}
        values |= {"departs": route.departs, "duty": route.duty, "end": route.end or ANYWHERE}
        if route.pause:
            values |= {"break_start": route.pause.start, "break_end": route.pause.end}
        yield {name: values.get(name) for name in route_columns(result.instance)}


def trip_columns(instance: Instance) -> tuple[str, ...]:
    loads = (f"{side}_{name}" for name in limit_names(instance) for side in ("load", "limit"))
    return ("route", "vehicle_type", "trip", "stops", "departs", "back", "load", "capacity", *loads)


def trip_rows(result: Findings) -> Iterator[Row]:
    instance = result.instance
    for number, route in enumerate(result.routes, start=1):
        vehicle = vehicle_of(instance, route)
        shared = {"route": number, "vehicle_type": vehicle.name, "capacity": vehicle.capacity}
        shared |= {f"limit_{name}": limit for name, limit in vehicle.limits.items()}
        for position, trip in enumerate(route.trips, start=1):
            values = {**shared, **vars(trip), **_load_values(instance, trip)}
            values |= {"trip": position, "stops": len(trip.stops)}
            yield {name: values.get(name) for name in trip_columns(instance)}
