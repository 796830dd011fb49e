"""Finding inequalities that every plan keeps and an LP solution breaks."""

from collections import Counter
from itertools import pairwise

import numpy as np

from hvrp_exact.routes.lp.master import Relaxation
from hvrp_exact.routes.lp.rows import AT_LEAST, LegRow, SubsetRow
from instances.compiled.arrays import Arrays

CAPACITY_CUTS, SUBSET_CUTS = 20, 40  # per round
CUTS_PER_STORE = 4
LEAST_VIOLATION = 0.03
_LARGEST_WEIGHT = 1e5  # beyond it, rounding gains nothing and the LP suffers


def leg_flows(lp: Relaxation, kinds: int) -> np.ndarray:
    """[vehicle type, from, to] how much of each leg the LP drives."""
    nodes = len(lp.duals.stores) + 1
    flows = np.zeros((kinds, nodes, nodes))
    np.add.at(flows, (lp.routes.kinds[:, None], *lp.routes.legs()), lp.amounts[:, None])
    flows[:, 0, 0] = 0
    return flows


def capacity_cuts(a: Arrays, lp: Relaxation) -> list[LegRow]:
    """Rounded capacity cuts.

    The vehicles that enter a set of stores have room for its demand. Measure that in capacities of
    one type and round each vehicle up: the sum is whole, so the demand can be rounded up too. Only
    loads matter here, not distances or times.
    """
    flows, capacities = leg_flows(lp, len(a.kinds)), a.kinds["capacity"]
    in_use = a.kinds["available"] > 0
    found: dict[bytes, tuple[float, LegRow]] = {}
    for measure in np.unique(capacities[in_use]):
        most = np.ceil(a.nodes["demand"].sum() / measure) + 1  # no set needs more
        if most > _LARGEST_WEIGHT:
            continue
        weights = np.where(in_use, np.minimum(np.ceil(capacities / measure), most), 0.0)
        weighted = np.tensordot(weights, flows, axes=1)
        for violation, inside, needed in _grown_sets(weighted, a.nodes["demand"] / measure):
            cut = LegRow(weights, ~inside, inside, AT_LEAST, needed, is_cut=True)
            found[inside.tobytes()] = violation, cut
    return [cut for _, cut in sorted(found.values(), key=lambda pair: -pair[0])[:CAPACITY_CUTS]]


def _grown_sets(flow: np.ndarray, demand: np.ndarray) -> list[tuple[float, np.ndarray, float]]:
    """From each store, grow a set so that little enters it, and keep it where it lacks most."""
    nodes = len(flow)
    seeds, between, entering = np.arange(nodes - 1), flow + flow.T, flow.sum(axis=0)
    inside, best_inside = np.zeros((2, nodes - 1, nodes), dtype=bool)
    growth = np.tile(entering, (nodes - 1, 1))  # what each store would add to the flow into a set
    growth[:, 0] = np.inf
    inflow, load, best, best_needed = np.zeros((4, nodes - 1))
    joining = seeds + 1
    for _ in range(nodes - 1):
        inflow += growth[seeds, joining]
        load += demand[joining]
        growth -= between[joining]
        inside[seeds, joining], growth[seeds, joining] = True, np.inf
        needed = np.ceil(load - 1e-9)
        better = needed - inflow > best + 1e-6
        best[better], best_needed[better] = (needed - inflow)[better], needed[better]
        best_inside[better] = inside[better]
        joining = (growth - 0.1 * demand).argmin(axis=1)
    return [
        (best[s], best_inside[s], best_needed[s]) for s in np.flatnonzero(best > LEAST_VIOLATION)
    ]


def subset_cuts(lp: Relaxation, *, full_memory: bool) -> list[SubsetRow]:
    """The most violated subset-row cuts, spread over the stores."""
    nodes = len(lp.duals.stores) + 1
    cuts: list[SubsetRow] = []
    uses: Counter[int] = Counter()
    tours = [tour.nodes for tour in lp.routes.tours()]
    for members in _violated_triples(lp):
        if max(uses[store] for store in members) < CUTS_PER_STORE:
            uses.update(members)
            memory = np.arange(nodes) > 0 if full_memory else _least_memory(members, tours, nodes)
            cuts.append(SubsetRow(members, memory))
            if len(cuts) == SUBSET_CUTS:
                break
    return cuts


def _violated_triples(lp: Relaxation) -> list[tuple[int, ...]]:
    """Triples of stores of which routes serve two or more, more than once in all; worst first."""
    stores = len(lp.duals.stores)
    serves = (lp.routes.visits(stores) > 0).astype(float)
    pairs = (serves.T * lp.amounts) @ serves
    found = []
    for first in range(stores):
        with_first = serves[:, first] > 0
        triples = (serves[with_first].T * lp.amounts[with_first]) @ serves[with_first]
        total = np.triu(pairs[first][:, None] + pairs[first] + pairs - 2 * triples, k=1)
        total[: first + 1] = 0
        for second, third in np.argwhere(total > 1 + LEAST_VIOLATION).tolist():
            found.append((-total[second, third], (first + 1, second + 1, third + 1)))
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
