"""Many routes at once, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.labelling.valuing import price_routes
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour


@dataclass(frozen=True)
class RouteSet:
    """Routes with their exact costs. A route from labelling may visit a store more than once."""

    kinds: np.ndarray  # [route]
    nodes: np.ndarray  # [route, place] stores, then at least one 0
    costs: np.ndarray  # [route]

    @classmethod
    def priced(cls, a: Arrays, kinds: np.ndarray, nodes: np.ndarray) -> "RouteSet":
        """Price routes, and leave out those that miss a deadline or drive a closed leg.

        Loads are not checked: labelling ignores a capacity that only a route with repeats can pass.
        """
        longest = int(np.count_nonzero(nodes.any(axis=0)))
        nodes = _widened(nodes[:, :longest], longest + 1)
        kinds, costs = np.array(kinds, dtype=np.int32), np.empty(len(nodes))
        price_routes(a, kinds, nodes, costs)
        return cls(kinds, nodes, costs)[np.isfinite(costs)]

    @classmethod
    def of(cls, a: Arrays, tours: Iterable[Tour]) -> "RouteSet":
        """The valid ones among these routes."""
        listed = list(tours)
        nodes = np.zeros((len(listed), max((len(t.nodes) for t in listed), default=0)), np.int32)
        for row, tour in zip(nodes, listed, strict=True):
            row[: len(tour.nodes)] = tour.nodes
        routes = cls.priced(a, np.array([tour.kind for tour in listed]), nodes)
        loads = a.nodes["demand"][routes.nodes].sum(axis=1)
        return routes[loads <= a.kinds["capacity"][routes.kinds]]

    @classmethod
    def joined(cls, *parts: "RouteSet") -> "RouteSet":
        width = max(part.nodes.shape[1] for part in parts)
        return cls(
            np.concatenate([part.kinds for part in parts]),
            np.concatenate([_widened(part.nodes, width) for part in parts]),
            np.concatenate([part.costs for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, which: np.ndarray) -> "RouteSet":
        return RouteSet(self.kinds[which], self.nodes[which], self.costs[which])

    def tours(self) -> list[Tour]:
        rows = zip(self.kinds.tolist(), self.nodes.tolist(), strict=True)
        return [Tour(kind, tuple(nodes[: nodes.index(0)])) for kind, nodes in rows]

    def legs(self) -> tuple[np.ndarray, np.ndarray]:
        """The origins and targets of each route's legs, filled up with legs from 0 to 0."""
        return np.roll(self.nodes, 1, axis=1), self.nodes

    def visits(self, stores: int) -> np.ndarray:
        """[route, store - 1] how often the store is visited."""
        counts = np.zeros((len(self), stores + 1), np.int16)
        for place in self.nodes.T:
            counts[np.arange(len(self)), place] += 1
        return counts[:, 1:]

    def elementary(self) -> np.ndarray:
        """[route] whether no store is visited twice."""
        ordered = np.sort(self.nodes, axis=1)
        return ~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)

    def cheapest_orders(self) -> "RouteSet":
        """Of the routes with the same type and stores, only the cheapest."""
        by_cost = np.argsort(self.costs, kind="stable")
        return self[by_cost[np.unique(self._keys()[by_cost], return_index=True)[1]]]

    def same_stores_as(self, others: "RouteSet") -> np.ndarray:
        """[route] whether one of the `others` has the same type and stores."""
        mine, theirs = np.split(RouteSet.joined(self, others)._keys(), [len(self)])
        known = set(theirs.tolist())
        return np.array([key in known for key in mine.tolist()], dtype=bool)

    def _keys(self) -> np.ndarray:
        """[route] its type and its set of stores, as one value."""
        keys = np.column_stack([self.kinds, np.sort(self.nodes, axis=1)])
        return keys.view(f"V{keys.itemsize * keys.shape[1]}").ravel()


def _widened(nodes: np.ndarray, width: int) -> np.ndarray:
    wide = np.zeros((len(nodes), width), np.int32)
    wide[:, : nodes.shape[1]] = nodes
    return wide
