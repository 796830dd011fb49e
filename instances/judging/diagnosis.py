"""Proofs, found without a search, that no plan exists. Finding none does not mean that one does."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from instances.errors import listed
from instances.fields.records import Store, VehicleType
from instances.judging.counting_proofs import shortages
from instances.judging.handover_proofs import has_handover, why_not_handed_over, works_directly
from instances.judging.misfits import SPLIT_OR_ENLARGE, misfit
from instances.judging.reachability import NodeTimes, Reach
from instances.judging.reason_wording import (
    apart,
    beside_margin,
    latest_less_margin,
    less_margin,
    quality_at_best,
    times_apart,
)
from instances.messages import joined, say
from instances.problem.model import Instance, tolerant

_TYPES_NAMED = 3


@dataclass(frozen=True)
class Obstacle:
    """Why no plan exists. `store` is one that cannot be served, or None if the fleet is short."""

    store: str | None
    reason: str


def find_obstacles(instance: Instance) -> list[Obstacle]:
    """Each obstacle alone proves that the instance has no plan."""
    if not _available(instance) and not all(store.is_optional for store in instance.stores):
        return [Obstacle(None, "no vehicle is available: every type has count 0")]
    shortage = next(shortages(instance), None)
    return [*_unservable(instance), *([Obstacle(None, shortage)] if shortage else [])]


def servable_part(instance: Instance) -> tuple[Instance, list[Obstacle]]:
    """Without the stores that must be served and cannot be, and the reason for each."""
    if obstacles := _unservable(instance):
        instance = instance.subset(instance.node_of.keys() - {each.store for each in obstacles})
    return instance, obstacles


def _unservable(instance: Instance) -> list[Obstacle]:
    times = NodeTimes(instance)
    obstacles: list[Obstacle] = []
    # A store that is dropped may have been the only way to or from another.
    while found := dict(_store_obstacles(instance, times)):
        found |= {k: v for k, v in _partner_obstacles(instance, found.values()) if k not in found}
        obstacles += [
            found[node] for node in found if instance.must_serve(instance.stores[node - 1])
        ]
        times.is_kept[list(found)] = False
    return obstacles


def _available(instance: Instance) -> list[VehicleType]:
    return [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]


def _store_obstacles(instance: Instance, times: NodeTimes) -> Iterator[tuple[int, Obstacle]]:
    reaches = [Reach(times, vehicle) for vehicle in _unsurpassed(instance, times)]
    doubtful = times.is_kept.copy()
    for reach in reaches:
        doubtful &= ~reach.serves_alone
    for reach in reaches:
        if (doubtful & reach.carries).any() and (doubtful & reach.in_time).any():
            doubtful &= ~reach.may_serve
    for node in np.flatnonzero(doubtful).tolist():
        name = instance.stores[node - 1].id
        yield node, Obstacle(name, say("store '{}' {}", name, _why_not(instance, reaches, node)))
    if instance.extensions and not doubtful.any():
        for node, store in enumerate(instance.stores, start=1):
            if times.is_kept[node] and (reason := _why_stranded(instance, reaches, store)):
                yield node, Obstacle(store.id, reason)


def _why_stranded(instance: Instance, reaches: list[Reach], store: Store) -> str | None:
    """Why no type gets the store's pickup where it must go."""
    if not has_handover(instance, store):
        return None
    nodes = [instance.node_of[name] for name in (store.id, store.pickup_to) if name is not None]
    if any(works_directly(reach, nodes) for reach in reaches):
        return None
    causes = []
    for reach in reaches:
        if (cause := _hindrance(instance, reach, nodes)) is None:
            return None
        causes.append(cause)
    target = "a depot" if store.pickup_to is None else f"store '{store.pickup_to}'"
    reason = "store '{}' cannot get its pickup to {}: {}"
    return say(reason, store.id, target, _for_each_type(causes))


def _hindrance(instance: Instance, reach: Reach, nodes: list[int]) -> str | None:
    stores = [instance.stores[node - 1] for node in nodes]
    if unfit := misfit(instance, reach.vehicle, stores):
        return unfit.cause
    kind = f"with type '{reach.vehicle.name}'"
    for node, store in zip(nodes, stores, strict=True):
        if not reach.may_serve[node]:
            return say("{}, store '{}' {}", kind, store.id, _why_not(instance, [reach], node))
    cause = why_not_handed_over(reach, nodes[0])
    return cause and say("{}, {}", kind, cause)


def _for_each_type(causes: list[str]) -> str:
    more = ["the other types fail too"] if causes[_TYPES_NAMED:] else []
    return joined("; ", [*causes[:_TYPES_NAMED], *more])


def _partner_obstacles(
    instance: Instance, found: Iterable[Obstacle]
) -> Iterator[tuple[int, Obstacle]]:
    for obstacle in found:
        if name := instance.partner_of.get(obstacle.store or ""):
            reason = f"store '{name}' cannot be served without the other end of its transfer"
            yield instance.node_of[name], Obstacle(name, say("{}, and {}", reason, obstacle.reason))


def _unsurpassed(instance: Instance, times: NodeTimes) -> list[VehicleType]:
    """Without rules, a type that is neither faster nor larger than another can serve no more."""
    kept: list[VehicleType] = []
    for vehicle in sorted(_available(instance), key=lambda v: (-times.speed(v), -v.capacity)):
        if not kept or instance.rules or vehicle.capacity > kept[-1].capacity:
            kept.append(vehicle)
    return kept


def _why_not(instance: Instance, reaches: list[Reach], node: int) -> str:
    """The rule that stops the types which get farthest."""
    if not (able := [reach for reach in reaches if reach.carries[node]]):
        fleet = [reach.vehicle for reach in reaches]
        return _why_not_carried(instance, instance.stores[node - 1], fleet)
    if at_home := [reach for reach in able if reach.in_time[node] and reach.gets_home[node]]:
        return joined(", and ", (_why_too_long(reach, node) for reach in at_home[:_TYPES_NAMED]))
    if in_time := [reach for reach in able if reach.in_time[node]]:
        return _why_not_home(instance, min(in_time, key=lambda reach: reach.back[node]), node)
    return _why_not_in_time(instance, able, node)


def _why_not_carried(instance: Instance, store: Store, fleet: list[VehicleType]) -> str:
    if not fleet:
        return "has no vehicle: every type has count 0"
    if not (allowed := [v for v in fleet if store.allows(v) and v.max_stops != 0]):
        return "has no vehicle: none that may serve it is available with a trip or a stop left"
    largest = max(allowed, key=lambda vehicle: vehicle.capacity)
    if store.total_demand > tolerant(largest.capacity):
        which = "" if len(allowed) == len(fleet) else " that may serve it"
        cause = "orders {:.10g}, but the largest capacity{} is {:.10g} (type '{}'); {}"
        return say(
            cause, store.total_demand, which, largest.capacity, largest.name, SPLIT_OR_ENLARGE
        )
    by_size = sorted(allowed, key=lambda vehicle: -vehicle.capacity)
    misfits = [unfit for vehicle in by_size if (unfit := misfit(instance, vehicle, [store]))]
    causes = _for_each_type([unfit.cause for unfit in misfits])
    return say("fits no vehicle: {}; {}", causes, misfits[0].remedy)


def _why_not_in_time(instance: Instance, able: list[Reach], node: int) -> str:
    store, causes = instance.stores[node - 1], []
    if not (arriving := [reach for reach in able if math.isfinite(reach.start[node])]):
        cause = "cannot be reached: every way there is {}, or passes a store that cannot be served"
        return say(cause, _closed(instance, able))
    able = arriving
    punctual = [reach for reach in able if reach.start[node] <= reach.times.latest[node]]
    if not punctual:
        best, latest = times_apart(instance, min(reach.start[node] for reach in able), store.latest)
        how = "reached and open" if store.closed else "reached"
        when = "" if store.released is None else " after its order's release"
        when += " in this traffic" if instance.traffic else ""
        late = say("is {} at {} at best{}{}", how, best, when, _by_position(store, "first"))
        causes.append(
            latest_less_margin(say("{}; its latest time is {}", late, latest), instance, store)
        )
    products = [product for product, _ in instance.deliveries(store)]
    ages = {each: min(reach.age(node, each) for reach in punctual or able) for each in products}
    spoilt = [product for product in products if ages[product] > product.shelf_life]
    if punctual and not spoilt and products[1:]:
        causes.append("gets one of its products below its minimum quality, with each type")
    for product in spoilt or (products if punctual and not products[1:] else ()):
        causes.append(quality_at_best(product, ages[product]))
    return joined(", and it ", causes)


def _closed(instance: Instance, reaches: list[Reach]) -> str:
    """The word, with the profiles and positions that may have closed a leg."""
    profiles = list(dict.fromkeys(filter(None, (reach.vehicle.profile for reach in reaches))))
    closed = say("closed (see {profile} {})", listed(profiles)) if profiles else "closed"
    has_positions = "position" in instance.cold_chain
    return say("{}, or barred by a store's {position}", closed) if has_positions else closed


def _by_position(store: Store, position: str) -> str:
    return say(", as its {position} is {}", position) if store.position == position else ""


def _why_not_home(instance: Instance, reach: Reach, node: int) -> str:
    back, vehicle = reach.back[node], reach.vehicle
    direct = _by_position(instance.stores[node - 1], "last")
    if math.isfinite(back) and back > reach.limits.shift_end:
        best, ends = times_apart(instance, back, vehicle.shift_end)
        cause = "lets the duty end at {} at best{}; the shift of '{}' ends at {}"
        return less_margin(say(cause, best, direct, vehicle.name, ends), instance)
    if math.isfinite(back) and back > reach.closes - instance.margin:
        best, closes = times_apart(instance, back, reach.closes)
        cause = "lets the vehicle be back at {} at best{}; the depot closes at {}"
        return less_margin(say(cause, best, direct, closes), instance)
    if reach.times.congestion and 0 <= reach.leave_by[node] < math.inf:
        done = reach.start[node] + reach.times.service[node]
        best, last = times_apart(instance, done, round(reach.leave_by[node], 6))
        cause = (
            f"is done at {best} at best with type '{vehicle.name}', which in this traffic must"
            f" leave by {last} to be back in time"
        )
        return beside_margin(cause, instance)
    cause = "has no way back to the depot: each is {}, or misses a window or the closing time"
    return less_margin(say(cause, _closed(instance, [reach])), instance)


def _why_too_long(reach: Reach, node: int) -> str:
    vehicle = reach.vehicle
    if reach.km[node] > vehicle.max_km:
        best, most = apart(reach.km[node], vehicle.max_km)
        cause = "takes {} km at best with type '{}', whose {max_km} is {}"
        return say(cause, best, vehicle.name, most)
    if reach.most_driving < math.inf and reach.driving[node] > reach.most_driving:
        best = apart(reach.driving[node], reach.most_driving)[0]
        stints = " before its break and again after it" if vehicle.break_hours else ""
        cause = "takes {} h of driving at best with type '{}', whose {max_driving} is {:.12g}{}"
        return say(cause, best, vehicle.name, vehicle.max_driving, stints)
    best, most = apart(reach.duty[node], vehicle.max_hours)
    cause = "takes {} h at best with type '{}', whose {max_hours} is {}"
    return less_margin(say(cause, best, vehicle.name, most), reach.times.instance)
