"""An instance as the arrays that compiled code and models read."""

from typing import Any, NamedTuple

import numpy as np

from instances.compiled.rules import Rules, record_type, sole_product, to_rules
from instances.problem.geometry import row_blocks
from instances.problem.model import Instance, tolerant

NODE = record_type(
    demand=np.float64,
    ready=np.float64,  # never before the depot opens; the depot's is its opening time
    due=np.float64,
    deadline=np.float64,  # the last start that keeps latest time and quality; the depot's closing
    service=np.float64,
    value=np.float64,  # amount x unit value, over its deliveries
    late_rate=np.float64,  # all that is unloaded or loaded x late penalty
)
KIND = record_type(
    capacity=np.float64,
    fixed=np.float64,  # hire and driver
    pace=np.float64,  # hours per unit of `span`
    per_hour=np.float64,
    per_km=np.float64,
    available=np.int64,  # the count, and never more than there are stores
)


class Arrays(NamedTuple):
    """Deadlines and capacities include the tolerance, so compare against them directly.

    With `rules`, the matrices go on past the stores to the further depots, and a store's deadline
    is its latest time alone. Node 0 and `opens` then span the hours of all depots. Hours are those
    of free flow, and the decay is that of `rules.sole_product`.
    """

    nodes: Any  # [node] of NODE
    kinds: Any  # [vehicle type] of KIND
    km: np.ndarray  # [from, to], infinite where closed
    span: np.ndarray  # [from, to]: the durations if there are any, else `km` itself
    opens: float
    decay_rate: float
    exponential: bool
    beta: float
    timed_costs: bool  # whether what a stop costs depends on when it is served
    rules: Rules | None = None  # numba drops a branch on `rules is None` where it is an argument


def to_arrays(instance: Instance) -> Arrays:
    """Lay an instance out for the solvers."""
    product, nodes = sole_product(instance), _nodes(instance)
    km = np.require(instance.km, np.float64, ["C", "W"])
    span = km if instance.durations is None else np.require(instance.span, np.float64, ["C", "W"])
    rules = to_rules(instance) if instance.rules else None
    spoils = product.decay_rate > 0 and product.beta != 0 and nodes["value"].any()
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
        beta=float(product.beta),
        timed_costs=bool(spoils or can_be_late.any()),
        rules=rules,
    )


def leg_tables(arrays: Arrays, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """Driving hours and transport cost of every leg for one type; infinite where there is none."""
    vehicle = arrays.kinds[kind]
    hours, cost = np.empty_like(arrays.km), np.empty_like(arrays.km)
    for rows in row_blocks(hours):
        closed = np.isinf(arrays.km[rows])
        driven = np.where(closed, 0.0, arrays.span[rows]) * vehicle["pace"]
        km = np.where(closed, 0.0, arrays.km[rows])
        hours[rows] = np.where(closed, np.inf, driven)
        cost[rows] = np.where(closed, np.inf, driven * vehicle["per_hour"] + km * vehicle["per_km"])
    np.fill_diagonal(hours, np.inf)
    np.fill_diagonal(cost, np.inf)
    return hours, cost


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
            instance.handled(store) * instance.late_penalty_of(store),
        )
        for store in instance.stores
    ]
    return np.array(rows, dtype=NODE)


def _kinds(instance: Instance) -> np.ndarray:
    stores = len(instance.stores)
    rows = [
        (
            tolerant(vehicle.capacity),
            vehicle.hire_cost + instance.driver_cost,
            1 / (vehicle.speed if instance.durations is None else vehicle.speed_factor),
            vehicle.cost_per_hour,
            vehicle.cost_per_km,
            stores if vehicle.count is None else min(vehicle.count, stores),
        )
        for vehicle in instance.vehicle_types
    ]
    return np.array(rows, dtype=KIND)
