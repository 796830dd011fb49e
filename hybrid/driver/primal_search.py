"""The primal side of a solve: run the memetic GA, and trade incumbents with the hub."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from hvrp_ga.memetic_ga.evolution import Evolution
from hvrp_ga.sisr.annealer import Annealer, Individual
from hvrp_ga.sisr.search_data import SearchData
from hvrp_ga.sisr.term_charges import search_data_for
from hybrid.driver.hub import Hub
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Step
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour


@dataclass
class PrimalSearch:
    """All the searching of one solve, which may come in several runs."""

    hub: Hub
    arrays: Arrays
    settings: SolveSettings
    start: tuple[Tour, ...]
    end: Deadline  # of the whole solve
    favoured_fleet: Callable[[], tuple[int, ...]] = tuple  # by the bound; empty if there is none
    _runs: list[tuple[float, int]] = field(default_factory=list)  # seconds and generations
    _run_numbers: Iterator[int] = field(default_factory=count)
    _recombined: int = 0  # better plans from set partitioning

    def run(self, deadline: Deadline, threads: int, rounds: int | None = None) -> None:
        clock = deadline.within()
        generations = self._run_memetic(clock, threads, rounds)
        self._runs.append((clock.elapsed, generations))

    def run_on(self, fleet: tuple[int, ...], deadline: Deadline) -> None:
        """Search anew, with no more vehicles of each type than these."""
        clock = deadline.within()
        evolution = Evolution(
            search_data_for(self.hub.instance, self.arrays, fleet=fleet),
            clock,
            seed=self._next_seed(),
            on_better=self._offer,
        )
        generations = sum(1 for _ in evolution.generations())
        self._runs.append((clock.elapsed, generations))

    def insert_greedily(self, deadline: Deadline) -> None:
        """Offer a first plan, with no search."""
        if self._data is not None:
            self._offer(Annealer(self._data, seed=0).complete(self.start, deadline))

    def step(self) -> Step:
        seconds, generations = map(sum, zip(*self._runs, strict=True))
        detail = f"memetic GA, {generations} generation{'s' * (generations != 1)}"
        if self._recombined:
            detail += f"; set partitioning over its routes gave {self._recombined} better plans"
        return Step("search", seconds, detail)

    @cached_property
    def _data(self) -> SearchData | None:
        try:
            return search_data_for(self.hub.instance, self.arrays, self.end.with_grace())
        except TimeoutError:
            return None

    def _run_memetic(self, deadline: Deadline, threads: int, rounds: int | None) -> int:
        if self._data is None:
            return 0
        evolution = Evolution(
            self._data,
            deadline,
            seed=self._next_seed(),
            threads=threads,
            rounds=rounds,
            repeatable=self.settings.iterations is not None,
            on_better=self._offer,
        )
        generations = 0
        for _ in evolution.generations(self.hub.best[1] or self.start):
            generations += 1
            if (theirs := self._best()).beats(evolution.best):
                evolution.welcome([theirs])
            if self._data.wages_dominate and (fleet := self.favoured_fleet()):
                evolution.try_fleet(fleet)
        self._recombined += evolution.pool.set_partitioning.gains
        return generations

    def _next_seed(self) -> int:
        return self.settings.seed + 1_000_003 * next(self._run_numbers)

    def _best(self) -> Individual:
        cost, tours = self.hub.best
        return Individual(cost, tours or ())

    def _offer(self, individual: Individual) -> None:
        if individual.cost < self.hub.best[0]:
            self.hub.offer(individual.tours)
