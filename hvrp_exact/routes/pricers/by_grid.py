"""Pricing over the state-space relaxation alone: every round finishes and gives a bound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.discretisation import Discretisation
from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.master_rows import Duals, columns_of
from hvrp_exact.routes.pricers.workspace import PricingResult, Workspace
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_TOLL = 0.03  # of the best route's reduced cost, on a store for each new route that visits it


@dataclass(frozen=True)
class GridPricer:
    """Reads routes off the table. They have its costs, too low for any finer relaxation."""

    workspace: Workspace
    grids: Sequence[Discretisation]
    allowed: np.ndarray
    memory: NgSets
    gave_up = False

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        parts, least = self.workspace.none_found()
        for kind, graph in self.workspace.graphs_under(duals, self.allowed):
            filled = self.workspace.filler.fill(self.grids[kind], graph, self.memory, deadline)
            if filled is None:
                return None
            least[kind] = filled.least
            firsts = np.argsort(filled.least, kind="stable")[: (filled.least < 0).sum()]
            parts.append(filled.routes(firsts, _TOLL * max(-filled.least.min(), 0.0)))
        routes = RouteSet.joined(*parts)
        columns = columns_of(len(duals.stores), duals.rows, routes)
        improving = routes.costs < columns @ np.append(duals.stores, duals.prices)
        return PricingResult(routes[improving], least, least, complete=True)
