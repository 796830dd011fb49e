"""Starts with different fleets, as annealing seldom moves far from the mix that it is given."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

ROOMY = 0.75  # with vehicles less full than this, time and not load decides how many are needed
MORE_ROUTES = 1.5  # then routes close more easily than they open, so a start has too many


@dataclass(frozen=True)
class Seeder:
    """Makes starts of one random store on each route. The search inserts the other stores."""

    a: Arrays
    greedy: Sequence[Tour]
    rng: random.Random

    def usual(self) -> list[Tour]:
        """A start on the type that carries most in the greedy plan."""
        kinds = [tour.kind for tour in self.greedy]
        carried = np.bincount(kinds, [len(tour.nodes) for tour in self.greedy])
        return self._start(int(carried.argmax()), MORE_ROUTES)

    def varied(self, count: int) -> list[list[Tour]]:
        """Starts that favour each type in turn."""
        favourites = islice(cycle(self._shuffled_kinds()), count)
        return [self._start(kind, self.rng.uniform(0.5, MORE_ROUTES)) for kind in favourites]

    def _start(self, favourite: int, share: float) -> list[Tour]:
        """Vehicles of one type while it lasts, then of others, until they hold all the orders."""
        nodes, kinds = self.a.nodes, self.a.kinds
        load, room = nodes["demand"].sum(), sum(kinds[t.kind]["capacity"] for t in self.greedy)
        fewest = share * len(self.greedy) if load < ROOMY * room else 1
        stores = self.rng.sample(range(1, len(nodes)), len(nodes) - 1)
        tours: list[Tour] = []
        for kind in dict.fromkeys((favourite, *self._shuffled_kinds())):
            for _ in range(kinds[kind]["available"]):
                if not stores or (load <= 0 and len(tours) >= fewest):
                    return tours
                tours.append(Tour(kind, (stores.pop(),)))
                load -= kinds[kind]["capacity"]
        return tours

    def _shuffled_kinds(self) -> list[int]:
        return self.rng.sample(range(len(self.a.kinds)), len(self.a.kinds))
