"""Pricing by labelling, on the exact costs, with a grid's table to cut off hopeless paths."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Grid
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import Graph, Memory, Subsets
from hvrp_exact.routes.labelling.labeller import Labelling
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.grid_ladder import Ladder
from hvrp_exact.routes.pricers.table_choice import Guide
from hvrp_exact.routes.pricers.workspace import Bench, Found
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

BEAM = 3  # labels per cell, in a heuristic run
CANDIDATES = 1000


@dataclass
class LabelPricer:
    """Prices all routes over the `allowed` legs. Gives up once the bench has done `most_work`."""

    bench: Bench
    guides: list[Guide]
    allowed: np.ndarray
    memory: Memory
    most_work: float = math.inf
    guesses: bool = False  # take a heuristic run for an exact one, which then bounds nothing
    gave_up: bool = field(default=False, init=False)
    capped: bool = field(default=False, init=False)  # whether it ran out of labels

    @classmethod
    def on(cls, ladder: Ladder, limits: Limits) -> "LabelPricer":
        """For all the legs of a network, with buffers of its own."""
        bench = Bench(ladder.network.arrays, ladder.graphs, limits)
        kinds = range(len(ladder.graphs))
        guides = [Guide([rung.grids[kind] for rung in ladder.guides]) for kind in kinds]
        return cls(bench, guides, ladder.open_legs, ladder.memory)

    @property
    def exact_work(self) -> float:
        """Of the dearest type's last exact run."""
        return max(guide.exact_work for guide in self.guides)

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        """Heuristic runs, unless exact ones are asked for or cheap enough."""
        (parts, least), cuts, complete = self.bench.none_found(), duals.subsets(), True
        seen = least.copy()
        for kind, graph in self.bench.graphs_under(duals, self.allowed):
            run = self._run(self.guides[kind], graph, cuts, insist and not self.guesses, deadline)
            if run is None:
                return None
            parts.append(run.cheapest(CANDIDATES).varied())
            seen[kind], complete = run.totals(), complete and run.is_exact
            least[kind] = seen[kind] if run.is_exact or self.guesses else run.filled.least
            self.guides[kind].note(run)
        return Found(RouteSet.joined(*parts), least, seen, complete)

    def screen(
        self,
        duals: Duals,
        below: float,
        most_paths: int,
        most_work: float,
        deadline: Deadline,
        *,
        strictly: bool = False,
    ) -> tuple[np.ndarray, RouteSet | None]:
        """The legs that valid routes below a reduced cost may drive, and those routes if few.

        The limits are for each type. See `Labelling.screen` for the rest.
        """
        cuts, allowed, parts = duals.subsets(), self.allowed.copy(), [RouteSet.empty()]
        for kind, graph in self.bench.graphs_under(duals, self.allowed):
            run = self._label(self.guides[kind].grid, graph, cuts, below, most_work / 3, deadline)
            legs, routes = (
                run.screen(most_paths, most_work, strictly, deadline) if run else (None, None)
            )
            if legs is not None:
                allowed[kind] &= legs
            if routes is None:
                most_paths = 0
            else:
                parts.append(routes)
        return allowed, RouteSet.joined(*parts) if most_paths else None

    def _run(
        self, guide: Guide, graph: Graph, cuts: Subsets, insist: bool, deadline: Deadline
    ) -> Labelling | None:
        """A finished run. While an exact one takes too long, its table is reviewed."""
        fill = partial(self.bench.filler.fill, graph=graph, memory=self.memory, deadline=deadline)
        label = partial(self.bench.labeller.run, cuts=cuts, deadline=deadline, threshold=0.0)
        allowance = math.inf if insist else guide.allowance
        while filled := fill(guide.grid):
            guide.adjust_price(filled)
            most_work = min(guide.review_after(filled), allowance, self.most_work - self.bench.work)
            run = label(filled, most_work=most_work) if allowance else label(filled, beam=BEAM)
            self.gave_up = self.bench.work >= self.most_work
            if deadline.passed or self.gave_up:
                break
            if run.finished or not allowance:
                return run
            if not insist and (run.is_full or most_work == allowance):
                guide.note(run)
                allowance = 0
            elif not guide.review(filled, run.work, fill) and run.is_full:
                self.gave_up = self.capped = True
                break
        return None

    def _label(
        self,
        grid: Grid,
        graph: Graph,
        cuts: Subsets,
        threshold: float,
        most_work: float,
        deadline: Deadline,
    ) -> Labelling | None:
        """A finished exact run, unless it takes too much work."""
        filled = self.bench.filler.fill(grid, graph, self.memory, deadline, threshold, most_work)
        if filled is None:
            return None
        run = self.bench.labeller.run(
            filled, cuts, deadline, threshold=threshold, most_work=most_work - filled.work
        )
        return run if run.finished else None
