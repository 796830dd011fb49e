"""A route as the page lists it, in the words of the reports."""

from collections.abc import Iterator
from typing import Any

from hybrid.reports.content import cargo, wording
from hybrid.reports.content.itinerary import events, vehicle_of
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.past_guards import SERVED
from hybrid.server.desk.stop_placement import fixed_stops, may_reload
from instances import Instance
from instances.judging.timetable import PricedRoute


def route_view(state: DayState, route: PricedRoute) -> dict[str, Any]:
    """Leg `k` of its `path` is where a stop goes that is moved to position `k`."""
    instance, prefix = state.instance, f"route {route.number}: "
    vehicle = vehicle_of(instance, route)
    faults = [fault.removeprefix(prefix) for fault in state.broken if fault.startswith(prefix)]
    past = state.past_of(route.number)
    fill, load = max(_fills(instance, route), key=lambda each: each[0])
    return {
        "number": route.number,
        "vehicle": vehicle.name,
        "locked": route.number in state.step.locked,
        "stops": route.route.stops,
        "path": [route.depot, *route.route.stops, *([route.end] if route.end else [])],
        "store_count": len(route.stops),
        "load": load,
        "fill": fill,
        "km": f"{route.km:.0f} km",
        "co2": wording.kg(route.co2) if wording.emits(instance) else None,
        "info": dict(vehicle.info),
        "cost": wording.money(route.costs.total),
        "faults": faults,
        "may_reload": may_reload(state, state.route(route.number)),
        "fixed": fixed_stops(state, state.route(route.number)),
        "is_out_of_service": bool(past and past.out_of_service),
        "rows": list(_rows(state, route, faults)),
    }


def _fills(instance: Instance, route: PricedRoute) -> Iterator[tuple[float, str]]:
    """How full each trip is, by the capacity and by each limit: as a share, and in words."""
    vehicle = vehicle_of(instance, route)
    for load in map(cargo.peak_load, route.trips):
        shares = [load.total / vehicle.capacity]
        shares += [load.sizes.get(name, 0) / (most or 1) for name, most in vehicle.limits.items()]
        total, *sizes = wording.loads(vehicle, load)
        yield from zip(shares, [f"{total} {instance.load_unit}".rstrip(), *sizes], strict=True)


def _rows(state: DayState, route: PricedRoute, faults: list[str]) -> Iterator[dict[str, Any]]:
    """`position` is how many of the route's stops and reloads come before the row."""
    instance, position, past = state.instance, 0, state.past_of(route.number)
    now = state.underway.now if state.underway else 0.0
    trips_gone = len(past.departs) if past else 0
    at_risk = {risk.id for risk in route.at_risk}
    reports = state.driven.log.reports if state.driven else {}
    for event in events(instance, route):
        row: dict[str, Any] = {
            "action": event.action,
            "position": position,
            "text": wording.happening(instance, event),
            "time": wording.moment(instance, event.start),
        }
        if past and past.is_stranded and event.action == "end":
            row["text"] = "out of service"
        if event.action == "leave":
            row["is_past"] = event.trip <= trips_gone
        else:
            row["is_past"] = bool(trips_gone) and event.until <= now
        if stop := event.stop:
            row["progress"] = state.progress_of(stop.id)
            row["is_past"] = row["progress"] in SERVED
            if report := reports.get(stop.id):
                row |= {"done": wording.clock(report.done), "reason": report.reason}
            row["amount"] = wording.quantity(stop.demand)
            row["late"] = wording.late(instance, stop)
            row["errands"] = wording.errands(instance, route, event)
            row["quality"] = wording.quality(cargo.quality_at(stop))
            row["is_faulty"] = stop.id in at_risk or any(
                f"store '{stop.id}'" in fault for fault in faults
            )
        position += event.action in ("deliver", "reload")
        yield row
