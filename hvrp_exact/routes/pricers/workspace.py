"""What all pricers share: their interface, their result, and one thread's working space."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hvrp_exact.routes.completion_bounds.table_filler import TableFiller
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import PricingGraph
from hvrp_exact.routes.labelling.labeller import Labeller
from hvrp_exact.routes.labelling.pricing_graph import GraphBuilder
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline


@dataclass(frozen=True)
class PricingResult:
    """Routes with a negative reduced cost, and lower bounds on the reduced cost of any route."""

    routes: RouteSet
    least: np.ndarray  # [vehicle type, node] every valid route is no lower at one of its stores
    seen: np.ndarray  # like `least`, but only for the routes that were considered
    complete: bool  # whether every route was considered
    ratio: float = 0.0  # a route may be below `least` by this share of its cost


class Pricer(Protocol):
    @property
    def gave_up(self) -> bool: ...

    def price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        """Solve the pricing problem, perhaps heuristically unless forced. None at the deadline."""


class Workspace:
    """The buffers of one thread."""

    def __init__(self, a: Arrays, graphs: list[GraphBuilder], limits: Limits) -> None:
        self.a, self.graphs, self.limits = a, graphs, limits
        self.filler, self.labeller = TableFiller(a, limits.cells), Labeller(a, limits.labels)

    @property
    def work(self) -> float:
        return self.filler.work + self.labeller.work

    def graphs_under(self, duals: Duals, allowed: np.ndarray) -> Iterator[tuple[int, PricingGraph]]:
        """Each type that can leave the depot, with the reduced costs of its allowed legs."""
        for kind, graphs in enumerate(self.graphs):
            if allowed[kind, 0].any():
                costs = np.where(allowed[kind], graphs.layer.costs - duals.earnings(kind), np.inf)
                yield kind, graphs.under(costs)

    def none_found(self) -> tuple[list[RouteSet], np.ndarray]:
        """An empty list of routes and least reduced costs of 0, to which each type adds its own."""
        return [RouteSet.empty()], np.zeros((len(self.graphs), len(self.a.nodes)))
