"""Ever finer state-space relaxations, which a node climbs until labelling takes over."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from threading import Lock
from typing import Any


@dataclass(eq=False)
class Rung:
    """One step of the ladder: a discretisation for each vehicle type, and what it has gained."""

    grids: Sequence[Any]
    gain: float = math.inf  # over the rung below, when last tried
    is_useless: bool = False  # if it gave no better bound than a rung below

    @property
    def work(self) -> float:
        return float(sum(grid.work for grid in self.grids))


class Ladder:
    """All threads share it. A rung is laid out only once the one below is in use."""

    def __init__(self, rungs: Iterator[Rung], patience: float) -> None:
        self.patience = patience  # the work that labelling gets to solve a node's LP
        self.labelling_gain = math.inf  # over a grid, when last tried; 0 if it was given up
        self._higher, self._lock = rungs, Lock()
        self.lowest = next(rungs, None)
        self._laid = [self.lowest]

    def above(self, rung: Rung) -> Rung | None:
        with self._lock:
            if rung is self._laid[-1]:
                self._laid.append(next(self._higher, None))
            higher = self._laid[self._laid.index(rung) + 1]
        return self.above(higher) if higher and higher.is_useless else higher
