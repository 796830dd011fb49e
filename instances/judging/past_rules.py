"""The checker's rules for a route that has a past.

What has happened breaks no rule. What a trip that has left is still going to break is a risk. The
limits on the whole route are rules again once it takes on more work.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from instances.errors import listed
from instances.fields.records import Store, VehicleType
from instances.judging.driving import Driven, VehicleDay
from instances.judging.timetable import Breach, CargoStop, Risk
from instances.judging.violations import (
    cargo_violations,
    closed_legs,
    closing_violations,
    route_violations,
    spoilt_returns,
    stop_violations,
)
from instances.problem.model import Instance, tolerant
from instances.problem.past import Past

_SAME_TIME = 1e-6  # hours


def cut_off(instance: Instance, pasts: Iterable[Past]) -> dict[str, int]:
    """The stores that no trip can serve, as the other end of their transfer has left without them.

    Each has the number of the route with that other end.
    """
    held = {id: past.number for past in pasts for id in past.held}
    pairs = instance.partner_of.items()
    return {id: held[other] for id, other in pairs if other in held and id not in held}


def can_join(instance: Instance, store: Store, departs: float) -> bool:
    """Whether the store needs nothing from the depot that a trip which left then would lack."""
    other = instance.stores[instance.node_of[instance.partner_of.get(store.id, store.id)] - 1]
    return not any(
        any([each.total_demand, each.demand_sd, *each.sizes.values()])
        or (each.released or 0.0) > departs
        for each in (store, other)
    )


def riding_back(instance: Instance, past: Past, capacity: float) -> float:
    """The most that the failed and the cancelled orders take of the last trip that has left.

    The day no longer holds a cancelled order, so it may fill all the room that the trip left with.
    """
    ids = [*(visit.id for visit in past.visits[-1]), *past.aboard]
    node_of = instance.node_of
    demand = {id: instance.stores[node_of[id] - 1].total_demand for id in ids if id in node_of}
    failed = math.fsum(demand.get(id, 0.0) for id in past.undelivered)
    return failed + (max(0.0, capacity - math.fsum(demand.values())) if past.rides_back else 0.0)


def as_kept(
    instance: Instance,
    past: Past,
    vehicle: VehicleType,
    trips: list[list[int]],
    departs: Sequence[float | None],
    after: int | None,
) -> tuple[Past, list[str]]:
    """As much of the past as the route begins with, and a violation for each change to it."""
    faults, kept = [], []
    if vehicle.name != past.vehicle_type:
        faults.append(f"it has left with type '{past.vehicle_type}', which it must keep")
    for trip, visits in enumerate(past.visits):
        ids = [instance.nodes[node].id for node in trips[trip]] if trips[trip:] else []
        fixed = [visit.id for visit in visits]
        which = f"trip {trip + 1}" if past.visits[1:] else "it"
        is_last = trip + 1 == len(past.visits)
        if (ids[: len(fixed)] if is_last else ids) != fixed:
            faults.append(f"{which} has left, and must keep {listed(fixed)} as its first stops")
            break
        kept.append(visits)
        if (time := departs[trip]) is not None and abs(time - past.departs[trip]) > _SAME_TIME:
            faults.append(f"{which} has left, and must keep its departure")
        if is_last and (gone := [id for id in past.aboard if id not in ids]):
            faults.append(f"{which} has {listed(gone)} aboard, which no other trip can take")
    if past.is_over and len(trips) > len(past.visits):
        cause = "is out of service" if past.out_of_service else "has finished its day"
        faults.append(f"its vehicle {cause}, and makes no further trip")
    rest, positions = past.rest, sum(map(len, trips)) + len(trips) - 1
    if rest and after not in (None, rest.after):
        faults.append("its break has begun, and cannot move")
    if len(kept) < len(past.visits):
        past = replace(past, departs=past.departs[: len(kept)], visits=tuple(kept), aboard=())
        rest = None
    past = replace(past, rest=rest if rest and rest.after < positions else None)
    return past, [*map(Breach, faults)]


def judged_from_now(day: VehicleDay, driven: list[Driven]) -> tuple[list[str], tuple[Risk, ...]]:
    """The route's violations, and the risks of the last trip that has left, if any has."""
    limits = list(route_violations(day, driven))
    if not day.trips_left:
        return limits, ()
    trip, past = day.trips_left - 1, day.past
    current, fixed = driven[trip], past.visits[trip]
    joined = [store for store in day.stores(trip)[len(fixed) :] if store.id not in past.aboard]
    faults, risks = list[str](map(Breach, _wrong_joins(day, joined))), []
    for place, stop in enumerate(current.trip.stops):
        if place >= len(fixed) or fixed[place].state == "next":
            broken = [*stop_violations(day, trip, current, place), *_no_room(day, current, place)]
            if any(store.id == stop.id for store in joined):
                faults += broken
            else:
                risks += [Risk(stop.id, past.number, stop.start, each) for each in broken]
    if not past.rest and any(d.pause and d.pause.after < day.open_from for d in driven):
        faults.append(Breach("its break follows a stop that it has left without one"))
    new, inherited = _cargo_faults(day, current)
    ahead = inherited if past.aboard else []
    (faults if joined else ahead).extend(spoilt_returns(day, current))
    limits = [*closing_violations(day, trip, current, driven[0].trip.departs), *limits]
    (faults if joined or driven[trip + 1 :] else ahead).extend(limits)
    if current.trip.back > day.now and not past.is_stranded:
        risks += [Risk(None, past.number, current.trip.back, each) for each in ahead]
    return faults + new, tuple(risks)


def _wrong_joins(day: VehicleDay, joined: list[Store]) -> Iterator[str]:
    past, fixed = day.past, day.past.visits[-1]
    is_running = bool(past.aboard) or day.open_from < day.offsets[day.trips_left - 1] + len(fixed)
    for store in joined:
        fault = f"store '{store.id}' cannot join a trip that has left"
        if not can_join(day.instance, store, past.departs[-1]):
            yield f"{fault}, as its order is at the depot"
        elif past.is_over or not is_running:
            yield f"{fault} its last stop"
        elif past.undelivered:
            yield f"{fault} and carries {listed(past.undelivered)} back"


def _no_room(day: VehicleDay, current: Driven, place: int) -> Iterator[str]:
    """A failed or cancelled order stays aboard, where a pickup was to take its room."""
    past, stop, capacity = day.past, current.trip.stops[place], day.vehicle.capacity
    if not (past.undelivered and isinstance(stop, CargoStop) and stop.pickup):
        return
    if stop.aboard.total + riding_back(day.instance, past, capacity) > tolerant(capacity):
        has, which = ("may have", "undelivered") if past.rides_back else ("has", "failed")
        beside = f"beside the {which} {listed(past.undelivered)}"
        yield f"the pickup at store '{stop.id}' {has} no room {beside}"


def _cargo_faults(day: VehicleDay, current: Driven) -> tuple[list[str], list[str]]:
    """The faults of legs, loads and order on the last trip that has left: new, and inherited."""
    trip, past = day.trips_left - 1, day.past
    faults = [*closed_legs(day, trip), *cargo_violations(day, trip, current)]
    ids = [*(visit.id for visit in past.visits[trip]), *past.aboard]
    nodes = [day.instance.node_of[id] for id in ids if id in day.instance.node_of]
    if not faults or not nodes:
        return faults, []
    trips = [*day.trips[:trip], nodes, *day.trips[trip + 1 :]]
    before = VehicleDay(day.instance, day.vehicle, trips, day.now, past)
    driven = before.drive([*past.departs, *[None] * (len(trips) - trip - 1)], None)[trip]
    old = {*closed_legs(before, trip), *cargo_violations(before, trip, driven)}
    return [each for each in faults if each not in old], [each for each in faults if each in old]
