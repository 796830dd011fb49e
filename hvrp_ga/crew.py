"""The threads that anneal plans, and the budget that they share."""

import math
import random
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hvrp_ga.regions import join, split
from hvrp_ga.search.annealer import Annealer, Individual, Schedule
from hvrp_ga.search.landscape import Landscape
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

HOT, WARM, COLD = 1.0, 0.25, 0.05
FROZEN = 0.02  # the end of a long cooling, whose legs grow far shorter than the greedy ones
STRICT_CHANCE = 0.2
# A region's distances, renumbered along its routes, stay in the processor's cache. That doubles
# the speed, so even one thread works on regions, if they have routes enough to trade stores.
CACHED_STORES, CACHED_ROUTES = 250, 20
FEWEST_STORES, FEWEST_ROUTES = 100, 5  # in a region made only to keep a thread busy
MOST_STORES = 2000  # in a region, whose distances are copied
EPOCH_EFFORT = 25  # regions are drawn anew after this much
FEWEST_EPOCHS, MOST_EPOCHS = 4, 30
MOST_SEEN_ROUTES = 40_000


class Start(NamedTuple):
    """A plan to anneal, which may be incomplete or break rules."""

    tours: Sequence[Tour]
    heat: float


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
        self.seen: OrderedDict[Tour, float] = OrderedDict()  # the latest valid routes' costs
        self._landscape, self._deadline, self._rounds = landscape, deadline, rounds
        self._rng, self._report = rng, report
        self._annealers = [Annealer(landscape, rng.getrandbits(64)) for _ in range(threads)]
        self.greedy, scales = self._annealers[0].greedy(deadline)
        for annealer in self._annealers:
            annealer.calibrate(scales)

    @property
    def is_spent(self) -> bool:
        return self._deadline.passed or self.rounds_done >= (self._rounds or math.inf)

    @property
    def effort_left(self) -> float:
        """For each thread; an estimate, if the clock decides."""
        rounds = self._deadline.left * self._annealers[0].rounds_per_second
        if self._rounds is not None:
            rounds = self._rounds - self.rounds_done
        return rounds / self._landscape.stores

    def regions_in(self, plan: Individual) -> int:
        """Into how many parts a plan is best split: as many for each thread, if it allows that."""
        stores, routes = self._landscape.stores, len(plan.tours)
        for_cache = min(stores // CACHED_STORES, routes // CACHED_ROUTES)
        wanted = self.threads * max(1, for_cache // self.threads)
        most = min(stores // FEWEST_STORES, routes // FEWEST_ROUTES)
        parts = max(1, min(wanted, most))
        return parts if plan.is_valid and stores <= parts * MOST_STORES else 1

    def anneal(self, starts: Sequence[Start], effort: float) -> Iterator[Individual]:
        """Improve the plans while the budget lasts."""
        for first in range(0, len(starts), self.threads):
            if self.is_spent:
                return
            rounds = math.ceil(effort * self._landscape.stores)
            if self._rounds is not None:
                rounds = min(rounds, self._rounds - self.rounds_done)
            strict = self._rng.random() < STRICT_CHANCE
            schedule = Schedule(HOT, COLD, rounds, self._deadline, strict=strict)
            yield from self._anneal_each(starts[first : first + self.threads], schedule)

    def anneal_to_the_end(self, plan: Individual) -> Iterator[Individual]:
        """Spend the whole budget on one cooling, a region at a time if the plan is large."""
        is_large = plan.is_valid and 2 * CACHED_STORES < self._landscape.stores <= MOST_STORES
        if self.regions_in(plan) == 1 and not is_large:
            starts = [Start(plan.tours, HOT)] * self.threads
            yield from self._anneal_each(starts, self._slice(HOT, FROZEN, 1))
            return
        epochs = int(np.clip(self.effort_left / EPOCH_EFFORT, FEWEST_EPOCHS, MOST_EPOCHS))
        heats = np.geomspace(HOT, FROZEN, epochs + 1).tolist()
        for left, (hot, cold) in zip(range(epochs, 0, -1), pairwise(heats), strict=True):
            if not self.is_spent:
                yield (plan := self._anneal_regions(plan, hot, cold, left))

    def _anneal_regions(self, plan: Individual, hot: float, cold: float, epochs: int) -> Individual:
        """The first of the remaining `epochs`. All but the last may end dearer than they began."""
        a, done = self._landscape.arrays, []
        regions = split(a, plan.tours, self.regions_in(plan), self._rng)
        turns = range(0, len(regions), self.threads)
        for turn, first in enumerate(turns):
            if self._deadline.passed:
                return plan
            schedule = self._slice(hot, cold, epochs * len(turns) - turn, wander=epochs > 1)
            batch = regions[first : first + self.threads]
            done += self._run([partial(region.improve, a, schedule) for region in batch], schedule)
        return join(done)

    def _slice(self, hot: float, cold: float, parts: int, *, wander: bool = False) -> Schedule:
        """The first of so many equal parts of the remaining budget."""
        if self._rounds is None:
            return Schedule(hot, cold, None, self._deadline.share(1 / parts), wander)
        rounds = max(1, (self._rounds - self.rounds_done) // parts)
        return Schedule(hot, cold, rounds, self._deadline, wander)

    def _anneal_each(self, starts: Sequence[Start], schedule: Schedule) -> list[Individual]:
        busy = list(zip(self._annealers, starts, strict=False))
        jobs = [
            partial(each.improve, start.tours, replace(schedule, hot=start.heat), self._report)
            for each, start in busy
        ]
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

    def _remember(self, routes: dict[Tour, float]) -> None:
        for route, cost in routes.items():
            self.seen[route] = cost
            self.seen.move_to_end(route)
        while len(self.seen) > MOST_SEEN_ROUTES:
            self.seen.popitem(last=False)
