"""PyVRP, with its default parameters.

It prices hire, drivers and transport exactly. It has no cost for spoilage, so a cost on each
route's duration stands in for that, and none for lateness, so it runs twice, for the full time
each: with the due times as deadlines, and with the latest times. The cheaper plan counts.

It gets the rules of the public rich families as its own reader passes them. Its routes come
back without departures, which the checker fills in.
"""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.peers import integers, require_rules
from benchmarks.peers.integers import Scales, down, nearest, up
from instances import InputError, Instance, Plan, VehicleType, price
from instances.problem.plan import Tour, to_plan

RULES = (
    *("depots", "depot", "departure_step", "max_hours"),
    *("allowed_types", "max_trips", "released", "skip_cost"),
    *("products", "limits", "pickup", "pickup_to"),
    *("duty_cost", "reload_time", "shift_start", "shift_end", "max_km", "closed"),
)

# The length of a leg to a store that bars the vehicle. With the 2^44 of PyVRP's own reader, a few
# such legs at the highest penalty pass 64 bits, and its first local search may never end.
_BARRED = 1 << 30

_Profile = tuple[float, float, tuple[int, ...]]
"""A speed, the hours of a reload, and the nodes that are barred."""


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
    ends = {node for both in _transfers(instance) for node in both}
    misfits = {
        "a departure_step above 0": instance.departure_step,
        "max_hours and released without departure_step 0": instance.departure_step is None
        and {"max_hours", "released"} <= set(instance.rules),
        "decay_rate in a rich problem": instance.rules
        and any(product.decay_rate for product in instance.all_products),
        "duty_cost and shifts without departure_step 0": instance.departure_step is None
        and not {"duty_cost", "shift_start", "shift_end"}.isdisjoint(instance.rules),
        "reload_time beside released, or longer than the hours before a shift": any(
            vehicle.reload_time
            and (
                "released" in instance.rules
                or vehicle.reload_time > integers.shift(instance, vehicle)[0]
            )
            for vehicle in instance.vehicle_types
        ),
        "cost_per_hour beside durations": instance.durations is not None
        and any(vehicle.cost_per_hour for vehicle in instance.vehicle_types),
        "closed beside skip_cost or a transfer": "closed" in instance.rules
        and not {"skip_cost", "pickup_to"}.isdisjoint(instance.rules),
        "a transfer whose ends have orders or rules of their own": any(
            store.total_demand or store.is_optional or store.released or store.sends_back
            for node, store in enumerate(instance.stores, start=1)
            if node in ends
        ),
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
    tours = [Tour(fleet[route.vehicle_type()], _nodes(data, route)) for route in best.routes()]
    return to_plan(instance, tours)


def _nodes(data: pyvrp.ProblemData, route: pyvrp.Route) -> tuple[int, ...]:
    """With one 0 between two trips, and no empty trip."""

    def node_of(stop: pyvrp.Activity) -> int:
        if stop.is_shipment():
            shipment = data.shipment(stop.idx)
            return int((shipment.pickup if stop.is_pickup() else shipment.delivery).location)
        return int(data.client(stop.idx).location) if stop.is_client() else 0

    return tuple(node for node, _ in groupby(map(node_of, route)))[1:-1]


def _transfers(instance: Instance) -> list[tuple[int, int]]:
    nodes = instance.node_of
    return [(nodes[sender.id], nodes[target]) for target, sender in instance.sender_to.items()]


def _problem(
    instance: Instance, fleet: list[VehicleType], deadlines: list[float]
) -> pyvrp.ProblemData:
    scale = integers.scales(instance)
    transfers, stores = _transfers(instance), range(1, len(instance.stores) + 1)
    ends = {node for both in transfers for node in both}
    clients, groups = [], []
    for node in (node for node in stores if node not in ends):
        windows = integers.windows(instance.stores[node - 1], deadlines[node - 1])
        group = len(groups) if len(windows) > 1 else None
        if group is not None:  # one client for each window, of which one must be served
            groups.append(pyvrp.ClientGroup([len(clients) + k for k in range(len(windows))]))
        clients += [_client(instance, node, window, group, scale) for window in windows]
    own = [_profile(instance, vehicle) for vehicle in fleet]
    profiles = sorted(set(own))
    km = instance.km.copy()
    np.fill_diagonal(km, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(node.x or 0, node.y or 0) for node in instance.nodes],
        clients=clients,
        groups=groups,
        shipments=[_shipment(instance, both, deadlines, scale) for both in transfers],
        depots=[pyvrp.Depot(location=node) for node in instance.depot_nodes.values()],
        vehicle_types=[
            _vehicle(instance, vehicle, profiles.index(profile), scale)
            for vehicle, profile in zip(fleet, own, strict=True)
        ],
        distance_matrices=[_barred(nearest(km * scale.km), nodes) for *_, nodes in profiles],
        duration_matrices=[_durations(instance, profile, scale) for profile in profiles],
    )


def _durations(instance: Instance, profile: _Profile, scale: Scales) -> np.ndarray:
    """A reload is part of each leg from a depot, so `_vehicle` starts the day that much sooner."""
    speed, reload, barred = profile
    hours = up(instance.span / speed * scale.hour)
    hours[list(instance.depot_nodes.values())] += up(reload * scale.hour)
    return _barred(hours, barred)


def _loads(
    instance: Instance, total: float, sizes: Mapping[str, float], scale: Scales
) -> list[int]:
    """The total, and what it takes of each limit."""
    amounts = [total, *(sizes.get(name, 0) for name in _limit_names(instance))]
    return [int(up(amount * scale.load)) for amount in amounts]


def _limit_names(instance: Instance) -> list[str]:
    return sorted({name for vehicle in instance.vehicle_types for name in vehicle.limits})


def _client(
    instance: Instance, node: int, window: tuple[float, float], group: int | None, scale: Scales
) -> pyvrp.Client:
    store, (ready, deadline) = instance.stores[node - 1], window
    return pyvrp.Client(
        location=node,
        delivery=_loads(instance, store.total_demand, instance.delivery_sizes(store), scale),
        pickup=_loads(instance, store.total_pickup, instance.pickup_sizes(store), scale),
        service_duration=int(up(store.service * scale.hour)),
        tw_early=int(up(ready * scale.hour)),
        release_time=int(up((store.released or 0) * scale.hour)),
        prize=round(store.skip_cost * scale.money) if store.is_optional else 0,
        required=not store.is_optional and group is None,
        group=group,
        **_limit("tw_late", deadline, scale),
    )


def _shipment(
    instance: Instance, ends: tuple[int, int], deadlines: list[float], scale: Scales
) -> pyvrp.Shipment:
    times: dict[str, Any] = {}
    for end, node in zip(("pickup", "delivery"), ends, strict=True):
        store = instance.stores[node - 1]
        times[f"{end}_tw_early"] = int(up(store.ready * scale.hour))
        times[f"{end}_service_duration"] = int(up(store.service * scale.hour))
        times |= _limit(f"{end}_tw_late", deadlines[node - 1], scale)
    sender = instance.stores[ends[0] - 1]
    amount = _loads(instance, sender.total_pickup, instance.pickup_sizes(sender), scale)
    return pyvrp.Shipment(*ends, amount=amount, **times)


def _profile(instance: Instance, vehicle: VehicleType) -> _Profile:
    stores = enumerate(instance.stores, start=1)
    barred = tuple(node for node, store in stores if not store.allows(vehicle))
    return integers.speed(instance, vehicle), vehicle.reload_time, barred


def _barred(matrix: np.ndarray, nodes: tuple[int, ...]) -> np.ndarray:
    matrix[list(nodes), :] = matrix[:, list(nodes)] = _BARRED
    np.fill_diagonal(matrix, 0)
    return matrix


def _vehicle(
    instance: Instance, vehicle: VehicleType, profile: int, scale: Scales
) -> pyvrp.VehicleType:
    depot = instance.depot_at(instance.home_of(vehicle))
    home, reload = instance.all_depots.index(depot), vehicle.reload_time
    begins, ends = integers.shift(instance, vehicle)
    opens = int(up(begins * scale.hour) - up(reload * scale.hour))
    # The load falls to nothing before the way home. A quarter did better than a half, or none.
    spoilage = integers.spoilage_per_hour(instance) * vehicle.capacity / 4
    limits = [vehicle.limits.get(name, math.inf) for name in _limit_names(instance)]
    is_prompt = instance.departure_step is None  # then its duty begins as the depot opens
    closes = min(ends, begins + vehicle.max_hours) if is_prompt else ends
    fixed = integers.fixed_cost(instance, vehicle) - vehicle.duty_cost * reload
    return pyvrp.VehicleType(
        num_available=min(vehicle.count or len(instance.stores), len(instance.stores)),
        capacity=[int(down(room * scale.load)) for room in (vehicle.capacity, *limits)],
        start_depot=home,
        end_depot=home,
        fixed_cost=round(fixed * scale.money),
        unit_distance_cost=round(integers.cost_per_km(vehicle) * scale.rate),
        unit_duration_cost=round((spoilage + vehicle.duty_cost) * scale.money / scale.hour),
        tw_early=opens,
        start_late=opens if spoilage else None,
        profile=profile,
        reload_depots=[home] if vehicle.max_trips > 1 else [],
        max_reloads=vehicle.max_trips - 1,
        **_limit("tw_late", closes, scale),
        **_limit("shift_duration", vehicle.max_hours + reload, scale),
        **(
            {"max_distance": int(down(vehicle.max_km * scale.km))}
            if vehicle.max_km < math.inf
            else {}
        ),
    )


def _limit(name: str, hours: float, scale: Scales) -> dict[str, int]:
    """Without any limit on time, PyVRP knows that it can skip its time-window work."""
    return {name: int(down(hours * scale.hour))} if math.isfinite(hours) else {}
