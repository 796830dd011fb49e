"""The memetic GA: a population of annealed plans, recombined by route exchange."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence

from hvrp_ga.crew import COLD, HOT, WARM, Crew, Start
from hvrp_ga.crossover import exchange_routes
from hvrp_ga.outcome import Generation
from hvrp_ga.population import Population
from hvrp_ga.search.annealer import Individual
from hvrp_ga.search.landscape import Landscape
from hvrp_ga.seeding import Seeder
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

# Efforts are in rounds of ruin and recreate per store.
SKETCH_EFFORT = 10
FOUNDER_EFFORT = 500  # at least; up to four times as much if there is time
CHILD_EFFORT = 100
FULL_EFFORT_STORES, LEAST_EASE = 200, 0.25  # fewer stores need less of both, in proportion
FEWEST_FOUNDERS, MOST_FOUNDERS = 6, 12
HOT_FOUNDERS = 6  # any others start cooler, as heat leads to the same few plans again and again
FOUNDERS_SHARE = 0.5  # of the budget left
STALE_GENERATIONS = 4  # without a better plan, before breeding stops
PATIENCE = 2000  # times the stores squared: rounds without a better plan, before the search ends


class Evolution:
    """One run. It ends after `rounds` in each thread, at the deadline, or when long stalled."""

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
        self._landscape, self._clock, self._on_better = landscape, deadline.within(), on_better
        self._rng = random.Random(int(seed))
        self.crew = Crew(landscape, self._clock, self._rng, threads, rounds, on_better)
        self._seeder = Seeder(landscape.arrays, self.crew.greedy.tours, self._rng)
        self.best = Individual(math.inf, ())
        self._population = Population(1)
        self._last_gain = 0
        self._ease = min(1.0, max(LEAST_EASE, landscape.stores / FULL_EFFORT_STORES))

    def generations(self, start: Sequence[Tour] = ()) -> Iterator[Generation]:
        """Evolve, pausing after each generation. A `start` may be incomplete or break rules."""
        for number, _ in enumerate(self._evolve(start)):
            mean = self._population.mean_cost
            yield Generation(number, self._clock.elapsed, self.best.cost, mean)

    def welcome(self, individuals: Iterable[Individual]) -> None:
        """Take in plans, bred here or found elsewhere."""
        for individual in individuals:
            self._population.add(individual)
            if individual.beats(self.best):
                self._last_gain = self.crew.rounds_done
            if individual.cost < self.best.cost or self._is_as_broken(individual):
                self.best = individual
                self._on_better(individual)

    def _is_as_broken(self, individual: Individual) -> bool:
        """Without a valid plan the latest counts as the best, unless time cut it short."""
        stops = [sum(len(tour.nodes) for tour in plan.tours) for plan in (individual, self.best)]
        return not self.best.is_valid and stops[0] >= stops[1]

    def _evolve(self, start: Sequence[Tour]) -> Iterator[None]:
        self.welcome([self.crew.greedy])
        if not self.crew.is_spent:
            first = Start(start or self._seeder.usual(), COLD)
            for sketch in self.crew.anneal([first], SKETCH_EFFORT):
                self.welcome([sketch])
                start = sketch.tours if start else ()
        yield
        if not self._is_over() and not self._affords_founders():
            for plan in self.crew.anneal_to_the_end(self.best):
                self.welcome([plan])
                yield
        while not self._is_over():
            if self._affords_founders():
                self._found(start)
                start = ()
                yield
                yield from self._breed()
                # The best plan joins late, so that it cannot take over before the others ripen.
                self._population.add(self.best)
            yield from self._breed()

    def _found(self, start: Sequence[Tour]) -> None:
        """Start a population whose founders favour different types; the first has the `start`."""
        threads, effort = self.crew.threads, self._founders_effort()
        least = self._ease * FOUNDER_EFFORT
        size = int(min(MOST_FOUNDERS, effort / least))
        size = max(threads, size - size % threads)
        self._population = Population(size)
        plans = [start or self._seeder.usual(), *self._seeder.varied(size - 1)]
        starts = [Start(plan, HOT if n < HOT_FOUNDERS else WARM) for n, plan in enumerate(plans)]
        self.welcome(self.crew.anneal(starts, min(effort / size, 4 * least)))

    def _breed(self) -> Iterator[None]:
        stale, km, population = 0, self._landscape.arrays.km, self._population
        while stale < STALE_GENERATIONS and not self._is_over():
            leader = population.members[0]
            couples = [population.parents(self._rng) for _ in range(population.size)]
            children = [exchange_routes(a.tours, b.tours, km, self._rng) for a, b in couples]
            starts = [Start(child, WARM) for child in children]
            self.welcome(self.crew.anneal(starts, self._ease * CHILD_EFFORT))
            yield
            stale = 0 if population.members[0].beats(leader) else stale + 1

    def _founders_effort(self) -> float:
        return FOUNDERS_SHARE * self.crew.effort_left * self.crew.threads

    def _affords_founders(self) -> bool:
        """If not, one long cooling does better; the more so if threads can share it."""
        needed = FEWEST_FOUNDERS * self._ease * FOUNDER_EFFORT * self.crew.regions_in(self.best)
        return self._founders_effort() >= needed

    def _is_over(self) -> bool:
        idle = self.crew.rounds_done - self._last_gain
        return self.crew.is_spent or idle > PATIENCE * self._landscape.stores**2
