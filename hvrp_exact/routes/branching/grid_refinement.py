"""A node's first stage: column generation on ever finer grids, until labelling can take over."""

import math
from dataclasses import replace
from functools import partial

from hvrp_exact.routes.branching.branching_rules import Disjunction, children, fleet_split
from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_relaxation import Relaxer
from hvrp_exact.routes.branching.open_nodes import OpenNodes
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff
from hvrp_exact.routes.lp.master_rows import DayRow, Duals
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.pricers.by_labels import LabelPricer
from hvrp_exact.routes.pricers.ladder import Rung
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.work import Work
from instances.compiled.deadline import Deadline

SMALL_GAIN = 0.15  # of a node's gap: if a climb promises less, the fleet is branched on first
MORE_PATIENCE = 3  # after labelling is given up where nothing else is left to do
WEAK_CUTS = 0.05  # of a node's gap: a round of cuts on a grid that closes less is the last


class GridRefiner:
    """Tries finer relaxations, and goes back if one takes too long or gains nothing."""

    def __init__(
        self, relaxer: Relaxer, open_nodes: OpenNodes, cutoff: Cutoff, limits: Limits, work: Work
    ) -> None:
        self._relaxer, self._open_nodes, self._cutoff = relaxer, open_nodes, cutoff
        self._space, self._ladder = relaxer.space, relaxer.space.ladder
        self._limits, self._work = limits, work
        self._a = relaxer.network.arrays

    def step(self, node: Node, deadline: Deadline) -> list[Node]:
        """Solve the node on its grid and refine that. Returns the node itself or its children."""
        lp, ladder = self._solve(node, deadline), self._ladder
        while node.rung and node.bound < self._cutoff() and not deadline.passed:
            if not node.depth:
                self._work.grid_bound = node.bound
            if self._open_nodes.lowest_waiting < node.bound and (
                lp or node.bound >= self._enough()
            ):
                node.solution = lp
                break
            gap, above = self._cutoff() - node.bound, ladder.above(node.rung)
            split = self._split(node, lp) if lp else None
            is_promising = ladder.labelling_gain >= SMALL_GAIN * min(gap, node.bound)
            if is_promising and self._try_labelling(node, deadline):
                break
            if above and not (split and (above.gain < SMALL_GAIN * gap or self._is_dear(above))):
                climbed = self._climb(node, above, deadline)
                lp = climbed if node.rung is above else lp
            elif lp and split:
                self._work.counts["fleet branches"] += 1
                return children(self._a, node, lp, split)
            elif lp and not node.weak_rounds:
                lp = self._cut(node, lp, deadline)
            elif not self._try_labelling(node, deadline):
                ladder.patience *= MORE_PATIENCE
                node.weak_rounds = 1  # the grid has no more to give
        return [node]

    def _split(self, node: Node, lp: MasterSolution) -> Disjunction | None:
        return fleet_split(self._a, lp) if self._limits.fleet_first else None

    def _is_dear(self, rung: Rung) -> bool:
        """Whether to branch before climbing to it, whatever it may gain."""
        return False

    def _enough(self) -> float:
        """The bound at which a node waits for the others, even if its LP is not yet solved."""
        return math.inf

    def _carried(self, node: Node, deadline: Deadline) -> RouteSet:
        return self._space.carried_over(node.routes, deadline)

    def _solve(
        self, node: Node, deadline: Deadline, floor: float = -math.inf
    ) -> MasterSolution | None:
        report = partial(self._open_nodes.lift, node)
        pricer = self._relaxer.pricer(node)
        return self._relaxer.relax(node, pricer, report, deadline, floor, self._enough)

    def _climb(self, node: Node, rung: Rung, deadline: Deadline) -> MasterSolution | None:
        """Move the node to a rung, unless that proves less than its own."""
        below = replace(node)
        self._work.counts["climbs"] += 1
        node.rung, node.routes, node.certificate = rung, self._carried(node, deadline), None
        lp = self._solve(node, deadline, below.bound)
        if node.bound > below.bound:
            rung.gain = node.bound - below.bound
        elif rung.gain == math.inf and not deadline.passed:
            rung.is_useless = True
            _go_back(node, below)
        return lp

    def _try_labelling(self, node: Node, deadline: Deadline) -> bool:
        """Hand the node to labelling, unless that takes more than the ladder's patience."""
        below = replace(node)
        pricer = self._relaxer.labelling(node, self._ladder.patience)
        for kind, guide in enumerate(pricer.guides if isinstance(pricer, LabelPricer) else ()):
            capacity = self._a.kinds[kind]["capacity"]
            guide.start_from(node.duals, kind, capacity)
        node.rung, node.routes, node.certificate = None, self._carried(node, deadline), None
        node.rows = tuple(row for row in node.rows if not row.is_for_grid)
        # A bound must not count the price of a row that labelling does not charge.
        priced = tuple(row for row in node.duals.rows if not isinstance(row, DayRow))
        node.duals = Duals(node.duals.stores, priced, node.duals.prices_of(priced))
        lp = self._relaxer.relax(node, pricer, partial(self._open_nodes.lift, node), deadline)
        if pricer.gave_up and not (pricer.capped and below.weak_rounds):
            _go_back(node, below)
            self._ladder.labelling_gain = 0.0
            return False
        self._ladder.labelling_gain = node.bound - below.bound
        if not node.depth and (lp or node.bound >= self._cutoff()):
            self._work.first_bound = node.bound
        node.solution, node.cut_rounds, node.weak_rounds = lp, 0, 0
        return True

    def _cut(self, node: Node, lp: MasterSolution, deadline: Deadline) -> MasterSolution | None:
        before, cuts = node.bound, self._space.grid_cuts(lp, deadline)
        self._work.counts["capacity cuts"] += len(cuts)
        node.rows = (*(row for row in node.rows if row not in lp.idle_cuts), *cuts)
        solved = self._solve(node, deadline) if cuts else lp
        node.weak_rounds = node.bound - before <= WEAK_CUTS * min(self._cutoff() - before, before)
        return solved


def _go_back(node: Node, below: Node) -> None:
    """Put the node back on the rung below, and keep the bound that the climb proved."""
    vars(node).update(vars(replace(below, bound=node.bound)))
