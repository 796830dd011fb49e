"""One thread's buffers for days, and the tasks that it sets its labeller."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import Memory
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.rich.completion_table import Prices
from hvrp_exact.routes.rich.day_buffers import SERVED, Way
from hvrp_exact.routes.rich.day_discretisation import Filler
from hvrp_exact.routes.rich.day_labeller import Labeller, Labelling, Mode
from hvrp_exact.routes.rich.day_labelling import Task
from hvrp_exact.routes.rich.pricing_effort import Effort
from hvrp_exact.routes.rich.route_space import Days
from hvrp_exact.routes.rich.trip_completion_bounds import sharpen
from hvrp_exact.routes.rich.vehicle_network import likely_legs
from instances.compiled.deadline import Deadline

_LIKELY_WORK = 0.4  # of a table over the likely legs, beside that of a whole one
_GUESS_TABLES, _MOST_TABLES = 4, 32  # for the departures of one type
_TABLES_WORK = 3  # of them all, times what one may take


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
        kind, days = asked.kind, self.days
        w, departures = days.ways[kind], days.departures[kind]
        grid = (days.grids if care is Care.FULL else days.rough_grids)[kind]
        prices = _prices(w, np.where(asked.allowed, -asked.duals.earnings(kind), np.inf))
        if guesses := care is Care.GUESS:
            prices.costs[SERVED][~self.likely[kind]] = np.inf
        filler = Filler(grid, w, prices, asked.memory, self.values)
        task = Task(w, departures, prices, filler.table, asked.memory, asked.duals.subsets())
        label, tables = self.runs(kind, most_work, deadline), self._tables(kind, care)
        for layer in range(filler.layers - 1):
            if not sharpen(task, filler, layer, tables, label, deadline, guesses=guesses):
                return
        parts = np.array_split(departures.firsts, min(tables, len(departures.firsts)))
        for firsts in parts:
            if not filler.fill(filler.layers - 1, firsts if parts[1:] else None, deadline):
                return
            self._table_work += filler.work * (_LIKELY_WORK if guesses else 1)
            filler.work = 0.0
            yield task._replace(departures=departures._replace(firsts=firsts))

    def runs(self, kind: int, work: float, deadline: Deadline) -> Callable[[Task, Mode], Labelling]:
        """Labelling whose runs share this much work."""
        labeller, until = self.labeller, self.labeller.work + work
        return lambda task, mode: labeller.run(kind, task, mode, deadline, until - labeller.work)

    def _tables(self, kind: int, care: Care) -> int:
        """A table that knows a trip's departure also knows the ages of all its goods."""
        terms, grid = self.days.ways[kind].terms, self.days.grids[kind]
        helps = terms["ages_aboard"] or (terms["ages_released"] and terms["decay_factor"] < 1)
        if terms["max_trips"] > 1:  # there it costs more, and only one layer is for first trips
            helps &= care is Care.FULL and not (grid.knows_ages or grid.record["endless"])
        if care is Care.ROUGH or not (helps and self.efforts[kind].is_hard):
            return 1
        affordable = _TABLES_WORK * self.limits.table_work / len(self.days.ways) // (1 + grid.work)
        return int(max(1, min(affordable, _GUESS_TABLES if care is Care.GUESS else _MOST_TABLES)))


def _prices(w: Way, tolls: np.ndarray) -> Prices:
    """`tolls` are by last store and next node, whether or not a reload lies between them."""
    costs = np.stack([w.money + tolls, w.money[0] + tolls])
    return Prices(costs, costs[1, 1:].min(axis=0))
