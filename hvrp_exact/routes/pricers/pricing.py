"""Finding routes with a negative reduced cost: by labelling, or in a pool of all that matter."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hvrp_exact.routes.labelling.graphs import Graphs
from hvrp_exact.routes.labelling.labeller import Labeller, route_every_set
from hvrp_exact.routes.labelling.valuing import apply_duals
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.network import Network
from hvrp_exact.routes.pricers.neighbourhoods import Neighbourhoods
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

HEURISTICS = ((1, 10), (4, 30))  # labels per cell and successors per store, quickest first
CANDIDATES = 1000
VISITS_PER_ROUND = 12  # of one store by one type's new routes, which are then varied enough


@dataclass(frozen=True)
class Found:
    """New routes, and for each type the least reduced cost seen."""

    routes: RouteSet
    least: np.ndarray
    is_bound: bool  # whether no valid route is below `least`
    complete: bool  # whether every route was considered


class Pricer(Protocol):
    levels: int  # the last one is exact
    gave_up: bool

    def price(self, duals: Duals, level: int, tolerance: float, deadline: Deadline) -> Found: ...


def reduced_costs(routes: RouteSet, duals: Duals, kinds: int) -> np.ndarray:
    cuts, costs = duals.subsets(), routes.costs.copy()
    odd = np.zeros((1, len(cuts.penalty)), np.uint64)
    apply_duals(duals.earnings(kinds), cuts, routes.kinds, routes.nodes, odd, costs)
    return costs


def varied(routes: RouteSet) -> RouteSet:
    """The first routes, skipping those whose stores have all been seen often enough."""
    seen = np.zeros(routes.nodes.max(initial=0) + 1, int).tolist()
    chosen = []
    for place, (_, nodes) in enumerate(routes.tours()):
        if sum(seen[node] for node in nodes) < VISITS_PER_ROUND * len(nodes) / 2:
            chosen.append(place)
            for node in nodes:
                seen[node] += 1
    return routes[np.array(chosen, dtype=int)]


class LabelPricer:
    """Prices all routes over the `allowed` legs."""

    levels = len(HEURISTICS) + 1

    def __init__(self, network: Network, limits: Limits) -> None:
        a = network.arrays
        self.neighbourhoods = Neighbourhoods(network, limits.first_memory, limits.most_memory)
        self.allowed = np.array([np.isfinite(layer.costs) for layer in network.layers])
        self.labels = 0  # made by the last exact round
        self.capped = False  # whether any round ran out of labels
        self.patience: int | None = None  # labels after which an exact round gives up
        self.gave_up = False  # whether the last one did
        self._a, self._most_labels = a, limits.labels
        self._graphs = [Graphs(a, layer) for layer in network.layers]
        self._labeller = Labeller(a, self.neighbourhoods.memory, limits.labels)

    def price(self, duals: Duals, level: int, tolerance: float, deadline: Deadline) -> Found:
        exact = level == len(HEURISTICS)
        beam, width = (0, None) if exact else HEURISTICS[level]
        cuts, parts, least, labels, finished = duals.subsets(), [], [], 0, True
        most = self.patience if exact else None
        for graphs, costs in zip(self._graphs, self._leg_costs(duals), strict=True):
            run = self._labeller.run(
                graphs.under(costs, width),
                cuts,
                deadline,
                threshold=0.0,
                beam=beam,
                most_labels=most,
            )
            parts.append(varied(run.cheapest(CANDIDATES, -tolerance)[0]))
            least.append(run.least)
            labels, finished = labels + run.count, finished and run.finished
        if exact:
            self.labels = labels
            ran_out = not finished and not deadline.passed
            self.gave_up = ran_out and self.patience is not None
            self.capped |= ran_out and self.patience is None
        return Found(RouteSet.joined(*parts), np.array(least), exact, exact and finished)

    def enumerate(
        self, duals: Duals, below: float, most_routes: int, most_labels: int, deadline: Deadline
    ) -> RouteSet | None:
        """The cheapest order of each set of stores, among valid routes below a reduced cost.

        If they are too many it returns None, but still takes the legs that none of them drives out
        of `allowed`.
        """
        cuts, parts, allowed = duals.subsets(), [], self.allowed.copy()
        for kind, costs in enumerate(self._leg_costs(duals)):
            graph = self._graphs[kind].under(costs)
            run = self._labeller.run(
                graph, cuts, deadline, threshold=below, most_labels=most_labels
            )
            if run.finished:
                allowed[kind, :, 1:] &= run.labels.useful[:, 1:]
                self.allowed = allowed
            routes = run.enumerate(most_routes, deadline) if run.finished else None
            if routes is None:
                return None
            parts.append(routes.cheapest_orders())
        return RouteSet.joined(*parts)

    def every_set(self, deadline: Deadline) -> RouteSet | None:
        """The cheapest order of each set of stores that a type can serve, if they fit in memory."""
        parts = []
        for graphs in self._graphs:
            graph = graphs.under(graphs.layer.costs)
            parts.append(route_every_set(self._a, graph, 2 * self._most_labels, deadline))
            if parts[-1] is None:
                return None
        return RouteSet.joined(*(part for part in parts if part is not None))

    def _leg_costs(self, duals: Duals) -> np.ndarray:
        costs = np.array([graphs.layer.costs for graphs in self._graphs])
        return np.where(self.allowed, costs - duals.earnings(len(costs)), np.inf)


class PoolPricer:
    """Prices the routes of an enumerated pool by looking at each."""

    levels, gave_up = 1, False

    def __init__(self, pool: RouteSet, kinds: int) -> None:
        self._pool, self._kinds = pool, kinds

    def price(self, duals: Duals, level: int, tolerance: float, deadline: Deadline) -> Found:
        costs = reduced_costs(self._pool, duals, self._kinds)
        negative = np.flatnonzero(costs < 0)
        least = np.zeros(self._kinds)
        np.minimum.at(least, self._pool.kinds[negative], costs[negative])
        best = negative[np.argsort(costs[negative], kind="stable")[:CANDIDATES]]
        routes = self._pool[best[costs[best] < -tolerance]]
        return Found(varied(routes), least, is_bound=True, complete=True)
