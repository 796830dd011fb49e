"""The memetic algorithm's main loop: a population of plans, each improved by SISR.

As in hybrid genetic search (HGS; Vidal et al., 2012), every child is improved before it joins, and
a stalled population is restarted. Unlike HGS, it has no giant tour, Split or biased fitness. Scouts
are short annealing runs that compare fleets; founders are the first population.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from hvrp_ga.memetic_ga.annealer_pool import COLD, HOT, WARM, AnnealerPool
from hvrp_ga.memetic_ga.annealing_start import Start, as_staffed, on_its_fleet
from hvrp_ga.memetic_ga.fleet_descent import FleetDescent, on_estimated_fleet, on_fleet
from hvrp_ga.memetic_ga.fleet_mutation import change_fleet
from hvrp_ga.memetic_ga.initial_fleets import InitialFleets
from hvrp_ga.memetic_ga.population import Population
from hvrp_ga.memetic_ga.srex import srex
from hvrp_ga.search_result import Generation
from hvrp_ga.sisr.annealer import Individual
from hvrp_ga.sisr.search_data import SearchData
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

# Efforts are in rounds of ruin and recreate per store.
SKETCH_EFFORT = 10
SCOUTS_SHARE, SCOUT_EFFORT = 0.12, 60
FEWEST_SCOUTS, MOST_SCOUTS = 3, 32
DESCENT_SHARE, MOST_DESCENT_STORES = 0.4, 500
FLEET_ROUNDS, FLEET_ROUNDS_PER_PAIR = 6000, 1 / 3  # a fleet gets max(6000, stores^2 / 3) rounds
FEWEST_FLEETS, MOST_FLEETS = 3, 100
SECOND_DESCENT = 2  # times the effort of the first
ONE_FLEET_SHARE, ONE_FLEET_HEAT = 0.85, 2 * HOT  # if there is no time for FEWEST_FLEETS
FOUNDER_EFFORT = 300  # at least; up to four times as much if there is time
CHILD_EFFORT = 50
FULL_EFFORT_STORES = 200  # founders and children of fewer stores need less, and of more, far more
LEAST_SCALE, MOST_SCALE = 0.25, 3.0  # the range of that factor on their effort
FEWEST_ROUNDS = 500  # for a scout or child, or setting it up would take most of the time
FEWEST_FOUNDERS, MOST_FOUNDERS = 6, 10
HOT_FOUNDERS = 6  # any others start cooler, as heat leads to the same few plans again and again
SCOUTED_FOUNDERS = 0.6  # the share that start on the best scouts' fleets
FOUNDERS_SHARE = 0.35  # of the budget left
MUTATION_CHANCE = 0.4
STALE_GENERATIONS = 4  # without a better plan, before breeding stops
PATIENCE = 2000  # times the stores squared: rounds without a better plan, before the search ends


class Evolution:
    """One run. It ends after `rounds` in each thread, at the deadline, or when long stalled.

    With `rounds` and `repeatable`, nothing but a deadline that passes makes the result vary.
    """

    def __init__(
        self,
        data: SearchData,
        deadline: Deadline,
        *,
        seed: int = 0,
        threads: int = 1,
        rounds: int | None = None,
        repeatable: bool = False,
        on_better: Callable[[Individual], None] = lambda _: None,
    ) -> None:
        self._data, self._clock, self._on_better = data, deadline.within(), on_better
        self._rng = random.Random(int(seed))
        self.pool = AnnealerPool(
            data, self._clock, self._rng, threads, rounds, on_better, repeatable=repeatable
        )
        self._fleets = InitialFleets(data, self.pool.greedy.tours, self._rng)
        self.best = Individual(math.inf, ())
        self._population = Population(1)
        self._tried_fleets: set[tuple[int, ...]] = set()  # those given to `try_fleet`
        self._last_gain, self._least = 0, FEWEST_ROUNDS / data.stores
        self._fleet_effort = max(FLEET_ROUNDS / data.stores, FLEET_ROUNDS_PER_PAIR * data.stores)
        size = data.stores / FULL_EFFORT_STORES
        self._scale = min(MOST_SCALE, max(LEAST_SCALE, size, size**1.5))

    def generations(self, start: Sequence[Tour] = ()) -> Iterator[Generation]:
        """Evolve, pausing after each generation. A `start` may be incomplete or break rules."""
        for number, _ in enumerate(self._evolve(start)):
            mean = self._population.mean_cost
            yield Generation(number, self._clock.elapsed, self.best.cost, mean)

    def welcome(self, individuals: Iterable[Individual]) -> None:
        """Add plans, bred here or found elsewhere, to the population, and update the incumbent."""
        for individual in individuals:
            self._population.add(individual)
            if individual.beats(self.best):
                self._last_gain = self.pool.rounds_done
            if individual.cost < self.best.cost or self._replaces_infeasible(individual):
                self.best = individual
                self._on_better(individual)

    def try_fleet(self, fleet: Sequence[int]) -> None:
        """Anneal the incumbent on so many vehicles of each type, unless that has been tried."""
        if not self.best.is_valid or not any(fleet) or tuple(fleet) in self._tried_fleets:
            return
        self._tried_fleets.add(tuple(fleet))
        start = on_fleet(self._data.arrays, self.best.tours, fleet, HOT)
        self.welcome(self.pool.anneal([start], self._fleet_effort))

    def _replaces_infeasible(self, individual: Individual) -> bool:
        """Until a plan is feasible, the latest is the incumbent, unless it has fewer stores."""
        stops = [sum(len(tour.stores) for tour in plan.tours) for plan in (individual, self.best)]
        return not self.best.is_valid and stops[0] >= stops[1]

    def _evolve(self, start: Sequence[Tour]) -> Iterator[None]:
        self.welcome([self.pool.greedy])
        if not self.pool.is_spent:
            first = Start(start or self._fleets.usual(), COLD)
            for sketch in self.pool.anneal([first], SKETCH_EFFORT):
                self.welcome([sketch])
                start = sketch.tours if start else ()
            self.pool.calibrate()  # a greedy plan's legs can be far too long to go by
        yield
        scouts = self._scout()
        scouts[:0] = self._descend()
        if not self._is_over() and not self._affords_founders():
            for plan in self.pool.anneal_to_the_end(self.best):
                self.welcome([plan])
                self._recombine()
                yield
        while not self._is_over():
            if self._affords_founders():
                self._found_population(start, scouts)
                start = ()
                yield
                yield from self._breed()
                # The best plan joins late, so that it cannot take over before the others ripen.
                self._population.add(self.best)
            yield from self._breed()
            scouts = self._scout()

    def _scout(self) -> list[Individual]:
        """Anneal briefly from many different fleets. Return the feasible plans, cheapest first."""
        pool, effort = self.pool, max(self._least, min(1.0, self._scale) * SCOUT_EFFORT)
        count = int(min(MOST_SCOUTS, SCOUTS_SHARE * pool.effort_left * pool.threads / effort))
        if len(self._data.arrays.kinds) == 1 or count < FEWEST_SCOUTS or self._is_over():
            return []
        scouts = list(pool.anneal(self._fleets.scouts(count, HOT), effort))
        self.welcome(scouts)
        return sorted((scout for scout in scouts if scout.is_valid), key=lambda scout: scout.cost)

    def _descend(self) -> list[Individual]:
        """Where wages dominate, try other fleets. Return the plan that gained, if any."""
        a, pool, before = self._data.arrays, self.pool, self.best
        is_small = self._data.stores <= MOST_DESCENT_STORES
        if not (self._data.wages_dominate and is_small and before.is_valid and before.tours):
            return []
        budget = pool.threads * DESCENT_SHARE * pool.effort_left
        if budget >= FEWEST_FLEETS * self._fleet_effort:
            self._try_fleets(min(budget, MOST_FLEETS * self._fleet_effort))
        elif ONE_FLEET_SHARE * pool.effort_left >= self._fleet_effort:
            start = on_estimated_fleet(a, before.tours, ONE_FLEET_HEAT)
            self.welcome(found := pool.anneal_for(start, ONE_FLEET_SHARE))
            if found and not any(plan.is_valid for plan in found):  # repair it on any fleet
                self.welcome(pool.anneal_for(Start(found[0].tours, WARM), 0.5))
        return [self.best] if self.best.beats(before) else []

    def _try_fleets(self, budget: float) -> None:
        """Descend with short runs, and if that leaves some of the effort, with longer ones."""
        a = self._data.arrays
        first = [on_estimated_fleet(a, self.best.tours, HOT)]
        for effort in (self._fleet_effort, SECOND_DESCENT * self._fleet_effort):
            starts = chain(first, self._proposals(FleetDescent(a)))
            for plan in self.pool.anneal(islice(starts, int(budget / effort)), effort):
                self.welcome([plan])
                budget, first = max(0.0, budget - effort), []

    def _proposals(self, descent: FleetDescent) -> Iterator[Start]:
        while start := descent.next_start(self.best.tours, HOT):
            yield start

    def _found_population(self, start: Sequence[Tour], scouts: Sequence[Individual]) -> None:
        """Start a population from the `start`, the best scouts' fleets, and others."""
        threads, effort = self.pool.threads, self._founders_effort()
        least = self._scale * FOUNDER_EFFORT
        size = int(min(MOST_FOUNDERS, effort / least))
        size = max(threads, size - size % threads)
        self._population = Population(size)
        leads = scouts[: int(SCOUTED_FOUNDERS * size)]
        starts = [Start(start or self._fleets.usual(), HOT)]
        starts += [as_staffed(self._data.arrays, lead.tours, HOT) for lead in leads]
        starts += [Start(tours, HOT) for tours in self._fleets.varied(size)]
        starts[HOT_FOUNDERS:] = [cooler._replace(heat=WARM) for cooler in starts[HOT_FOUNDERS:]]
        self.welcome(self.pool.anneal(starts[:size], min(effort / size, 4 * least)))
        self._recombine()

    def _recombine(self) -> None:
        self.welcome(
            self.pool.set_partitioning.improve(self.best, self.pool.rounds_done, self._clock)
        )

    def _breed(self) -> Iterator[None]:
        stale, population = 0, self._population
        while stale < STALE_GENERATIONS and not self._is_over():
            leader = population.members[0]
            starts = [self._child() for _ in range(population.size)]
            self.welcome(self.pool.anneal(starts, max(self._least, self._scale * CHILD_EFFORT)))
            self._recombine()
            yield
            stale = 0 if population.members[0].beats(leader) else stale + 1

    def _child(self) -> Start:
        a, (one, other) = self._data.arrays, self._population.parents(self._rng)
        if self._rng.random() < MUTATION_CHANCE:
            return on_its_fleet(a, change_fleet(a, one.tours, self._rng), WARM)
        return Start(srex(one.tours, other.tours, a.km, self._rng), WARM)

    def _founders_effort(self) -> float:
        return FOUNDERS_SHARE * self.pool.effort_left * self.pool.threads

    def _affords_founders(self) -> bool:
        """Whether the budget allows a population. If not, one long annealing run does better."""
        needed = FEWEST_FOUNDERS * self._scale * FOUNDER_EFFORT * self.pool.regions_in(self.best)
        return self._founders_effort() >= needed

    def _is_over(self) -> bool:
        idle = self.pool.rounds_done - self._last_gain
        return self.pool.is_spent or idle > PATIENCE * self._data.stores**2
