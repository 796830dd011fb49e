"""The cold chain's costs: fuel by load, cooling while unloading, the door, lateness and carbon.

Each cost is a function, and a Pyomo expression of the same name in the model. Store k gets D_k,
hands in R_k and takes s_k hours of service. Y_ik = sum_j X_ijk is 1 if type i serves it.

| Symbol  | Here                 | Meaning                                            |
|---------|----------------------|----------------------------------------------------|
| U_ijk   | `undelivered[i,j,k]` | deliveries aboard on an arc, over `m.load_scale`   |
| C_ijk   | `collected[i,j,k]`   | pickups aboard on an arc, over `m.load_scale`      |
| L_ijk   | `aboard(m, net, arc)`| U_ijk + C_ijk, in the instance's own unit          |
| E       | `co2`                | the kg of CO2 of the whole plan                    |

U and C exist only for the types that have a cost or an emission by load.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs import share_loss
from hvrp_exact.arcs.arc_network import Network
from hvrp_exact.arcs.constraints import Piece, Rows, used
from hvrp_exact.arcs.drivable_legs import DEPOT, Arc

# Other rows keep the capacity. These only tie a load to its arc, so they leave it some room.
_ROOM = 1.001


def add_variables(m: pyo.ConcreteModel, net: Network) -> None:
    amounts = (max(store.total_demand, store.total_pickup) for store in net.instance.stores)
    m.load_scale = max(amounts, default=0) or 1
    for name in ("undelivered", "collected"):
        m.add_component(name, pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False))
    share_loss.add_variables(m, net)


def add_costs(m: pyo.ConcreteModel, net: Network, terms: dict[str, Any]) -> None:
    """Give the model an expression for each cost, and add it to its term of the objective."""

    def added(piece: Callable[[pyo.ConcreteModel, Network], Any]) -> pyo.Expression:
        m.add_component(piece.__name__, pyo.Expression(expr=piece(m, net), doc=piece.__doc__))
        return m.component(piece.__name__)

    terms |= {term: 0.0 for term in ("shortage", "skipped") if term not in terms}
    added(co2)
    terms["transport"] += added(fuel_by_load) + added(cooling_while_unloading)
    terms["quality"] += added(open_door) + added(share_loss.linear_loss)
    terms["lateness"] += added(late_cost)
    terms["carbon"] = added(carbon)


def deliveries_aboard(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_j U_ijk - sum_j U_ikj = D_k Y_ik, with D_k X_ijk <= U_ijk <= P_i X_ijk and U_ij0 = 0."""
    amounts = [store.total_demand for store in net.instance.stores]
    return _load_flow(m, net, m.undelivered, amounts, net.into, net.out_of)


def pickups_aboard(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_j C_ikj - sum_j C_ijk = R_k Y_ik, with R_k X_ikj <= C_ikj <= P_i X_ikj and C_i0k = 0."""
    amounts = [store.total_pickup for store in net.instance.stores]
    return _load_flow(m, net, m.collected, amounts, net.out_of, net.into)


def aboard(m: pyo.ConcreteModel, net: Network, arc: Arc) -> Any:
    """L_ijk = U_ijk + C_ijk: all that is aboard on an arc, and 0 unless it is driven."""
    return m.load_scale * (_on(m.undelivered, arc) + _on(m.collected, arc))


def fuel_by_load(m: pyo.ConcreteModel, net: Network) -> Any:
    """sum_ijk cost_per_load_km_i d_jk L_ijk."""
    fleet = net.instance.vehicle_types
    return sum(
        fleet[arc[0]].cost_per_load_km * km * aboard(m, net, arc) for arc, km in net.km.items()
    )


def cooling_while_unloading(m: pyo.ConcreteModel, net: Network) -> Any:
    """sum_ik cost_per_service_hour_i s_k Y_ik."""
    return sum(
        vehicle.cost_per_service_hour * store.service * used(m, net.into(i, k))
        for i, vehicle in enumerate(net.instance.vehicle_types)
        for k, store in enumerate(net.instance.stores, start=1)
    )


def open_door(m: pyo.ConcreteModel, net: Network) -> Any:
    """sum_ik door_cost_i s_k (sum_j U_ikj + sum_j C_ijk), for what stays aboard at each store."""

    def staying(i: int, k: int) -> Any:
        for_later = sum(_on(m.undelivered, arc) for arc in net.out_of(i, k))
        return m.load_scale * (for_later + sum(_on(m.collected, arc) for arc in net.into(i, k)))

    return sum(
        vehicle.door_cost * store.service * staying(i, k)
        for i, vehicle in enumerate(net.instance.vehicle_types)
        for k, store in enumerate(net.instance.stores, start=1)
    )


def late_cost(m: pyo.ConcreteModel, net: Network) -> Any:
    """sum_k late_cost_k late_k, whatever the size of the order."""
    return sum(net.instance.stores[k - 1].late_cost * m.late[k] for k in m.lateness)


def co2(m: pyo.ConcreteModel, net: Network) -> Any:
    """E = sum_ijk (co2_per_km_i d_jk + co2_per_hour_i h_ijk) X_ijk + co2_per_load_km_i d_jk L_ijk.

    h_ijk is the service at j and the drive to k. A row such as `model.co2 <= 500` caps E.
    """

    def emitted(arc: Arc) -> Any:
        vehicle, km = net.instance.vehicle_types[arc[0]], net.km[arc]
        empty = vehicle.co2_per_km * km + vehicle.co2_per_hour * net.hours[arc]
        return empty * m.drives[arc] + vehicle.co2_per_load_km * km * aboard(m, net, arc)

    return sum(map(emitted, net.km))


def carbon(m: pyo.ConcreteModel, net: Network) -> Any:
    """carbon_price E."""
    return net.instance.carbon_price * m.co2


def _on(flow: pyo.Var, arc: Arc) -> Any:
    """The flow on an arc; 0 where no row has made a variable for it."""
    return flow[arc] if arc in flow else 0  # noqa: SIM401


def _load_flow(
    m: pyo.ConcreteModel,
    net: Network,
    flow: pyo.Var,
    amounts: list[float],
    with_it: Callable[[int, int], list[Arc]],
    without_it: Callable[[int, int], list[Arc]],
) -> Rows:
    """A store's amount is aboard on its arcs `with_it`, and not on those on its other side."""
    scaled = [0.0, *(amount / m.load_scale for amount in amounts)]
    for i, vehicle in enumerate(net.instance.vehicle_types if any(amounts) else ()):
        if not (vehicle.cost_per_load_km or vehicle.door_cost or vehicle.co2_per_load_km):
            continue
        most = _ROOM * min(vehicle.capacity / m.load_scale, sum(scaled))
        for k in net.stores:
            for arc in with_it(i, k):
                yield (*arc, "least"), flow[arc] >= scaled[k] * m.drives[arc]
                yield (*arc, "most"), flow[arc] <= max(most, scaled[k]) * m.drives[arc]
        for k in net.stores:
            if arcs := with_it(i, k):
                others = sum(flow[arc] for arc in without_it(i, k) if DEPOT not in arc[1:])
                yield (i, k), sum(flow[arc] for arc in arcs) - others == scaled[k] * used(m, arcs)


COLD_CHAIN_RULES: tuple[Piece, ...] = (deliveries_aboard, pickups_aboard, share_loss.loss_chords)
