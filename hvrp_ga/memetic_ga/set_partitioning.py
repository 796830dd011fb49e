"""Set partitioning over a pool of the feasible routes that annealing has passed through.

This is the post-optimization of Rochat and Taillard (1995), repeated during the search as in
Subramanian et al. (2012).
"""

from collections import OrderedDict
from collections.abc import Mapping

from hvrp_ga.sisr.annealer import Annealer, Individual
from hvrp_ga.sisr.search_data import SearchData
from instances.compiled.deadline import Deadline
from instances.compiled.partition import MOST_ROUTES, partition
from instances.problem.plan import Tour

POOL_ROUTES = 40_000
FIRST_ROUNDS = 20_000.0
GROWTH = 1.4  # the search's rounds grow by this factor between two recombinations
TIME_SHARE, LEAST_SECONDS = 0.08, 0.05  # for one of them, of the time searched so far
ROUNDS_PER_ROUTE = 1000  # that the MIP may choose from, so that a short search has a quick one


class SetPartitioning:
    """The route pool. If `repeatable`, its MIPs have no time limit but that of the search."""

    def __init__(self, data: SearchData, annealer: Annealer, *, repeatable: bool) -> None:
        self.gains = 0  # better plans found
        self._a, self._annealer, self._repeatable = data.arrays, annealer, repeatable
        self._round_cost = data.round_cost
        self._costs: OrderedDict[Tour, float] = OrderedDict()
        self._due = FIRST_ROUNDS

    def remember(self, costs: Mapping[Tour, float]) -> None:
        for route, cost in costs.items():
            self._costs[route] = cost
            self._costs.move_to_end(route)
        while len(self._costs) > POOL_ROUTES:
            self._costs.popitem(last=False)

    def improve(self, best: Individual, rounds: int, clock: Deadline) -> list[Individual]:
        """A better plan, if the search has gone on for enough `rounds` and its routes make one."""
        rounds *= self._round_cost
        if rounds < self._due or not self._costs or not best.is_valid or clock.passed:
            return []
        self._due, annealer = GROWTH * rounds, self._annealer
        if not self._repeatable:
            clock = clock.within(LEAST_SECONDS + TIME_SHARE * clock.elapsed)
        start = annealer.complete(best.tours, clock)
        if not start.is_valid:
            return []
        self.remember(annealer.seen)
        most = min(MOST_ROUTES, rounds // ROUNDS_PER_ROUTE)
        tours = partition(
            self._a, self._costs, start.tours, clock, most, prompt=not self._repeatable
        )
        found = annealer.complete(tours, clock)
        self.gains += found.beats(best)
        return [found] if found.beats(best) else []
