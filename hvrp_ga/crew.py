"""The threads that anneal plans, and the budget that they share."""

import math
import random
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from hvrp_ga.regions import join, split
from hvrp_ga.search.annealer import Annealer, Individual, Schedule
from hvrp_ga.search.landscape import Landscape
from instances.deadline import Deadline
from instances.plan import Tour

HOT, WARM, COLD = 1.0, 0.25, 0.05
REGION_STORES, REGION_ROUTES = 100, 4  # at least, for a thread to work on a region
EPOCHS = 12  # regions are drawn anew this often
MOST_SEEN_ROUTES = 40_000


class Crew:
    """Works until the deadline, or for `rounds` in each thread. An effort is rounds per store.

    The threads work in step, so with `rounds` set, no result depends on which is quicker.
    """

    def __init__(
        self,
        landscape: Landscape,
        deadline: Deadline,
        rng: random.Random,
        threads: int,
        rounds: int | None,
        report: Callable[[Individual], None],
    ) -> None:
        self.threads, self.rounds_done = threads, 0
        self.seen: OrderedDict[Tour, None] = OrderedDict()  # the latest valid routes
        self._landscape, self._deadline, self._rounds = landscape, deadline, rounds
        self._rng, self._report = rng, report
        self._annealers = [Annealer(landscape, rng.getrandbits(64)) for _ in range(threads)]
        self.greedy = self._annealers[0].greedy

    @property
    def is_spent(self) -> bool:
        return self._deadline.passed or self.rounds_done == self._rounds

    @property
    def effort_left(self) -> float:
        """For each thread; an estimate, if the clock decides."""
        rounds = self._deadline.left * self._annealers[0].rounds_per_second
        if self._rounds is not None:
            rounds = self._rounds - self.rounds_done
        return rounds / self._landscape.stores

    def regions_in(self, plan: Individual) -> int:
        """How many threads can work on one plan at once."""
        most = min(self._landscape.stores // REGION_STORES, len(plan.tours) // REGION_ROUTES)
        return max(1, min(self.threads, most)) if plan.is_valid else 1

    def anneal(
        self, plans: Sequence[Sequence[Tour]], hot: float, effort: float
    ) -> Iterator[Individual]:
        """Improve the plans while the budget lasts, and the first of them in any case."""
        for first in range(0, len(plans), self.threads):
            rounds = math.ceil(effort * self._landscape.stores)
            if self._rounds is not None:
                rounds = max(1, min(rounds, self._rounds - self.rounds_done))
            batch = plans[first : first + self.threads]
            yield from self._anneal_each(batch, Schedule(hot, COLD, rounds, self._deadline))
            if self.is_spent:
                return

    def anneal_to_the_end(self, plan: Individual) -> Iterator[Individual]:
        """Spend the whole budget on one cooling, with a region for each thread if it is large."""
        a, parts = self._landscape.arrays, self.regions_in(plan)
        if parts == 1:
            yield from self._anneal_each([plan.tours] * self.threads, self._slice(HOT, COLD, 1))
            return
        heats = np.geomspace(HOT, COLD, EPOCHS + 1).tolist()
        for left, (hot, cold) in zip(range(EPOCHS, 0, -1), pairwise(heats), strict=True):
            schedule = self._slice(hot, cold, left)
            regions = split(a, plan.tours, min(parts, len(plan.tours)), self._rng)
            jobs = [partial(region.improve, a, schedule) for region in regions]
            yield (plan := join(self._run(jobs, schedule)))
            if self.is_spent:
                return

    def _slice(self, hot: float, cold: float, left: int) -> Schedule:
        """The first of `left` equal parts of the remaining budget."""
        if self._rounds is None:
            return Schedule(hot, cold, None, self._deadline.share(1 / left), wander=left > 1)
        rounds = math.ceil((self._rounds - self.rounds_done) / left)
        return Schedule(hot, cold, rounds, self._deadline, wander=left > 1)

    def _anneal_each(self, plans: Sequence[Sequence[Tour]], schedule: Schedule) -> list[Individual]:
        busy = list(zip(self._annealers, plans, strict=False))
        jobs = [partial(each.improve, plan, schedule, self._report) for each, plan in busy]
        results = self._run(jobs, schedule)
        for annealer, _ in busy:
            self._remember(annealer.seen)
        return results

    def _run(
        self, jobs: Sequence[Callable[[], Individual]], schedule: Schedule
    ) -> list[Individual]:
        self.rounds_done += schedule.rounds or 0
        with ThreadPoolExecutor(len(jobs)) as pool:
            others = [pool.submit(job) for job in jobs[1:]]
            try:
                return [jobs[0](), *(other.result() for other in others)]
            except BaseException:
                self._deadline.cancel()  # or Ctrl-C would wait for the other threads
                raise

    def _remember(self, routes: set[Tour]) -> None:
        for route in routes:
            self.seen[route] = None
            self.seen.move_to_end(route)
        while len(self.seen) > MOST_SEEN_ROUTES:
            self.seen.popitem(last=False)
