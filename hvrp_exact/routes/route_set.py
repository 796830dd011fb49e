"""Many routes at once, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from hvrp_exact.routes.labelling.valuing import choose_varied, price_routes
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

VARIED_VISITS = 8


@dataclass(frozen=True)
class RouteSet:
    """Routes and costs. One from a relaxation may repeat a store; a grid's may cost too little."""

    kinds: np.ndarray  # [route]
    nodes: np.ndarray  # [route, place] stores, then at least one 0
    costs: np.ndarray  # [route]

    @classmethod
    def empty(cls) -> "RouteSet":
        return cls(np.zeros(0, np.int32), np.zeros((0, 1), np.int32), np.zeros(0))

    @classmethod
    def priced(cls, a: Arrays, kinds: np.ndarray, nodes: np.ndarray) -> "RouteSet":
        """Price routes, and leave out those that miss a deadline or drive a closed leg.

        Loads are not checked: labelling ignores a capacity that only a route with repeats can pass.
        """
        routes = cls(np.array(kinds, dtype=np.int32), nodes, np.empty(len(nodes))).trimmed()
        price_routes(a, routes.kinds, routes.nodes, routes.costs)
        return routes[np.isfinite(routes.costs)]

    @classmethod
    def of(cls, a: Arrays, tours: Iterable[Tour]) -> "RouteSet":
        """The valid ones among these routes."""
        listed = list(tours)
        nodes = np.zeros((len(listed), max((len(t.nodes) for t in listed), default=0)), np.int32)
        for row, tour in zip(nodes, listed, strict=True):
            row[: len(tour.nodes)] = tour.nodes
        return cls(np.array([tour.kind for tour in listed]), nodes, np.zeros(len(nodes))).valid(a)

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

    def valid(self, a: Arrays) -> "RouteSet":
        """Those that keep the rules, at their exact costs."""
        routes = RouteSet.priced(a, self.kinds, self.nodes)
        loads = a.nodes["demand"][routes.nodes].sum(axis=1)
        return routes[(loads <= a.kinds["capacity"][routes.kinds]) & routes.elementary()]

    def varied(self) -> "RouteSet":
        """The first routes, skipping those whose stores have all been seen often enough."""
        seen, chosen = np.zeros(self.nodes.max(initial=0) + 1), np.zeros(len(self), dtype=bool)
        choose_varied(self.nodes, VARIED_VISITS, seen, chosen)
        return self[chosen]

    def trimmed(self) -> "RouteSet":
        """The same routes in no more columns than they need."""
        longest = int(np.count_nonzero(self.nodes.any(axis=0)))
        return RouteSet(self.kinds, _widened(self.nodes[:, :longest], longest + 1), self.costs)

    def tours(self) -> list[Tour]:
        rows = zip(self.kinds.tolist(), self.nodes.tolist(), strict=True)
        return [Tour(kind, tuple(nodes[: nodes.index(0)])) for kind, nodes in rows]

    def legs(self) -> tuple[np.ndarray, np.ndarray]:
        """The origins and targets of each route's legs, filled up with legs from 0 to 0."""
        return np.roll(self.nodes, 1, axis=1), self.nodes

    def visits(self, stores: int) -> csr_array:
        """[route, store - 1] how often the store is visited."""
        routes, places = np.nonzero(self.nodes)
        entries = np.ones(len(routes)), (routes, self.nodes[routes, places] - 1)
        return csr_array(entries, shape=(len(self), stores))

    def elementary(self) -> np.ndarray:
        """[route] whether no store is visited twice."""
        ordered = np.sort(self.nodes, axis=1)
        return ~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)

    def cheapest_orders(self) -> "RouteSet":
        """Of the routes with the same type and stores, only the cheapest."""
        by_cost = np.argsort(self.costs, kind="stable")
        return self[by_cost[np.unique(self._keys()[by_cost], return_index=True)[1]]]

    def among(self, others: "RouteSet", *, in_any_order: bool = False) -> np.ndarray:
        """[route] whether one of the `others` has the same type and stores."""
        return self.places_in(others, in_any_order=in_any_order) >= 0

    def places_in(self, others: "RouteSet", *, in_any_order: bool = False) -> np.ndarray:
        """[route] where it is among the `others`, or -1."""
        mine, theirs = np.split(RouteSet.joined(self, others)._keys(in_any_order), [len(self)])
        known = {key: place for place, key in enumerate(theirs.tolist())}
        return np.array([known.get(key, -1) for key in mine.tolist()], dtype=int)

    def _keys(self, in_any_order: bool = True) -> np.ndarray:
        """[route] its type and its stores, as one value."""
        keys = np.column_stack([self.kinds, np.sort(self.nodes) if in_any_order else self.nodes])
        return keys.view(f"V{keys.itemsize * keys.shape[1]}").ravel()


def _widened(nodes: np.ndarray, width: int) -> np.ndarray:
    wide = np.zeros((len(nodes), width), np.int32)
    wide[:, : nodes.shape[1]] = nodes
    return wide
