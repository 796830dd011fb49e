"""The paper's model in Pyomo: its variables, its objective (3) and how the pieces fit.

| Paper   | Here             | Meaning                                                    |
|---------|------------------|------------------------------------------------------------|
| X_ijk   | `drives[i,j,k]`  | 1 if a vehicle of type i drives from node j to node k (16) |
| V_i     | `vehicles[i]`    | vehicles of type i in use                                  |
| t_k     | `start[k]`       | hours from the depot's opening to the start of service     |
| q_k     | `quality[k]`     | quality at that moment; an expression                      |
| W_ik    | `load_left[i,k]` | load left after store k, scaled as `network.demand` is     |
| p_k     | `late[k]`        | the hours late, (t_k - L_ak) p_k                           |
| q^beta  | `loss[k]`        | q_k^beta - 1, over its slope at age 0                      |
| Z       | `cost`           | the objective, which adds up `costs[term]`                 |

Types are numbered from 0 in the order of `instance.vehicle_types`. Node 0 is the depot and
node k is `instance.stores[k - 1]`. Rich problems add rows from `hvrp_exact.arcs.fleet_rules` and
`hvrp_exact.arcs.cargo_rules`. With named products, `quality` and `loss` are indexed `[k,p]`.
The costs of format 3 are in `hvrp_exact.arcs.cold_chain` and `hvrp_exact.arcs.share_loss`.
"""

from collections.abc import Collection
from typing import Any

import pyomo.environ as pyo

from hvrp_exact.arcs import cargo_rules, cold_chain, fleet_rules, share_loss
from hvrp_exact.arcs.arc_network import Network, build_network
from hvrp_exact.arcs.constraints import CONSTRAINTS, Piece, load_range, quality_left, start_window
from hvrp_exact.arcs.drivable_legs import Arc
from hvrp_exact.arcs.spoilage import loss_curve, loss_tangents, lost_value, spoiling
from hvrp_exact.arcs.strengthening import STRENGTHENING
from hvrp_exact.solvers.waiting import keep
from instances import Instance
from instances.compiled.deadline import Deadline


def build_model(
    instance: Instance,
    *,
    arcs: Collection[Arc] | None = None,
    strengthen: bool = True,
    nonlinear: bool = False,
    deadline: Deadline | None = None,
) -> pyo.ConcreteModel:
    """The big-M model of an instance, to extend or to hand to any MIP solver.

    `arcs` limits it to these (type, from, to); those that no plan could use are always left out.
    `strengthen` adds valid inequalities. `nonlinear` keeps the true `q^beta` beside its tangents,
    which alone under-price spoilage by at most 0.05%, as do the chords of a concave loss. Raises
    `TimeoutError` at the `deadline`, and `InputError` for a rule that the model does not have.
    """
    return model_on(build_network(instance, arcs), strengthen, nonlinear, deadline or Deadline())


def model_on(
    net: Network, strengthen: bool, nonlinear: bool, deadline: Deadline
) -> pyo.ConcreteModel:
    keep(deadline)
    model = pyo.ConcreteModel(name="hvrp")
    model.network = net
    _add_variables(model, net)
    keep(deadline)
    pieces = [*CONSTRAINTS, loss_tangents]
    if net.instance.rules:
        pieces += fleet_rules.FLEET_RULES
    if net.instance.extensions:
        cargo_rules.add_variables(model)
        pieces += cargo_rules.CARGO_RULES
    if net.instance.cold_chain:
        cold_chain.add_variables(model, net)
        pieces += cold_chain.COLD_CHAIN_RULES
    if strengthen:
        model.carried = pyo.Var(model.arcs, domain=pyo.NonNegativeReals, dense=False)
        pieces += STRENGTHENING
    if nonlinear:
        pieces.append(loss_curve)
    for piece in pieces:
        _add_constraint(model, piece, deadline)
    _add_objective(model, net)
    keep(deadline)
    return model


def _add_variables(model: pyo.ConcreteModel, net: Network) -> None:
    model.kinds = pyo.Set(initialize=net.kinds)
    model.stores = pyo.Set(initialize=net.stores)
    model.arcs = pyo.Set(initialize=list(net.hours), dimen=3)
    # Variables that are not dense come into being with their first row, under the deadline.
    model.drives = pyo.Var(model.arcs, domain=pyo.Binary, dense=False)
    model.vehicles = pyo.Var(
        model.kinds, domain=pyo.NonNegativeIntegers, bounds=lambda _, i: (0, net.available[i])
    )
    model.start = pyo.Var(model.stores, bounds=lambda _, k: start_window(net, k))
    if net.instance.rules:
        fleet_rules.add_variables(model, net)
    model.quality = pyo.Expression(
        list(net.deliveries), rule=lambda m, *index: quality_left(m, net, net.deliveries[index])
    )
    model.load_left = pyo.Var(
        model.kinds, model.stores, bounds=lambda _, i, k: load_range(net, i, k)
    )
    model.late = pyo.Var(model.stores, domain=pyo.NonNegativeReals)
    model.loss = pyo.Var([*spoiling(net), *share_loss.concave(net)], domain=pyo.NonNegativeReals)
    model.position = pyo.Var(model.stores, bounds=(1, len(net.stores)), dense=False)


def _add_constraint(model: pyo.ConcreteModel, piece: Piece, deadline: Deadline) -> None:
    constraint = pyo.Constraint(pyo.Any, doc=piece.__doc__)
    model.add_component(piece.__name__, constraint)
    for index, row in piece(model, model.network):
        keep(deadline)
        constraint[index] = row


def _add_objective(m: pyo.ConcreteModel, net: Network) -> None:
    """Eq. (3): vehicles, drivers, transport, lost quality and lateness."""
    instance = net.instance
    stores = enumerate(instance.stores, start=1)
    handled = {k: instance.handled(s) if s.pickup else s.total_demand for k, s in stores}
    penalty = {k: instance.late_penalty_of(instance.stores[k - 1]) for k in m.lateness}
    terms: dict[str, Any] = {
        "vehicles": sum(instance.vehicle_types[i].hire_cost * m.vehicles[i] for i in m.kinds),
        "drivers": sum(instance.driver_cost * m.vehicles[i] for i in m.kinds),
        "transport": sum(cost * m.drives[arc] for arc, cost in net.cost.items()),
        "quality": lost_value(m, net),
        "lateness": sum(handled[k] * penalty[k] * m.late[k] for k in m.lateness),
    }
    if instance.rules:
        fleet_rules.add_costs(m, net, terms)
    if instance.cold_chain:
        cold_chain.add_costs(m, net, terms)
    m.costs = pyo.Expression(list(terms), initialize=terms)
    m.cost = pyo.Objective(expr=sum(m.costs.values()))
