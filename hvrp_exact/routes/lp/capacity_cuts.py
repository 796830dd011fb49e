"""Heuristic separation of rounded capacity cuts, for a heterogeneous fleet."""

from collections.abc import Iterator

import numpy as np

from hvrp_exact.routes.lp.master_rows import AT_LEAST, LegRow, load_measures
from hvrp_exact.routes.lp.master_solution import MasterSolution
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

CAPACITY_CUTS = 20  # per round
LEAST_VIOLATION = 0.03
LARGEST_SET = 120


def leg_flows(lp: MasterSolution, kinds: int) -> np.ndarray:
    """[vehicle type, from, to] how much of each leg the LP drives."""
    nodes = len(lp.duals.stores) + 1
    flows = np.zeros((kinds, nodes, nodes))
    np.add.at(flows, (lp.routes.kinds[:, None], *lp.routes.legs()), lp.amounts[:, None])
    flows[:, 0, 0] = 0
    return flows


def separate_capacity_cuts(a: Arrays, lp: MasterSolution, deadline: Deadline) -> list[LegRow]:
    """The most violated rounded capacity cuts that are found by the deadline.

    The vehicles that enter a set of stores have room for its demand. Measure that in capacities of
    one type and round each vehicle up: the sum is whole, so the demand can be rounded up too. Only
    loads matter here, not distances or times.
    """
    flows, found = leg_flows(lp, len(a.kinds)), {}
    for measure, weights in load_measures(a):
        weighted = np.tensordot(weights, flows, axes=1)
        for lack, inside, needed in _grown_sets(weighted, a.nodes["demand"] / measure, deadline):
            if lack > max(LEAST_VIOLATION, lp.integrality_tol):
                cut = LegRow(weights, ~inside, inside, AT_LEAST, needed, is_cut=True)
                found[inside.tobytes()] = lack, cut
    return [cut for _, cut in sorted(found.values(), key=lambda pair: -pair[0])[:CAPACITY_CUTS]]


def _grown_sets(
    flow: np.ndarray, demand: np.ndarray, deadline: Deadline
) -> Iterator[tuple[float, np.ndarray, float]]:
    """Grow a set greedily from each store, and keep it at the size of its largest violation."""
    nodes = len(flow)
    seeds, between, entering = np.arange(nodes - 1), flow + flow.T, flow.sum(axis=0)
    inside, best_inside = np.zeros((2, nodes - 1, nodes), dtype=bool)
    growth = np.tile(entering, (nodes - 1, 1))  # what each store would add to the flow into a set
    growth[:, 0] = np.inf
    inflow, load, best, best_needed = np.zeros((4, nodes - 1))
    joining = seeds + 1
    for _ in range(min(nodes - 1, LARGEST_SET)):
        if deadline.passed:
            break
        inflow += growth[seeds, joining]
        load += demand[joining]
        growth -= between[joining]
        inside[seeds, joining], growth[seeds, joining] = True, np.inf
        needed = np.ceil(load - 1e-9)
        better = needed - inflow > best + 1e-6
        best[better], best_needed[better] = (needed - inflow)[better], needed[better]
        best_inside[better] = inside[better]
        joining = (growth - 0.1 * demand).argmin(axis=1)
    return zip(best, best_inside, best_needed, strict=True)
