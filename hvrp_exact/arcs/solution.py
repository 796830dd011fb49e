"""From the model's variables to a plan, and back."""

import pyomo.environ as pyo

from hvrp_exact.arcs.drivable_legs import DEPOT, Arc
from instances import Plan
from instances.problem.plan import Tour, arcs_of, to_plan


def read_plan(model: pyo.ConcreteModel) -> Plan:
    """The plan in a solved model of `build_model`. `instances.price` gives its exact cost."""
    if any(variable.value is None for variable in model.drives.values()):
        raise ValueError("the model holds no solution; solve it first")
    return to_plan(model.network.instance, trace_tours(driven_arcs(model)))


def driven_arcs(model: pyo.ConcreteModel) -> list[Arc]:
    """The arcs of the solution that the model holds."""
    return [arc for arc, variable in model.drives.items() if (variable.value or 0) > 0.5]


def trace_tours(arcs: list[Arc]) -> list[Tour]:
    """Follow the arcs from the depot, in the order of `to_plan`. Cycles elsewhere are left out."""
    successor = {origin: target for _, origin, target in arcs if origin != DEPOT}
    tours = []
    for kind, origin, node in arcs:
        if origin == DEPOT:
            nodes = []
            while node != DEPOT:
                nodes.append(node)
                node = successor.pop(node, DEPOT)
            tours.append(Tour(kind, tuple(nodes)))
    return sorted(tours)


def set_start(model: pyo.ConcreteModel, tours: list[Tour]) -> None:
    """Give the integer variables the values of a plan; a solver works out the others."""
    driven = set(arcs_of(tours))
    for arc, variable in model.drives.items():
        variable.set_value(int(arc in driven))
    for kind, variable in model.vehicles.items():
        variable.set_value(sum(tour.kind == kind for tour in tours))
    served = {k for tour in tours for k in tour.nodes}
    for k in model.network.optional:
        model.skipped[k].set_value(int(k not in served))
