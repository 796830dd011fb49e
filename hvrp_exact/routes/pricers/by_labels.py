"""Pricing by labelling over ng-routes at their exact costs, pruned by completion bounds."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Discretisation
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import NgSets, PricingGraph, SubsetRowMasks
from hvrp_exact.routes.labelling.labeller import Labelling
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricers.table_choice import TableChoice
from hvrp_exact.routes.pricers.workspace import PricingResult, Workspace
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

BEAM = 3  # labels per cell, in a heuristic run
CANDIDATES = 1000


@dataclass
class LabelPricer:
    """Prices all routes over the `allowed` legs. Gives up at `most_work` in its workspace."""

    workspace: Workspace
    guides: list[TableChoice]
    allowed: np.ndarray
    memory: NgSets
    most_work: float = math.inf
    guesses: bool = False  # take a heuristic run for an exact one, which then bounds nothing
    gave_up: bool = field(default=False, init=False)
    capped: bool = field(default=False, init=False)  # whether it ran out of labels

    @classmethod
    def on(cls, ladder: PlainRouteSpace, limits: Limits) -> "LabelPricer":
        """Make a pricer for all the legs of a network, with buffers of its own."""
        workspace = Workspace(ladder.network.arrays, ladder.graphs, limits)
        kinds = range(len(ladder.graphs))
        guides = [TableChoice([rung.grids[kind] for rung in ladder.guides]) for kind in kinds]
        return cls(workspace, guides, ladder.open_legs, ladder.memory)

    @property
    def exact_work(self) -> float:
        """The work of the last exact run, for the type where that was most."""
        return max(guide.exact_work for guide in self.guides)

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        """Label heuristically, unless exact runs are forced or cheap enough."""
        (parts, least), cuts, complete = self.workspace.none_found(), duals.subsets(), True
        seen = least.copy()
        for kind, graph in self.workspace.graphs_under(duals, self.allowed):
            run = self._run(
                self.guides[kind], graph, cuts, force_exact and not self.guesses, deadline
            )
            if run is None:
                return None
            parts.append(run.cheapest(CANDIDATES).varied())
            seen[kind], complete = run.totals(), complete and run.is_exact
            least[kind] = seen[kind] if run.is_exact or self.guesses else run.filled.least
            self.guides[kind].note(run)
        return PricingResult(RouteSet.joined(*parts), least, seen, complete)

    def fix_and_enumerate(
        self,
        duals: Duals,
        below: float,
        most_paths: int,
        most_work: float,
        deadline: Deadline,
        *,
        strictly: bool = False,
    ) -> tuple[np.ndarray, RouteSet | None]:
        """Find the legs of valid routes below a reduced cost, and those routes if they are few.

        The limits are for each type. See `Labelling.fix_and_enumerate` for the rest.
        """
        cuts, allowed, parts = duals.subsets(), self.allowed.copy(), [RouteSet.empty()]
        for kind, graph in self.workspace.graphs_under(duals, self.allowed):
            run = self._label(self.guides[kind].grid, graph, cuts, below, most_work / 3, deadline)
            legs, routes = (
                run.fix_and_enumerate(most_paths, most_work, strictly, deadline)
                if run
                else (None, None)
            )
            if legs is not None:
                allowed[kind] &= legs
            if routes is None:
                most_paths = 0
            else:
                parts.append(routes)
        return allowed, RouteSet.joined(*parts) if most_paths else None

    def _run(
        self,
        guide: TableChoice,
        graph: PricingGraph,
        cuts: SubsetRowMasks,
        force_exact: bool,
        deadline: Deadline,
    ) -> Labelling | None:
        """Label to the end, moving to tighter completion bounds while an exact run is too slow."""
        fill = partial(
            self.workspace.filler.fill, graph=graph, memory=self.memory, deadline=deadline
        )
        label = partial(self.workspace.labeller.run, cuts=cuts, deadline=deadline, threshold=0.0)
        allowance = math.inf if force_exact else guide.allowance
        while filled := fill(guide.grid):
            guide.adjust_price(filled)
            most_work = min(
                guide.review_after(filled), allowance, self.most_work - self.workspace.work
            )
            run = label(filled, most_work=most_work) if allowance else label(filled, beam=BEAM)
            self.gave_up = self.workspace.work >= self.most_work
            if deadline.passed or self.gave_up:
                break
            if run.finished or not allowance:
                return run
            if not force_exact and (run.is_full or most_work == allowance):
                guide.note(run)
                allowance = 0
            elif not guide.review(filled, run.work, fill) and run.is_full:
                self.gave_up = self.capped = True
                break
        return None

    def _label(
        self,
        grid: Discretisation,
        graph: PricingGraph,
        cuts: SubsetRowMasks,
        threshold: float,
        most_work: float,
        deadline: Deadline,
    ) -> Labelling | None:
        """Label exactly. Returns None if that takes too much work."""
        filled = self.workspace.filler.fill(
            grid, graph, self.memory, deadline, threshold, most_work
        )
        if filled is None:
            return None
        run = self.workspace.labeller.run(
            filled, cuts, deadline, threshold=threshold, most_work=most_work - filled.work
        )
        return run if run.finished else None
