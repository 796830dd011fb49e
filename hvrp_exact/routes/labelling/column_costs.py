"""Costs and reduced costs of routes that are already known."""

import math

import numpy as np

from hvrp_exact.routes.labelling.bitsets import count_visit, lowest_bit, without_lowest
from hvrp_exact.routes.labelling.label_buffers import SubsetRowMasks
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, step
from instances.compiled.steps import leg_cost, leg_load_price, service_start, stop_cost


@step
def route_cost(a: Arrays, vehicle: Record, nodes: np.ndarray) -> float:
    """The exact cost of stores closed by a 0; infinite if a leg is closed or a deadline missed."""
    cost, start, here, per_unit = vehicle.fixed, a.opens, as_int(0), 0.0
    for target in nodes:
        start = service_start(a, vehicle, here, start, target)
        if start == math.inf or start > a.nodes[target].deadline:
            return math.inf
        cost += leg_cost(a, vehicle, here, target)
        if target == 0:
            break
        per_unit += leg_load_price(a, vehicle, here, target)
        cost += stop_cost(a, a.nodes[target], start) + per_unit * a.nodes[target].demand
        here = as_int(target)
    return cost


@kernel
def price_routes(a: Arrays, kinds: np.ndarray, nodes: np.ndarray, costs: np.ndarray) -> None:
    for route in range(len(kinds)):
        costs[route] = route_cost(a, a.kinds[kinds[route]], nodes[route])


@kernel
def choose_varied(nodes: np.ndarray, visits: int, seen: np.ndarray, chosen: np.ndarray) -> None:
    """Choose each route whose stores are, on average, in fewer than `visits` earlier choices."""
    for route in range(len(nodes)):
        excess = 0.0
        for store in nodes[route]:
            excess += seen[store] - visits if store else 0.0
        if excess < 0:
            chosen[route] = True
            for store in nodes[route]:
                seen[store] += 1


@kernel
def count_legs(
    origins: np.ndarray, targets: np.ndarray, nodes: np.ndarray, counts: np.ndarray
) -> None:
    """Add each route's legs to `counts[route, row]`, by the weights of their ends in each row."""
    for route in range(len(nodes)):
        here = as_int(0)
        for target in nodes[route]:
            for row in range(counts.shape[1]):
                counts[route, row] += origins[here, row] * targets[target, row]
            if target == 0:
                break
            here = as_int(target)


@step
def forget_at_reload(starts: np.ndarray, route: int, place: int, odd: np.ndarray) -> None:
    """Clear the cuts' states where a trip starts. `starts` are `RouteSet.trip_starts`."""
    if len(starts) and starts[route, place]:
        for word in range(len(odd)):
            odd[word] = 0


@kernel
def count_pairs(
    cuts: SubsetRowMasks, nodes: np.ndarray, starts: np.ndarray, odd: np.ndarray, pairs: np.ndarray
) -> None:
    """Fill `pairs[route, word, bit]` with the coefficients of the cuts. `odd` is working space."""
    for route in range(len(nodes)):
        for place, target in enumerate(nodes[route]):
            forget_at_reload(starts, route, place, odd)
            for word in range(len(odd)):
                waiting = odd[word] & cuts.remembered[target, word]
                paired, odd[word] = (
                    waiting & cuts.member[target, word],
                    waiting ^ cuts.member[target, word],
                )
                while paired:
                    pairs[route, word, lowest_bit(paired)] += 1
                    paired = without_lowest(paired)


@kernel
def apply_duals(
    earnings: np.ndarray,
    cuts: SubsetRowMasks,
    kinds: np.ndarray,
    nodes: np.ndarray,
    starts: np.ndarray,
    odd: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Turn `costs` into reduced costs. `odd`, of one row, is working space."""
    for route in range(len(kinds)):
        here, change = as_int(0), 0.0
        for place, target in enumerate(nodes[route]):
            forget_at_reload(starts, route, place, odd[0])
            change += count_visit(cuts, odd, 0, 0, target) - earnings[kinds[route], here, target]
            if target == 0:  # the depot remembers no cut, so `odd` is clear again
                break
            here = as_int(target)
        costs[route] += change
