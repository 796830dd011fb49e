"""Reoptimization with a cost for each moved store: short annealing runs, until none gains.

A population would be wasted here, as crossover and fresh plans move nearly every store.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from hvrp_ga.memetic_ga.annealer_pool import HOT, WARM, AnnealerPool
from hvrp_ga.memetic_ga.annealing_start import Start
from hvrp_ga.sisr.annealer import Annealer, Individual
from hvrp_ga.sisr.search_data import SearchData
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

ROUNDS_PER_STORE, FEWEST_ROUNDS = 50, 2000  # of a cooling
PATIENCE = 8  # coolings without a gain
GAIN = 0.05  # of a store's share of the cost; less does not prolong the search
MOVING_HEAT = 0.3  # times the move cost
AFRESH = 3  # every third cooling goes back to the start


class Reoptimization:
    """One run, on data with `homes`. Only a deadline that passes makes the result vary."""

    def __init__(
        self,
        data: SearchData,
        deadline: Deadline,
        *,
        seed: int,
        threads: int,
        rounds: int | None,
        on_better: Callable[[Individual], None],
    ) -> None:
        assert data.homes is not None
        self._data, self._deadline, self._on_better = data, deadline, on_better
        self._homes, self._rng = data.homes, random.Random(int(seed))
        self._pool = AnnealerPool(
            data, deadline, self._rng, threads, rounds, on_better, repeatable=True
        )
        self.best = Individual(math.inf, ())

    def run(self, start: Sequence[Tour], known: Sequence[Tour] | None) -> int:
        """Return the number of coolings. The `start` may be incomplete; a `known` plan is valid."""
        annealer = Annealer(self._data, seed=0)
        for tours in (self._fullest_first(start), known):
            if tours is not None:
                self._welcome(annealer.complete(tours, self._deadline))
        self._welcome(self._pool.greedy)
        stores = self._data.stores
        effort = max(ROUNDS_PER_STORE, FEWEST_ROUNDS / stores) / self._data.round_cost
        coolings = idle = 0
        for found in self._pool.anneal(self._starts(start), effort):
            coolings, idle = coolings + 1, 0 if self._welcome(found) else idle + 1
            if idle == PATIENCE:
                break
        return coolings

    def _starts(self, start: Sequence[Tour]) -> Iterator[Start]:
        """Alternate a low temperature, which reorders routes, with one that moves stores."""
        for turn in count():
            moving = MOVING_HEAT * self._homes.move_cost / self._pool.short_leg
            heat = max(HOT, moving) if turn % 2 else WARM
            goes_on = self.best.is_valid and turn % AFRESH
            yield Start(self.best.tours if goes_on else self._fullest_first(start), heat)

    def _fullest_first(self, start: Sequence[Tour]) -> list[Tour]:
        """Sort the tours by size, with noise. If a type runs out, its last tours are dropped."""
        return sorted(start, key=lambda tour: -len(tour.stores) * self._rng.uniform(1, 2))

    def _welcome(self, found: Individual) -> bool:
        """Update the incumbent, and return whether it has improved by enough to search on."""
        before = self.best
        if not found.cost < before.cost:
            return False
        self.best = found
        self._on_better(found)
        charge = self._homes.move_cost * len(self._homes.away(found.tours))
        return before.cost - found.cost > GAIN * max(0, found.cost - charge) / self._data.stores
