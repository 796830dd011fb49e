"""Proofs, found without a search, that no plan exists. Finding none does not mean that one does."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from instances.checking.notation import clock_text
from instances.fields.records import TOLERANCE, VehicleType
from instances.judging.reach import Reach, Timetable
from instances.problem.model import Instance, tolerant


@dataclass(frozen=True)
class Obstacle:
    """Why no plan exists. `store` is one that cannot be served, or None if the fleet is short."""

    store: str | None
    reason: str


def find_obstacles(instance: Instance) -> list[Obstacle]:
    """Each obstacle alone proves that the instance has no plan."""
    if instance.stores and not _available(instance):
        return [Obstacle(None, "no vehicle is available: every type has count 0")]
    return [*_unservable(instance), *_fleet_obstacles(instance)]


def servable_part(instance: Instance) -> tuple[Instance, list[Obstacle]]:
    """The instance without the stores that no route can serve, and the reason for each."""
    if obstacles := _unservable(instance):
        instance = instance.subset(instance.node_of.keys() - {each.store for each in obstacles})
    return instance, obstacles


def _unservable(instance: Instance) -> list[Obstacle]:
    times = Timetable(instance)
    obstacles: list[Obstacle] = []
    # A store that is dropped may have been the only way to or from another.
    while found := dict(_store_obstacles(instance, times)):
        obstacles += found.values()
        times.is_kept[list(found)] = False
    return obstacles


def _available(instance: Instance) -> list[VehicleType]:
    return [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]


def _store_obstacles(instance: Instance, times: Timetable) -> Iterator[tuple[int, Obstacle]]:
    reaches: list[Reach] = []
    # A type that is neither faster nor larger than another can serve no more than it.
    for vehicle in sorted(_available(instance), key=lambda v: (-times.speed(v), -v.capacity)):
        if not reaches or vehicle.capacity > reaches[-1].vehicle.capacity:
            reaches.append(Reach(times, vehicle))
    doubtful = times.is_kept.copy()
    doubtful[0] = False
    for reach in reaches:
        doubtful &= ~reach.serves_alone
    for reach in reaches:
        if (doubtful & reach.carries).any() and (doubtful & reach.in_time).any():
            doubtful &= ~reach.may_serve
    for node in np.flatnonzero(doubtful).tolist():
        name = instance.stores[node - 1].id
        yield node, Obstacle(name, f"store '{name}' {_why_not(instance, reaches, node)}")


def _why_not(instance: Instance, reaches: list[Reach], node: int) -> str:
    store = instance.stores[node - 1]
    if not reaches:
        return "has no vehicle: every type has count 0"
    if not (able := [reach for reach in reaches if reach.carries[node]]):
        largest = reaches[-1].vehicle
        return (
            f"orders {store.demand:.10g}, but the largest capacity is {largest.capacity:.10g}"
            f" (type '{largest.name}'); split the order or add a larger vehicle"
        )
    if in_time := [reach for reach in able if reach.in_time[node]]:
        return _why_not_home(instance, min(reach.back[node] for reach in in_time))
    start = min(reach.start[node] for reach in able)
    if math.isinf(start):
        return (
            "cannot be reached: every way there is closed, or passes a store that cannot be served"
        )
    times, product, causes = able[0].times, instance.product, []
    if start > times.latest[node]:
        best, latest = _times(instance, start, store.latest)
        causes.append(f"is reached at {best} at best; its latest time is {latest}")
    if start > times.spoilt_at:
        quality = max(0.0, product.quality(start - instance.depot.opens))
        best, least = _apart(quality, product.min_quality)
        rule = f"the minimum is {least}" if product.min_quality else "it must stay above 0"
        causes.append(f"gets quality {best} at best; {rule}")
    return ", and it ".join(causes)


def _why_not_home(instance: Instance, back: float) -> str:
    if math.isfinite(back) and back > instance.depot.closes:
        best, closes = _times(instance, back, instance.depot.closes)
        return f"lets the vehicle be back at {best} at best; the depot closes at {closes}"
    return "has no way back to the depot: each is closed, or misses a window or the closing time"


def _fleet_obstacles(instance: Instance) -> Iterator[Obstacle]:
    """Orders too large for the smaller types must all fit into the larger ones."""
    fleet = sorted(_available(instance), key=lambda vehicle: vehicle.capacity)
    demands = np.array([store.demand for store in instance.stores], dtype=float)
    for k in range(len(fleet)):
        if any(vehicle.count is None for vehicle in fleet[k:]):
            continue
        orders, which = demands, ""
        if k:
            orders = demands[demands > tolerant(fleet[k - 1].capacity)]
            which = f" of the orders above {fleet[k - 1].capacity:.10g}"
        if reason := _shortage(orders, fleet[k:], which):
            yield Obstacle(None, reason)
            return


def _shortage(orders: np.ndarray, fleet: list[VehicleType], which: str) -> str | None:
    vehicles = sum(vehicle.count or 0 for vehicle in fleet)
    capacity = math.fsum((vehicle.count or 0) * vehicle.capacity for vehicle in fleet)
    demand = math.fsum(orders)
    if demand > (capacity + vehicles * TOLERANCE) * (1 + 1e-12):
        return (
            f"the total demand{which} is {demand:.10g}, but the total capacity"
            f"{' that can take them' if which else ''} is {capacity:.10g};"
            f" add at least {demand - capacity:.6g} of capacity"
        )
    half = fleet[-1].capacity / 2
    if (bulky := int((orders > (half + TOLERANCE) * (1 + 1e-12)).sum())) > vehicles:
        return (
            f"{bulky}{which or ' orders'} are over {half:.10g} and cannot share a vehicle, but the"
            f" count of vehicles that can take them is {vehicles}; add at least {bulky - vehicles}"
        )
    return None


def _times(instance: Instance, best: float, limit: float) -> tuple[str, str]:
    if instance.clock_times and clock_text(best) != clock_text(limit):
        return clock_text(best), clock_text(limit)
    first, second = _apart(best, limit)
    return f"{first} h", f"{second} h"


def _apart(best: float, limit: float) -> tuple[str, str]:
    """Both numbers, the first with enough digits to tell it from the second."""
    digits = next((n for n in range(4, 17) if f"{best:.{n}g}" != f"{limit:.{n}g}"), 4)
    return f"{best:.{digits}g}", f"{limit:.12g}"
