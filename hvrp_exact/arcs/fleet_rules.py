"""Rows for the fleet of a rich problem. The model of the paper's problem has none of them.

Y_ik = sum_j X_ijk is 1 if type i serves store k, and S_k (`skipped`) if none does. The depot of
type i opens at O_i, and the type leaves at T_i. h_ijk is the service at j and the drive to k.
`depots` and `allowed_types` shape the arcs themselves, in `hvrp_exact.arcs.drivable_legs`.
"""

import math
from collections.abc import Callable, Container, Sequence
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import TIME_SLACK, Network
from hvrp_exact.arcs.constraints import Piece, Rows, hours_taken, served_at, used
from hvrp_exact.arcs.drivable_legs import DEPOT, Arc
from instances import Instance
from instances.problem.model import tolerant

_SHARE_STEPS = 10_000
_NOISE = 1e-5  # of a step: half of a limit must not round down for the limit's tolerance


def add_variables(m: pyo.ConcreteModel, net: Network) -> None:
    m.skipped = pyo.Var(sorted(net.optional), domain=pyo.Binary)
    m.age = pyo.Var(m.stores, domain=pyo.NonNegativeReals)
    for name in ("duty", "limit_used", "km_used", "stops_used"):
        m.add_component(name, pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False))


def add_costs(m: pyo.ConcreteModel, net: Network, terms: dict[str, Any]) -> None:
    """The drivers also get sum_ij duty_cost_i duty_ij, and a new term is sum_k skip_cost_k S_k."""
    fleet, stores = net.instance.vehicle_types, net.instance.stores
    terms["drivers"] += sum(fleet[i].duty_cost * hours for (i, _), hours in m.duty.items())
    terms["shortage"] = 0.0  # uncertain demand is refused
    terms["skipped"] = sum(stores[k - 1].skip_cost * m.skipped[k] for k in m.skipped)


def limit_names(instance: Instance) -> list[str]:
    """In the order of their numbers in the model."""
    return sorted({name for vehicle in instance.vehicle_types for name in vehicle.limits})


def share_of(amount: float, limit: float) -> float:
    """Rounded down, as loads are."""
    return math.floor(amount * (_SHARE_STEPS / tolerant(limit)) + _NOISE) / _SHARE_STEPS


def delivery_limits(m: pyo.ConcreteModel, net: Network, names: Container[str | None]) -> Rows:
    """What a route leaves with keeps the `limits` of these names."""
    instance = net.instance
    for n, name in enumerate(limit_names(instance)):
        if name in names:
            sizes = _at_target([instance.delivery_sizes(s).get(name, 0.0) for s in instance.stores])
            for i, vehicle in enumerate(instance.vehicle_types):
                limit = vehicle.limits.get(name, math.inf)
                yield from _adds_up_to(m, net, i, limit, sizes, m.limit_used, n)


def skip_cost(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_i Y_ik + S_k = 1, in place of eq. (9) for a store that may be left out."""
    for k in m.skipped:
        yield k, used(m, net.entering[k]) + m.skipped[k] == 1


def goods_age(m: pyo.ConcreteModel, net: Network) -> Rows:
    """age_k = t_k - earliest_k S_k - sum_i O_i Y_ik: goods age from their own depot's opening."""
    for k in net.stores:
        born = sum(net.opens[arc[0]] * m.drives[arc] for arc in net.entering[k])
        yield k, m.age[k] == served_at(m, net, k) - born


def shift_start(m: pyo.ConcreteModel, net: Network) -> Rows:
    """t_k >= sum_i (T_i + h_i0k) X_i0k, where T_i is the later of O_i and the shift's start."""
    for k in net.stores:
        arcs = [arc for arc in net.entering[k] if arc[1] == DEPOT]
        if any(map(net.wait, arcs)):
            waited = sum(net.wait(arc) * m.drives[arc] for arc in arcs)
            yield k, m.start[k] >= waited + hours_taken(m, net, arcs)


def depot_closing(m: pyo.ConcreteModel, net: Network) -> Rows:
    """t_j + h_ij0 <= the closing time of the depot where type i ends, if X_ij0 = 1."""
    instance = net.instance
    ends = map(instance.end_of, instance.vehicle_types)
    closing = [math.inf if end is None else instance.depot_at(end).closes for end in ends]
    return _ends_by(m, net, closing)


def shift_end(m: pyo.ConcreteModel, net: Network) -> Rows:
    """t_j + h_ij0 <= shift_end_i, if X_ij0 = 1."""
    return _ends_by(m, net, [vehicle.shift_end for vehicle in net.instance.vehicle_types])


def max_hours(m: pyo.ConcreteModel, net: Network) -> Rows:
    """t_j + h_ij0 <= T_i + max_hours_i, if X_ij0 = 1. A vehicle leaves as early as it can."""
    fleet = net.instance.vehicle_types
    return _ends_by(m, net, [net.zero + net.leaves[i] + fleet[i].max_hours for i in net.kinds])


def max_km(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum d_ijk <= max_km_i over each route's arcs, by the flow `km_used`."""
    for i, vehicle in enumerate(net.instance.vehicle_types):
        yield from _adds_up_to(m, net, i, vehicle.max_km, net.km.__getitem__, m.km_used)


def max_stops(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum 1 <= max_stops_i over each route's stores, by the flow `stops_used`."""
    stops = _at_target([1.0] * len(net.stores))
    for i, vehicle in enumerate(net.instance.vehicle_types):
        if vehicle.max_stops is not None:
            yield from _adds_up_to(m, net, i, vehicle.max_stops, stops, m.stops_used)


def limits(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum size_nk <= limit_ni over each route's stores, by a flow `limit_used` for each name n."""
    instance = net.instance
    return delivery_limits(m, net, {*limit_names(instance)} - instance.product_named.keys())


def duty_cost(m: pyo.ConcreteModel, net: Network) -> Rows:
    """duty_ij >= t_j + (h_ij0 - T_i) X_ij0 - latest_j (1 - X_ij0), for a route that ends with j.

    And sum_j duty_ij >= sum_jk h_ijk X_ijk, which needs no big-M but misses the waiting.
    """
    for i, vehicle in enumerate(net.instance.vehicle_types):
        if vehicle.duty_cost and (last := [j for _, j, _ in net.into(i, DEPOT)]):
            for j in last:
                ends, rest = m.drives[i, j, DEPOT], net.hours[i, j, DEPOT] - net.leaves[i]
                yield (i, j), m.duty[i, j] >= m.start[j] + rest * ends - net.latest[j] * (1 - ends)
            arcs = [arc for arc in net.hours if arc[0] == i]
            yield (i, "all"), sum(m.duty[i, j] for j in last) >= hours_taken(m, net, arcs)


def _ends_by(m: pyo.ConcreteModel, net: Network, times: Sequence[float]) -> Rows:
    """t_j <= latest_j - sum_i max(0, latest_j + h_ij0 - E_i) X_ij0, for times E_i on the clock."""
    ends = [tolerant(time) - net.zero + TIME_SLACK for time in times]
    for j in net.stores:
        arcs = (arc for arc in net.leaving[j] if arc[2] == DEPOT)
        sooner = {arc: net.latest[j] + net.hours[arc] - ends[arc[0]] for arc in arcs}
        if terms := [hours * m.drives[arc] for arc, hours in sooner.items() if hours > 0]:
            yield j, m.start[j] <= net.latest[j] - sum(terms)


def _at_target(amounts: Sequence[float]) -> Callable[[Arc], float]:
    """An arc takes the amount of the store that it enters."""
    return lambda arc: 0.0 if arc[2] == DEPOT else amounts[arc[2] - 1]


def _adds_up_to(
    m: pyo.ConcreteModel,
    net: Network,
    i: int,
    limit: float,
    amount: Callable[[Arc], float],
    flow: pyo.Var,
    *name: int,
) -> Rows:
    """No route of type i takes more than the limit. G_ijk is its share taken up to and with an arc.

    a_ijk X_ijk <= G_ijk <= X_ijk, and sum_k (G_ijk - a_ijk X_ijk) = sum_k G_ikj at each store j.
    """
    shares = {arc: share_of(amount(arc), limit) for arc in net.hours if arc[0] == i}
    if not any(shares.values()):
        return
    taken = {arc: flow[*name, *arc] for arc in shares}
    for arc, share in shares.items():
        yield (*name, *arc, "least"), taken[arc] >= share * m.drives[arc]
        yield (*name, *arc, "most"), taken[arc] <= m.drives[arc]
    for j in net.stores:
        if leaving := net.out_of(i, j):
            before = sum(taken[arc] - shares[arc] * m.drives[arc] for arc in leaving)
            yield (*name, i, j), before == sum(taken[arc] for arc in net.into(i, j))


FLEET_RULES: tuple[Piece, ...] = (
    skip_cost,
    goods_age,
    shift_start,
    depot_closing,
    shift_end,
    max_hours,
    max_km,
    max_stops,
    limits,
    duty_cost,
)
