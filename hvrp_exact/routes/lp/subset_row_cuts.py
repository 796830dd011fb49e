"""Separation of limited-memory subset-row cuts (Jepsen et al., 2008; Pecin et al., 2017)."""

from collections import Counter

import numpy as np

from hvrp_exact.routes.lp.capacity_cuts import LEAST_VIOLATION
from hvrp_exact.routes.lp.master_rows import SubsetRow
from hvrp_exact.routes.lp.master_solution import MasterSolution
from instances.compiled.deadline import Deadline

SUBSET_CUTS = 40  # per round
CUTS_PER_STORE = 4
TRIPLES = 1500  # to choose from
SEEDS, SWAPS = 300, 2  # sets of five, and passes over their members
_NEARLY = 0.1  # a triple that is this short of a violation may grow into a violated set of five
_NOTICED = 0.01  # a route in less use does not shape a cut's memory

Excesses = dict[tuple[int, ...], float]  # by how much each set of nodes passes its limit


def separate_subset_row_cuts(
    lp: MasterSolution, deadline: Deadline, *, full_memory: bool
) -> list[SubsetRow]:
    """The most violated cuts on three or five stores, with few on any one store."""
    trips, routes = lp.routes.trips()
    used = lp.amounts[routes]
    nodes, noticed = len(lp.duals.stores) + 1, used > _NOTICED / 5
    serves = np.zeros((noticed.sum(), nodes), np.float32)
    serves[:, 1:] = (trips[noticed].visits(nodes - 1) > 0).toarray()
    amounts = used[noticed].astype(np.float32)
    excesses = _triples(serves, amounts, deadline)
    excesses |= _fives(serves, amounts, _worst_first(excesses, -_NEARLY)[:SEEDS], deadline)
    cuts: list[SubsetRow] = []
    uses: Counter[int] = Counter()
    tours = [tour.nodes for tour in trips[used > _NOTICED].tours()]
    for members in _worst_first(excesses, LEAST_VIOLATION):
        if len(cuts) < SUBSET_CUTS and max(uses[store] for store in members) < CUTS_PER_STORE:
            uses.update(members)
            memory = np.arange(nodes) > 0 if full_memory else _least_memory(members, tours, nodes)
            cuts.append(SubsetRow(members, memory))
    return cuts


def _worst_first(excesses: Excesses, least: float) -> list[tuple[int, ...]]:
    """Sort the sets by violation. Larger ones count less, as they slow the LP and labelling."""
    sets = (members for members, excess in excesses.items() if excess > least)
    return sorted(sets, key=lambda members: -excesses[members] / len(members) ** 0.5)


def _triples(serves: np.ndarray, amounts: np.ndarray, deadline: Deadline) -> Excesses:
    """The most violated triples, and those nearly violated. `serves` is by route and node."""
    pairs, sets, excesses = (serves.T * amounts) @ serves, [np.zeros((0, 3), int)], [np.zeros(0)]
    for first in range(1, len(pairs)):
        if deadline.passed:
            break
        # Unless each two of the three share a route, the cut follows from the stores' rows.
        others = first + 1 + np.flatnonzero(pairs[first, first + 1 :] > LEAST_VIOLATION / 2)
        with_first = serves[:, first] > 0
        shared, near = serves[with_first][:, others], pairs[first, others]
        triples = (shared.T * amounts[with_first]) @ shared
        total = near[:, None] + near + pairs[others][:, others] - 2 * triples
        second, third = np.nonzero(np.triu(total > 1 - _NEARLY, k=1))
        sets.append(np.column_stack([np.full(len(second), first), others[second], others[third]]))
        excesses.append(total[second, third] - 1)
    members, excess = np.concatenate(sets), np.concatenate(excesses)
    worst = np.argsort(-excess, kind="stable")[:TRIPLES]
    return dict(zip(map(tuple, members[worst].tolist()), excess[worst].tolist(), strict=True))


def _fives(
    serves: np.ndarray, amounts: np.ndarray, triples: list[tuple[int, ...]], deadline: Deadline
) -> Excesses:
    """Grow each triple by two stores, then swap each member in turn for the best other store."""
    if not triples or serves.shape[1] <= 5:
        return {}
    sets = np.pad(np.array(triples), ((0, 0), (0, 2)))  # the depot stands for an empty place
    visits, earnings = serves.T.astype(np.int8, order="C"), serves * amounts[:, None]
    counts, every = visits[sets].sum(axis=1, dtype=np.int8), np.arange(len(sets))[:, None]
    for place in (3, 4, *SWAPS * [*range(5)]):
        if deadline.passed:
            return {}
        counts -= visits[sets[:, place]]
        sets[:, place] = 0
        # A store completes a pair on each of its routes that has an odd number of members.
        gains = (counts & 1).astype(np.float32) @ earnings
        gains[every, sets] = -1
        sets[:, place] = gains.argmax(axis=1)
        counts += visits[sets[:, place]]
    excesses = (counts // 2) @ amounts - 2
    return dict(zip(map(tuple, np.sort(sets).tolist()), excesses.tolist(), strict=True))


def _least_memory(members: tuple[int, ...], tours: list[tuple[int, ...]], nodes: int) -> np.ndarray:
    """The members, and the stores that these routes pass between two visits that count."""
    memory, inside = np.zeros(nodes, dtype=bool), set(members)
    memory[list(members)] = True
    for tour in tours:
        if len(inside.intersection(tour)) > 1:
            for first, second in _nearest_pairs(
                [k for k, node in enumerate(tour) if node in inside]
            ):
                memory[list(tour[first:second])] = True
    return memory


def _nearest_pairs(places: list[int]) -> list[tuple[int, int]]:
    """Pair off neighbours. Of an odd number, leave out the one that keeps the pairs closest."""
    choices = [places[:k] + places[k + 1 :] for k in range(0, len(places), 2)]
    kept = min(choices if len(places) % 2 else [places], key=lambda p: sum(p[1::2]) - sum(p[::2]))
    return list(zip(kept[::2], kept[1::2], strict=True))
