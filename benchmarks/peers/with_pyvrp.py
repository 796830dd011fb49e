"""PyVRP, with its default parameters.

It prices hire, drivers and transport exactly. It has no cost for spoilage, so a cost on each
route's duration stands in for that, and none for lateness, so it runs twice, for the full time
each: with the due times as deadlines, and with the latest times. The cheaper plan counts.

It gets the rules of the public format-2 families as its own reader passes them. Its routes come
back without departures, which the checker fills in.
"""

import math
from itertools import groupby

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.peers import integers, require_rules
from benchmarks.peers.integers import Scales, down, nearest, up
from instances import InputError, Instance, Plan, Store, VehicleType, price
from instances.problem.plan import Tour, to_plan

RULES = (
    *("depots", "depot", "departure_step", "max_hours"),
    *("allowed_types", "max_trips", "released", "skip_cost"),
)

# The length of a leg to a store that bars the vehicle. With the 2^44 of PyVRP's own reader, a few
# such legs at the highest penalty pass 64 bits, and its first local search may never end.
_BARRED = 1 << 30

_Profile = tuple[float, tuple[int, ...]]
"""A speed, and the nodes that are barred."""


def solve(instance: Instance, seconds: float, seed: int) -> Plan | None:
    _refuse_other_rules(instance)
    latest = [integers.last_start(instance, store) for store in instance.stores]
    due = [min(store.due, last) for store, last in zip(instance.stores, latest, strict=True)]
    choices = [due, latest] if due != latest else [latest]
    plans = [_solve_once(instance, deadlines, seconds, seed) for deadlines in choices]
    found = [plan for plan in plans if plan is not None]
    return min(found, key=lambda plan: price(instance, plan).cost, default=None)


def _refuse_other_rules(instance: Instance) -> None:
    """Its vehicles leave whenever they like, and its stand-in for spoilage knows one departure."""
    require_rules("PyVRP", instance, RULES)
    misfits = {
        "a departure_step above 0": instance.departure_step,
        "max_hours without departure_step 0": "max_hours" in instance.rules
        and instance.departure_step is None,
        "decay_rate beside the rules of format 2": instance.rules and instance.product.decay_rate,
    }
    if found := [what for what, is_there in misfits.items() if is_there]:
        raise InputError(f"{instance.name}: PyVRP is not given {', '.join(found)}")


def _solve_once(
    instance: Instance, deadlines: list[float], seconds: float, seed: int
) -> Plan | None:
    fleet = [kind for kind, vehicle in enumerate(instance.vehicle_types) if vehicle.count != 0]
    data = _problem(instance, [instance.vehicle_types[kind] for kind in fleet], deadlines)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return None
    tours = [Tour(fleet[route.vehicle_type()], _nodes(route)) for route in best.routes()]
    return to_plan(instance, tours)


def _nodes(route: pyvrp.Route) -> tuple[int, ...]:
    """With one 0 between two trips, and no empty trip."""
    visits = (stop.idx + 1 if stop.is_client() else 0 for stop in route)
    return tuple(node for node, _ in groupby(visits))[1:-1]


def _problem(
    instance: Instance, fleet: list[VehicleType], deadlines: list[float]
) -> pyvrp.ProblemData:
    scale = integers.scales(instance)
    clients = [
        _client(node, store, deadline, scale)
        for node, (store, deadline) in enumerate(zip(instance.stores, deadlines, strict=True), 1)
    ]
    own = [_profile(instance, vehicle) for vehicle in fleet]
    profiles = sorted(set(own))
    km = instance.km.copy()
    np.fill_diagonal(km, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(node.x or 0, node.y or 0) for node in instance.nodes],
        clients=clients,
        depots=[pyvrp.Depot(location=node) for node in instance.depot_nodes.values()],
        vehicle_types=[
            _vehicle(instance, vehicle, profiles.index(profile), scale)
            for vehicle, profile in zip(fleet, own, strict=True)
        ],
        distance_matrices=[_barred(nearest(km * scale.km), nodes) for _, nodes in profiles],
        duration_matrices=[_barred(up(km / v * scale.hour), nodes) for v, nodes in profiles],
    )


def _client(node: int, store: Store, deadline: float, scale: Scales) -> pyvrp.Client:
    return pyvrp.Client(
        location=node,
        delivery=[int(up(store.total_demand * scale.load))],
        service_duration=int(up(store.service * scale.hour)),
        tw_early=int(up(store.ready * scale.hour)),
        release_time=int(up((store.released or 0) * scale.hour)),
        prize=round(store.skip_cost * scale.money) if store.is_optional else 0,
        required=not store.is_optional,
        **_limit("tw_late", deadline, scale),
    )


def _profile(instance: Instance, vehicle: VehicleType) -> _Profile:
    stores = enumerate(instance.stores, start=1)
    return vehicle.speed, tuple(node for node, store in stores if not store.allows(vehicle))


def _barred(matrix: np.ndarray, nodes: tuple[int, ...]) -> np.ndarray:
    matrix[list(nodes), :] = matrix[:, list(nodes)] = _BARRED
    np.fill_diagonal(matrix, 0)
    return matrix


def _vehicle(
    instance: Instance, vehicle: VehicleType, profile: int, scale: Scales
) -> pyvrp.VehicleType:
    depot = instance.depot_at(instance.home_of(vehicle))
    home, opens = instance.all_depots.index(depot), int(up(depot.opens * scale.hour))
    # The load falls to nothing before the way home. A quarter did better than a half, or none.
    spoilage = integers.spoilage_per_hour(instance) * vehicle.capacity / 4
    return pyvrp.VehicleType(
        num_available=min(vehicle.count or len(instance.stores), len(instance.stores)),
        capacity=[int(down(vehicle.capacity * scale.load))],
        start_depot=home,
        end_depot=home,
        fixed_cost=round(integers.fixed_cost(instance, vehicle) * scale.money),
        unit_distance_cost=round(integers.cost_per_km(vehicle) * scale.rate),
        unit_duration_cost=round(spoilage * scale.money / scale.hour),
        tw_early=opens,
        start_late=opens if spoilage else None,
        profile=profile,
        reload_depots=[home] if vehicle.max_trips > 1 else [],
        max_reloads=vehicle.max_trips - 1,
        **_limit("tw_late", depot.closes, scale),
        **_limit("shift_duration", vehicle.max_hours, scale),
    )


def _limit(name: str, hours: float, scale: Scales) -> dict[str, int]:
    """Without any limit on time, PyVRP knows that it can skip its time-window work."""
    return {name: int(down(hours * scale.hour))} if math.isfinite(hours) else {}
