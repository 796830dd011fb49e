"""What all pricers share: the answer they give, and one thread's working space."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hvrp_exact.routes.completion_bounds.table_filler import Filler
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.label_buffers import Graph
from hvrp_exact.routes.labelling.labeller import Labeller
from hvrp_exact.routes.labelling.pricing_graph import Graphs
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline


@dataclass(frozen=True)
class Found:
    """Routes with a negative reduced cost, and how low any can be."""

    routes: RouteSet
    least: np.ndarray  # [vehicle type, node] every valid route is no lower at one of its stores
    seen: np.ndarray  # like `least`, but only for the routes that were considered
    complete: bool  # whether all were
    ratio: float = 0.0  # a route may be below `least` by this share of its cost


class Pricer(Protocol):
    @property
    def gave_up(self) -> bool: ...

    def price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        """Unless the caller insists, it may consider only some routes. None at the deadline."""


class Bench:
    """The buffers of one thread."""

    def __init__(self, a: Arrays, graphs: list[Graphs], limits: Limits) -> None:
        self.a, self.graphs, self.limits = a, graphs, limits
        self.filler, self.labeller = Filler(a, limits.cells), Labeller(a, limits.labels)

    @property
    def work(self) -> float:
        return self.filler.work + self.labeller.work

    def graphs_under(self, duals: Duals, allowed: np.ndarray) -> Iterator[tuple[int, Graph]]:
        """Each type that can leave the depot, with the reduced costs of its allowed legs."""
        for kind, graphs in enumerate(self.graphs):
            if allowed[kind, 0].any():
                costs = np.where(allowed[kind], graphs.layer.costs - duals.earnings(kind), np.inf)
                yield kind, graphs.under(costs)

    def none_found(self) -> tuple[list[RouteSet], np.ndarray]:
        """Routes and least reduced costs to add each type's to."""
        return [RouteSet.empty()], np.zeros((len(self.graphs), len(self.a.nodes)))
