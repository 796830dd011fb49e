"""Numbers and sentences that read the same in the terminal, the page and the sheets."""

import copy
import math
import re
from collections.abc import Iterable, Mapping

from hybrid.findings import Unserved
from hybrid.reports.content import cargo
from hybrid.reports.content.itinerary import Event, store_of, vehicle_of
from instances import Instance, Pricing, Store, VehicleType
from instances.checking.notation import clock_text
from instances.judging.timetable import CargoStop, Load, PricedRoute, Stop, Trip
from instances.messages import say

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_SKIPPED_APART = 12
_HOURS = re.compile(r"'[^']*'|\b(at |by |latest is |now )?(\d+(?:\.\d+)?) h\b")
"""A number of hours, after the words that make it a time of day. Names in quotes are passed."""
_SECONDS = re.compile(r"(?<=at )((\d+):(\d\d)):(\d\d)\b(?![^;]*;[^;]* \1\b)")
"""A time with seconds, unless only they tell it from the limit that follows."""


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and XML cannot hold."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def money(cost: float) -> str:
    return f"{cost:.2f}" if math.isfinite(cost) else "infinite"


def quantity(value: float) -> str:
    """A load or a distance, without the noise of binary fractions."""
    return f"{value:.10g}"


def amount(instance: Instance, load: float) -> str:
    """A load with its unit, if the input named one."""
    shown = quantity(round(load, 3) if load >= 1 else load)
    return f"{shown} {instance.load_unit}".rstrip()


def km(instance: Instance, distance: float) -> str:
    """A distance, marked as an estimate if the input gave only durations."""
    return f"{'' if instance.has_km else '~'}{distance:.0f}"


def kg(co2: float) -> str:
    return f"{co2:.1f} kg"


def emits(instance: Instance) -> bool:
    """Whether any type states its CO2. If none does, a figure of 0 kg would mislead."""
    return any(name.startswith("co2_") for name in instance.cold_chain)


def percent(share: float) -> str:
    """A gap. A small one must not read as none."""
    return "<0.01%" if 1e-6 < share < 1e-4 else f"{max(share, 0):.2%}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def clock(hours: float) -> str:
    """8.5 as 08:30. Past midnight the hours go on: 25:10."""
    whole, minutes = divmod(round(hours * 60), 60)
    return f"{whole:02}:{minutes:02}"


def moment(instance: Instance, hours: float) -> str:
    """A time as the input gave it: on a clock, or in hours. Empty for no limit."""
    if math.isinf(hours):
        return ""
    return clock(hours) if instance.clock_times else f"{hours:.2f} h"


def on_clock(instance: Instance) -> Instance:
    """The instance with its times shown on a clock, as drivers and loaders read them."""
    twin = copy.copy(instance)
    vars(twin)["clock_times"] = True
    return twin


def clocked(message: str) -> str:
    """A message of the checker with its times on a clock, and its durations in h and min."""

    def reworded(match: re.Match[str]) -> str:
        if match[2] is None:
            return match[0]
        if match[1]:
            return match[1] + clock(float(match[2]))
        hours, minutes = divmod(round(60 * float(match[2])), 60)
        parts = [f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes or not hours)
        return " ".join(parts)

    def rounded(match: re.Match[str]) -> str:
        hours, minutes, seconds = map(int, match.group(2, 3, 4))
        return clock_text(hours + (minutes + (seconds >= 30)) / 60)

    return _SECONDS.sub(rounded, _HOURS.sub(reworded, message))


def window(instance: Instance, store: Store) -> str:
    """The window in which the store is served on time."""
    end = min(store.due, store.latest)
    opens, closes = moment(instance, store.ready), moment(instance, end)
    if math.isinf(end):
        return f"from {opens}" if store.ready else ""
    return f"{opens}\N{EN DASH}{closes}" if store.ready else f"by {closes}"


def duty(instance: Instance, route: PricedRoute) -> str:
    hours = f"{moment(instance, route.departs)} to {moment(instance, route.back)}"
    work = f"{count(len(route.trips), 'trip')}, {count(len(route.stops), 'store')}"
    return f"On duty from {hours}: {work}, {km(instance, route.km)} km."


def late(instance: Instance, *stops: Stop) -> str:
    """How late these stops are together. Empty when they are on time."""
    hours = sum(cargo.hours_late(instance, stop) for stop in stops)
    if hours <= 1e-9:
        return ""
    return f"{math.ceil(hours * 60 - 1e-6)} min" if instance.clock_times else f"{hours:.2f} h"


def stop_times(instance: Instance, stop: Stop) -> dict[str, str]:
    """A stop's times on a run sheet, by their headings."""
    store = store_of(instance, stop.id)
    return {
        "Arrive": moment(instance, stop.arrival),
        "Start": moment(instance, stop.start),
        "Window": window(instance, store),
        "Latest": moment(instance, store.latest) if store.due < store.latest else "",
        "Late": late(instance, stop),
    }


def size(instance: Instance) -> str:
    fleet = count(len(instance.vehicle_types), "vehicle type")
    depots = f", {count(len(instance.depots), 'depot')}" if instance.depots else ""
    products = f", {count(len(instance.products), 'product')}" if instance.products else ""
    return f"{count(len(instance.stores), 'store')}, {fleet}{depots}{products}"


def driven_by(kind: VehicleType) -> str:
    """A type of which there is only one is a vehicle, and its name may be a plate."""
    return f"{'vehicle' if kind.count == 1 else 'type'} {kind.name}"


def closed(instance: Instance, store: Store) -> str:
    """The periods in which service cannot start."""
    # Without its unit, a spreadsheet would take 12-14 for a date.
    show, unit = (clock, "") if instance.clock_times else (quantity, " h")
    return ", ".join(f"{show(start)}-{show(end)}{unit}" for start, end in store.closed_periods())


def quality(share: float | None) -> str:
    return "" if share is None else f"{share:.1%}"


def chance(share: float) -> str:
    """A probability in per cent. Only what is certain reads as 100%."""
    return "100%" if share == 1 else ">99.9%" if share > 0.999 else f"{share:.1%}"


def loads(vehicle: VehicleType, load: Load) -> list[str]:
    """What is aboard against what fits: the capacity, and then each limit by name."""
    return [
        f"{quantity(load.total)}/{quantity(vehicle.capacity)}",
        *(
            f"{quantity(load.sizes.get(name, 0))}/{quantity(limit)} {name}"
            for name, limit in vehicle.limits.items()
        ),
    ]


def setting_out(instance: Instance, route: PricedRoute, trip: Trip) -> list[str]:
    """The loads that a trip leaves with and, where demand is uncertain, its chance to fit."""
    vehicle = vehicle_of(instance, route)
    fit = f"fits {chance(cargo.fit_chance(vehicle, trip))}"
    total, *limits = loads(vehicle, cargo.first_load(trip))
    return [
        f"{total} {instance.load_unit}".rstrip(),
        *limits,
        *([fit] if cargo.is_uncertain(instance) else []),
    ]


def parts(instance: Instance, load: Load) -> list[str]:
    """`3 kg milk`, `0.4 m3`: each product and size that it holds."""
    sizes = cargo.by_name(instance, load).items()
    return [f"{share_of(instance, name, size)} {name}" for name, size in sizes if size]


def share_of(instance: Instance, name: str, size: float) -> str:
    """A product counts in the unit of the load. Any other size is named by its own unit."""
    return amount(instance, size) if name in instance.product_named else quantity(size)


def contents(instance: Instance, load: Load) -> str:
    """`12`, `3 milk`, or `12 (3 milk, 0.4 m3)`."""
    named, total = parts(instance, load), amount(instance, load.total)
    is_one_product = any(load.sizes.get(p) == load.total for p in cargo.product_names(instance))
    if len(named) == 1 and is_one_product:
        return named[0]
    return f"{total} ({', '.join(named)})" if named else total


def errands(instance: Instance, route: PricedRoute, event: Event) -> list[str]:
    """What is done with pickups here: first those that are unloaded, then one that is taken."""
    if returns := cargo.returns(route, event):
        return [f"unload {contents(instance, returns[0])}"]
    if not event.stop:
        return []
    store, tasks = store_of(instance, event.place), []
    if sender := instance.sender_to.get(store.id):
        goods = contents(instance, cargo.pickup_of(instance, sender))
        tasks.append(f"unload {goods} from {sender.id}")
    if cargo.picks_up(store):
        receiver = store.pickup_to or cargo.bound_for(route, event.trip) or "a depot"
        goods = contents(instance, cargo.pickup_of(instance, store))
        tasks.append(f"pick up {goods} for {receiver}")
    return tasks


def about(instance: Instance, stop: Stop) -> str:
    """A stop in one line, for a tooltip."""
    qualities: Mapping[str, float | None] = cargo.lowest_qualities(cargo.goods_of(stop))
    qualities = qualities or {"quality": cargo.quality_at(stop)}
    facts = [f"starts {moment(instance, stop.start)}"]
    facts += [f"{name} {quality(share)}" for name, share in qualities.items() if share is not None]
    if behind := late(instance, stop):
        facts.append(f"{behind} late")
    if isinstance(stop, CargoStop) and stop.pickup:
        facts.append(f"picks up {quantity(stop.pickup)}")
    return f"{stop.id}: {', '.join(facts)}"


def trip_label(route: int, trip: int, trips: int) -> str:
    """On a map: the route's number and, if it has several trips, the trip's."""
    return f"{route}.{trip}" if trips > 1 else str(route)


def happening(instance: Instance, event: Event) -> str:
    """A store's id, or what is done between stores."""
    return {
        "leave": f"leave {event.place}",
        "deliver": event.place,
        "break": f"break until {moment(instance, event.until)}",
        "reload": f"reload at {event.place}",
        "end": f"end at {event.place}" if event.place else "end there",
    }[event.action]


def between_stores(instance: Instance, route: PricedRoute, event: Event) -> str:
    """As `happening`, with the trip and the load that a vehicle leaves with."""
    doing = happening(instance, event)
    if event.action != "leave":
        return doing
    trip = f" on trip {event.trip}" if route.trips[1:] else ""
    load = setting_out(instance, route, route.trips[event.trip - 1])
    return f"{doing}{trip}, with {', '.join(load)}"


def cost_terms(instance: Instance, priced: Pricing | PricedRoute) -> dict[str, float]:
    """The terms of the cost, users' own too, without those that no plan of this instance has."""
    possible = {"skipped": may_skip(instance), "shortage": instance.shortage_cost > 0}
    return {term: cost for term, cost in vars(priced.costs).items() if possible.get(term, True)}


def skipped(instance: Instance, pricing: Pricing) -> tuple[Unserved, ...]:
    """The stores that a plan leaves out at their `skip_cost`."""
    costs = {id: quantity(store_of(instance, id).skip_cost) for id in pricing.skipped}
    return tuple(Unserved(id, say("skipped, at its {skip_cost} of {}", costs[id])) for id in costs)


def left_out(unserved: Iterable[Unserved], pricing: Pricing | None = None) -> list[str]:
    """One line for each store, which names it once. If `pricing` skips many, they share a line."""
    ids = pricing.skipped if pricing and len(pricing.skipped) > _MOST_SKIPPED_APART else ()
    together = set(ids)
    lines = [
        left.reason if repr(left.id) in left.reason else f"{left.id}: {left.reason}"
        for left in unserved
        if left.id not in together
    ]
    return [*lines, f"skipped, each at its skip_cost: {', '.join(ids)}"] if ids else lines


def may_skip(instance: Instance) -> bool:
    return "skip_cost" in instance.rules
