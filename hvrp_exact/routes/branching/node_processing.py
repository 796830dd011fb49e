"""Processing one node: bound it, then fix by reduced costs, cut, close or branch."""

import math
import threading
from functools import partial

from hvrp_exact.routes.branching.branching_rules import (
    Disjunction,
    children,
    fleet_split,
    leg_splits,
)
from hvrp_exact.routes.branching.day_refinement import DayRefiner
from hvrp_exact.routes.branching.final_mip import Closer, probe
from hvrp_exact.routes.branching.grid_refinement import GridRefiner
from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_relaxation import Relaxer
from hvrp_exact.routes.branching.open_nodes import OpenNodes
from hvrp_exact.routes.branching.reduced_cost_fixing import ReducedCostFixer
from hvrp_exact.routes.branching.strong_branching import strong_branch
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff, Incumbent
from hvrp_exact.routes.lp.capacity_cuts import separate_capacity_cuts
from hvrp_exact.routes.lp.master_rows import Row
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.lp.subset_row_cuts import separate_subset_row_cuts
from hvrp_exact.routes.pricers.dynamic_ng import grow_ng_sets
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.work import Screening, Work
from instances.compiled.deadline import Deadline
from instances.problem.plan import arcs_of

WEAK_ROUND = 0.03  # a round of cuts that closes less of a node's gap than this
WEAK_ROUNDS = 3  # in a row, before a node is closed or split
WIDEST_GAP = 0.02  # relative; a wider one says more about the best plan than about the cuts
OVERTAKEN = 0.25  # a node waits once it is this share of the gap above the lowest
NOTICED = 0.01  # a cycle in less use is not worth remembering
TIMING_SECONDS = 1.0  # for the departures of the routes that an LP uses

_PYOMO = threading.Lock()  # it is not made for threads


class NodeProcessor:
    def __init__(
        self,
        relaxer: Relaxer,
        open_nodes: OpenNodes,
        incumbent: Incumbent,
        cutoff: Cutoff,
        closer: Closer,
        limits: Limits,
        work: Work,
    ) -> None:
        self.relaxer, self._open_nodes = relaxer, open_nodes
        self._incumbent, self._cutoff = incumbent, cutoff
        self._closer, self._limits, self._work = closer, limits, work
        self._a = relaxer.network.arrays
        self._is_rich = not isinstance(relaxer.space, PlainRouteSpace)
        self._fixer = ReducedCostFixer(relaxer, limits, cutoff)

    def process(self, node: Node, deadline: Deadline) -> list[Node]:
        """Work on a node. Returns nothing if it is done, else its children or the node itself."""
        if node.rung is not None:
            with self._work.timing("bound"):
                refiner = (DayRefiner if self._is_rich else GridRefiner)(
                    self.relaxer, self._open_nodes, self._cutoff, self._limits, self._work
                )
                return refiner.step(node, deadline)
        while not deadline.passed:
            before, best = node.bound, self._cutoff.best
            lp = self._relax(node, deadline)
            if lp and node.bound < self._cutoff() and self._reprices(node, lp, deadline):
                continue
            if node.bound >= self._cutoff():
                return []
            if lp and lp.is_plan and not node.is_precise:
                node.is_precise = True
                continue
            if lp is None or lp.is_plan or node.certificate is None:
                if self._enumerates_as_last_resort(node, deadline):
                    if self._is_small(node):
                        return self._close(node, deadline)
                    continue
                # What a far dearer plan's scale could not resolve, this one's may.
                return [node] if self._cutoff.best < best / 2 else []
            if (successors := self._advance(node, lp, before, deadline)) is not None:
                return successors
            lowest = self._open_nodes.lowest_waiting
            if node.bound - lowest > OVERTAKEN * (self._cutoff() - lowest) > 0:
                break
        return [node]

    def _advance(
        self, node: Node, lp: MasterSolution, before: float, deadline: Deadline
    ) -> list[Node] | None:
        """Fix, cut, close or branch. Returns None if the node has changed and needs a new LP."""
        split = fleet_split(self._a, lp) if self._limits.fleet_first else None
        node.fleet = () if split else tuple(round(count) for count in lp.fleet(len(self._a.kinds)))
        is_new_pool = self._fix(node, split, deadline)
        if self._is_small(node):
            return self._close(node, deadline)
        if is_new_pool:
            return None
        if split:
            return self._branch(node, lp, split, "fleet branches")
        if self._cut(node, lp, before, deadline):
            return None
        with self._work.timing("bound"):
            if splits := leg_splits(self._a, lp):
                split = strong_branch(splits, self.relaxer.master(node, node.routes), lp, deadline)
                return self._branch(node, lp, split, "leg branches")
        was_precise, node.is_precise = node.is_precise, True
        return [] if was_precise else None

    def _relax(self, node: Node, deadline: Deadline) -> MasterSolution | None:
        pricer, work = self.relaxer.pricer(node), self._work
        with work.timing("bound"):
            lp = self.relaxer.relax(node, pricer, partial(self._open_nodes.lift, node), deadline)
            work.capped |= getattr(pricer, "capped", False)
            if self._is_rich and node.pool is None and not node.depth and not node.cut_rounds:
                work.first_bound = node.bound if lp or node.bound >= self._cutoff() else None
        if lp:
            routes, space = lp.routes[lp.amounts > 0.5], self.relaxer.space
            if node.pool is None and not space.is_exact:
                routes = space.valid(routes, deadline.within(TIMING_SECONDS))
            self._incumbent.offer(routes.plan())
        return lp

    def _reprices(self, node: Node, lp: MasterSolution, deadline: Deadline) -> bool:
        """Let the checker price the LP's routes. Returns whether the node needs a new LP."""
        if (repricer := self._closer.repricer) is None:
            return False
        with self._work.timing("screen"):
            used, room = lp.routes[lp.amounts > NOTICED], self._cutoff.wanted() - node.bound
            rises = node.pool is not None and repricer.examine(used, room, deadline)
            if lp.is_plan or node.pool is not None:
                self._incumbent.offer(repricer.plan(lp.routes[lp.amounts > 0.5]))
            if rises and node.pool is not None:
                self._work.counts["repricings"] += 1
                node.pool, node.routes = map(repricer.corrected, (node.pool, node.routes))
                node.earlier = None
        return rises or deadline.passed

    def _enumerates_as_last_resort(self, node: Node, deadline: Deadline) -> bool:
        """Try route enumeration where pricing underestimates costs: only a pool corrects them."""
        is_exact = self.relaxer.space.is_exact and self._closer.repricer is None
        if is_exact or node.pool is not None or node.certificate is None:
            return False
        with self._work.timing("screen"):
            return self._fixer.try_hard(node, deadline)

    def _fix(self, node: Node, split: Disjunction | None, deadline: Deadline) -> bool:
        """Fix by reduced costs, and try to enumerate. Returns whether the node has a new pool."""
        with self._work.timing("screen"):
            if node.pool is not None:
                self._fixer.thin(node)
                return False
            if not node.depth and not node.cut_rounds and self._fixer.try_few(node, deadline):
                return True
            # Branching on the fleet narrows the gap so much that it is better to wait for it.
            return not split and self._fixer.try_many(node, deadline)

    def _is_small(self, node: Node) -> bool:
        return node.pool is not None and len(node.pool) <= self._limits.probed_routes

    def _cut(self, node: Node, lp: MasterSolution, before: float, deadline: Deadline) -> bool:
        """Grow the ng-sets and replace slack cuts by violated ones, until the bound tails off."""
        gap = min(self._cutoff() - before, WIDEST_GAP * node.bound)
        weak = node.cut_rounds > 0 and node.bound - before < WEAK_ROUND * gap
        node.weak_rounds = node.weak_rounds + 1 if weak else 0
        if node.weak_rounds >= WEAK_ROUNDS or node.cut_rounds >= self._limits.cut_rounds:
            return False
        node.cut_rounds += 1
        pooled, counts = node.pool is not None, self._work.counts
        easy = pooled or self.relaxer.pricing_work <= self._limits.easy_work
        with self._work.timing("bound"):
            cuts: list[Row] = []
            if not pooled or node.cut_rounds == 1:  # in a pool, violated ones soon become rare
                cuts += separate_capacity_cuts(self._a, lp, deadline)
            counts["capacity cuts"] += len(cuts)
            remembers_more = easy and self._forbid_cycles(node, lp)
            if easy and self._limits.subset_cuts and (pooled or len(cuts) < 5):
                cuts += (subsets := separate_subset_row_cuts(lp, deadline, full_memory=pooled))
                counts["subset-row cuts"] += len(subsets)
        node.rows = (*(row for row in node.rows if row not in lp.idle_cuts), *cuts)
        return bool(cuts) or remembers_more

    def _forbid_cycles(self, node: Node, lp: MasterSolution) -> bool:
        used = lp.routes[lp.amounts > min(NOTICED, lp.integrality_tol)]
        node.memory, stores = grow_ng_sets(node.memory, used, self._limits.most_memory)
        if stores:
            visits = node.routes.visits(len(lp.duals.stores))[:, [k - 1 for k in stores]]
            node.routes = node.routes[(visits > 1).sum(axis=1) == 0]
        return bool(stores)

    def _branch(self, node: Node, lp: MasterSolution, split: Disjunction, name: str) -> list[Node]:
        self._work.counts[name] += 1
        return children(self._a, node, lp, split)

    def _close(self, node: Node, deadline: Deadline) -> list[Node]:
        pool = node.pool
        assert pool is not None
        screened = len(pool)
        with self._work.timing("screen"):
            if self._is_small(node):
                pool = pool[~(pool.costs > self._cutoff.wanted())]
                pool = probe(self.relaxer.master(node, pool), self._cutoff.wanted(), deadline)
        if not len(pool):
            self._open_nodes.lift(node, math.inf)
            return []
        best = self._incumbent.best[1] or ()
        model = self._closer.choose(pool, best)
        tours = list({*pool.plan(), *best})
        arcs = len(set(arcs_of(tours)))
        self._work.screenings.append(Screening(screened, len(tours), arcs, model))
        with _PYOMO, self._work.timing("close"):
            if model == "arcs":
                bound = self._closer.by_arcs(pool, self._incumbent, deadline)
            else:
                bound = self._closer.by_routes(pool, node.rows, self._incumbent, deadline)
        self._open_nodes.lift(node, bound)
        return []
