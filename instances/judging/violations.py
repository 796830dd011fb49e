"""A sentence for each rule that a driven route breaks."""

import math
from collections.abc import Iterator
from itertools import pairwise

from instances.checking.notation import clock_text
from instances.fields.records import TOLERANCE, Product
from instances.judging.driving import Driven, VehicleDay
from instances.judging.misfits import unmet_needs
from instances.judging.reason_wording import latest_less_margin, less_margin
from instances.judging.route_clock import stints_of
from instances.judging.timetable import Breach, CargoStop, Goods, Load
from instances.messages import say
from instances.problem.model import Instance, tolerant


def route_violations(day: VehicleDay, driven: list[Driven]) -> Iterator[str]:
    """Those of the trips that have not left, and of the limits on the whole route."""
    first, trips = driven[0].trip.departs, range(day.trips_left, len(driven))
    yield from (fault for trip in trips for fault in closed_legs(day, trip))
    for trip in trips:
        each = driven[trip]
        yield from cargo_violations(day, trip, each)
        yield from _wrong_departure(day, trip, each, driven[trip - 1].free if trip else day.begins)
        yield from trip_violations(day, trip, each, first)
    yield from _duty_violations(day, driven[-1].trip.back - first, any(d.pause for d in driven))
    yield from _long_driving(day, driven) if day.vehicle.max_driving < math.inf else ()
    yield from _passed_limits(day, sum(each.km for each in driven))


def cargo_violations(day: VehicleDay, trip: int, driven: Driven) -> Iterator[str]:
    """The violations of a trip's loads and of the order of its stops."""
    yield from _overloads(day, trip, driven)
    yield from _stray_pickups(day, trip)
    yield from _wrong_positions(day, trip) if "position" in day.instance.cold_chain else ()


def trip_violations(day: VehicleDay, trip: int, driven: Driven, first: float) -> Iterator[str]:
    """The violations of a trip that depend on when it leaves."""
    for place in range(len(driven.trip.stops)):
        yield from stop_violations(day, trip, driven, place)
    yield from spoilt_returns(day, driven)
    yield from closing_violations(day, trip, driven, first)


def stop_violations(day: VehicleDay, trip: int, driven: Driven, place: int) -> Iterator[str]:
    instance, store, stop = day.instance, day.stores(trip)[place], driven.trip.stops[place]
    if stop.start > tolerant(day.latest[trip][place]):
        start, latest = _times(instance, stop.start, store.latest)
        fault = f"store '{stop.id}' is served at {start}; the latest is {latest}"
        yield latest_less_margin(fault, instance, store)
    if isinstance(stop, CargoStop):
        yield from _spoilt(instance, f"store '{stop.id}'", stop.goods)
    elif stop.quality < instance.product.lowest_quality:
        yield f"store '{stop.id}' gets quality {stop.quality:.6g}; {_floor(instance.product)}"


def spoilt_returns(day: VehicleDay, driven: Driven) -> Iterator[str]:
    return _spoilt(day.instance, "the depot", driven.trip.returned)


def closing_violations(day: VehicleDay, trip: int, driven: Driven, first: float) -> Iterator[str]:
    """The violations of the time at which a trip ends, and of a break that is still to come."""
    instance, vehicle, limits = day.instance, day.vehicle, day.limits
    back, target = driven.trip.back, day.target(trip)
    if target is not None and back > tolerant(day.closes(trip)):
        depot = instance.depot_at(target)
        arrival, closes = _times(instance, back, depot.closes)
        name = f"depot '{depot.id}'" if instance.depots else "the depot"
        yield less_margin(f"the vehicle is back at {arrival}; {name} closes at {closes}", instance)
    if trip + 1 == len(day.trips) and back > tolerant(limits.shift_end):
        ends, shift_end = _times(instance, back, vehicle.shift_end)
        fault = f"the duty ends at {ends}; the shift of type '{vehicle.name}' ends at {shift_end}"
        yield less_margin(fault, instance)
    if day.past.rest:
        return
    if driven.pause and not vehicle.break_hours:
        yield say("it takes a break, but type '{}' has no {break_hours}", vehicle.name)
    elif driven.pause and driven.pause.start - first > tolerant(limits.break_by):
        start, by = _times(instance, driven.pause.start, first + vehicle.break_by)
        rule = f"it must begin by {by}, {vehicle.break_by:g} h into the duty"
        fault = f"the break begins at {start}; {rule}"
        yield less_margin(fault, instance, _kept_of_break(day))


def _kept_of_break(day: VehicleDay) -> float:
    return min(day.instance.margin, day.vehicle.break_by - day.vehicle.break_from)


def _duty_violations(day: VehicleDay, duty: float, has_break: bool) -> Iterator[str]:
    vehicle, limits = day.vehicle, day.limits
    if duty > tolerant(limits.max_hours):
        fault = f"the duty takes {duty:.6g} h; type '{vehicle.name}' allows {vehicle.max_hours:g} h"
        yield less_margin(fault, day.instance)
    if vehicle.break_hours and not has_break and duty > tolerant(limits.break_by):
        fault = (
            f"the duty takes {duty:.6g} h without a break; type '{vehicle.name}' needs one in"
            f" a duty of over {vehicle.break_by:g} h"
        )
        yield less_margin(fault, day.instance, _kept_of_break(day))


def _long_driving(day: VehicleDay, driven: list[Driven]) -> Iterator[str]:
    vehicle, stints = day.vehicle, stints_of(each.times for each in driven)
    whens = ("before its break", "after its break") if stints[1:] else ("without a break",)
    is_past = bool(stints[1:] and day.past.rest)
    for hours, when in list(zip(stints, whens, strict=True))[is_past:]:
        if hours > tolerant(vehicle.max_driving):
            fault = "it drives {:.6g} h {}; the {max_driving} of type '{}' is {:g} h"
            yield say(fault, hours, when, vehicle.name, vehicle.max_driving)


def _wrong_positions(day: VehicleDay, trip: int) -> Iterator[str]:
    fault = "store '{}' is served {} store '{}'; its {position} is {} on its trip"
    for earlier, later in pairwise(day.stores(trip)):
        if later.position == "first":
            yield say(fault, later.id, "after", earlier.id, "first")
        if earlier.position == "last":
            yield say(fault, earlier.id, "before", later.id, "last")


def closed_legs(day: VehicleDay, trip: int) -> Iterator[str]:
    places, km, profile = day.instance.nodes, day.instance.km_of(day.vehicle), day.vehicle.profile
    where = "" if profile is None else f" in profile '{profile}'"
    for origin, target in day.legs(trip):
        if origin != target and math.isinf(km[origin, target]):
            leg = f"the leg from '{places[origin].id}' to '{places[target].id}'"
            yield f"{leg} is closed{where}"


def _spoilt(instance: Instance, receiver: str, handed: tuple[Goods, ...]) -> Iterator[str]:
    for goods in handed:
        if goods.quality < (product := instance.product_named[goods.product]).lowest_quality:
            origin = f" from store '{goods.origin}'" if goods.origin else ""
            what = f"{goods.product}{origin} at " if goods.product else ""
            yield f"{receiver} gets {what}quality {goods.quality:.6g}; {_floor(product)}"


def _floor(product: Product) -> str:
    least = product.min_quality
    return f"the minimum is {least:g}" if least else "it must stay above 0"


def _overloads(day: VehicleDay, trip: int, driven: Driven) -> Iterator[str]:
    """Each limit is named once, where the most is aboard."""
    instance, vehicle, done = day.instance, day.vehicle, driven.trip
    which, owner = f" of trip {trip + 1}" if day.trips[1:] else "", f"of type '{vehicle.name}'"
    loads = [(which, Load(done.load, done.sizes))]
    loads += [(f" after store '{s.id}'", s.aboard) for s in done.stops if isinstance(s, CargoStop)]
    capacity = f"the capacity {vehicle.capacity:.10g} {owner}"
    where, load = max(loads, key=lambda each: each[1].total)
    if load.total > tolerant(vehicle.capacity):
        yield f"load {load.total:.10g}{where} is over {capacity}"
    needed = done.load + instance.safety_factor * done.demand_sd
    if done.load <= tolerant(vehicle.capacity) < needed:
        load_is = f"load {done.load:.10g}{which}, with a standard deviation of {done.demand_sd:.6g}"
        fault = "{}, needs {:.10g} for the {service_level} {:g}; that is over {}"
        yield say(fault, load_is, needed, instance.service_level, capacity)
    for name, limit in vehicle.limits.items():
        sizes = [(where, load.sizes.get(name, 0.0)) for where, load in loads]
        where, size = max(sizes, key=lambda each: each[1])
        if size > tolerant(limit):
            yield f"{name} {size:.10g}{where} is over the limit {limit:.10g} {owner}"


def _stray_pickups(day: VehicleDay, trip: int) -> Iterator[str]:
    """A violation for each pickup that does not reach its store or a depot."""
    stores = day.stores(trip) if day.instance.extensions else []
    places = {store.id: place for place, store in enumerate(stores)}
    for place, store in enumerate(stores):
        target, sender = store.pickup_to, day.instance.sender_to.get(store.id)
        if target is not None and places.get(target, -1) < place:
            fault = "is served before it" if target in places else "is not on the same trip"
            yield f"the pickup at store '{store.id}' is for store '{target}', which {fault}"
        if sender and sender.id not in places:
            fault = "is not on the same trip"
            yield f"store '{store.id}' gets a transfer from store '{sender.id}', which {fault}"
        if store.sends_back and day.target(trip) is None:
            yield f"the pickup at store '{store.id}' is for a depot, but the route ends anywhere"


def _wrong_departure(day: VehicleDay, trip: int, driven: Driven, free: float) -> Iterator[str]:
    instance, departs = day.instance, driven.trip.departs
    earliest, step = day.loaded(trip, free), instance.departure_step
    leaves, possible = _times(instance, departs, earliest)
    fact = f"trip {trip + 1} leaves at {leaves}" if day.trips[1:] else f"it leaves at {leaves}"
    if day.now > tolerant(departs):
        _, now = _times(instance, departs, day.now)
        yield Breach(f"{fact}; it has not left, and it is now {now}")
    elif earliest > tolerant(departs):
        yield f"{fact}; {_what_holds_it(day, trip, free)} at {possible}"
    elif step is None and departs > tolerant(earliest):
        fault = "{}; without a {departure_step} it leaves as soon as it can, at {}"
        yield say(fault, fact, possible)
    elif step and abs(math.remainder(departs, step)) > max(TOLERANCE, 1e-14 * departs):
        yield say("{}; that is no multiple of the {departure_step}, {:g} h", fact, step)


def _what_holds_it(day: VehicleDay, trip: int, free: float) -> str:
    last = max(day.stores(trip), key=lambda store: store.released or 0)
    if (last.released or 0) > free:
        return f"the order of store '{last.id}' is released"
    if trip or day.past.free_from > free:
        return "the vehicle is ready again"
    if day.vehicle.shift_start > day.depot.opens:
        return f"the shift of type '{day.vehicle.name}' begins"
    return f"depot '{day.depot.id}' opens" if day.instance.depots else "the depot opens"


def _passed_limits(day: VehicleDay, km: float) -> Iterator[str]:
    vehicle = day.vehicle
    stores = [store for trip in range(len(day.trips)) for store in day.stores(trip)]
    allows = f"type '{vehicle.name}' allows"
    if km > tolerant(vehicle.max_km):
        yield f"it drives {km:.10g} km; {allows} {vehicle.max_km:.10g} km"
    if vehicle.max_stops is not None and len(stores) > vehicle.max_stops:
        yield f"it serves {len(stores)} stores; {allows} {vehicle.max_stops}"
    if len(day.trips) > vehicle.max_trips:
        yield f"it makes {len(day.trips)} trips; {allows} {vehicle.max_trips}"
    for store in (store for store in stores if store.id not in day.past.held):
        if not store.allows(vehicle):
            yield f"store '{store.id}' does not allow type '{vehicle.name}'"
        if "needs" in day.instance.rules and (unmet := unmet_needs(day.instance, store, vehicle)):
            yield unmet


def _times(instance: Instance, actual: float, limit: float) -> tuple[str, str]:
    if instance.clock_times and math.isfinite(limit) and clock_text(actual) != clock_text(limit):
        return clock_text(actual), clock_text(limit)
    return f"{actual:.6g} h", f"{limit:g} h"
