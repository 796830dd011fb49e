"""The memetic GA: a population of annealed plans, recombined by route exchange."""

import math
import random
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from hvrp_ga.crossover import exchange_routes
from hvrp_ga.outcome import Generation
from hvrp_ga.population import Population
from hvrp_ga.regions import join, split
from hvrp_ga.search.annealer import Annealer, Individual, Schedule
from hvrp_ga.search.landscape import Landscape
from instances.deadline import Deadline
from instances.plan import Tour

# Efforts are in rounds of ruin and recreate per store.
SKETCH_EFFORT = 10
FOUNDER_EFFORT = 500  # at least; up to four times as much if there is time
CHILD_EFFORT = 100
FULL_EFFORT_STORES = 50  # fewer stores need less of both, in proportion
HOT, WARM, COLD = 1.0, 0.25, 0.05
FEWEST_FOUNDERS, MOST_FOUNDERS = 6, 12
FOUNDERS_SHARE = 0.5  # of the time left
REGION_STORES, REGION_ROUTES = 100, 4  # at least, for a thread to work on a region
EPOCHS = 12  # regions are drawn anew this often
STALE_GENERATIONS = 4  # without a better plan, before a population starts afresh
PATIENCE = 2000  # times the stores squared: rounds without a better plan, before the search ends
MOST_SEEN_ROUTES = 40_000


class Evolution:
    """One run. It ends after `rounds` in each thread, at the deadline, or when long stalled.

    Threads work in step, so with `rounds` set the result depends on the seed and threads alone.
    """

    def __init__(
        self,
        landscape: Landscape,
        deadline: Deadline,
        *,
        seed: int = 0,
        threads: int = 1,
        rounds: int | None = None,
        on_better: Callable[[Individual], None] = lambda _: None,
    ) -> None:
        self.best = Individual(math.inf, ())
        self.seen: OrderedDict[Tour, None] = OrderedDict()  # valid routes, for recombining
        self.rounds_done = 0
        self._landscape, self._deadline, self._rounds = landscape, deadline.within(), rounds
        self._on_better, self._rng = on_better, random.Random(seed)
        self._annealers = [Annealer(landscape, self._rng.getrandbits(64)) for _ in range(threads)]
        self._population = Population(1)
        self._last_gain = 0
        self._ease = min(1.0, landscape.stores / FULL_EFFORT_STORES)

    def generations(self, start: Sequence[Tour] = ()) -> Iterator[Generation]:
        """Evolve, pausing after each generation. A `start` may be incomplete or break rules."""
        with ThreadPoolExecutor(len(self._annealers)) as self._pool:
            for number, _ in enumerate(self._evolve(start)):
                mean = self._population.mean_cost
                yield Generation(number, self._deadline.elapsed, self.best.cost, mean)

    def welcome(self, individual: Individual) -> None:
        """Take in a plan, bred here or found elsewhere."""
        self._population.add(individual)
        if individual.cost < self.best.cost or not self.best.is_valid:
            if individual.cost < self.best.cost * (1 - 1e-9):
                self._last_gain = self.rounds_done
            self.best = individual
            self._on_better(individual)

    def _evolve(self, start: Sequence[Tour]) -> Iterator[None]:
        greedy = self._annealers[0].greedy
        self._anneal([start or greedy.tours], COLD, SKETCH_EFFORT)
        start = self.best.tours if start else ()
        self.welcome(greedy)
        yield
        size, effort = self._founding_plan()
        if size < FEWEST_FOUNDERS:
            yield from self._anneal_to_the_end()
        while not self._is_over():
            self._population = Population(size)
            self._anneal([start] + [()] * (size - 1), HOT, effort)
            yield
            yield from self._breed()
            # The best plan joins late, so that it cannot take over before the others have ripened.
            self._population.add(self.best)
            start = ()
            yield from self._breed()
            size, effort = self._founding_plan()
            if size < FEWEST_FOUNDERS:
                yield from self._breed(until_over=True)

    def _breed(self, *, until_over: bool = False) -> Iterator[None]:
        stale, km = 0, self._landscape.arrays.km
        while not self._is_over() and (until_over or stale < STALE_GENERATIONS):
            leader = self._population.members[0].cost
            couples = [self._population.parents(self._rng) for _ in range(self._population.size)]
            children = [
                exchange_routes(one.tours, other.tours, km, self._rng) for one, other in couples
            ]
            self._anneal(children, WARM, self._ease * CHILD_EFFORT)
            yield
            stale = 0 if self._population.members[0].cost < leader * (1 - 1e-9) else stale + 1

    def _founding_plan(self) -> tuple[int, float]:
        """How many founders the rest of the run affords, and the effort for each."""
        effort = (
            self._rounds_left() * FOUNDERS_SHARE * len(self._annealers) / self._landscape.stores
        )
        size = int(
            min(max(MOST_FOUNDERS, len(self._annealers)), effort / (self._ease * FOUNDER_EFFORT))
        )
        size -= size % len(self._annealers) if size > len(self._annealers) else 0
        return size, min(effort / max(size, 1), 4 * self._ease * FOUNDER_EFFORT)

    def _rounds_left(self) -> float:
        if self._rounds is not None:
            return self._rounds - self.rounds_done
        return self._deadline.left * self._annealers[0].rounds_per_second

    def _is_over(self) -> bool:
        if self._deadline.passed or self.rounds_done == self._rounds:
            return True
        return self.rounds_done - self._last_gain > PATIENCE * self._landscape.stores**2

    def _anneal(self, plans: Sequence[Sequence[Tour]], hot: float, effort: float) -> None:
        """Improve each plan, a batch of one per thread at a time, and take in the results."""
        threads = len(self._annealers)
        for first in range(0, len(plans), threads):
            if self.best.tours and self._is_over():
                return
            rounds = math.ceil(effort * self._landscape.stores)
            if self._rounds is not None:
                rounds = max(1, min(rounds, self._rounds - self.rounds_done))
            self._run_batch(
                plans[first : first + threads], Schedule(hot, COLD, rounds, self._deadline)
            )

    def _anneal_to_the_end(self) -> Iterator[None]:
        """With no time for a population, one long cooling does best."""
        threads, plan = len(self._annealers), self.best
        parts = min(
            threads, self._landscape.stores // REGION_STORES, len(plan.tours) // REGION_ROUTES
        )
        epochs = EPOCHS if parts > 1 and plan.is_valid else 1
        heats = np.geomspace(HOT, COLD, epochs + 1).tolist()
        for left, (hot, cold) in zip(range(epochs, 0, -1), pairwise(heats), strict=True):
            if self._is_over():
                return
            if self._rounds is None:
                schedule = Schedule(hot, cold, None, self._deadline.share(1 / left), left > 1)
            else:
                rounds = math.ceil(self._rounds_left() / left)
                schedule = Schedule(hot, cold, rounds, self._deadline, left > 1)
            if epochs == 1:
                self._run_batch([plan.tours] * threads, schedule)
            else:
                plan = self._run_regions(plan, parts, schedule)
            yield

    def _run_regions(self, plan: Individual, parts: int, schedule: Schedule) -> Individual:
        a = self._landscape.arrays
        regions = split(a, plan.tours, min(parts, len(plan.tours)), self._rng)
        plan = join(list(self._pool.map(lambda region: region.improve(a, schedule), regions)))
        self.rounds_done += schedule.rounds or 0
        self.welcome(plan)
        return plan

    def _run_batch(self, plans: Sequence[Sequence[Tour]], schedule: Schedule) -> None:
        def improve(annealer: Annealer, tours: Sequence[Tour]) -> Individual:
            return annealer.improve(tours, schedule, self._on_better)

        run = self._pool.map if len(plans) > 1 else map
        results = list(run(improve, self._annealers, plans))
        self.rounds_done += schedule.rounds or 0
        for annealer, individual in zip(self._annealers, results, strict=False):
            self.welcome(individual)
            self._remember(annealer.seen)

    def _remember(self, routes: set[Tour]) -> None:
        for route in routes:
            self.seen[route] = None
            self.seen.move_to_end(route)
        while len(self.seen) > MOST_SEEN_ROUTES:
            self.seen.popitem(last=False)
