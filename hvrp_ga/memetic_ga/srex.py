"""Selective route exchange crossover (SREX), after Nagata and Kobayashi (2010).

A child has one parent's routes in a region, and the other's elsewhere. The routes to exchange are
chosen by distance and overlap, and not by that paper's local search.
"""

import random
from collections.abc import Sequence

import numpy as np

from hvrp_ga.sisr.tour_conversion import without
from instances.problem.plan import Tour


def srex(
    base: Sequence[Tour], donor: Sequence[Tour], km: np.ndarray, rng: random.Random
) -> list[Tour]:
    """Put the donor's routes around a random store into `base`.

    The base loses those routes' stores, and as many of its own routes: those that overlap most.
    Their other stores are missing from the child, and the search inserts them.
    """
    if not donor:
        return list(base)
    novel = sorted(set(donor) - set(base)) or list(donor)
    from_centre = km[rng.choice(rng.choice(novel).stores)]
    novel.sort(key=lambda tour: from_centre[list(tour.stores)].min())
    planted = novel[: rng.randint(1, max(1, len(novel) // 2))]
    taken = {node for tour in planted for node in tour.stores}

    def share_left(tour: Tour) -> float:
        return sum(node not in taken for node in tour.stores) / len(tour.stores)

    # Dropping as many routes as were planted keeps the size of the fleet.
    survivors = sorted(base, key=share_left, reverse=True)[: max(0, len(base) - len(planted))]
    trimmed = (without(tour, taken) for tour in survivors)
    return planted + [tour for tour in trimmed if tour.nodes]
