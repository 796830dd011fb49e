"""An instance as the arrays that compiled code and models read."""

from typing import Any, NamedTuple

import numpy as np

from instances.compiled.rules import (
    Rules,
    loss_exponent,
    profile_users,
    record_type,
    sole_product,
    to_rules,
)
from instances.problem.geometry import row_blocks
from instances.problem.model import Instance, tolerant

OWN_LEGS = -1
"""The `profile` of a type that drives `Arrays.km` and `Arrays.span`."""

NODE = record_type(
    demand=np.float64,
    ready=np.float64,  # never before the depot opens; the depot's is its opening time
    due=np.float64,
    deadline=np.float64,  # the last start that keeps latest time and quality; the depot's closing
    service=np.float64,
    value=np.float64,  # amount x unit value, over its deliveries
    late_rate=np.float64,  # all that is unloaded or loaded x late penalty, plus its `late_cost`
)
KIND = record_type(
    capacity=np.float64,
    fixed=np.float64,  # hire and driver
    pace=np.float64,  # hours per unit of its own legs' span
    per_hour=np.float64,
    per_km=np.float64,
    available=np.int64,  # the count, and never more than there are stores
    per_load_km=np.float64,  # for each unit aboard
    per_service_hour=np.float64,
    door=np.float64,  # for each unit that stays aboard, and each hour of service
    profile=np.int64,  # its place in `Rules.profiles`, or OWN_LEGS
)


class Arrays(NamedTuple):
    """Deadlines and capacities include the tolerance, so compare against them directly.

    With `rules`, the matrices go on past the stores to the further depots, and a store's deadline
    is its latest time alone. Node 0 and `opens` then span the hours of all depots. Hours are those
    of free flow, and the decay is that of `rules.sole_product`. A type with a profile drives
    neither `km` nor `span`, which then bound nothing: `legs_of` gives any type's legs.
    """

    nodes: Any  # [node] of NODE
    kinds: Any  # [vehicle type] of KIND
    km: np.ndarray  # [from, to], infinite where closed
    span: np.ndarray  # [from, to]: the durations if there are any, else `km` itself
    opens: float
    decay_rate: float
    exponential: bool
    beta: float  # -1 with `share`
    share: bool  # whether the loss is `value x (1 - q)`: concave in age, if `exponential`
    timed_costs: bool  # whether what a stop costs depends on when it is served
    rules: Rules | None = None  # numba drops a branch on `rules is None` where it is an argument


def to_arrays(instance: Instance) -> Arrays:
    """Lay an instance out for the solvers."""
    product, nodes = sole_product(instance), _nodes(instance)
    km = np.require(instance.km, np.float64, ["C", "W"])
    span = km if instance.durations is None else np.require(instance.span, np.float64, ["C", "W"])
    rules = to_rules(instance) if instance.rules else None
    spoils = product.decay_rate > 0 and loss_exponent(product) != 0 and nodes["value"].any()
    if rules is not None and rules.by_product:
        spoils = (rules.goods["value"] * rules.products["beta"][rules.goods["product"]]).any()
    can_be_late = (nodes["late_rate"] > 0) & (nodes["due"] < nodes["deadline"])
    return Arrays(
        nodes=nodes,
        kinds=_kinds(instance),
        km=km,
        span=span,
        opens=float(nodes["ready"][0]),
        decay_rate=float(product.decay_rate),
        exponential=bool(product.decay_order == 1),
        beta=loss_exponent(product),
        share=product.loss == "share",
        timed_costs=bool(spoils or can_be_late.any()),
        rules=rules,
    )


def legs_of(arrays: Arrays, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """The `km` and `span` that one type drives: its profile's, or else the instance's own."""
    profile = arrays.kinds[kind]["profile"]
    if profile == OWN_LEGS or arrays.rules is None:
        return arrays.km, arrays.span
    km, span = arrays.rules.profiles[profile]
    return km, span


def prices_loads(arrays: Arrays) -> bool:
    """Whether any type pays for what it has aboard, by the km or while its door is open."""
    kinds = arrays.kinds
    return bool(
        kinds["per_load_km"].any() or (kinds["door"].any() and arrays.nodes["service"].any())
    )


def leg_tables(arrays: Arrays, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """Driving hours and cost of every leg for an empty vehicle; infinite where there is none.

    The cost includes the service at the leg's target.
    """
    vehicle, (all_km, span) = arrays.kinds[kind], legs_of(arrays, kind)
    hours, cost = np.empty_like(all_km), np.empty_like(all_km)
    for rows in row_blocks(hours):
        closed = np.isinf(all_km[rows])
        driven = np.where(closed, 0.0, span[rows]) * vehicle["pace"]
        km = np.where(closed, 0.0, all_km[rows])
        hours[rows] = np.where(closed, np.inf, driven)
        cost[rows] = np.where(closed, np.inf, driven * vehicle["per_hour"] + km * vehicle["per_km"])
    if vehicle["per_service_hour"]:
        cost += vehicle["per_service_hour"] * _services(arrays)
    np.fill_diagonal(hours, np.inf)
    np.fill_diagonal(cost, np.inf)
    return hours, cost


def leg_load_prices(arrays: Arrays, kind: int) -> np.ndarray:
    """[from, to] the price of a unit aboard: for the km, and the door at the origin; 0 if no leg.

    What is picked up at the origin does not pay for the door there.
    """
    vehicle, km = arrays.kinds[kind], legs_of(arrays, kind)[0]
    closed = np.isinf(km)
    np.fill_diagonal(closed, True)
    prices: np.ndarray = np.where(closed, 0.0, km)
    prices *= vehicle["per_load_km"]
    prices += vehicle["door"] * _services(arrays)[:, None]
    prices[closed] = 0.0
    return prices


def _services(arrays: Arrays) -> np.ndarray:
    """[row of the matrices] its hours of service, which are 0 at a depot."""
    return np.pad(arrays.nodes["service"], (0, len(arrays.km) - len(arrays.nodes)))


def _nodes(instance: Instance) -> np.ndarray:
    opens = min(depot.opens for depot in instance.all_depots)
    closes = max(depot.closes for depot in instance.all_depots)
    product = instance.product
    spoilt_at = np.inf if instance.rules else opens + product.shelf_life
    rows = [(0.0, opens, np.inf, tolerant(closes), 0.0, 0.0, 0.0)]
    rows += [
        (
            store.total_demand,
            max(store.ready, opens),
            store.due,
            min(tolerant(store.latest), spoilt_at),
            store.service,
            sum(amount * each.unit_value for each, amount in instance.deliveries(store)),
            instance.handled(store) * instance.late_penalty_of(store) + store.late_cost,
        )
        for store in instance.stores
    ]
    return np.array(rows, dtype=NODE)


def _kinds(instance: Instance) -> np.ndarray:
    stores = len(instance.stores)
    places = {name: place for place, name in enumerate(profile_users(instance))}
    rows = [
        (
            tolerant(vehicle.capacity),
            vehicle.hire_cost + instance.driver_cost,
            1 / instance.speed_of(vehicle),
            vehicle.cost_per_hour,
            vehicle.cost_per_km,
            stores if vehicle.count is None else min(vehicle.count, stores),
            vehicle.cost_per_load_km,
            vehicle.cost_per_service_hour,
            vehicle.door_cost,
            places.get(vehicle.profile, OWN_LEGS),
        )
        for vehicle in instance.vehicle_types
    ]
    return np.array(rows, dtype=KIND)
