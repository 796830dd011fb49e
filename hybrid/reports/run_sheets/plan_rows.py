"""A plan as rows of values, with times in hours: for run sheets, DataFrames and GeoJSON."""

from collections.abc import Iterable, Iterator
from typing import Any

from hybrid.findings import Findings
from hybrid.reports.content import cargo, underway, verdicts, wording
from hybrid.reports.content.itinerary import Event, events, info_of, store_of, vehicle_of
from instances import Instance, Store
from instances.fields.records import ANYWHERE
from instances.judging.timetable import CargoStop, Goods, Load, PricedRoute, Stop

COLUMNS = (
    *("route", "vehicle_type", "stop", "id", "demand"),
    *("arrival", "start", "ready", "due", "latest", "late", "quality"),
)

Row = dict[str, Any]


def stop_columns(instance: Instance) -> tuple[str, ...]:
    notes = [f"info_{name}" for node in instance.nodes for name in info_of(instance, node.id)]
    notes += _fleet_notes(instance)
    if instance.format == 1:
        return (*COLUMNS, *dict.fromkeys(notes))
    return (
        *("route", "vehicle_type", "trip", "stop", "action", "id", *dict.fromkeys(notes)),
        *("departs", "arrival", "start", "until"),
        *_amount_columns("demand", cargo.size_names(instance)),
        *(_pickup_columns(instance) if cargo.has_pickups(instance) else ()),
        *_amount_columns("load", cargo.size_names(instance)),
        *(("fit_chance",) if cargo.is_uncertain(instance) else ()),
        *("ready", "due", "latest", "closed", "late"),
        *_amount_columns("quality", cargo.product_names(instance)),
        "reason",
        *_co2_column(instance),
    )


def _fleet_notes(instance: Instance) -> list[str]:
    names = dict.fromkeys(name for vehicle in instance.vehicle_types for name in vehicle.info)
    return [f"vehicle_info_{name}" for name in names]


def _vehicle_values(instance: Instance, route: PricedRoute) -> Row:
    return {f"vehicle_info_{name}": text for name, text in vehicle_of(instance, route).info.items()}


def _co2_column(instance: Instance) -> list[str]:
    return ["co2"] if instance.cold_chain else []


def _amount_columns(total: str, names: Iterable[str]) -> list[str]:
    return [total, *(f"{total}_{name}" for name in names)]


def _pickup_columns(instance: Instance) -> list[str]:
    """Broken down only by what some pickup holds, to keep the sheet narrow."""
    held = {name for store in instance.stores for name in instance.pickup_sizes(store)}
    names = [name for name in cargo.size_names(instance) if name in held]
    sender = ["received_from"] if instance.sender_to else []
    columns = [*_amount_columns("received", names), *sender, *_amount_columns("pickup", names)]
    return [*columns, "pickup_for"]


def stop_rows(result: Findings) -> Iterator[Row]:
    """A row for each store served. A rich problem adds depots, breaks and the stores left out."""
    instance = result.instance
    columns, past = stop_columns(instance), result.pricing and result.pricing.underway
    for route in result.routes:
        for event in events(instance, route):
            if event.stop or (instance.format > 1 and event.number is not None):
                values = {"route": route.number, **_event_values(instance, route, event)}
                row = {name: values.get(name) for name in columns}
                if past:
                    row["state"] = event.stop and underway.outcome(past, route, event.place)
                yield row
    for values in off_route_rows(result) if instance.format > 1 else ():
        yield {name: values.get(name) for name in columns}


def off_route_rows(result: Findings) -> Iterator[Row]:
    """A store that is left out on purpose has the action `skip`, which `check` accepts."""
    instance = result.instance
    for id, reason in verdicts.off_routes(result).items():
        values = {"action": "missing" if reason == verdicts.UNPLANNED else "skip", "reason": reason}
        values |= {"id": id, **_info_values(instance, id)}
        yield values | _order_values(instance, store_of(instance, id))


def _event_values(instance: Instance, route: PricedRoute, event: Event) -> Row:
    values: Row = {"vehicle_type": route.vehicle_type, "trip": event.trip, "stop": event.number}
    values |= {"action": event.action, **_vehicle_values(instance, route)}
    if event.action == "end":
        values["co2"] = route.co2
    if event.action != "break":
        values |= {"id": event.place or None, **_info_values(instance, event.place)}
    if event.action in ("leave", "reload"):
        trip = route.trips[event.trip - 1]
        values |= {"departs": trip.departs, **_amounts(instance, "load", cargo.first_load(trip))}
        values["fit_chance"] = cargo.fit_chance(vehicle_of(instance, route), trip)
    if event.action != "leave":
        values["arrival"] = event.arrival
    if event.action not in ("leave", "end"):
        values |= {"start": event.start, "until": event.until}
    if event.stop:
        values |= _stop_values(instance, event.stop, cargo.bound_for(route, event.trip))
    elif returns := cargo.returns(route, event):
        load, goods = returns
        values |= _amounts(instance, "received", load) | _qualities(goods)
    return values


def _stop_values(instance: Instance, stop: Stop, depot: str | None) -> Row:
    store = store_of(instance, stop.id)
    values = _order_values(instance, store, depot) | _qualities(cargo.goods_of(stop))
    values |= {"late": cargo.hours_late(instance, stop), "quality": cargo.quality_at(stop)}
    if isinstance(stop, CargoStop) and cargo.has_pickups(instance):
        values |= _amounts(instance, "load", stop.aboard)
        if cargo.picks_up(store) and not (stop.demand or stop.id in instance.sender_to):
            values["action"] = "pickup"
    return values


def _order_values(instance: Instance, store: Store, depot: str | None = None) -> Row:
    """The cells that describe a stop's order. `depot` is where its trip leads."""
    values: Row = {"ready": store.ready, "due": store.due, "latest": store.latest}
    values["closed"] = wording.closed(instance, store) or None
    values |= _amounts(instance, "demand", cargo.order_of(instance, store))
    if cargo.picks_up(store):
        values |= _amounts(instance, "pickup", cargo.pickup_of(instance, store))
        values["pickup_for"] = store.pickup_to or depot
    if sender := instance.sender_to.get(store.id):
        values |= _amounts(instance, "received", cargo.pickup_of(instance, sender))
        values["received_from"] = sender.id
    return values


def _amounts(instance: Instance, total: str, load: Load) -> Row:
    parts = cargo.by_name(instance, load).items()
    return {total: load.total, **{f"{total}_{name}": amount for name, amount in parts}}


def _qualities(goods: Iterable[Goods]) -> Row:
    lowest = cargo.lowest_qualities(goods)
    by_product = {f"quality_{name}": quality for name, quality in lowest.items()}
    return {"quality": min(lowest.values(), default=None), **by_product}


def _info_values(instance: Instance, place: str) -> Row:
    return {f"info_{name}": text for name, text in info_of(instance, place).items()}


def route_columns(instance: Instance) -> tuple[str, ...]:
    if instance.format == 1:
        plain = "route", "vehicle_type", "stops", "load", "km", "back", "cost"
        return (*plain, *_fleet_notes(instance))
    return (
        *("route", "vehicle_type", "depot", "end", "trips", "stops", "load", "km"),
        *("departs", "break_start", "break_end", "back", "duty", "cost"),
        *_co2_column(instance),
        *_fleet_notes(instance),
    )


def route_rows(result: Findings) -> Iterator[Row]:
    columns = route_columns(result.instance)
    for route in result.routes:
        values = {**vars(route), "route": route.number, "cost": route.costs.total}
        values |= {"trips": len(route.trips), "stops": len(route.stops)}
        values |= {"departs": route.departs, "duty": route.duty, "end": route.end or ANYWHERE}
        values |= _vehicle_values(result.instance, route)
        if route.pause:
            values |= {"break_start": route.pause.start, "break_end": route.pause.end}
        yield {name: values.get(name) for name in columns}


def trip_columns(instance: Instance) -> tuple[str, ...]:
    peak = ["peak"] if cargo.has_pickups(instance) else []
    risk = ("demand_sd", "fit_chance", "shortage") if cargo.is_uncertain(instance) else ()
    sides = ("load", *peak, "limit")
    return (
        *("route", "vehicle_type", "trip", "stops", "departs", "back"),
        *("load", *peak, "capacity", *risk),
        *(f"{side}_{name}" for name in cargo.size_names(instance) for side in sides),
    )


def trip_rows(result: Findings) -> Iterator[Row]:
    instance = result.instance
    columns = trip_columns(instance)
    for route in result.routes:
        vehicle = vehicle_of(instance, route)
        shared = {"route": route.number, "vehicle_type": vehicle.name, "capacity": vehicle.capacity}
        shared |= {f"limit_{name}": limit for name, limit in vehicle.limits.items()}
        for position, trip in enumerate(route.trips, start=1):
            values = {**shared, **vars(trip), "trip": position, "stops": len(trip.stops)}
            values |= _amounts(instance, "load", cargo.first_load(trip))
            values |= _amounts(instance, "peak", cargo.peak_load(trip))
            values["fit_chance"] = cargo.fit_chance(vehicle, trip)
            yield {name: values.get(name) for name in columns}
