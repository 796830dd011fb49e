"""What is aboard and what changes hands: products, pickups, and the chance that a trip fits."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from statistics import NormalDist
from typing import Any, NamedTuple

from hybrid.reports.content.itinerary import Event, store_of
from instances import Instance, Store, VehicleType
from instances.judging.timetable import CargoStop, Goods, Load, PricedRoute, Stop, Trip
from instances.problem.model import tolerant


def has_pickups(instance: Instance) -> bool:
    return not {"pickup", "pickup_sizes", "pickup_to"}.isdisjoint(instance.extensions)


def is_uncertain(instance: Instance) -> bool:
    return "demand_sd" in instance.extensions


def product_names(instance: Instance) -> list[str]:
    return [product.name for product in instance.all_products if product.name is not None]


def size_names(instance: Instance) -> list[str]:
    """What a load is broken down by: each product, and each other limit that some type has."""
    limits = (name for vehicle in instance.vehicle_types for name in vehicle.limits)
    return list(dict.fromkeys([*product_names(instance), *limits]))


def by_name(instance: Instance, load: Load) -> dict[str, float]:
    return {name: float(load.sizes.get(name, 0)) for name in size_names(instance)}


def order_of(instance: Instance, store: Store) -> Load:
    return Load(store.total_demand, instance.delivery_sizes(store))


def pickup_of(instance: Instance, store: Store) -> Load:
    return Load(store.total_pickup, instance.pickup_sizes(store))


def picks_up(store: Store) -> bool:
    return store.sends_back or store.pickup_to is not None


def first_load(trip: Trip) -> Load:
    return Load(trip.load, trip.sizes)


def later_loads(trip: Trip) -> list[Load]:
    """What is aboard after each stop, where the instance has products or pickups."""
    return [stop.aboard for stop in trip.stops if isinstance(stop, CargoStop)]


def peak_load(trip: Trip) -> Load:
    """The most of each that is ever aboard, which need not be at one moment."""
    loads = [first_load(trip), *later_loads(trip)]
    names = dict.fromkeys(name for load in loads for name in load.sizes)
    sizes = {name: max(load.sizes.get(name, 0) for load in loads) for name in names}
    return Load(max(load.total for load in loads), sizes)


def bound_for(route: PricedRoute, trip: int) -> str | None:
    """The depot that a trip, counted from 1, leads to."""
    return route.depot if trip < len(route.trips) else route.end


def returns(route: PricedRoute, event: Event) -> tuple[Load, tuple[Goods, ...]] | None:
    """The pickups that are unloaded on this arrival at a depot, and the products among them."""
    if event.action not in ("reload", "end") or not event.place:
        return None
    trip = route.trips[event.trip - 1 - (event.action == "reload")]
    left = later_loads(trip)[-1:]
    return (
        (left[0], trip.returned) if left and any([left[0].total, *left[0].sizes.values()]) else None
    )


def fit_chance(vehicle: VehicleType, trip: Trip) -> float:
    """The chance that the trip's demand is within the capacity."""
    if not trip.demand_sd:
        return float(trip.load <= tolerant(vehicle.capacity))
    return NormalDist(trip.load, trip.demand_sd).cdf(vehicle.capacity)


def is_too_late(instance: Instance, stop: Stop) -> bool:
    """Whether its service starts after the store's `latest`."""
    return stop.start > tolerant(store_of(instance, stop.id).latest)


def too_late(instance: Instance, routes: Iterable[PricedRoute]) -> list[str]:
    return [stop.id for route in routes for stop in route.stops if is_too_late(instance, stop)]


def hours_late(instance: Instance, stop: Stop) -> float:
    """After `due`, or after `latest`. `Stop.late` counts only the first, which is priced."""
    if is_too_late(instance, stop):
        return max(stop.late, stop.start - store_of(instance, stop.id).latest)
    return stop.late


def goods_of(stop: Stop) -> tuple[Goods, ...]:
    return stop.goods if isinstance(stop, CargoStop) else ()


def quality_at(stop: Stop) -> float | None:
    """The lowest of what is handed over; None if the store gets no product."""
    return None if isinstance(stop, CargoStop) and not stop.goods else stop.quality


def lowest_qualities(goods: Iterable[Goods]) -> dict[str, float]:
    """The lowest quality at which each named product is handed over."""
    lowest: dict[str, float] = {}
    for each in goods:
        if each.product is not None:
            lowest[each.product] = min(each.quality, lowest.get(each.product, 1.0))
    return lowest


class Handover(NamedTuple):
    """Goods as they reach a store or a depot."""

    place: str
    time: float
    goods: Goods


def handovers(route: PricedRoute) -> Iterator[list[Handover]]:
    """The goods that each trip hands over."""
    for number, trip in enumerate(route.trips, start=1):
        depot = bound_for(route, number) or ""
        yield [
            *(Handover(s.id, s.start, goods) for s in trip.stops for goods in goods_of(s)),
            *(Handover(depot, trip.back, goods) for goods in trip.returned),
        ]


def by_product(instance: Instance, routes: Sequence[PricedRoute]) -> list[dict[str, Any]]:
    """For each named product, all that the plan hands over. Without any, it has no quality."""
    handed: Mapping[str | None, list[Goods]] = {name: [] for name in instance.product_named}
    for trip in chain.from_iterable(map(handovers, routes)):
        for handover in trip:
            handed[handover.goods.product].append(handover.goods)
    return [_summary(instance, name, handed[name]) for name in product_names(instance)]


def _summary(instance: Instance, name: str, goods: list[Goods]) -> dict[str, Any]:
    amount = math.fsum(each.amount for each in goods)
    weighted = math.fsum(each.amount * each.quality for each in goods)
    return {
        "product": name,
        "amount": amount,
        "mean_quality": weighted / amount if amount else None,
        "lowest_quality": min((each.quality for each in goods), default=None),
        "min_quality": instance.product_named[name].min_quality,
        "loss": math.fsum(each.loss for each in goods),
    }
