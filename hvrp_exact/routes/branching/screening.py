"""Screening: a route whose reduced cost exceeds the gap is in no better plan."""

import math

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.hub import Cutoff
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.certificate import Certificate
from hvrp_exact.routes.lp.rows import Row, SubsetRow
from hvrp_exact.routes.pricers.pricing import LabelPricer, reduced_costs
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

RETRY_SHARE = 0.7  # of the gap at which enumeration last failed
FIRST_TRY_LABELS = 60_000
FEWEST_LABELS, FEWEST_ROUTES = 200_000, 30_000


class Screener:
    """Turns a node's legs into a pool of routes when they are few enough, and thins that pool."""

    def __init__(self, labelling: LabelPricer, limits: Limits, cutoff: Cutoff) -> None:
        self._labelling, self._limits, self._cutoff = labelling, limits, cutoff
        self._too_wide = math.inf
        self._every_set: RouteSet | None = None
        if labelling.allowed.shape[1] - 1 <= limits.set_stores:
            labelling.patience = limits.set_labels

    def route_every_set(self, node: Node, deadline: Deadline) -> None:
        """Labelling gave up: give the node all routes, or else let labelling take its time."""
        labelling = self._labelling
        if self._every_set is None:
            self._every_set = labelling.every_set(deadline)
        if self._every_set is None:
            labelling.patience = None
        _give_pool(node, self._every_set)

    def thin(self, node: Node, certificate: Certificate) -> None:
        if node.pool is not None:
            costs = reduced_costs(node.pool, certificate.duals, len(node.allowed))
            node.pool = node.pool[costs <= self._room(certificate)]

    def try_few(self, node: Node, certificate: Certificate, deadline: Deadline) -> bool:
        """Enumerate only if that is quick, as it is for small problems."""
        most = self._limits.first_try_routes
        return self._enumerate(node, certificate, most, FIRST_TRY_LABELS, deadline)

    def try_many(self, node: Node, certificate: Certificate, deadline: Deadline) -> bool:
        """Enumerate with an effort in step with pricing's, unless a narrower gap just failed."""
        room, labels = self._room(certificate), self._labelling.labels
        if room >= RETRY_SHARE * self._too_wide:
            self._too_wide *= 1.01
            return False
        routes, labels = max(FEWEST_ROUTES, 3 * labels), max(FEWEST_LABELS, 8 * labels)
        if self._enumerate(node, certificate, routes, labels, deadline):
            return True
        self._too_wide = room
        return False

    def _room(self, certificate: Certificate) -> float:
        return certificate.room(self._cutoff.wanted())

    def _enumerate(
        self, node: Node, certificate: Certificate, routes: int, labels: int, deadline: Deadline
    ) -> bool:
        labelling, routes = self._labelling, min(routes, self._limits.routes)
        labelling.allowed = node.allowed
        pool = labelling.enumerate(
            certificate.duals, self._room(certificate), routes, labels, deadline
        )
        node.allowed = labelling.allowed
        _give_pool(node, pool)
        return pool is not None


def _give_pool(node: Node, pool: RouteSet | None) -> None:
    """A pool has one order for each set of stores.

    Putting it in place of another order leaves a plan valid and no dearer, and within all cuts and
    fleet sizes. It may cross a branch on a leg, so those rows go: the node then holds more plans,
    and its bound is still a bound on those it had.
    """
    if pool is not None:
        node.pool, node.rows = pool, tuple(row for row in node.rows if _holds_for_any_order(row))
        node.cut_rounds = node.weak_rounds = 0


def _holds_for_any_order(row: Row) -> bool:
    return isinstance(row, SubsetRow) or row.is_cut or row.is_fleet_size
