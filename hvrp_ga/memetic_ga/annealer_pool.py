"""A pool of annealers, one for each thread, and the budget that they share."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

import numpy as np

from hvrp_ga.memetic_ga.annealing_start import Start, as_staffed
from hvrp_ga.memetic_ga.decomposition import join, split
from hvrp_ga.memetic_ga.set_partitioning import SetPartitioning
from hvrp_ga.sisr.annealer import MOST_STORES_WATCHED, Annealer, Individual, Schedule
from hvrp_ga.sisr.search_data import SearchData
from instances.compiled.deadline import Deadline

HOT, WARM, COLD = 1.0, 0.25, 0.04
FROZEN = 0.02  # the end of a long cooling
LEAST_MUTATION_HEAT, REGION_MUTATION_CHANCE = 0.08, 0.4  # for a region to try another fleet
RECOMBINED_COOLING = 0.92  # its share of the budget, if set partitioning follows
STRICT_CHANCE = 0.2
# A region's distances, renumbered along its routes, stay in the processor's cache. That doubles
# the speed, so even one thread works on regions, if they have routes enough to trade stores.
CACHED_STORES, CACHED_ROUTES = 250, 20
FEWEST_STORES, FEWEST_ROUTES = 100, 5  # in a region made only to keep a thread busy
MOST_STORES = 2000  # in a region, whose distances are copied
EPOCH_EFFORT = 25  # regions are drawn anew after this much
FEWEST_EPOCHS, MOST_EPOCHS = 4, 30


class AnnealerPool:
    """Works until the deadline, or for `rounds` in each thread. An effort is rounds per store.

    The threads work in step, so with `rounds` set, no result depends on which is quicker.
    """

    def __init__(
        self,
        data: SearchData,
        deadline: Deadline,
        rng: random.Random,
        threads: int,
        rounds: int | None,
        report: Callable[[Individual], None],
        *,
        repeatable: bool,
    ) -> None:
        self.threads, self.rounds_done = threads, 0
        self._data, self._deadline, self._rounds = data, deadline, rounds
        self._rng, self._report = rng, report
        self._annealers = [Annealer(data, rng.getrandbits(64)) for _ in range(threads)]
        self.greedy = self._annealers[0].greedy(deadline)
        self.calibrate()
        self.set_partitioning = SetPartitioning(data, self._annealers[0], repeatable=repeatable)

    def calibrate(self) -> None:
        """Scale temperatures and penalties to the plan that the first thread annealed last."""
        self._scales = self._annealers[0].scales()
        for annealer in self._annealers:
            annealer.calibrate(self._scales)

    @property
    def short_leg(self) -> float:
        """The cost of a short leg, which is the unit of temperature."""
        return self._scales.short_km * self._scales.per_km

    @property
    def is_spent(self) -> bool:
        return self._deadline.passed or self.rounds_done >= (self._rounds or math.inf)

    @property
    def effort_left(self) -> float:
        """The rounds per store that each thread has left; an estimate under a time limit."""
        rounds = self._deadline.left * self._annealers[0].rounds_per_second
        if self._rounds is not None:
            rounds = self._rounds - self.rounds_done
        return rounds / self._data.stores

    def regions_in(self, plan: Individual) -> int:
        """Into how many parts a plan is best split: as many for each thread, if it allows that."""
        stores, routes = self._data.stores, len(plan.tours)
        for_cache = min(stores // CACHED_STORES, routes // CACHED_ROUTES)
        wanted = self.threads * max(1, for_cache // self.threads)
        most = min(stores // FEWEST_STORES, routes // FEWEST_ROUTES)
        parts = max(1, min(wanted, most))
        return parts if plan.is_valid and stores <= parts * MOST_STORES else 1

    def anneal(self, starts: Iterable[Start], effort: float) -> Iterator[Individual]:
        """Improve the plans while the budget lasts."""
        waiting = iter(starts)
        while not self.is_spent and (batch := list(islice(waiting, self.threads))):
            rounds = math.ceil(effort * self._data.stores)
            if self._rounds is not None:
                rounds = min(rounds, self._rounds - self.rounds_done)
            strict = self._rng.random() < STRICT_CHANCE
            schedule = Schedule(HOT, COLD, rounds, self._deadline, strict=strict)
            yield from self._anneal_each(batch, schedule)

    def anneal_for(self, start: Start, share: float) -> list[Individual]:
        """Cool one start in every thread, over this share of the remaining budget."""
        if self.is_spent:
            return []
        return self._anneal_each([start] * self.threads, self._slice(HOT, COLD, share))

    def anneal_to_the_end(self, plan: Individual) -> Iterator[Individual]:
        """Spend the budget on one cooling, a region at a time if the plan is large."""
        is_large = plan.is_valid and 2 * CACHED_STORES < self._data.stores <= MOST_STORES
        if self.regions_in(plan) == 1 and not (is_large and plan.tours):
            held = as_staffed(self._data.arrays, plan.tours, HOT)
            starts = [held if plan.is_valid else Start(plan.tours, HOT)] * self.threads
            share = RECOMBINED_COOLING if self._data.stores <= MOST_STORES_WATCHED else 1.0
            yield from self._anneal_each(starts, self._slice(HOT, FROZEN, share))
            return
        epochs = int(np.clip(self.effort_left / EPOCH_EFFORT, FEWEST_EPOCHS, MOST_EPOCHS))
        heats = np.geomspace(HOT, FROZEN, epochs + 1).tolist()
        for left, (hot, cold) in zip(range(epochs, 0, -1), pairwise(heats), strict=True):
            if not self.is_spent:
                yield (plan := self._anneal_regions(plan, hot, cold, left))

    def _anneal_regions(self, plan: Individual, hot: float, cold: float, epochs: int) -> Individual:
        """Run the first of the remaining `epochs`: decompose the plan, and anneal each region.

        In all epochs but the last, the plan may end dearer than it began.
        """
        a, done = self._data.arrays, []
        if not plan.tours:
            return self._anneal_each([Start((), hot)], self._slice(hot, cold, 1 / epochs))[0]
        regions = split(a, plan.tours, self.regions_in(plan), self._rng)
        # Any fleet would beat the rough plan that the first epoch starts from.
        chance = REGION_MUTATION_CHANCE if cold > LEAST_MUTATION_HEAT and hot < HOT else 0.0
        regions = [replace(each, mutates=self._rng.random() < chance) for each in regions]
        turns = range(0, len(regions), self.threads)
        for turn, first in enumerate(turns):
            if self._deadline.passed:
                return plan
            schedule = self._slice(hot, cold, 1 / (epochs * len(turns) - turn), wander=epochs > 1)
            batch = regions[first : first + self.threads]
            jobs = [partial(region.improve, self._data, self._scales, schedule) for region in batch]
            done += self._run(jobs, schedule)
        return join(done)

    def _slice(self, hot: float, cold: float, share: float, *, wander: bool = False) -> Schedule:
        """A cooling over this share of the remaining budget."""
        if self._rounds is None:
            return Schedule(hot, cold, None, self._deadline.share(share), wander)
        rounds = max(1, round((self._rounds - self.rounds_done) * share))
        return Schedule(hot, cold, rounds, self._deadline, wander)

    def _anneal_each(self, starts: Sequence[Start], schedule: Schedule) -> list[Individual]:
        busy = list(zip(self._annealers, starts, strict=False))
        jobs = []
        for annealer, (tours, heat, fleet, breaks) in busy:
            own = replace(schedule, hot=heat, fleet=fleet, breaks=breaks)
            jobs.append(partial(annealer.improve, tours, own, self._report))
        results = self._run(jobs, schedule)
        if schedule.rounds is None:
            self.rounds_done += self._annealers[0].rounds_done
        for annealer, _ in busy:
            self.set_partitioning.remember(annealer.seen)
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
