"""Costs and reduced costs of routes that are already known."""

import math

import numpy as np

from hvrp_exact.routes.labelling.bits import count_visit
from hvrp_exact.routes.labelling.state import Subsets
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, step
from instances.compiled.steps import leg_cost, service_start, stop_cost


@step
def route_cost(a: Arrays, vehicle: Record, nodes: np.ndarray) -> float:
    """The exact cost of stores closed by a 0; infinite if a leg is closed or a deadline missed."""
    cost, start, here = vehicle.fixed, a.opens, as_int(0)
    for target in nodes:
        start = service_start(a, vehicle, here, start, target)
        if start == math.inf or start > a.nodes[target].deadline:
            return math.inf
        cost += leg_cost(a, vehicle, here, target)
        if target == 0:
            break
        cost += stop_cost(a, a.nodes[target], start)
        here = as_int(target)
    return cost


@kernel
def price_routes(a: Arrays, kinds: np.ndarray, nodes: np.ndarray, costs: np.ndarray) -> None:
    for route in range(len(kinds)):
        costs[route] = route_cost(a, a.kinds[kinds[route]], nodes[route])


@kernel
def apply_duals(
    earnings: np.ndarray,
    cuts: Subsets,
    kinds: np.ndarray,
    nodes: np.ndarray,
    odd: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Turn `costs` into reduced costs. `odd`, of one row, is working space."""
    for route in range(len(kinds)):
        here, change = as_int(0), 0.0
        for target in nodes[route]:
            change += count_visit(cuts, odd, 0, 0, target) - earnings[kinds[route], here, target]
            if target == 0:  # the depot remembers no cut, so `odd` is clear again
                break
            here = as_int(target)
        costs[route] += change
