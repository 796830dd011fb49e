"""Reduced-cost fixing: a leg or a route whose reduced cost exceeds the gap is in no better plan.

Legs are fixed by the reduced costs of paths (Irnich, Desaulniers, Desrosiers and Hadjar, 2010).
When few routes are left, route enumeration lists them in a pool.
"""

import math

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_relaxation import Relaxer
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff
from hvrp_exact.routes.lp.master_rows import Duals, LegRow, Row
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

RETRY_SHARE = 0.75  # of the gap at which fixing was last tried
WIDEST_ROOM = 0.15  # of a route's cost: with more, next to nothing is fixed
VAIN_SHARE = 0.3  # of all work may go into enumeration that gives no pool
FIRST_TRY_WORK = 5e7
LEAST_WORK, MOST_WORK, WORK_PER_PATH = 6e8, 4e9, 600


class ReducedCostFixer:
    """Turns a node's legs into a pool of routes when they are few enough, and thins that pool."""

    def __init__(self, relaxer: Relaxer, limits: Limits, cutoff: Cutoff) -> None:
        self._relaxer, self._limits, self._cutoff = relaxer, limits, cutoff
        self._too_wide, self._too_few = math.inf, 0  # the room and paths that last gave no pool
        self._vain_work = 0.0

    def thin(self, node: Node) -> None:
        assert node.pool is not None
        node.pool, node.routes = self._needed(node, node.pool), self._needed(node, node.routes)

    def try_few(self, node: Node, deadline: Deadline) -> bool:
        """Enumerate only if that is quick, as it is for small problems."""
        return self._fix(node, self._limits.first_try_paths, FIRST_TRY_WORK, deadline)

    def try_hard(self, node: Node, deadline: Deadline) -> bool:
        """Enumerate with the full allowance, for a node on which nothing else is left to try."""
        return self._fix(node, self._limits.paths, LEAST_WORK, deadline)

    def try_many(self, node: Node, deadline: Deadline) -> bool:
        """Fix and enumerate in proportion to the work so far, if the gap has narrowed."""
        relaxer, room, before = self._relaxer, self._room(node), self._relaxer.work
        if room >= min(RETRY_SHARE * node.fixed_at, WIDEST_ROOM * self._cutoff.route_cost):
            return False
        if self._vain_work > VAIN_SHARE * before:
            return False
        node.fixed_at = room
        work = min(max(LEAST_WORK, 30 * relaxer.pricing_work, before), MOST_WORK)
        paths = min(int(work / WORK_PER_PATH), self._limits.paths)
        if room >= RETRY_SHARE * self._too_wide and paths < 2 * self._too_few:
            paths = 0
        if self._fix(node, paths, work, deadline):
            return True
        self._too_wide = room if paths else 1.02 * self._too_wide
        self._too_few = paths or self._too_few
        self._vain_work += relaxer.work - before
        return False

    def _needed(self, node: Node, routes: RouteSet) -> RouteSet:
        assert node.certificate is not None
        costs = reduced_costs(routes, node.certificate.duals, len(node.allowed))
        return routes[~((costs > self._room(node)) | (routes.costs > self._cutoff.wanted()))]

    def _room(self, node: Node) -> float:
        assert node.certificate is not None
        return node.certificate.room(self._cutoff.wanted())

    def _fix(self, node: Node, paths: int, work: float, deadline: Deadline) -> bool:
        assert node.certificate is not None
        node.is_reduced = True
        node.allowed, pool = self._relaxer.labelling(node).fix_and_enumerate(
            node.certificate.duals,
            self._room(node),
            min(paths, self._limits.paths),
            work,
            deadline,
            # An order that is only as good may be across a branch, and be dropped there for this.
            strictly=not all(map(_holds_for_any_order, node.rows)),
        )
        _give_pool(node, pool)
        return pool is not None


def _give_pool(node: Node, pool: RouteSet | None) -> None:
    """Give the node its pool, which has one order for each set of stores.

    Putting that in place of another order leaves a plan valid and no dearer, and within all cuts
    and fleet sizes. It may cross a branch on a leg, so those rows and their prices go: the node
    then holds more plans, and its bound is still a bound on those it had.
    """
    if pool is not None:
        node.pool, node.rows = pool, tuple(row for row in node.rows if _holds_for_any_order(row))
        node.routes, node.certificate = pool[pool.among(node.routes, in_any_order=True)], None
        node.duals = Duals(node.duals.stores, node.rows, node.duals.prices_of(node.rows))
        node.cut_rounds = node.weak_rounds = 0


def _holds_for_any_order(row: Row) -> bool:
    return not isinstance(row, LegRow) or row.is_cut or row.is_fleet_size or all(row.origins)
