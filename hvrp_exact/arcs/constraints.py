"""The paper's constraints (4)-(17), made linear and corrected.

Each function yields the rows of the Pyomo constraint of the same name. As in the paper, `i` is
a vehicle type and `j` and `k` are nodes; the depot, its node 1, is node 0 here.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs.arc_network import TIME_SLACK, Delivery, Network
from hvrp_exact.arcs.drivable_legs import DEPOT, Arc

Rows = Iterator[tuple[Any, Any]]
"""An index and a relation for each row."""
Piece = Callable[[pyo.ConcreteModel, Network], Rows]

# A leg that takes fewer hours than this cannot be trusted to put its two ends in order.
_INSTANT = 1e-3


def used(m: pyo.ConcreteModel, arcs: Iterable[Arc]) -> Any:
    """How many of these arcs are driven."""
    return sum(m.drives[arc] for arc in arcs)


def hours_taken(m: pyo.ConcreteModel, net: Network, arcs: Iterable[Arc]) -> Any:
    """The hours of service and driving on those of the arcs that are driven."""
    return sum(net.hours[arc] * m.drives[arc] for arc in arcs)


def served_at(m: pyo.ConcreteModel, net: Network, k: int) -> Any:
    """t_k. That of a skipped store rests at its lower bound, and counts as 0 here."""
    return m.start[k] - net.earliest[k] * m.skipped[k] if k in net.optional else m.start[k]


def age_at(m: pyo.ConcreteModel, net: Network, k: int) -> Any:
    """The age of the goods at a store. In the paper, that is t_k itself."""
    return m.age[k] if net.instance.rules else m.start[k]


def quality_left(m: pyo.ConcreteModel, net: Network, delivery: Delivery) -> Any:
    """Eqs. (4) and (6): q_k = 1 - k' t_k, or exp(-k' t_k) under first-order decay.

    Printed with `>=`, (4) lets quality stay at 1. Corrected, it says q_k <= q_j - k' d_jk / v_i
    on a used arc. Adding that up along a route from q_1 = 1 gives this form, which needs no
    big-M and also counts the hours of waiting and service.
    """
    k, product, _ = delivery
    decay = product.decay_rate * age_at(m, net, k)
    return pyo.exp(-decay) if product.decay_order == 1 else 1 - decay


def quality_floors(m: pyo.ConcreteModel, net: Network) -> Rows:
    for index, (k, product, _) in net.deliveries.items():
        if math.isfinite(product.shelf_life):
            yield index, age_at(m, net, k) <= product.shelf_life + TIME_SLACK


def minimum_quality(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (5): q_k >= q', solved for t_k so that it is linear under both orders of decay."""
    if not net.has_products:
        yield from quality_floors(m, net)


def first_arrival(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (7) from the depot: t_k >= sum_i (d_1k / v_i) X_i1k. The paper leaves out t_1 = 0."""
    for k in net.stores:
        if arcs := [(i, j, k) for i, j, _ in net.entering[k] if j == DEPOT]:
            yield k, m.start[k] >= hours_taken(m, net, arcs)


def arrival(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (7): t_k >= t_j + sum_i (s_j + d_jk / v_i) X_ijk - M_jk (1 - sum_i X_ijk).

    At most one type drives a leg, so one row serves all types. M_jk = latest_j - earliest_k is
    the least that frees an unused leg.
    """
    for (j, k), arcs in net.between.items():
        freed = (net.latest[j] - net.earliest[k]) * (1 - used(m, arcs))
        yield (j, k), m.start[k] >= m.start[j] + hours_taken(m, net, arcs) - freed


def start_window(net: Network, k: int) -> tuple[float, float]:
    """Eq. (8): t_k <= L_k, as the bounds of t_k, narrowed to what a route can reach."""
    return net.earliest[k], net.latest[k]


def one_visit(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (9): sum_ij X_ijk = 1. There is no X_ikk, by which a store could serve itself."""
    for k in sorted(set(net.stores) - net.optional):
        # Pyomo refuses a row without variables, so a store out of reach gets one that cannot hold.
        yield k, used(m, net.entering[k]) == 1 if net.entering[k] else m.start[k] <= -1


def balance(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (10): sum_j X_ijk = sum_j X_ikj for each type, so no vehicle changes type at a store."""
    for i in net.kinds:
        for k in net.stores:
            entering, leaving = net.into(i, k), net.out_of(i, k)
            if entering or leaving:
                yield (i, k), used(m, entering) == used(m, leaving)


def fleet(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (11): sum_k X_i1k = V_i. The count of a type is the upper bound of V_i."""
    for i in net.kinds:
        yield i, used(m, net.out_of(i, DEPOT)) == m.vehicles[i]


def load_range(net: Network, i: int, k: int) -> tuple[float, float]:
    """Eqs. (12) and (15): W_i1 <= P_i and W_ik >= 0, as the bounds 0 <= W_ik <= P_i - D_k."""
    return 0.0, max(0.0, net.capacity[i] - net.demand[k])


def unloading(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eq. (13): W_ik <= W_ij - D_k + P_i (1 - X_ijk). Printed with `>=`, it never binds."""
    for arcs in net.between.values():
        for i, j, k in arcs:
            freed = max(net.capacity[i], net.demand[k]) * (1 - m.drives[i, j, k])
            yield (i, j, k), m.load_left[i, k] <= m.load_left[i, j] - net.demand[k] + freed


def lateness(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Eqs. (14) and (17): late_k >= t_k - L_ak, with late_k >= 0 in place of (t_k - L_ak) p_k.

    As printed, p_k = 1 is allowed for an early store, which then earns money.
    """
    for k, store in enumerate(net.instance.stores, start=1):
        due = store.due - net.zero
        if due < net.latest[k]:
            served = 1 - m.skipped[k] if k in net.optional else 1
            yield k, m.late[k] >= served_at(m, net, k) - due * served


def closing_time(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Not in the paper: t_j + sum_i (s_j + d_j1 / v_i) X_ij1 <= the depot's closing time."""
    if math.isfinite(closes := net.latest[DEPOT]):
        for j in net.stores:
            if arcs := [(i, j, k) for i, _, k in net.leaving[j] if k == DEPOT]:
                yield j, m.start[j] + hours_taken(m, net, arcs) <= closes


def visiting_order(m: pyo.ConcreteModel, net: Network) -> Rows:
    """Not in the paper: u_k >= u_j + 1 - n (1 - sum_i X_ijk) on legs that take no time.

    Times rule out a cycle among stores only if it takes time, and loads only if it has demand.
    """
    for (j, k), arcs in net.between.items():
        if min(net.hours[arc] for arc in arcs) < _INSTANT:
            freed = len(net.stores) * (1 - used(m, arcs))
            yield (j, k), m.position[k] >= m.position[j] + 1 - freed


CONSTRAINTS: tuple[Piece, ...] = (
    minimum_quality,
    first_arrival,
    arrival,
    one_visit,
    balance,
    fleet,
    unloading,
    lateness,
    closing_time,
    visiting_order,
)
