"""Pricing with the grid's table alone: every round finishes, and every round gives a bound."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Grid
from hvrp_exact.routes.labelling.label_buffers import Memory
from hvrp_exact.routes.lp.master_rows import Duals, columns_of
from hvrp_exact.routes.pricers.workspace import Bench, Found
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_TOLL = 0.03  # of the best route's reduced cost, on a store for each new route that visits it


@dataclass(frozen=True)
class GridPricer:
    """Its routes have the grid's costs, which are too low for any finer relaxation."""

    bench: Bench
    grids: list[Grid]
    allowed: np.ndarray
    memory: Memory
    gave_up = False

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        parts, least = self.bench.none_found()
        for kind, graph in self.bench.graphs_under(duals, self.allowed):
            filled = self.bench.filler.fill(self.grids[kind], graph, self.memory, deadline)
            if filled is None:
                return None
            least[kind] = filled.least
            firsts = np.argsort(filled.least, kind="stable")[: (filled.least < 0).sum()]
            parts.append(filled.routes(firsts, _TOLL * max(-filled.least.min(), 0.0)))
        routes = RouteSet.joined(*parts)
        columns = columns_of(len(duals.stores), duals.rows, routes)
        improving = routes.costs < columns @ np.append(duals.stores, duals.prices)
        return Found(routes[improving], least, least, complete=True)
