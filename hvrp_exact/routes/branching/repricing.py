"""Repricing: the checker corrects the costs of a pool that pricing has only bounded.

Users' terms only add cost or forbid routes. So every bound holds without them, and a pool's one
route for a set of stores bounds all routes through that set. Sets that the LP or the MIP uses are
priced again by the checker, one order after another from the cheapest on, and the pool's costs rise
to what that proves.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, permutations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hvrp_exact.routes.rich.day_buffers import AFTER_RELOAD, AFTER_STORE, VISIT
from hvrp_exact.routes.route_set import RouteSet
from instances import Instance, Plan, limits
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.judging.retiming import retimed
from instances.problem.plan import Tour, to_route, to_tours

if TYPE_CHECKING:
    from hvrp_exact.routes.rich.route_space import RichRouteSpace

MOST_ORDERS = 400_000  # of one set, with their trips: nine stores in one trip, or seven in any
_ORDERS_AT_ONCE = 5040
_NOISE = 5e-8  # relative; a cost that is bounded this closely needs no correction

_StoreSet = tuple[int, frozenset[int]]  # a vehicle type and its stores


class _Known(NamedTuple):
    """What the checker has found of the routes through one set of stores."""

    tour: Tour | None = None  # the cheapest valid one
    cost: float = math.inf
    least_judged: float = math.inf  # no timetable of an order that it has judged costs less
    judged_below: float = 0.0  # it has judged every order whose bound is below this

    @property
    def bound(self) -> float:
        return min(self.least_judged, self.judged_below)


class Repricer:
    """All threads share it. What it knows of a set holds in every node of the tree."""

    def __init__(self, instance: Instance, a: Arrays, days: "RichRouteSpace | None") -> None:
        self._instance, self._a, self._days = instance, a, days
        self._sets: dict[_StoreSet, _Known] = {}
        self._bounds: dict[Tour, float] = {}  # of the pools' own orders
        # A set's hash is the sum of its stores' keys, which finds its routes in a large pool.
        self._keys = np.random.default_rng(0).integers(1 << 40, size=len(a.nodes))
        self._keys[0] = 0

    def examine(self, routes: RouteSet, room: float, deadline: Deadline) -> bool:
        """Price the routes' sets again, and return whether `corrected` will raise any cost.

        A set's orders are judged only until its bound has risen by `room`, which rules it out.
        """
        rises = False
        for tour, cost in self._driven(routes):
            enough = cost * (1 + _NOISE)
            if cost >= limits.MAGNITUDE or self._own_bound(tour) <= enough:
                continue
            key = tour.kind, frozenset(tour.stores)
            if self._sets[key].bound <= enough:
                self._judge_orders(key, enough + 1.01 * max(room, _NOISE * cost), deadline)
            rises |= self._sets[key].bound > enough
        return rises

    def corrected(self, routes: RouteSet) -> RouteSet:
        """The routes at the bounds that are known for their sets, less the forbidden sets."""
        known, costs = self._sets.copy(), routes.costs.copy()
        hashes = [self._keys[list(stores)].sum() for _, stores in known]
        places = np.flatnonzero(np.isin(self._keys[routes.nodes].sum(axis=1), hashes))
        for place, tour in zip(places, routes[places].tours(), strict=True):
            bound = known.get((tour.kind, frozenset(tour.nodes)), _Known()).bound
            # A lower cost is still a bound, and an LP cannot take a higher one.
            bound = bound if bound == math.inf else min(bound, limits.MAGNITUDE)
            costs[place] = max(costs[place], bound)
        return replace(routes, costs=costs)[costs < math.inf]

    def plan(self, routes: RouteSet) -> list[Tour]:
        """The cheapest valid route that is known through each of these sets, if there is one."""
        tours = []
        for tour, _ in self._driven(routes[routes.elementary()]):
            self._own_bound(tour)
            tours.append(self._sets[tour.kind, frozenset(tour.stores)].tour)
        return [tour for tour in tours if tour is not None]

    def _driven(self, routes: RouteSet) -> Iterator[tuple[Tour, float]]:
        """The orders and trips of the routes, without those that stand for skipped stores."""
        routes = routes[routes.kinds < len(self._a.kinds)]
        for tour, cost in zip(routes.plan(), routes.costs.tolist(), strict=True):
            yield Tour(tour.kind, tour.nodes), cost

    def _own_bound(self, tour: Tour) -> float:
        if tour not in self._bounds:
            self._bounds[tour] = self._judge(tour)
        return self._bounds[tour]

    def _judge(self, tour: Tour) -> float:
        """Bound one order over all its timetables, and keep it if it is the best of its set."""
        route, bound = retimed(self._instance, to_route(self._instance, tour))
        key = tour.kind, frozenset(tour.stores)
        known = self._sets.setdefault(key, _Known())
        if route is not None and route.costs.total < known.cost:
            (timed,) = to_tours(self._instance, Plan((route.route,)))
            self._sets[key] = known._replace(tour=timed, cost=route.costs.total)
        return bound

    def _judge_orders(self, key: _StoreSet, limit: float, deadline: Deadline) -> None:
        """Judge a set's orders by rising bound, until that reaches the limit or the best cost."""
        if (orders := self._orders(key, deadline)) is None:
            return
        least, below = self._sets[key].least_judged, self._sets[key].judged_below
        ranked = np.argsort(orders.costs, kind="stable")
        ranked, below = ranked[orders.costs[ranked] >= below], math.inf
        for place in range(len(ranked)):
            order = orders[ranked[place : place + 1]]
            ((tour, floor),) = self._driven(order)
            if floor >= min(least, limit) or deadline.passed:
                below = floor
                break
            least = min(least, max(floor, self._judge(tour)))
        self._sets[key] = self._sets[key]._replace(least_judged=least, judged_below=below)

    def _orders(self, key: _StoreSet, deadline: Deadline) -> RouteSet | None:
        """Each order and split into trips that may be valid, with a bound as its cost.

        None if they are too many, or if time runs out.
        """
        a, kind, stores = self._a, key[0], np.array(sorted(key[1]), np.int32)
        trips = 1 if a.rules is None else min(int(a.rules.shifts["max_trips"][kind]), len(stores))
        splits = sum(math.comb(len(stores) - 1, reloads) for reloads in range(trips))
        if math.factorial(len(stores)) * splits > MOST_ORDERS:
            return None
        nodes = np.pad(stores[_permutations(len(stores))], ((0, 0), (0, 1)))
        if self._days is None:
            return RouteSet.priced(a, np.full(len(nodes), kind), nodes)
        from hvrp_exact.routes.rich.departure_optimisation import best_timed

        parts, network = [RouteSet.empty()], self._days.vehicle_networks[kind]
        for firsts in _splits(len(stores), trips):
            loads = np.add.reduceat(a.nodes["demand"][nodes], firsts, axis=1).max(axis=1)
            fitting = nodes[loads <= a.kinds["capacity"][kind] * (1 + _NOISE)]
            for first in range(0, len(fitting), _ORDERS_AT_ONCE):
                some = fitting[first : first + _ORDERS_AT_ONCE]
                parts.append(best_timed(network, self._days_of(kind, some, firsts), deadline))
                if deadline.passed:
                    return None
        return RouteSet.joined(*parts)

    def _days_of(self, kind: int, nodes: np.ndarray, firsts: list[int]) -> RouteSet:
        """The orders with trips that begin at these places, and with the break at every place."""
        assert self._a.rules is not None
        rests = [(0, 0)]
        if self._a.rules.shifts["break_hours"][kind]:
            rests += [(place, AFTER_STORE) for place in range(nodes.shape[1] - 1)]
            rests += [(place, AFTER_RELOAD) for place in firsts[1:]]
        timing = np.zeros((len(rests), *nodes.shape), VISIT)
        timing["starts_trip"][:, :, firsts] = True
        for each, (place, rest) in zip(timing, rests, strict=True):
            each["rest"][:, place] = rest
        count = len(rests) * len(nodes)
        kinds, rows = np.full(count, kind, np.int32), np.tile(nodes, (len(rests), 1))
        return _Orders(kinds, rows, np.zeros(count), timing.reshape(count, -1))


@dataclass(frozen=True)
class _Orders(RouteSet):
    """Days of which only those with the same order compete, when their timetables are sought."""

    def sets(self) -> np.ndarray:
        return np.unique(self.nodes, axis=0, return_inverse=True)[1].ravel()


@cache
def _permutations(size: int) -> np.ndarray:
    return np.array(list(permutations(range(size))), np.int8)


def _splits(size: int, trips: int) -> Iterator[list[int]]:
    """Each way to share out an order among so many trips or fewer: the places where they begin."""
    for reloads in range(trips):
        yield from ([0, *later] for later in combinations(range(1, size), reloads))
