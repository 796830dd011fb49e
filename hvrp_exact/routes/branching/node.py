"""A part of the problem, and the count of what was done to all parts."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.lp.rows import Duals, Row
from hvrp_exact.routes.route_set import RouteSet


@dataclass
class Node:
    """The plans that keep `rows` and use only `allowed` legs or, once there is one, the `pool`.

    Legs and routes are left out only when no better plan than the best one needs them.
    """

    bound: float
    rows: tuple[Row, ...]
    allowed: np.ndarray  # [vehicle type, from, to]
    pool: RouteSet | None
    routes: RouteSet  # this and the next only give column generation a good start
    duals: Duals
    depth: int = 0
    cut_rounds: int = 0
    weak_rounds: int = 0  # in a row


class Screening(NamedTuple):
    """What was left of a pool at each stage, and which model closed it."""

    by_reduced_cost: int
    by_probing: int
    arcs: int
    model: str


@dataclass
class Work:
    """What the route side did, for the user to see."""

    seconds: dict[str, float] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    screenings: list[Screening] = field(default_factory=list)
    first_bound: float | None = None
    capped: bool = False  # whether the memory cap weakened the bound

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started
