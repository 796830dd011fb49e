"""Initial plans on different fleet mixes, as annealing seldom moves far from its first mix."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from hvrp_ga.memetic_ga.annealing_start import Start, day_loads, needed_load, on_no_larger
from hvrp_ga.sisr.search_data import SearchData
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

ROOMY = 0.75  # with vehicles less full than this, time and not load decides how many are needed
MORE_ROUTES = 1.5  # then routes close more easily than they open, so a start has too many
CANDIDATES = 2000  # the farthest stores left, among which a route is filled
CHOICE = 50  # stores, among which one is sought that suits a type
COST_NOISE = 0.04  # in the estimate of what a type costs


@dataclass(frozen=True)
class InitialFleets:
    """Makes starts, most with one store on each route. The search inserts the other stores."""

    data: SearchData
    greedy: Sequence[Tour]
    rng: random.Random

    @property
    def a(self) -> Arrays:
        return self.data.arrays

    def usual(self) -> list[Tour]:
        """A start on the type that carries most in the greedy plan."""
        if not self.greedy:
            return []
        kinds = [tour.kind for tour in self.greedy]
        carried = np.bincount(kinds, [len(tour.nodes) for tour in self.greedy])
        return self._start(int(carried.argmax()), MORE_ROUTES)

    def varied(self, count: int) -> list[list[Tour]]:
        """Starts that favour each type in turn."""
        favourites = islice(cycle(self._shuffled_kinds()), count)
        return [self._start(kind, self.rng.uniform(0.5, MORE_ROUTES)) for kind in favourites]

    def scouts(self, count: int, heat: float) -> Iterator[Start]:
        """Starts from `by_distance` and `varied` in turn. Half may not add larger vehicles."""
        for number, favouring in enumerate(self.varied(count)):
            tours = favouring if number % 2 else self.by_distance()
            yield on_no_larger(self.a, tours, heat) if number % 4 in (0, 3) else Start(tours, heat)

    def by_distance(self) -> list[Tour]:
        """A start on the types that carry full loads most cheaply. The thriftiest go farthest."""
        nodes, kinds = self.a.nodes, self.a.kinds
        homes = [0] if self.a.rules is None else np.unique(self.a.rules.shifts["home"])
        trips = (self.a.km[homes] + self.a.km[:, homes].T).min(axis=0)[1 : len(nodes)]
        stores = np.argsort(-trips, stable=True)
        loads = np.cumsum(nodes["demand"][1:][stores])
        capacity = np.clip(day_loads(self.a), 1e-9, max(loads[-1], 1e-9))
        spans_per_km = self.a.span[0].sum() / (self.a.km[0].sum() or 1.0)
        per_km = kinds["per_km"] + kinds["per_hour"] * kinds["pace"] * spans_per_km
        per_km += kinds["per_load_km"] * np.minimum(kinds["capacity"], loads[-1]) / 2
        between = self.data.near_km * len(stores) * capacity / (loads[-1] or 1.0)
        errors = np.array([self.rng.lognormvariate(0, COST_NOISE) for _ in kinds])
        fleet: list[int] = []
        free, carried = kinds["available"].copy(), 0.0
        while carried < loads[-1] and free.any() and len(fleet) < len(stores):
            trip = trips[stores[np.searchsorted(loads, carried)]]
            costs = errors * (kinds["fixed"] + per_km * (trip + between))
            costs /= np.minimum(capacity, loads[-1] - carried)
            fleet.append(kind := int(np.where(free > 0, costs, np.inf).argmin()))
            free[kind] -= 1
            carried += capacity[kind]
        fleet.sort(key=lambda kind: per_km[kind] / capacity[kind])
        return self._fill(fleet, stores + 1)

    def _fill(self, fleet: list[int], farthest_first: np.ndarray) -> list[Tour]:
        """Give each vehicle in turn the farthest store left, and the nearest to that which fit."""
        waiting, tours = farthest_first, []
        for kind in fleet:
            if not len(waiting):
                break
            first = self._first_for(kind, waiting)
            nearest = np.argsort(self.a.km[first, waiting[:CANDIDATES]], stable=True)
            loads = np.cumsum(self.a.nodes["demand"][waiting[nearest]])
            taken = nearest[
                : max(1, np.searchsorted(loads, self.a.kinds[kind]["capacity"], "right"))
            ]
            # Where time matters, only the search can tell which stores go together.
            stops = waiting[taken[:1] if self.data.timed else taken]
            tours.append(Tour(kind, tuple(stops.tolist())))
            waiting = np.delete(waiting, taken)
        return tours

    def _start(self, favourite: int, share: float) -> list[Tour]:
        """Vehicles of one type while it lasts, then of others, until they hold all the orders."""
        nodes, kinds = self.a.nodes, self.a.kinds
        capacity = day_loads(self.a)
        load, room = needed_load(self.a, self.greedy), sum(capacity[t.kind] for t in self.greedy)
        fewest = share * len(self.greedy) if load < ROOMY * room else 1
        stores = self.rng.sample(range(1, len(nodes)), len(nodes) - 1)
        tours: list[Tour] = []
        for kind in dict.fromkeys((favourite, *self._shuffled_kinds())):
            for _ in range(kinds[kind]["available"]):
                if not stores or (load <= 0 and len(tours) >= fewest):
                    return tours
                stores.remove(store := self._first_for(kind, stores[: -CHOICE - 1 : -1]))
                tours.append(Tour(kind, (store,)))
                load -= capacity[kind]
        return tours

    def _first_for(self, kind: int, stores: Sequence[int] | np.ndarray) -> int:
        """The first store that the type may serve, and to which no depot is nearer than its own."""
        if (rules := self.a.rules) is None:
            return int(stores[0])
        some, homes = np.asarray(stores[:CHOICE]), rules.shifts["home"]
        km = self.a.km[np.ix_(homes, some)]
        return int(some[np.argmax(2 * rules.allowed[kind, some] + (km[kind] == km.min(axis=0)))])

    def _shuffled_kinds(self) -> list[int]:
        return self.rng.sample(range(len(self.a.kinds)), len(self.a.kinds))
