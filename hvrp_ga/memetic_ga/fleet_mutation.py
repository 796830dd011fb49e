"""Fleet mutation: a plan gives up a route or two for other vehicles.

Annealing seldom takes such a step, since it pays only once many routes have been packed anew.
"""

import random
from collections.abc import Sequence

import numpy as np

from hvrp_ga.memetic_ga.annealing_start import day_loads, fleet_of, needed_load
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

DRAWS, CONTESTANTS = 60, 4
MOST_DROPPED, MOST_HIRED = 3, 4
_SAME_TYPE = 0.6


def change_fleet(a: Arrays, tours: Sequence[Tour], rng: random.Random) -> list[Tour]:
    """Draw a few similar fleets that hold all orders, and take the one that looks cheapest.

    Each new vehicle gets one of the stores whose route was dropped. The search inserts the others.
    """
    kinds = a.kinds
    used = fleet_of(a, tours)
    demand = needed_load(a, tours)
    options: list[tuple[float, list[Tour], list[int]]] = []
    for _ in range(DRAWS if tours else 0):
        dropped = _neighbours(a, tours, rng.randint(1, MOST_DROPPED), rng)
        lost = [tour.kind for tour in dropped]
        hired = [_similar_type(a, tours, rng) for _ in range(rng.randint(0, MOST_HIRED))]
        change = np.bincount(hired, minlength=len(kinds)) - np.bincount(lost, minlength=len(kinds))
        fleet = used + change
        exists = change.any() and fleet.any() and (fleet <= kinds["available"]).all()
        has_work = len(hired) <= sum(len(tour.stores) for tour in dropped)
        if exists and has_work and fleet @ day_loads(a) >= demand:
            options.append((float(change @ _running_costs(a, dropped)), dropped, hired))
        if len(options) == CONTESTANTS:
            break
    if not options:
        return list(tours)
    _, dropped, hired = min(options)
    seeds = rng.sample([node for tour in dropped for node in tour.stores], len(hired))
    new = [Tour(kind, (store,)) for kind, store in zip(hired, seeds, strict=True)]
    return [tour for tour in tours if tour not in dropped] + new


def _neighbours(a: Arrays, tours: Sequence[Tour], count: int, rng: random.Random) -> list[Tour]:
    """Routes near a random store, of a random type in use: rare types get their turn too."""
    kind = rng.choice(sorted({tour.kind for tour in tours}))
    centre = rng.choice([tour for tour in tours if tour.kind == kind])
    km = a.km[rng.choice(centre.stores)]
    return sorted(tours, key=lambda tour: (tour != centre, km[rng.choice(tour.stores)]))[:count]


def _similar_type(a: Arrays, tours: Sequence[Tour], rng: random.Random) -> int:
    """Draw a type to hire: mostly one in use, in proportion to its number of routes."""
    return rng.choice(tours).kind if rng.random() < _SAME_TYPE else rng.randrange(len(a.kinds))


def _running_costs(a: Arrays, tours: Sequence[Tour]) -> np.ndarray:
    """[vehicle type] what it would cost on the mean of these routes, their stops aside."""
    ring = np.array([0, *(node for tour in tours for node in (*tour.nodes, 0))])
    km, span = (legs[ring[:-1], ring[1:]].sum() / len(tours) for legs in (a.km, a.span))
    kinds = a.kinds
    costs: np.ndarray = kinds["fixed"] + km * kinds["per_km"]
    served, trips = a.nodes[ring], (ring == 0).sum() - 1
    aboard, service = served["demand"].sum() / trips / 2, served["service"].sum() / len(tours)
    costs += span * kinds["pace"] * kinds["per_hour"] + service * kinds["per_service_hour"]
    return costs + aboard * (km * kinds["per_load_km"] + service * kinds["door"])
