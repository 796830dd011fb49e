"""One thread's buffers for days, and the tasks that it sets its labeller."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.rich.completion_table import LegPrices
from hvrp_exact.routes.rich.day_buffers import SERVED, VehicleNetwork
from hvrp_exact.routes.rich.day_discretisation import DayTableFiller
from hvrp_exact.routes.rich.day_labeller import DayLabeller, DayLabelling, RunMode
from hvrp_exact.routes.rich.day_labelling import LabellingTask
from hvrp_exact.routes.rich.pricing_effort import PricingEffort
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.rich.trip_completion_bounds import tighten_by_trips
from hvrp_exact.routes.rich.vehicle_network import likely_legs
from instances.compiled.deadline import Deadline

_LIKELY_WORK = 0.4  # of a table over the likely legs, beside that of a whole one
_GUESS_TABLES, _MOST_TABLES = 4, 32  # for the departures of one type
_TABLES_WORK = 3  # of them all, times what one may take


class TableQuality(Enum):
    """How much work goes into the completion bounds."""

    ROUGH = auto()
    GUESS = auto()  # over the likely legs alone, so that it bounds nothing
    FULL = auto()


@dataclass(frozen=True)
class Subproblem:
    """The pricing problem of one vehicle type."""

    kind: int
    duals: Duals
    allowed: np.ndarray  # [from, to]
    memory: NgSets


class DayWorkspace:
    def __init__(self, days: RichRouteSpace, limits: Limits) -> None:
        self.days, self.limits, self.labeller = days, limits, DayLabeller(limits.day_labels)
        cells = max(math.prod(grid.shape) for grid in (*days.grids, *days.rough_grids))
        self.values, self._table_work = np.empty(cells, np.float32), 0.0
        self.likely = [likely_legs(w, limits.likely_legs) for w in days.vehicle_networks]
        self.efforts = [PricingEffort(limits.easy_days) for _ in days.vehicle_networks]
        self.credit = 0.0  # the work that the next exact round of the hard ones has earned

    @property
    def work(self) -> float:
        return self._table_work + self.labeller.work

    def tasks(
        self,
        subproblem: Subproblem,
        quality: TableQuality,
        deadline: Deadline,
        most_work: float = 0.0,
    ) -> Iterator[LabellingTask]:
        """Yield tasks that together hold all of a type's days, unless the deadline passes.

        Each is for some of the first departures, and holds until the next. `most_work` is for
        `tighten_by_trips`.
        """
        kind, days = subproblem.kind, self.days
        w, departures = days.vehicle_networks[kind], days.departures[kind]
        grid = (days.grids if quality is TableQuality.FULL else days.rough_grids)[kind]
        prices = _prices(w, np.where(subproblem.allowed, -subproblem.duals.earnings(kind), np.inf))
        if guesses := quality is TableQuality.GUESS:
            prices.costs[SERVED][~self.likely[kind]] = np.inf
        filler = DayTableFiller(grid, w, prices, subproblem.memory, self.values)
        task = LabellingTask(
            w, departures, prices, filler.table, subproblem.memory, subproblem.duals.subsets()
        )
        label, tables = self.runs(kind, most_work, deadline), self._tables(kind, quality)
        for layer in range(filler.layers - 1):
            if not tighten_by_trips(task, filler, layer, tables, label, deadline, guesses=guesses):
                return
        parts = np.array_split(departures.firsts, min(tables, len(departures.firsts)))
        for firsts in parts:
            if not filler.fill(filler.layers - 1, firsts if parts[1:] else None, deadline):
                return
            self._table_work += filler.work * (_LIKELY_WORK if guesses else 1)
            filler.work = 0.0
            yield task._replace(departures=departures._replace(firsts=firsts))

    def runs(
        self, kind: int, work: float, deadline: Deadline
    ) -> Callable[[LabellingTask, RunMode], DayLabelling]:
        """A function that labels, and whose calls share this much work."""
        labeller, until = self.labeller, self.labeller.work + work
        return lambda task, mode: labeller.run(kind, task, mode, deadline, until - labeller.work)

    def _tables(self, kind: int, quality: TableQuality) -> int:
        """Among how many tables to divide the departures. With fewer each, ages are tighter."""
        specs, grid = self.days.vehicle_networks[kind].specs, self.days.grids[kind]
        helps = specs["ages_aboard"] or (specs["ages_released"] and specs["decay_factor"] < 1)
        if specs["max_trips"] > 1:  # there it costs more, and only one layer is for first trips
            is_needless = grid.knows_ages or grid.record["endless"]
            helps &= quality is TableQuality.FULL and not is_needless
        if quality is TableQuality.ROUGH or not (helps and self.efforts[kind].is_hard):
            return 1
        budget = _TABLES_WORK * self.limits.table_work / len(self.days.vehicle_networks)
        most = _GUESS_TABLES if quality is TableQuality.GUESS else _MOST_TABLES
        return int(max(1, min(budget // (1 + grid.work), most)))


def _prices(w: VehicleNetwork, tolls: np.ndarray) -> LegPrices:
    """Add `tolls[last store, next node]` to the legs, with or without a reload between."""
    costs = np.stack([w.money + tolls, w.money[0] + tolls])
    return LegPrices(costs, costs[1, 1:].min(axis=0))
