"""Pricing by inspection, once route enumeration has left a pool of all the routes that matter."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.labelling.column_costs import apply_duals
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.workspace import PricingResult
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

CANDIDATES = 1000


def reduced_costs(routes: RouteSet, duals: Duals, kinds: int) -> np.ndarray:
    cuts, costs = duals.subsets(), routes.costs.copy()
    odd = np.zeros((1, len(cuts.penalty)), np.uint64)
    earnings = np.array([duals.earnings(kind) for kind in range(kinds)])
    apply_duals(earnings, cuts, routes.kinds, routes.nodes, routes.trip_starts(), odd, costs)
    return costs


@dataclass(frozen=True)
class PoolPricer:
    pool: RouteSet
    kinds: int
    gave_up = False

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult:
        pool, costs = self.pool, reduced_costs(self.pool, duals, self.kinds)
        costs[np.isnan(costs)] = -np.inf  # so that it bounds nothing
        negative = np.flatnonzero(costs < 0)
        least = np.zeros((self.kinds, len(duals.stores) + 1))
        np.minimum.at(least, (pool.kinds[negative], pool.nodes[negative, 0]), costs[negative])
        best = negative[np.argsort(costs[negative], kind="stable")[:CANDIDATES]]
        return PricingResult(pool[best].varied(), least, least, complete=True)
