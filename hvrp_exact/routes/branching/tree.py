"""Branch, cut and price: always work on the part of the problem with the lowest bound."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from hvrp_exact.routes.branching.closing import Closer, probe
from hvrp_exact.routes.branching.frontier import Frontier
from hvrp_exact.routes.branching.heuristics import dive, greedy_tours, recombine
from hvrp_exact.routes.branching.node import Node, Screening, Work
from hvrp_exact.routes.branching.relaxing import Relaxer
from hvrp_exact.routes.branching.screening import Screener
from hvrp_exact.routes.branching.splits import Split, fleet_split, leg_split
from hvrp_exact.routes.hub import Cutoff, Hub
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.certificate import Certificate
from hvrp_exact.routes.lp.master import Master, Relaxation
from hvrp_exact.routes.lp.rows import Duals, SubsetRow, availability_rows
from hvrp_exact.routes.network import Network
from hvrp_exact.routes.pricers.generation import ROUTES_PER_STORE, Generated
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, arcs_of

WEAK_ROUND = 0.03  # a round of cuts that closes less of a node's gap than this
WEAK_ROUNDS = 3  # in a row, before a node is closed or split
WIDEST_GAP = 0.02  # relative; a wider one says more about the best plan than about the cuts
OVERTAKEN = 0.25  # a node waits once it is this share of the gap above the lowest


class Tree:
    """Raises the hub's bound until it meets the best cost, and offers it the plans it finds."""

    def __init__(
        self,
        network: Network,
        shares: np.ndarray,
        hub: Hub,
        closer: Closer,
        limits: Limits,
        *,
        find_plans: bool,
    ) -> None:
        """`shares` are `least_shares`. With `find_plans`, dive for plans, as no search does."""
        self.work = Work()
        self._network, self._hub, self._closer, self._limits = network, hub, closer, limits
        self._a, self._find_plans = network.arrays, find_plans
        self._cutoff = Cutoff(hub, network.cost_step())
        routes = self._first_routes()
        self._relaxer = Relaxer(network, limits, self._cutoff, _usual_cost(routes, shares))
        self._screener = Screener(self._relaxer.labelling, limits, self._cutoff)
        self._frontier = Frontier(self._root(routes, shares), hub, self._cutoff)
        self._next_dive = 0

    def run(self, deadline: Deadline) -> None:
        while self._frontier and not deadline.passed:
            node = self._frontier.take()
            is_open = node.bound < self._cutoff()
            self._frontier.replace(node, self._explore(node, deadline) if is_open else [])
        self.work.capped = self._relaxer.labelling.capped

    def _first_routes(self) -> RouteSet:
        greedy = greedy_tours(self._network)
        self._hub.offer(greedy)
        stores, kinds = range(1, self._network.stores + 1), range(len(self._a.kinds))
        alone = [Tour(kind, (store,)) for kind in kinds for store in stores]
        routes = RouteSet.of(self._a, [*(self._hub.best[1] or ()), *greedy, *alone])
        return routes[self._a.kinds["available"][routes.kinds] > 0]

    def _root(self, routes: RouteSet, shares: np.ndarray) -> Node:
        rows, duals = availability_rows(self._a), Duals(shares, (), np.zeros(0))
        return Node(0.0, rows, self._relaxer.labelling.allowed, None, routes, duals)

    def _explore(self, node: Node, deadline: Deadline) -> list[Node]:
        """Work on a node, and return what stands in for it: nothing, its halves, or itself."""
        self.work.counts["nodes"] += 1
        master = self._relaxer.master(node, node.routes)
        while True:
            before = node.bound
            certificate, lp = self._relax(node, master, deadline)
            if self._relaxer.labelling.gave_up and node.bound < self._cutoff():
                with self.work.timing("bound"):
                    self._screener.route_every_set(node, deadline)
                return [node]
            if lp is None or certificate is None:
                return []
            node.duals = lp.duals
            self._look_for_plans(node, master, lp, deadline)
            if node.bound >= self._cutoff() or lp.is_plan:
                return []
            if self._screen(node, certificate, lp, deadline):
                master = self._relaxer.master(node, self._pool_start(node, master))
                if not self._is_small(node):
                    continue
            if self._is_small(node):
                self._close(node, deadline)
                return []
            if self._limits.fleet_first and (split := fleet_split(self._a, lp)):
                return self._halves(node, master, lp, split, "fleet branches")
            if not self._cut(node, master, lp, before):
                return self._close_or_split(node, master, lp, deadline)
            lowest = self._frontier.lowest
            if node.bound - lowest > OVERTAKEN * (self._cutoff() - lowest):
                node.routes = master.routes
                return [node]

    def _relax(self, node: Node, master: Master, deadline: Deadline) -> Generated:
        with self.work.timing("bound"):
            generated = self._relaxer.relax(
                node, master, partial(self._frontier.lift, node), deadline
            )
        if self.work.first_bound is None and (generated.relaxation or node.bound >= self._cutoff()):
            self.work.first_bound = node.bound
        return generated

    def _look_for_plans(
        self, node: Node, master: Master, lp: Relaxation, deadline: Deadline
    ) -> None:
        self._hub.offer(lp.routes[lp.amounts > 0.5].tours())
        nodes = self.work.counts["nodes"]
        if lp.is_plan or not self._find_plans or nodes <= self._next_dive:
            return
        self._next_dive = 2 * nodes
        with self.work.timing("dive"):
            spare = self._relaxer.master(node, master.routes)
            if node.pool is None:
                pricer = self._relaxer.labelling
                self._hub.offer(dive(self._a, spare, pricer, lp, deadline.share(0.3)))
            routes = RouteSet.joined(master.routes, spare.routes)
            self._hub.offer(
                recombine(self._a, routes, self._hub.best[1] or (), deadline.share(0.05))
            )

    def _screen(
        self, node: Node, certificate: Certificate, lp: Relaxation, deadline: Deadline
    ) -> bool:
        """Thin the node's pool or try to give it one; true if it has a new one."""
        with self.work.timing("screen"):
            if node.pool is not None:
                self._screener.thin(node, certificate)
                return False
            is_first = not node.depth and not node.cut_rounds
            if is_first and self._screener.try_few(node, certificate, deadline):
                return True
            # Branching on the fleet narrows the gap so much that it is better to wait for it.
            if self._limits.fleet_first and fleet_split(self._a, lp):
                return False
            return self._screener.try_many(node, certificate, deadline)

    def _pool_start(self, node: Node, master: Master) -> RouteSet:
        """The pool's routes that the LP already had, in any order."""
        assert node.pool is not None
        return node.pool[node.pool.same_stores_as(master.routes)]

    def _is_small(self, node: Node) -> bool:
        return node.pool is not None and len(node.pool) <= self._limits.probed_routes

    def _cut(self, node: Node, master: Master, lp: Relaxation, before: float) -> bool:
        gap = min(self._cutoff() - before, WIDEST_GAP * node.bound)
        weak = node.cut_rounds > 0 and node.bound - before < WEAK_ROUND * gap
        node.weak_rounds = node.weak_rounds + 1 if weak else 0
        if node.weak_rounds >= WEAK_ROUNDS or node.cut_rounds >= self._limits.cut_rounds:
            return False
        with self.work.timing("bound"):
            cuts = self._relaxer.tighten(node, master, lp)
        node.cut_rounds += 1
        for cut in cuts or ():
            family = "subset-row" if isinstance(cut, SubsetRow) else "capacity"
            self.work.counts[f"{family} cuts"] += 1
        return cuts is not None

    def _close_or_split(
        self, node: Node, master: Master, lp: Relaxation, deadline: Deadline
    ) -> list[Node]:
        if node.pool is not None and len(node.pool) <= self._limits.closed_routes:
            self._relaxer.drop_idle_cuts(node, master, lp)
            self._close(node, deadline)
            return []
        with self.work.timing("bound"):
            split = leg_split(self._a, master, lp, deadline)
        return self._halves(node, master, lp, split, "leg branches") if split else []

    def _halves(
        self, node: Node, master: Master, lp: Relaxation, split: Split, name: str
    ) -> list[Node]:
        self.work.counts[name] += 1
        master.keep_cheapest(ROUTES_PER_STORE * master.stores)
        self._relaxer.drop_idle_cuts(node, master, lp)
        child = replace(node, routes=master.routes, depth=node.depth + 1, cut_rounds=0)
        child.weak_rounds = min(node.weak_rounds, WEAK_ROUNDS - 2)
        return [replace(child, rows=(*node.rows, row)) for row in split]

    def _close(self, node: Node, deadline: Deadline) -> None:
        pool = node.pool
        assert pool is not None
        screened = len(pool)
        with self.work.timing("screen"):
            if self._is_small(node):
                pool = probe(self._relaxer.master(node, pool), self._cutoff.wanted(), deadline)
        if not len(pool):
            self._frontier.lift(node, math.inf)
            return
        best = self._hub.best[1] or ()
        model = self._closer.choose(pool, best)
        tours = list({*pool.tours(), *best})
        arcs = len(set(arcs_of(tours)))
        self.work.screenings.append(Screening(screened, len(tours), arcs, model))
        with self.work.timing("close"):
            if model == "arcs":
                bound = self._closer.by_arcs(pool, self._hub, deadline)
            else:
                bound = self._closer.by_routes(pool, node.rows, self._hub, deadline)
        self._frontier.lift(node, bound)


def _usual_cost(routes: RouteSet, shares: np.ndarray) -> float:
    """The scale of a good route's cost. First routes may drive legs priced so as to forbid them."""
    guesses = (np.median(routes.costs) if len(routes) else 0.0, 100 * shares.sum())
    return float(min((guess for guess in guesses if guess > 0), default=1.0))
