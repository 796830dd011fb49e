"""The columns of the master problem: many routes at once, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from hvrp_exact.routes.labelling.column_costs import choose_varied, price_routes
from hvrp_exact.routes.rich.day_buffers import AFTER_RELOAD, AFTER_STORE, VISIT
from instances.compiled.arrays import Arrays
from instances.problem.plan import NO_BREAK, Tour

VARIED_VISITS = 8


@dataclass(frozen=True)
class RouteSet:
    """Routes and costs. An ng-route may repeat a store, and one from a grid may cost too little."""

    kinds: np.ndarray  # [route]
    nodes: np.ndarray  # [route, place] stores, then at least one 0
    costs: np.ndarray  # [route]
    timing: np.ndarray | None = None  # [route, place] of VISIT, if rich; blank for a skip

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
        """Price these tours, and keep the valid ones."""
        listed = list(tours)
        nodes = np.zeros((len(listed), max((len(t.nodes) for t in listed), default=0)), np.int32)
        for row, tour in zip(nodes, listed, strict=True):
            row[: len(tour.nodes)] = tour.nodes
        return cls(np.array([tour.kind for tour in listed]), nodes, np.zeros(len(nodes))).valid(a)

    @classmethod
    def skipping(cls, kind: int, stores: np.ndarray, costs: np.ndarray) -> "RouteSet":
        """For each store, a route that serves it without leaving the depot."""
        nodes = _widened(stores[:, None].astype(np.int32), 2)
        return cls(np.full(len(stores), kind, np.int32), nodes, costs, np.zeros(nodes.shape, VISIT))

    @classmethod
    def of_days(cls, tours: list[Tour]) -> "RouteSet":
        """Multi-trip tours with their reloads and breaks, but as yet no departures or costs."""
        shape = len(tours), 1 + max((len(tour.nodes) for tour in tours), default=0)
        nodes, timing = np.zeros(shape, np.int32), np.zeros(shape, VISIT)
        for row, visits, tour in zip(nodes, timing, tours, strict=True):
            places = [place for place, node in enumerate(tour.nodes) if node]
            row[: len(places)] = tour.stores
            for visit, place in zip(visits, places, strict=False):
                visit["starts_trip"] = not place or not tour.nodes[place - 1]
                if tour.break_after == place:
                    visit["rest"] = AFTER_STORE
                elif place and visit["starts_trip"] and tour.break_after == place - 1:
                    visit["rest"] = AFTER_RELOAD
        kinds = np.array([tour.kind for tour in tours], np.int32)
        return cls(kinds, nodes, np.zeros(len(tours)), timing)

    @classmethod
    def joined(cls, *parts: "RouteSet") -> "RouteSet":
        width = max(part.nodes.shape[1] for part in parts)
        timings = [_widened(part.timing, width) for part in parts if part.timing is not None]
        return cls(
            np.concatenate([part.kinds for part in parts]),
            np.concatenate([_widened(part.nodes, width) for part in parts]),
            np.concatenate([part.costs for part in parts]),
            np.concatenate(timings) if timings else None,
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, which: np.ndarray) -> "RouteSet":
        timing = None if self.timing is None else self.timing[which]
        return RouteSet(self.kinds[which], self.nodes[which], self.costs[which], timing)

    def valid(self, a: Arrays) -> "RouteSet":
        """The routes that keep the rules, at their exact costs."""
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
        timing = None if self.timing is None else _widened(self.timing[:, :longest], longest + 1)
        return replace(self, nodes=_widened(self.nodes[:, :longest], longest + 1), timing=timing)

    def plan(self) -> list[Tour]:
        """The routes as they are driven, without those that stand for skipped stores."""
        if self.timing is None:
            return self.tours()
        days = zip(self.tours(), self.timing.tolist(), strict=True)
        return [day for tour, visits in days if (day := _driven(tour, visits)).departs]

    def tours(self) -> list[Tour]:
        """Each route's type and stores."""
        rows = zip(self.kinds.tolist(), self.nodes.tolist(), strict=True)
        return [Tour(kind, tuple(nodes[: nodes.index(0)])) for kind, nodes in rows]

    def trip_starts(self) -> np.ndarray:
        """[route, place] whether a trip begins with that store; empty in the paper's problem."""
        if self.timing is None:
            return np.zeros((0, 0), dtype=bool)
        return np.ascontiguousarray(self.timing["starts_trip"])

    def trips(self) -> tuple["RouteSet", np.ndarray]:
        """Each trip as a route, and [trip] the route that it is part of, and whose cost it has."""
        if self.timing is None:
            return self, np.arange(len(self))
        starts = self.trip_starts() | (np.arange(self.nodes.shape[1]) == 0)
        (routes, firsts), is_store = np.nonzero(starts), self.nodes > 0
        trip = (starts.cumsum() - 1).reshape(starts.shape)[is_store]
        nodes = np.zeros((len(routes), starts.shape[1]), np.int32)
        nodes[trip, np.nonzero(is_store)[1] - firsts[trip]] = self.nodes[is_store]
        return RouteSet(self.kinds[routes], nodes, self.costs[routes]), routes

    def rests(self) -> np.ndarray:
        """[route] whether it takes a break."""
        if self.timing is None:
            return np.zeros(len(self), bool)
        return np.asarray(self.timing["rest"].any(axis=1))

    def length(self, lengths: np.ndarray) -> np.ndarray:
        """[route] the sum of `lengths[from, to]`, whose last column is the leg to a reload."""
        (origins, targets), reloads = self.legs(), self.trip_starts()
        by_depot = np.where(origins > 0, lengths[origins, -1], 0.0) + lengths[0, targets]
        return np.where(reloads, by_depot, lengths[origins, targets]).sum(axis=1)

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

    def sets(self) -> np.ndarray:
        """[route] a number that it shares with the routes of the same type and stores."""
        return np.unique(self._keys(), return_inverse=True)[1]

    def distinct_days(self) -> "RouteSet":
        """One of the routes that differ in nothing but their departures."""
        assert self.timing is not None
        marks = self.timing["starts_trip"] + 2 * self.timing["rest"]
        keys = np.column_stack([self.kinds, 8 * self.nodes + marks])
        return self[np.unique(_as_values(keys), return_index=True)[1]]

    def among(self, others: "RouteSet", *, in_any_order: bool = False) -> np.ndarray:
        """[route] whether one of the `others` has the same type and stores."""
        return self.places_in(others, in_any_order=in_any_order) >= 0

    def places_in(self, others: "RouteSet", *, in_any_order: bool = False) -> np.ndarray:
        """[route] where it is among the `others`, or -1."""
        mine, theirs = np.split(RouteSet.joined(self, others)._keys(in_any_order), [len(self)])
        known = {key: place for place, key in enumerate(theirs.tolist())}
        return np.array([known.get(key, -1) for key in mine.tolist()], dtype=int)

    def _keys(self, in_any_order: bool = True) -> np.ndarray:
        """[route] its type and stores as one value. Ordered keys of days also hold the cost."""
        keys = np.column_stack([self.kinds, np.sort(self.nodes) if in_any_order else self.nodes])
        if self.timing is not None and not in_any_order:
            keys = np.column_stack([keys, self.costs.copy().view(np.int32).reshape(-1, 2)])
        return _as_values(keys)


def _as_values(keys: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(keys).view(f"V{keys.itemsize * keys.shape[1]}").ravel()


def _driven(tour: Tour, visits: list[tuple[float, bool, int]]) -> Tour:
    nodes: list[int] = []
    departs, pause = [], NO_BREAK
    for store, (time, starts_trip, rest) in zip(tour.nodes, visits, strict=False):
        if starts_trip:
            nodes += [0] if nodes else []
            departs.append(time)
        if rest:
            pause = len(nodes) - (rest == AFTER_RELOAD)
        nodes.append(store)
    return Tour(tour.kind, tuple(nodes), tuple(departs), pause)


def _widened(nodes: np.ndarray, width: int) -> np.ndarray:
    wide = np.zeros((len(nodes), width), nodes.dtype)
    wide[:, : nodes.shape[1]] = nodes
    return wide
