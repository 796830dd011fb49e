"""Products, compartments and pickups for the warehouse, which the paper leaves to future work.

Products are numbered p = 0, 1, ... as in `instance.all_products`. Store k gets D_kp of each, and
hands in R_k of goods that do not age. The paper's rows on loads keep counting deliveries alone.
They stay true, because a route leaves with all of those whatever it picks up later.
"""

import math
from collections.abc import Sequence

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import Network
from hvrp_exact.arcs.constraints import Piece, Rows, quality_floors, used
from hvrp_exact.arcs.drivable_legs import DEPOT
from hvrp_exact.arcs.fleet_rules import delivery_limits, limit_names, share_of


def add_variables(m: pyo.ConcreteModel) -> None:
    for name in ("to_deliver", "picked_up"):
        m.add_component(name, pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False))


def products(m: pyo.ConcreteModel, net: Network) -> Rows:
    """q_kp >= q'_p for each product p that store k gets, in place of eq. (5).

    q_kp follows age_k at the product's own rate, and the objective has a `loss` for each k and p.
    """
    if net.has_products:
        yield from quality_floors(m, net)


def compartments(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum D_kp <= limit_pi over each route's stores, by a flow `limit_used` for each product."""
    return delivery_limits(m, net, net.instance.product_named)


def pickup(m: pyo.ConcreteModel, net: Network) -> Rows:
    """A_ijk + B_ijk <= X_ijk: deliveries and pickups together fit the capacity on every arc.

    A (`to_deliver`) falls by D_k / P_i at store k and ends at 0. B (`picked_up`) starts at 0 and
    rises by R_k / P_i.
    """
    stores = net.instance.stores
    off, on = [s.total_demand for s in stores], [s.total_pickup for s in stores]
    for i, vehicle in enumerate(net.instance.vehicle_types):
        yield from _fits_throughout(m, net, i, vehicle.capacity, off, on, "capacity")


def pickup_sizes(m: pyo.ConcreteModel, net: Network) -> Rows:
    """A_nijk + B_nijk <= X_ijk, as in `pickup`, for each limit or compartment n of a pickup."""
    instance = net.instance
    for n, name in enumerate(limit_names(instance)):
        off = [instance.delivery_sizes(store).get(name, 0.0) for store in instance.stores]
        on = [instance.pickup_sizes(store).get(name, 0.0) for store in instance.stores]
        for i, vehicle in enumerate(instance.vehicle_types):
            yield from _fits_throughout(m, net, i, vehicle.limits.get(name, math.inf), off, on, n)


def _fits_throughout(
    m: pyo.ConcreteModel,
    net: Network,
    i: int,
    limit: float,
    unloaded: Sequence[float],
    loaded: Sequence[float],
    name: int | str,
) -> Rows:
    """The two flows of `pickup`, as shares of any limit of type i."""
    off, on = ([0.0, *(share_of(x, limit) for x in amounts)] for amounts in (unloaded, loaded))
    arcs = [arc for arc in net.hours if arc[0] == i]
    if not any(on[k] for _, _, k in arcs):
        return
    ahead = {arc: 0 if arc[2] == DEPOT else m.to_deliver[name, *arc] for arc in arcs}
    behind = {arc: 0 if arc[1] == DEPOT else m.picked_up[name, *arc] for arc in arcs}
    for arc in arcs:
        _, j, k = arc
        yield (name, *arc, "fits"), ahead[arc] + behind[arc] <= m.drives[arc]
        # The balances imply these two for a plan. They lift the bound.
        if off[k]:
            yield (name, *arc, "next"), ahead[arc] >= off[k] * m.drives[arc]
        if on[j]:
            yield (name, *arc, "last"), behind[arc] >= on[j] * m.drives[arc]
    for k in net.stores:
        entering, leaving = net.into(i, k), net.out_of(i, k)
        if entering and leaving:
            fall = sum(ahead[arc] for arc in entering) - sum(ahead[arc] for arc in leaving)
            rise = sum(behind[arc] for arc in leaving) - sum(behind[arc] for arc in entering)
            yield (name, i, k, "unloads"), fall == off[k] * used(m, entering)
            yield (name, i, k, "loads"), rise == on[k] * used(m, entering)


CARGO_RULES: tuple[Piece, ...] = (products, compartments, pickup, pickup_sizes)
