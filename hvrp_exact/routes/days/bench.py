"""One thread's buffers for days, and the tasks that it sets its labeller."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

import numpy as np

from hvrp_exact.routes.days.effort import Effort
from hvrp_exact.routes.days.forward import Task
from hvrp_exact.routes.days.labeller import Labeller
from hvrp_exact.routes.days.sharpening import sharpen
from hvrp_exact.routes.days.space import Days
from hvrp_exact.routes.days.state import SERVED, Way
from hvrp_exact.routes.days.table import Prices, Table
from hvrp_exact.routes.days.ways import likely_legs
from hvrp_exact.routes.labelling.state import Memory
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals
from instances.compiled.deadline import Deadline

_LIKELY_WORK = 0.4  # of a table over the likely legs, beside that of a whole one
_GUESS_TABLES = 4  # at most, for the departures of one type


class Care(Enum):
    """How much goes into the tables."""

    ROUGH = auto()
    GUESS = auto()  # over the likely legs alone, so that it bounds nothing
    FULL = auto()


@dataclass(frozen=True)
class Question:
    """What one type is to be priced under."""

    kind: int
    duals: Duals
    allowed: np.ndarray  # [from, to]
    memory: Memory


class DayBench:
    def __init__(self, days: Days, limits: Limits) -> None:
        self.days, self.limits, self.labeller = days, limits, Labeller(limits.day_labels)
        cells = max(math.prod(grid.shape) for grid in (*days.grids, *days.rough_grids))
        self.values, self._table_work = np.empty(cells, np.float32), 0.0
        self.likely = [likely_legs(w, limits.likely_legs) for w in days.ways]
        self.efforts = [Effort(limits.easy_days) for _ in days.ways]
        self.credit = 0.0  # the work that the next exact round of the hard ones has earned

    @property
    def work(self) -> float:
        return self._table_work + self.labeller.work

    def tasks(
        self, asked: Question, care: Care, deadline: Deadline, most_work: float = 0.0
    ) -> Iterator[Task]:
        """Together they hold all of a type's days, unless the deadline passes.

        Each is for some of the first departures, and holds until the next. `most_work` is for
        sharpening.
        """
        kind, days, cuts = asked.kind, self.days, asked.duals.subsets()
        w, departures, until = (
            days.ways[kind],
            days.departures[kind],
            self.labeller.work + most_work,
        )
        grid = (days.grids if care is Care.FULL else days.rough_grids)[kind]
        prices = _prices(w, np.where(asked.allowed, -asked.duals.earnings(kind), np.inf))
        if care is Care.GUESS:
            prices.costs[SERVED][~self.likely[kind]] = np.inf
        task = partial(Task, w, prices=prices, memory=asked.memory, cuts=cuts)

        def improve(table: Table, layer: int) -> None:
            whole, guesses = task(departures, table=table), care is Care.GUESS
            sharpen(whole, layer, self.labeller, deadline, until, guesses=guesses)

        parts = np.array_split(departures.firsts, self._tables(kind, care))
        for firsts in parts:
            leaves = (firsts["early"].min(), firsts["late"].max()) if parts[1:] else None
            table = grid.fill(w, prices, asked.memory, leaves, self.values, deadline, improve)
            if table is None:
                return
            share = (_LIKELY_WORK if care is Care.GUESS else 1) * (0.6 if leaves else 1)
            self._table_work += share * grid.work
            yield task(departures._replace(firsts=firsts), table=table)

    def _tables(self, kind: int, care: Care) -> int:
        """For a day of one trip, a table that knows the departure also knows all ages."""
        days, terms = self.days, self.days.ways[kind].terms
        helps = terms["ages_aboard"] or (terms["ages_released"] and terms["decay_factor"] < 1)
        helps &= terms["max_trips"] == 1
        if care is Care.ROUGH or not (helps and self.efforts[kind].is_hard):
            return 1
        affordable = 2 * self.limits.table_work / len(days.ways) // (1 + days.grids[kind].work)
        most = _GUESS_TABLES if care is Care.GUESS else affordable
        return int(max(1, min(most, affordable, len(days.departures[kind].firsts))))


def _prices(w: Way, tolls: np.ndarray) -> Prices:
    """`tolls` are by last store and next node, whether or not a reload lies between them."""
    costs = np.stack([w.money + tolls, w.money[0] + tolls])
    return Prices(costs, costs[1, 1:].min(axis=0))
