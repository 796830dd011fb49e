"""Finding inequalities that every plan keeps and an LP solution breaks."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hvrp_exact.routes.lp.relaxation import Relaxation
from hvrp_exact.routes.lp.rows import AT_LEAST, LegRow, SubsetRow, load_measures
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

CAPACITY_CUTS, SUBSET_CUTS = 20, 40  # per round
CUTS_PER_STORE = 4
LEAST_VIOLATION = 0.03
LARGEST_SET = 120
_NOTICED = 0.01  # a route in less use does not shape a cut's memory


def leg_flows(lp: Relaxation, kinds: int) -> np.ndarray:
    """[vehicle type, from, to] how much of each leg the LP drives."""
    nodes = len(lp.duals.stores) + 1
    flows = np.zeros((kinds, nodes, nodes))
    np.add.at(flows, (lp.routes.kinds[:, None], *lp.routes.legs()), lp.amounts[:, None])
    flows[:, 0, 0] = 0
    return flows


def capacity_cuts(a: Arrays, lp: Relaxation, deadline: Deadline) -> list[LegRow]:
    """Rounded capacity cuts: those found by the deadline.

    The vehicles that enter a set of stores have room for its demand. Measure that in capacities of
    one type and round each vehicle up: the sum is whole, so the demand can be rounded up too. Only
    loads matter here, not distances or times.
    """
    flows, found = leg_flows(lp, len(a.kinds)), {}
    for measure, weights in load_measures(a):
        weighted = np.tensordot(weights, flows, axes=1)
        for lack, inside, needed in _grown_sets(weighted, a.nodes["demand"] / measure, deadline):
            if lack > max(LEAST_VIOLATION, lp.blur):
                cut = LegRow(weights, ~inside, inside, AT_LEAST, needed, is_cut=True)
                found[inside.tobytes()] = lack, cut
    return [cut for _, cut in sorted(found.values(), key=lambda pair: -pair[0])[:CAPACITY_CUTS]]


def _grown_sets(
    flow: np.ndarray, demand: np.ndarray, deadline: Deadline
) -> Iterator[tuple[float, np.ndarray, float]]:
    """From each store, grow a set so that little enters it, and keep it where it lacks most."""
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


def subset_cuts(lp: Relaxation, deadline: Deadline, *, full_memory: bool) -> list[SubsetRow]:
    """The most violated subset-row cuts, spread over the stores."""
    nodes = len(lp.duals.stores) + 1
    cuts: list[SubsetRow] = []
    uses: Counter[int] = Counter()
    tours = [tour.nodes for tour in lp.routes[lp.amounts > _NOTICED].tours()]
    for members in _violated_triples(lp, deadline):
        if max(uses[store] for store in members) < CUTS_PER_STORE:
            uses.update(members)
            memory = np.arange(nodes) > 0 if full_memory else _least_memory(members, tours, nodes)
            cuts.append(SubsetRow(members, memory))
            if len(cuts) == SUBSET_CUTS:
                break
    return cuts


def _violated_triples(lp: Relaxation, deadline: Deadline) -> list[tuple[int, ...]]:
    """Triples of stores of which routes serve two or more, more than once in all; worst first."""
    stores = len(lp.duals.stores)
    noticed = lp.amounts > _NOTICED / 5
    serves, amounts = (lp.routes[noticed].visits(stores) > 0).toarray(), lp.amounts[noticed]
    pairs = (serves.T * amounts) @ serves
    found = []
    for first in range(stores):
        if deadline.passed:
            break
        # Unless each two of the three share a route, the cut follows from the stores' rows.
        others = first + 1 + np.flatnonzero(pairs[first, first + 1 :] > LEAST_VIOLATION / 2)
        with_first = serves[:, first] > 0
        shared, near = serves[with_first][:, others], pairs[first, others]
        triples = (shared.T * amounts[with_first]) @ shared
        total = np.triu(near[:, None] + near + pairs[np.ix_(others, others)] - 2 * triples, k=1)
        for second, third in np.argwhere(total > 1 + LEAST_VIOLATION).tolist():
            members = first + 1, int(others[second]) + 1, int(others[third]) + 1
            found.append((-total[second, third], members))
    return [members for _, members in sorted(found)]


def _least_memory(members: tuple[int, ...], tours: list[tuple[int, ...]], nodes: int) -> np.ndarray:
    """The members, and the stores that these routes pass between two visits that count."""
    memory = np.zeros(nodes, dtype=bool)
    memory[list(members)] = True
    for tour in tours:
        places = [place for place, node in enumerate(tour) if node in members]
        if places[1:]:
            first, second = min(pairwise(places), key=lambda pair: pair[1] - pair[0])
            memory[list(tour[first:second])] = True
    return memory
