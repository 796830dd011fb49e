"""PyVRP, with its default parameters.

It prices hire, drivers and transport exactly. It has no cost for spoilage, so a cost on each
route's duration stands in for that, and none for lateness, so it runs twice, for the full time
each: with the due times as deadlines, and with the latest times. The cheaper plan counts.
"""

import math

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.peers import integers
from benchmarks.peers.integers import Scales, down, nearest, up
from instances import Instance, Plan, VehicleType, price
from instances.problem.plan import Tour, to_plan


def solve(instance: Instance, seconds: float, seed: int) -> Plan | None:
    latest = [integers.last_start(instance, store) for store in instance.stores]
    due = [min(store.due, last) for store, last in zip(instance.stores, latest, strict=True)]
    choices = [due, latest] if due != latest else [latest]
    plans = [_solve_once(instance, deadlines, seconds, seed) for deadlines in choices]
    found = [plan for plan in plans if plan is not None]
    return min(found, key=lambda plan: price(instance, plan).cost, default=None)


def _solve_once(
    instance: Instance, deadlines: list[float], seconds: float, seed: int
) -> Plan | None:
    fleet = [kind for kind, vehicle in enumerate(instance.vehicle_types) if vehicle.count != 0]
    data = _problem(instance, [instance.vehicle_types[kind] for kind in fleet], deadlines)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return None
    tours = [
        Tour(fleet[route.vehicle_type()], tuple(stop.idx + 1 for stop in route if stop.is_client()))
        for route in best.routes()
    ]
    return to_plan(instance, tours)


def _problem(
    instance: Instance, fleet: list[VehicleType], deadlines: list[float]
) -> pyvrp.ProblemData:
    scale = integers.scales(instance)
    clients = [
        pyvrp.Client(
            location=node,
            delivery=[int(up(store.demand * scale.load))],
            service_duration=int(up(store.service * scale.hour)),
            tw_early=int(up(store.ready * scale.hour)),
            **_time_limit(deadline, scale),
        )
        for node, (store, deadline) in enumerate(zip(instance.stores, deadlines, strict=True), 1)
    ]
    speeds = sorted({vehicle.speed for vehicle in fleet})
    km = instance.km.copy()
    np.fill_diagonal(km, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(node.x or 0, node.y or 0) for node in instance.nodes],
        clients=clients,
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[_vehicle(instance, v, speeds.index(v.speed), scale) for v in fleet],
        distance_matrices=[nearest(km * scale.km)] * len(speeds),
        duration_matrices=[up(km / speed * scale.hour) for speed in speeds],
    )


def _vehicle(
    instance: Instance, vehicle: VehicleType, profile: int, scale: Scales
) -> pyvrp.VehicleType:
    opens = int(up(instance.depot.opens * scale.hour))
    # The load falls to nothing before the way home. A quarter did better than a half, or none.
    spoilage = integers.spoilage_per_hour(instance) * vehicle.capacity / 4
    return pyvrp.VehicleType(
        num_available=min(vehicle.count or len(instance.stores), len(instance.stores)),
        capacity=[int(down(vehicle.capacity * scale.load))],
        fixed_cost=round(integers.fixed_cost(instance, vehicle) * scale.money),
        unit_distance_cost=round(integers.cost_per_km(vehicle) * scale.rate),
        unit_duration_cost=round(spoilage * scale.money / scale.hour),
        tw_early=opens,
        start_late=opens if spoilage else None,
        profile=profile,
        **_time_limit(instance.depot.closes, scale),
    )


def _time_limit(hours: float, scale: Scales) -> dict[str, int]:
    """Without any `tw_late`, PyVRP knows that it can skip its time-window work."""
    return {"tw_late": int(down(hours * scale.hour))} if math.isfinite(hours) else {}
