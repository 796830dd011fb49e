"""Choosing the completion bounds for labelling: a finer table takes longer, but prunes more."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Discretisation
from hvrp_exact.routes.completion_bounds.table_filler import FilledTable
from hvrp_exact.routes.labelling.labeller import Labelling
from hvrp_exact.routes.lp.master_rows import Duals

EXACT_SHARE = 2  # times the work of heuristic runs goes into exact ones, which give better routes
_LEAST_WORK = 5e6  # labelling that takes no more is not worth a finer table
_CLEARLY = 0.85  # less than this share of a table's depth is worth a move
_GROWTH = 1.2  # a guess at the share by which labelling grows with the table below
_REGRET = 4  # times a table's work: so much waste is put up with
_WIDEST_STEP, _FINEST_STEP = 0.3, 0.02


class TableChoice:
    """Moves to the tightest table when labelling is slow, and to a cheaper one when it is quick."""

    def __init__(self, grids: list[Discretisation]) -> None:
        self._grids = sorted(grids, key=lambda grid: grid.work)
        self._grid = grids[0]
        self._below: list[Discretisation] = []  # those that it came by
        self._regret, self._vain_reviews = 0.0, 0
        self.exact_work = self._heuristic_work = self._credit = 0.0  # the first two of the last run
        self._load_price, self._step = 0.0, _WIDEST_STEP

    @property
    def grid(self) -> Discretisation:
        return self._priced(self._grid)

    @property
    def allowance(self) -> float:
        """The work that an exact run may take when none is forced; 0 if that is too little."""
        return 2 * self._credit if self._credit >= self.exact_work else 0.0

    def review_after(self, filled: FilledTable) -> float:
        """The work that labelling may take before other tables are worth trying."""
        return (2 * filled.work + _LEAST_WORK) * 3.0 ** min(self._vain_reviews, 30)

    def review(
        self,
        filled: FilledTable,
        spent: float,
        fill: Callable[[Discretisation], FilledTable | None],
    ) -> bool:
        """Move to the cheapest clearly tighter table that costs less than labelling has `spent`."""
        for grid in self._grids:
            is_affordable = 2 * grid.work * filled.work <= spent * self._grid.work
            if is_affordable and grid is not self._grid and grid not in self._below:
                rival = fill(self._priced(grid))
                if rival and _depth(rival) < _CLEARLY * _depth(filled):
                    self._below.append(self._grid)
                    self._grid, self._regret, self._vain_reviews = grid, 0.0, 0
                    return True
        self._vain_reviews += 1
        return False

    def note(self, run: Labelling) -> None:
        """Count a run's work, and return to a coarser table if this one has long cost too much."""
        filled, work = run.filled, run.work
        if run.is_exact:
            self.exact_work, self._credit = work, 0.0
        elif not run.finished:
            self.exact_work, self._credit = 2 * work, 0.0
            return
        else:
            self._heuristic_work = work
        self._credit += EXACT_SHARE * (filled.work + self._heuristic_work + _LEAST_WORK / 2)
        if self._below:
            saving = filled.work * (1 - self._below[-1].work / self._grid.work)
            self._regret = max(0.0, self._regret + saving - _GROWTH * work)
            if self._regret > _REGRET * filled.work:
                self._grid, self._regret, self._vain_reviews = self._below.pop(), 0.0, 0

    def start_from(self, duals: Duals, kind: int, capacity: float) -> None:
        """Start the multiplier of load at the dual of the type's load row, if it has one."""
        for row, price in duals.priced_legs():
            if row.is_for_grid and row.weights[kind]:
                self._load_price = -price / capacity

    def adjust_price(self, filled: FilledTable) -> None:
        """Raise the multiplier of load if the table's best route is overloaded, else lower it."""
        graph = filled.graph
        if self._grid.shape.levels or not graph.stops["load"].any():
            return
        best = filled.routes(np.argsort(filled.least, kind="stable")[:1], 0.0)
        if not len(best):
            return
        capacity = graph.scales["capacity"]
        rises = graph.stops["load"][best.nodes].sum() > capacity
        size = abs(self._step) * (1.3 if rises == (self._step > 0) else 0.5)
        self._step = float(np.clip(size, _FINEST_STEP, _WIDEST_STEP)) * (1 if rises else -1)
        self._load_price *= 1 + self._step
        if rises:
            self._load_price = max(self._load_price, -0.1 * filled.least.min() / capacity)

    def _priced(self, grid: Discretisation) -> Discretisation:
        return grid if grid.shape.levels else replace(grid, load_price=self._load_price)


def _depth(filled: FilledTable) -> float:
    """How far the table's routes reach below zero."""
    return float(-np.minimum(filled.least, 0.0).sum())
