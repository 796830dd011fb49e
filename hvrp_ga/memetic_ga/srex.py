"""Selective route exchange crossover (SREX), after Nagata and Kobayashi (2010).

A child has one parent's routes in a region, and the other's elsewhere. The routes to exchange are
chosen by distance and overlap, and not by that paper's local search.
"""

import random
from collections.abc import Sequence
from itertools import groupby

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


def srex_of_trips(
    base: Sequence[Tour], donor: Sequence[Tour], km: np.ndarray, rng: random.Random
) -> list[Tour]:
    """As `srex`, with single trips of multi-trip routes.

    Each of the donor's trips takes the place, in its vehicle's day, of the base's trip that shares
    most stores with it. So the child keeps the base's fleet.
    """
    days = [_trips(tour) for tour in base]
    slots = [(day, number) for day, trips in enumerate(days) for number in range(len(trips))]
    novel = sorted({t for tour in donor for t in _trips(tour)} - {t for day in days for t in day})
    if not novel or not slots:
        return list(base)
    from_centre = km[rng.choice(rng.choice(novel))]
    novel.sort(key=lambda trip: from_centre[list(trip)].min())
    planted = novel[: min(len(slots), rng.randint(1, max(1, len(novel) // 2)))]
    for trip in planted:
        shared = [len(set(trip).intersection(days[day][number])) for day, number in slots]
        day, number = slots.pop(shared.index(max(shared)))
        days[day][number] = trip
    taken = {node for trip in planted for node in trip}
    for day, number in slots:
        days[day][number] = tuple(node for node in days[day][number] if node not in taken)
    nodes = (tuple(node for trip in day if trip for node in (0, *trip))[1:] for day in days)
    pairs = zip(base, nodes, strict=True)
    return [tour if own == tour.nodes else Tour(tour.kind, own) for tour, own in pairs if own]


def _trips(tour: Tour) -> list[tuple[int, ...]]:
    return [tuple(trip) for is_trip, trip in groupby(tour.nodes, bool) if is_trip]
