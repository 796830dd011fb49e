"""Statistics of branch-cut-and-price, for the user to see."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from hvrp_exact.routes.lp.lagrangian_bound import LagrangianBound


class Screening(NamedTuple):
    """What reduced-cost fixing and probing left of a pool, and the MIP that closed it."""

    by_reduced_cost: int
    by_probing: int
    arcs: int
    model: str


@dataclass
class Work:
    """Times and counts, summed over all threads."""

    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    counts: Counter[str] = field(default_factory=Counter)
    screenings: list[Screening] = field(default_factory=list)
    grid_bound: float | None = None  # the best on a grid, before any branch
    first_bound: float | None = None  # of the LP over routes, before any branch or cut
    capped: bool = False  # whether the memory cap weakened the bound
    certificates: list[LagrangianBound] = field(default_factory=list)  # the root's, over all routes

    @property
    def nodes(self) -> int:
        """The size of the tree: its root, once that was visited, and two nodes for each branch."""
        branches = self.counts["fleet branches"] + self.counts["leg branches"]
        return 1 + 2 * branches if self.counts["nodes"] else 0

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            spent = time.perf_counter() - started
            self.seconds[name] += spent
