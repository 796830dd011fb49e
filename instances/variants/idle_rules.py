"""Warnings about rules that are given, and yet cannot act or look like a slip of units."""

import math
from collections.abc import Iterator

import numpy as np

from instances.errors import listed
from instances.fields.fleet import EMISSIONS
from instances.fields.records import VehicleType
from instances.messages import FieldName, joined, say
from instances.problem.margins import duty_limits
from instances.problem.model import Instance

# Hours above which a value is more likely minutes, or a time on the clock.
_LONGEST = {"break_hours": 4, "reload_time": 4, "break_from": 9, "max_hours": 100}
_LONGEST |= {"max_driving": 24, "overtime_after": 24}
_LONGEST_SETTING = 4


def idle_rules(instance: Instance) -> Iterator[str]:
    """Rules that lack what they act on."""
    fleet = instance.vehicle_types
    limited = dict.fromkeys(name for vehicle in fleet for name in vehicle.limits)
    sized = dict.fromkeys(
        name for store in instance.stores for name in (*store.sizes, *store.pickup_sizes)
    )
    used = {*sized, *instance.product_named}
    if names := [name for name in sized if name not in limited]:
        warning = "no vehicle type limits the size {}; add it to {`limits`}, or rename it"
        yield say(warning, listed(names))
    if instance.stores and (names := [name for name in limited if name not in used]):
        remedy = (
            "a limit is named after a product or a size"
            if instance.products
            else say("add it to {`sizes`}, or rename it")
        )
        yield say("no order uses the limit {}; {}", listed(names), remedy)
    if names := [v.name for v in fleet if not v.break_hours and _times_a_break(v)]:
        warning = "{break_from} and {break_by} do nothing without {break_hours}, in type {}"
        yield say(warning, listed(names))
    if names := [v.name for v in fleet if v.reload_time and v.max_trips == 1]:
        yield say("{reload_time} does nothing while {max_trips} is 1, in type {}", listed(names))
    if names := [v.name for v in fleet if v.count != 0 and _misses_its_depot(instance, v)]:
        yield f"the shift of type {listed(names)} lies outside its depot's hours, so it is not used"
    yield from _idle_late_penalty(instance)
    if instance.stores and instance.extensions:
        for check in (_idle_spread, _idle_goods, _idle_traffic):
            yield from check(instance)
    if instance.stores and instance.cold_chain:
        for check in (_idle_rates, _idle_words, _idle_cold_rules):
            yield from check(instance)


def _idle_late_penalty(instance: Instance) -> Iterator[str]:
    fined = [store for store in instance.stores if instance.late_penalty_of(store)]
    can_be_late = [store for store in fined if store.due < store.latest]
    if names := [store.id for store in can_be_late if not instance.handled(store)]:
        warning = "{late_penalty} is paid by the unit, and there is no {demand} at store {}"
        yield say(warning, listed(names))
    if names := [s.id for s in fined if s.late_penalty and s.due >= s.latest]:
        warning = "{late_penalty} does nothing without a {due} time before {latest}, at store {}"
        yield say(warning, listed(names))


def _idle_rates(instance: Instance) -> Iterator[str]:
    used, stores, fleet = instance.cold_chain, instance.stores, instance.vehicle_types
    if instance.carbon_price and not any(name in used for name in EMISSIONS):
        yield say("no type has a {co2_per_km} or the like, so nothing comes of {carbon_price}")
    by_service = [name for name in ("cost_per_service_hour", "door_cost") if name in used]
    if by_service and not any(store.service for store in stores):
        idle = joined(" and ", map(FieldName, by_service))
        yield say("no store has a {service} time, so nothing comes of {}", idle)
    if names := [store.id for store in stores if store.late_cost and store.due >= store.latest]:
        warning = "{late_cost} does nothing without a {due} time before {latest}, at store {}"
        yield say(warning, listed(names))
    with_overtime = [vehicle for vehicle in fleet if vehicle.overtime_after < math.inf]
    if names := [v.name for v in with_overtime if not v.overtime_cost]:
        warning = "{overtime_after} does nothing without {overtime_cost}, in type {}"
        yield say(warning, listed(names))
    if names := [v.name for v in with_overtime if v.overtime_after >= v.max_hours]:
        yield say("{max_hours} leaves no time after {overtime_after}, in type {}", listed(names))
    by_share = [product for product in instance.all_products if product.loss == "share"]
    if by_share and not any(product.unit_value and product.decays for product in by_share):
        yield say("{loss} does nothing for goods that keep, or that have no {unit_value}")


def _idle_words(instance: Instance) -> Iterator[str]:
    if "needs" not in instance.rules:
        if "features" in instance.cold_chain:
            yield say("no store or product has {needs}, so nothing comes of {features}")
        return
    needs = dict.fromkeys(need for store in instance.stores for need in instance.needs_of(store))
    if words := [need for need in needs if all(v.lacks([need]) for v in instance.vehicle_types)]:
        yield say("no type meets the need {}; add it to {`features`}, or rename it", listed(words))


def _idle_cold_rules(instance: Instance) -> Iterator[str]:
    fleet = instance.vehicle_types
    driven = {vehicle.profile for vehicle in fleet}
    if names := [profile.name for profile in instance.profiles if profile.name not in driven]:
        warning = "no type drives the profile {}; name it as a type's {`profile`}, or remove it"
        yield say(warning, listed(names))
    limits = [store.latest for store in instance.stores]
    limits += [depot.closes for depot in instance.all_depots]
    limits += [limit for vehicle in fleet for limit in duty_limits(vehicle, 0.0)]
    if instance.margin and min(limits) == math.inf:
        yield say("there is no {latest} or other limit on time, so nothing comes of {margin}")


def _idle_spread(instance: Instance) -> Iterator[str]:
    reckoned = [name for name in ("service_level", "shortage_cost") if name in instance.rules]
    if reckoned and "demand_sd" not in instance.rules:
        idle = joined(" and ", map(FieldName, reckoned))
        yield say("no store has a {demand_sd}, so nothing comes of {}", idle)
    if not reckoned and "demand_sd" in instance.rules:
        yield say(
            "{demand_sd} changes no plan without a {service_level} above 0.5 or a {shortage_cost}"
        )


def _idle_goods(instance: Instance) -> Iterator[str]:
    stores = instance.stores
    used = {p.name for s in stores for p, _ in instance.deliveries(s) + instance.pickups(s)}
    if names := [product.name for product in instance.products if product.name not in used]:
        yield f"no store orders or hands in the product {listed(names)}"
    senders = instance.sender_to.values()
    if names := [s.id for s in senders if not s.total_pickup and not any(s.pickup_sizes.values())]:
        yield say("store {} has a {pickup_to} but no pickup, so it sends nothing", listed(names))


def _idle_traffic(instance: Instance) -> Iterator[str]:
    if not instance.traffic:
        return
    driven = _driven_zones(instance)
    if names := [zone.name for k, zone in enumerate(instance.traffic) if k not in driven]:
        by_places = instance.leg_zones is None
        remedy = "name it as a store's zone" if by_places else say("see {leg_zones}")
        yield say("no leg lies in the zone {}; {}, or remove it", listed(names), remedy)
    if all(factor == 1 for zone in instance.traffic for _, factor in zone.speeds):
        yield "no zone has a factor other than 1, so nothing comes of traffic"


def _driven_zones(instance: Instance) -> set[int]:
    if (legs := instance.node_leg_zones) is None:
        return set(instance.node_zones)
    is_leg = ~np.eye(len(legs), dtype=bool)
    by_places = np.isinf(legs) & is_leg
    places = np.array(instance.node_zones)[by_places.any(axis=0) | by_places.any(axis=1)]
    return {*places.tolist(), *map(int, np.unique(legs[is_leg & ~by_places]))}


def odd_lengths(instance: Instance) -> Iterator[str]:
    """Lengths of time that no real day has."""
    remedy = "it is a length of time in hours, not minutes or a time on the clock"
    for name, longest in _LONGEST.items():
        odd = [v for v in instance.vehicle_types if longest < getattr(v, name) < math.inf]
        if odd:
            hours = getattr(odd[0], name)
            yield say("type '{}' has {} {:g}; {}", odd[0].name, FieldName(name), hours, remedy)
    for name in ("departure_step", "margin"):
        if (hours := getattr(instance, name) or 0) > _LONGEST_SETTING:
            yield say("{} is {:g}; {}", FieldName(name), hours, remedy)


def _times_a_break(vehicle: VehicleType) -> bool:
    return vehicle.break_from > 0 or vehicle.break_by < math.inf


def _misses_its_depot(instance: Instance, vehicle: VehicleType) -> bool:
    end = instance.end_of(vehicle)
    closes = math.inf if end is None else instance.depot_at(end).closes
    opens = instance.depot_at(instance.home_of(vehicle)).opens
    return vehicle.shift_start > closes or vehicle.shift_end < opens
