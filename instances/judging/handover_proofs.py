"""Proofs that a pickup cannot get where it must, in time and fresh enough."""

import math

import numpy as np

from instances.fields.records import Store
from instances.judging.driving import VehicleDay
from instances.judging.misfits import misfit
from instances.judging.reachability import Reach, past_rounding
from instances.judging.reason_wording import (
    beside_margin,
    latest_less_margin,
    quality_at_best,
    times_apart,
)
from instances.judging.violations import trip_violations
from instances.problem.model import Instance


def has_handover(instance: Instance, store: Store) -> bool:
    """Whether it matters when its pickup arrives."""
    return store.pickup_to is not None or any(p.decays for p, _ in instance.pickups(store))


def works_directly(reach: Reach, nodes: list[int]) -> bool:
    """Whether a trip to just these stores is in time, so that no search need look for a proof."""
    instance = reach.times.instance
    day = VehicleDay(instance, reach.vehicle, [nodes])
    if not reach.serves_alone[nodes].all() or misfit(instance, reach.vehicle, day.stores(0)):
        return False
    (driven,) = day.drive([None], None)
    is_open = all(math.isfinite(instance.km_of(reach.vehicle)[leg]) for leg in day.legs(0))
    return is_open and not any(trip_violations(day, 0, driven, driven.trip.departs))


def why_not_handed_over(reach: Reach, node: int) -> str | None:
    """For a type that may serve the store, and the other end if it begins a transfer."""
    instance = reach.times.instance
    store = instance.stores[node - 1]
    if (arrival := reach.onward(node)) is None:
        return None
    if store.pickup_to is None:
        return _spoilt(reach, node, "the depot", min(arrival[depot] for depot in reach.unloads_at))
    target = instance.node_of[store.pickup_to]
    start = max(reach.start_after(arrival)[target], reach.start[target])
    return _too_late(reach, store, target, start) or _spoilt(
        reach, node, f"store '{store.pickup_to}'", start
    )


def _too_late(reach: Reach, sender: Store, node: int, start: float) -> str | None:
    times, instance = reach.times, reach.times.instance
    store = instance.stores[node - 1]
    if math.isinf(start):
        return f"no way leads from store '{sender.id}' to store '{store.id}'"
    best, latest = times_apart(instance, start, store.latest)
    served = f"after store '{sender.id}', store '{store.id}' is served at {best} at best"
    if start > times.latest[node]:
        return latest_less_margin(f"{served}, and its latest time is {latest}", instance, store)
    if start > reach.deadline[node]:
        return f"{served}, when its own order has spoilt"
    if start + times.service[node] > reach.leave_by[node]:
        return beside_margin(f"{served}, which is too late to end the route in time", instance)
    return None


def _spoilt(reach: Reach, node: int, receiver: str, handed_over: float) -> str | None:
    instance, start = reach.times.instance, reach.start[node]
    store = instance.stores[node - 1]
    if math.isinf(handed_over):
        return f"no way leads to {receiver}"
    # Goods age no faster aboard, so the soonest pickup and the soonest handover are the kindest.
    age = start - max(store.ready, reach.opens) + reach.vehicle.decay_factor * (handed_over - start)
    for product, _ in instance.pickups(store):
        if handed_over + age > past_rounding(np.array(handed_over + product.shelf_life)):
            return f"{receiver} {quality_at_best(product, age, ', and ')}"
    return None
