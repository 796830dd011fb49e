"""Inequalities that every plan keeps, and that lift the weak bound of the big-M rows.

F_ijk (`carried`) is the load that is still to be delivered on an arc into a store; pickups only
take more room, so they are left out. In a rich problem, a skipped store has neither an order nor a
time, and a route's first arc includes the wait for its shift.
"""

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import Network
from hvrp_exact.arcs.constraints import Piece, Rows, served_at, used
from hvrp_exact.arcs.drivable_legs import DEPOT


def fleet_capacity(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_i P_i V_i >= sum_k D_k: the fleet holds all orders."""
    if any(net.demand) and any(net.capacity):
        held = sum(net.capacity[i] * m.vehicles[i] for i in net.kinds)
        left = sum(net.demand[k] * m.skipped[k] for k in sorted(net.optional))
        yield "all", held + left >= sum(net.demand)


def no_turning_back(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_i (X_ijk + X_ikj) <= 1: a leg between stores is not driven both ways."""
    for (j, k), arcs in net.between.items():
        if j < k and (k, j) in net.between:
            yield (j, k), used(m, arcs + net.between[k, j]) <= 1


def earliest_arrival(m: pyo.ConcreteModel, net: Network) -> Rows:
    """t_k >= sum_ij max(earliest_k, earliest_j + s_j + d_jk / v_i) X_ijk, as one arc enters k."""
    for k in net.stores:
        soonest = (
            max(net.earliest[k], net.earliest[arc[1]] + net.wait(arc) + net.hours[arc])
            * m.drives[arc]
            for arc in net.entering[k]
        )
        yield k, served_at(m, net, k) >= sum(soonest)


def carried_at_most(m: pyo.ConcreteModel, net: Network) -> Rows:
    """F_ijk <= (P_i - D_j) X_ijk."""
    for i, j, k in net.hours:
        if k != DEPOT:
            room = max(net.capacity[i] - net.demand[j], net.demand[k])
            yield (i, j, k), m.carried[i, j, k] <= room * m.drives[i, j, k]


def carried_at_least(m: pyo.ConcreteModel, net: Network) -> Rows:
    """F_ijk >= D_k X_ijk."""
    for i, j, k in net.hours:
        if net.demand[k]:
            yield (i, j, k), m.carried[i, j, k] >= net.demand[k] * m.drives[i, j, k]


def carried_balance(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_j F_ijk - sum_j F_ikj = D_k sum_j X_ijk: the type that serves a store unloads there."""
    for i in net.kinds:
        for k in net.stores:
            if entering := net.into(i, k):
                brought = sum(m.carried[arc] for arc in entering)
                taken_on = sum(m.carried[i, k, j] for *_, j in net.out_of(i, k) if j != DEPOT)
                yield (i, k), brought - taken_on == net.demand[k] * used(m, entering)


def hours_on_board(m: pyo.ConcreteModel, net: Network) -> Rows:
    """sum_k D_k t_k >= sum_ijk (s_j + d_jk / v_i) F_ijk: goods ride every arc up to their store."""
    if any(net.demand):
        ridden = sum((net.wait(arc) + net.hours[arc]) * load for arc, load in m.carried.items())
        yield "all", sum(net.demand[k] * served_at(m, net, k) for k in net.stores) >= ridden


STRENGTHENING: tuple[Piece, ...] = (
    fleet_capacity,
    no_turning_back,
    earliest_arrival,
    carried_at_most,
    carried_at_least,
    carried_balance,
    hours_on_board,
)
