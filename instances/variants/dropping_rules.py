"""Variants with fewer rules, so that a rule which does not bind costs a solve nothing.

Any one rule makes a problem rich, and the search and the bound of rich problems are slower.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from instances import fields
from instances.fields.records import TOLERANCE, Store, VehicleType
from instances.problem.model import Instance, tolerant
from instances.variants.deriving import with_records
from instances.variants.route_maxima import RouteMaxima

Record = TypeVar("Record", Store, VehicleType)

# Where they are the only rules, these forbid routes and change no route's times or cost.
_TYPE_BANS = ("shift_end", "max_hours", "max_km", "max_stops", "limits")
_STORE_BANS = ("allowed_types", "sizes")
# Not its profile, which may be all that gives it km.
_TYPE_RULES = tuple(n for n, spec in fields.VEHICLE_TYPE.items() if spec.is_rule and n != "profile")


def without_redundant_rules(instance: Instance) -> Instance:
    """The same valid plans at the same costs, less the rules that are proved to change neither."""
    if not instance.rules or not instance.stores or instance.margin:  # `reduced` takes that off
        return instance
    redundancy = _Redundancy(instance)
    fleet = [_changed(each, dict(redundancy.of_type(each))) for each in instance.vehicle_types]
    limited = {name for vehicle in fleet for name in vehicle.limits}
    stores = (_changed(each, dict(redundancy.of_store(each, limited))) for each in instance.stores)
    if instance.profiles and not any(vehicle.profile for vehicle in fleet):
        return with_records(instance, stores, fleet, profiles=())
    return with_records(instance, stores, fleet)


def has_only_bans(instance: Instance) -> bool:
    """Whether it has rules, and they do nothing but forbid some routes of the paper's problem."""
    return bool(instance.rules) and {*instance.rules} <= {*_TYPE_BANS, *_STORE_BANS}


def without_bans(instance: Instance) -> Instance:
    """A relaxation: where `has_only_bans`, each valid plan stays valid, at the same cost."""
    return with_records(
        instance,
        (_changed(store, dict.fromkeys(_STORE_BANS)) for store in instance.stores),
        (_changed(vehicle, dict.fromkeys(_TYPE_BANS)) for vehicle in instance.vehicle_types),
    )


class _Redundancy:
    """Gives the fields that can be eased, each with its new value, or None to leave it out."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._most = instance, RouteMaxima(instance)
        self._in_use = {vehicle.name for vehicle in instance.vehicle_types if vehicle.count != 0}
        self._openings = sorted(depot.opens for depot in instance.all_depots)
        self._spoils = any(product.decays for product in instance.all_products)

    def of_type(self, vehicle: VehicleType) -> Iterator[tuple[str, Any]]:
        if vehicle.count == 0:
            yield from dict.fromkeys(_TYPE_RULES).items()
            return
        instance, most, home = self._instance, self._most, self._instance.home_of(vehicle)
        is_redundant = {
            "depot": home == 0,
            "end": instance.end_of(vehicle) == home,
            "shift_start": vehicle.shift_start <= instance.depot_at(home).opens,
            "reload_time": vehicle.max_trips == 1,
            "break_from": not vehicle.break_hours,
            "break_by": not vehicle.break_hours,
            "decay_factor": not self._spoils,
            "overtime_after": not vehicle.overtime_cost,
        }
        yield from ((name, None) for name, holds in is_redundant.items() if holds)
        maxima = {"shift_end": most.end, "max_hours": most.duty}
        for name, maximum in (maxima | {"max_stops": most.stops, "max_km": most.km}).items():
            limit = getattr(vehicle, name)
            if limit not in (None, math.inf) and maximum(vehicle) <= tolerant(limit):
                yield name, None
        limits = vehicle.limits.items()
        yield "limits", {n: limit for n, limit in limits if most.load(vehicle, n) > tolerant(limit)}

    def of_store(self, store: Store, limited: set[str]) -> Iterator[tuple[str, Any]]:
        """`limited` has the names that some type still limits."""
        if store.allowed_types and self._in_use.issubset(store.allowed_types):
            yield "allowed_types", None
        if store.late_penalty == self._instance.late_penalty:
            yield "late_penalty", None
        first, last = self._openings[0], self._openings[-1]
        # An order that is released before the depot opens is older, if it ages at all.
        is_early = store.released is not None and store.released <= first
        if is_early and (store.released == last or not self._spoils):
            yield "released", None
        if not limited.issuperset(store.sizes):
            yield "sizes", {name: size for name, size in store.sizes.items() if name in limited}
        periods = store.closed_periods()
        if len(kept := tuple(p for p in periods if self._can_delay(store, *p))) < len(periods):
            yield "closed", kept

    def _can_delay(self, store: Store, shuts: float, reopens: float) -> bool:
        """Whether a service that starts in time could fall into this closed period."""
        is_over = reopens <= store.ready or tolerant(reopens) < self._openings[0]
        return not is_over and shuts + TOLERANCE < tolerant(store.latest)


def _changed(record: Record, values: dict[str, Any]) -> Record:
    """The record with these values, where None stands for a field that is left out."""
    table = fields.STORE if isinstance(record, Store) else fields.VEHICLE_TYPE
    changes = {name: table[name].blank if new is None else new for name, new in values.items()}
    return replace(record, **changes) if changes else record
