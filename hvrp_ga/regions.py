"""Splitting a large plan into regions that are improved apart: sooner each, and several at once."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hvrp_ga.mutation import change_fleet
from hvrp_ga.search.annealer import Annealer, Individual, Schedule
from hvrp_ga.search.landscape import survey
from hvrp_ga.search.scales import Scales
from hvrp_ga.start import fleet_of
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour


@dataclass(frozen=True)
class Region:
    """Some routes, and the vehicles that their stores may use."""

    tours: Sequence[Tour]
    available: np.ndarray  # [vehicle type]
    seed: int
    mutates: bool = False  # try another fleet, and keep it only if it is cheaper

    def improve(self, a: Arrays, scales: Scales, schedule: Schedule) -> Individual:
        """Anneal the region as a problem of its own."""
        nodes = [0, *(node for tour in self.tours for node in tour.nodes)]
        places = {node: place for place, node in enumerate(nodes)}
        km, kinds = a.km[np.ix_(nodes, nodes)], a.kinds.copy()
        span = km if a.span is a.km else a.span[np.ix_(nodes, nodes)]
        kinds["available"] = np.minimum(self.available, len(nodes) - 1)
        own = survey(a._replace(nodes=a.nodes[nodes], kinds=kinds, km=km, span=span))
        start = [Tour(t.kind, tuple(places[node] for node in t.nodes)) for t in self.tours]
        annealer = Annealer(own, self.seed)
        annealer.calibrate(scales)
        before = annealer.complete(start, schedule.deadline)
        if self.mutates:
            start = change_fleet(own.arrays, start, random.Random(self.seed))
            schedule = replace(schedule, fleet=fleet_of(a, start))
        found = annealer.improve(start, schedule)
        if not (found.beats(before) if self.mutates else found.is_valid):
            found = before
        tours = (Tour(t.kind, tuple(nodes[place] for place in t.nodes)) for t in found.tours)
        return Individual(found.cost, tuple(tours))


def split(a: Arrays, tours: Sequence[Tour], parts: int, rng: random.Random) -> list[Region]:
    """Regions with equally many routes, each around a random store. Spare vehicles are shared."""
    spare = a.kinds["available"] - fleet_of(a, tours)
    rest, regions = list(tours), []
    for left in range(parts, 0, -1):
        from_centre = a.km[rng.choice(rng.choice(rest).nodes)]
        rest.sort(key=lambda tour: from_centre[list(tour.nodes)].mean())
        own, rest = rest[: len(rest) // left], rest[len(rest) // left :]
        share = spare // left
        regions.append(Region(own, fleet_of(a, own) + share, rng.getrandbits(64)))
        spare = spare - share
    return regions


def join(parts: Sequence[Individual]) -> Individual:
    tours = tuple(tour for part in parts for tour in part.tours)
    return Individual(sum(part.cost for part in parts), tours)
