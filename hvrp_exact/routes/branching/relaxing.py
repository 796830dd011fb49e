"""Solving a node's LP over all its routes, and tightening it with cuts."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.hub import Cutoff
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.cuts import capacity_cuts, subset_cuts
from hvrp_exact.routes.lp.master import Master, Relaxation
from hvrp_exact.routes.lp.rows import Duals, Row
from hvrp_exact.routes.network import Network
from hvrp_exact.routes.pricers.generation import Generated, Generation
from hvrp_exact.routes.pricers.pricing import LabelPricer, PoolPricer, Pricer
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_SURELY_POSITIVE = 1e-4


class Relaxer:
    """Works on one node's LP at a time."""

    def __init__(self, network: Network, limits: Limits, cutoff: Cutoff, usual_cost: float) -> None:
        self.labelling = LabelPricer(network, limits)
        self._network, self._limits, self._cutoff = network, limits, cutoff
        self._usual_cost = usual_cost

    def master(self, node: Node, routes: RouteSet) -> Master:
        # No route of a better plan costs more than the best plan does.
        usual_cost = min(self._usual_cost, self._cutoff.best or math.inf)
        return Master(self._network.stores, usual_cost, node.rows, routes)

    def relax(
        self, node: Node, master: Master, report: Callable[[float], None], deadline: Deadline
    ) -> Generated:
        """Generate routes until the LP meets its rows. `report` gets each bound on the node."""
        self.labelling.gave_up = False
        kinds, raised = self._network.arrays.kinds, 0
        pricer = self._pricer(self.labelling, node.pool, node)
        while True:
            generated = Generation(master, pricer, kinds, node.duals, self._cutoff, report).run(
                deadline
            )
            if generated.relaxation is None or not generated.relaxation.forfeits:
                return generated
            raised += 1
            if raised == 2 and self._has_no_plan(node, master, deadline):
                report(math.inf)
                return Generated(None, None)
            if not master.raise_forfeits():
                return Generated(None, None)

    def tighten(self, node: Node, master: Master, lp: Relaxation) -> list[Row] | None:
        """Forbid the LP's cycles and add cuts in place of idle ones. None if nothing was done."""
        pooled = node.pool is not None
        easy = pooled or self.labelling.labels <= self._limits.easy_labels
        cuts: list[Row] = [*capacity_cuts(self._network.arrays, lp)]
        grown = self.labelling.neighbourhoods.forbid_cycles(lp.routes) if easy else set()
        if easy and self._limits.subset_cuts and (pooled or len(cuts) < 5):
            cuts += subset_cuts(lp, full_memory=pooled)
        if not cuts and not grown:
            return None
        self.drop_idle_cuts(node, master, lp)
        repeats = master.routes.visits(master.stores)[:, [store - 1 for store in grown]] > 1
        master.drop_routes(repeats.any(axis=1))
        master.add_rows(cuts)
        node.rows = master.rows
        return cuts

    def drop_idle_cuts(self, node: Node, master: Master, lp: Relaxation) -> None:
        master.drop_rows([row for row in lp.idle_rows() if row.is_cut])
        node.rows = master.rows

    def _pricer(self, labelling: LabelPricer, pool: RouteSet | None, node: Node) -> Pricer:
        if pool is not None:
            return PoolPricer(pool, len(self._network.layers))
        labelling.allowed = node.allowed
        return labelling

    @cached_property
    def _free_labelling(self) -> LabelPricer:
        return LabelPricer(self._network.without_costs(), self._limits)

    def _has_no_plan(self, node: Node, master: Master, deadline: Deadline) -> bool:
        """With every route free, every plan costs 0. A bound above 0 then leaves none."""
        stores, kinds = self._network.stores, self._network.arrays.kinds.copy()
        kinds["fixed"] = 0
        pool = None if node.pool is None else _free(node.pool)
        generation = Generation(
            Master(stores, 1.0, master.rows, _free(master.routes)),
            self._pricer(self._free_labelling, pool, node),
            kinds,
            Duals(np.zeros(stores), (), np.zeros(0)),
            lambda: _SURELY_POSITIVE,
        )
        certificate = generation.run(deadline).certificate
        return certificate is not None and certificate.bound >= _SURELY_POSITIVE


def _free(routes: RouteSet) -> RouteSet:
    return replace(routes, costs=np.zeros(len(routes)))
