"""Each store's part of a plan's cost.

A store bears its own lateness and the value that its goods lose, or its `skip_cost`. All else that
a route costs is joint. That is divided among the route's trips by their hours, and within a trip
half by the amounts handled and half by the hours that each store would take if served alone.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from hybrid.reports.content.itinerary import store_of, vehicle_of
from instances import Instance, Pricing, VehicleType
from instances.judging.timetable import CargoStop, PricedRoute, Stop, Trip


def cost_to_serve(instance: Instance, pricing: Pricing) -> dict[str, float]:
    """By id, for every store; 0 for one that is left out at no cost. They add up to the cost."""
    costs = dict.fromkeys(instance.node_of, 0.0)
    for route in pricing.routes:
        own = [part for trip in route.trips for part in _own_costs(instance, trip)]
        # Spoilt goods cost infinity, which leaves no way to tell the rest.
        joint = route.costs.total - math.fsum(cost for _, cost in own)
        joint = math.inf if math.isnan(joint) else max(joint, 0.0)
        shared = ((id, joint * share) for id, share in _joint_shares(instance, route) if share)
        for id, cost in (*own, *shared):
            costs[id] += cost
    return costs | {id: float(store_of(instance, id).skip_cost) for id in pricing.skipped}


def customer_rows(instance: Instance, pricing: Pricing) -> list[dict[str, Any]]:
    """Each store that is served or skipped, the dearest first, with its cost in all and by unit."""
    costs = cost_to_serve(instance, pricing)
    routes: dict[str, int | None] = dict.fromkeys(pricing.skipped)
    routes |= {stop.id: route.number for route in pricing.routes for stop in route.stops}
    amounts = {id: instance.handled(store_of(instance, id)) for id in routes}
    return [
        {
            "customer": id,
            "route": routes[id],
            "amount": amounts[id],
            "cost": costs[id],
            "cost_per_unit": costs[id] / amounts[id] if amounts[id] else None,
        }
        for id in sorted(routes, key=lambda id: -costs[id])
    ]


def _own_costs(instance: Instance, trip: Trip) -> Iterator[tuple[str, float]]:
    """Goods count where they are delivered, and those for the depot where they were picked up."""
    for stop in trip.stops:
        store = store_of(instance, stop.id)
        if stop.late:
            rate = instance.handled(store) * instance.late_penalty_of(store) + store.late_cost
            yield stop.id, rate * stop.late
        if isinstance(stop, CargoStop):
            yield stop.id, math.fsum(goods.loss for goods in stop.goods)
        elif stop.demand:
            yield stop.id, stop.demand * instance.product.loss_of(stop.quality)
    yield from ((goods.origin, goods.loss) for goods in trip.returned if goods.origin)


def _joint_shares(instance: Instance, route: PricedRoute) -> Iterator[tuple[str, float]]:
    vehicle = vehicle_of(instance, route)
    by_trip = _shares([trip.back - trip.departs for trip in route.trips])
    for trip, part in zip(route.trips, by_trip, strict=True):
        amounts = _shares([instance.handled(store_of(instance, stop.id)) for stop in trip.stops])
        hours = _shares([_hours_alone(instance, vehicle, trip, stop) for stop in trip.stops])
        for stop, by_amount, by_hours in zip(trip.stops, amounts, hours, strict=True):
            yield stop.id, part * (by_amount + by_hours) / 2


def _hours_alone(instance: Instance, vehicle: VehicleType, trip: Trip, stop: Stop) -> float:
    """From the depot and back, with the service. A closed leg counts as long as the whole trip."""
    home, node = instance.home_of(vehicle), instance.node_of[stop.id]
    out = min(instance.hours(vehicle, home, node), trip.back - trip.departs)
    back = min(instance.hours(vehicle, node, home), trip.back - trip.departs)
    return out + store_of(instance, stop.id).service + back


def _shares(weights: Sequence[float]) -> list[float]:
    """Equal ones, if the weights tell nothing."""
    total = math.fsum(weights)
    return [weight / total if 0 < total < math.inf else 1 / len(weights) for weight in weights]
