"""The columns of a rich problem: its networks, relaxations and rows, for the tree to use."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.lp.master_rows import Row
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.pricers.dynamic_ng import initial_ng_sets
from hvrp_exact.routes.pricers.ladder import Ladder, Rung
from hvrp_exact.routes.pricing_network import PricingNetwork
from hvrp_exact.routes.rich.day_buffers import DepartureWindows, VehicleNetwork
from hvrp_exact.routes.rich.day_discretisation import DayDiscretisation, discretise
from hvrp_exact.routes.rich.departure_optimisation import best_timed
from hvrp_exact.routes.rich.departure_windows import for_pricing
from hvrp_exact.routes.rich.vehicle_network import build_vehicle_network
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.single_trips.trip_grid import discretise_trips
from hvrp_exact.routes.time_grid.day_classes import discretise_days
from hvrp_exact.routes.time_grid.day_rows import average_rows, trip_cuts
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.rules import NO_STORE
from instances.problem.plan import Tour


class RichRouteSpace:
    """The routes of a rich problem, as the tree sees them.

    All threads share it. Raises `TimeoutError` if it cannot be built by the deadline.
    """

    def __init__(self, a: Arrays, running_cost: float, limits: Limits, deadline: Deadline) -> None:
        assert a.rules is not None
        self._a, self._rules, self._limits = a, a.rules, limits
        self.vehicle_networks: list[VehicleNetwork] = []
        self.departures: list[DepartureWindows] = []
        self.grids: list[DayDiscretisation] = []
        self.rough_grids: list[DayDiscretisation] = []  # for heuristic pricing and idle types
        for kind in range(len(a.kinds)):
            self.vehicle_networks.append(w := build_vehicle_network(a, a.rules, kind, deadline))
            self.departures.append(for_pricing(w, limits.windows))
            # A day of one trip may get a table for each departure.
            work = limits.table_work / len(a.kinds) / (1 if w.specs["max_trips"] > 1 else 4)
            self.grids.append(grid := discretise(w, limits.tables, work, limits.cells))
            self.rough_grids.append(discretise(w, limits.tables, grid.work / 4, limits.cells))
        self.is_exact = all(departures.is_exact for departures in self.departures)
        optional = np.flatnonzero(np.isfinite(a.rules.orders["skip_cost"]))
        self.skip_costs = a.rules.orders["skip_cost"]
        self.skips = RouteSet.skipping(len(a.kinds), optional, self.skip_costs[optional])
        self.network = PricingNetwork(_as_one_trip(a, optional), (), running_cost)
        self.open_legs = np.array(
            [*map(_open_legs, self.vehicle_networks), *_skip_legs(a, optional)]
        )
        self.memory = initial_ng_sets(self.network.arrays.km, self.open_legs, limits.first_memory)
        self.ladder = Ladder(self._single_trip_rungs(deadline), limits.day_patience)
        self.by_trips = self.ladder.lowest is not None  # whether its rungs price single trips
        if not self.by_trips:
            self.ladder = Ladder(self._time_grid_rungs(), limits.day_patience)
        self._alone: RouteSet | None = None
        if self.network.stores > limits.hopeful_stores:
            self.ladder.labelling_gain = 0.0

    def without_costs(self, deadline: Deadline) -> "RichRouteSpace":
        """The same rules with every route free, to ask only whether a plan exists."""
        kinds, shifts = self._a.kinds.copy(), self._rules.shifts.copy()
        kinds["fixed"] = kinds["per_hour"] = kinds["per_km"] = shifts["duty_cost"] = 0
        kinds["per_load_km"] = kinds["per_service_hour"] = kinds["door"] = 0
        shifts["overtime_cost"] = 0
        orders = self._rules.orders.copy()
        orders["skip_cost"][np.isfinite(orders["skip_cost"])] = 0
        nodes, goods = self._a.nodes.copy(), self._rules.goods.copy()
        nodes["late_rate"] = goods["value"] = 0
        rules = self._rules._replace(shifts=shifts, orders=orders, goods=goods, shortage_cost=0.0)
        free = self._a._replace(nodes=nodes, kinds=kinds, timed_costs=False, rules=rules)
        return RichRouteSpace(free, 0.0, self._limits.for_labelling(), deadline)

    def routes_of(self, tours: Iterable[Tour], deadline: Deadline) -> RouteSet:
        """A valid plan's routes at their best times, and its skipped stores.

        A route that leaves its break to the checker may be missing.
        """
        tours = list(tours)
        served = [store for tour in tours for store in tour.nodes]
        skips = self.skips[~np.isin(self.skips.nodes[:, 0], served)]
        return RouteSet.joined(self._timed(RouteSet.of_days(tours), deadline), skips)

    def alone(self, deadline: Deadline) -> RouteSet:
        """The days that serve one store without a break, and the skipping of each store."""
        is_single = self._rules.orders["pickup_to"] + self._rules.orders["pickup_from"] == NO_STORE
        stores = [
            np.flatnonzero(np.isfinite(w.money[0]) & is_single).tolist()
            for w in self.vehicle_networks
        ]
        tours = [Tour(kind, (store,)) for kind, each in enumerate(stores) for store in each]
        return RouteSet.joined(self._timed(RouteSet.of_days(tours), deadline), self.skips)

    def valid(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        """The elementary ones among these routes, with timetables that keep the rules."""
        routes = routes[routes.elementary()]
        if self.is_exact:
            return routes
        skips = routes[routes.kinds == len(self.vehicle_networks)]
        return RouteSet.joined(self._timed(routes, deadline), skips)

    def grid_rows(self) -> tuple[Row, ...]:
        """The rows that hold on average what the time grid may break."""
        types = zip(self.vehicle_networks, np.eye(len(self.open_legs)), strict=False)
        rows = [row for w, only in types for row in average_rows(w, only, self.by_trips)]
        reloads = any(w.specs["max_trips"] > 1 for w in self.vehicle_networks)
        return *rows, *(trip_cuts(self._with_trip_capacity(), None, Deadline()) if reloads else ())

    def grid_cuts(self, lp: MasterSolution, deadline: Deadline) -> Sequence[Row]:
        return trip_cuts(self._with_trip_capacity(), lp, deadline)

    def carried_over(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        """The days with which a finer relaxation starts. Next to none of a grid's are valid."""
        if self._alone is None:
            self._alone = self.alone(deadline)
        return self._alone

    def _with_trip_capacity(self) -> Arrays:
        """The arrays of the cuts, with the capacity of one trip."""
        a = self.network.arrays
        kinds = a.kinds.copy()
        kinds["capacity"][: len(self._a.kinds)] = self._a.kinds["capacity"]
        return a._replace(kinds=kinds)

    def _has_long_trips(self) -> bool:
        capacity = self._a.kinds["capacity"][self._a.kinds["available"] > 0].max(initial=0.0)
        orders = self._a.nodes["demand"][1:]
        # A few large orders raise the mean, and among few stores the median is unsteady.
        return bool(capacity > self._limits.short_trip * (orders.mean() + np.median(orders)) / 2)

    def _needs_grid(self) -> bool:
        """Labelling's work grows steeply with the stores of a trip, and the grid's does not."""
        limits, stores = self._limits, self.network.stores
        is_hard = self._has_long_trips() or stores > limits.labelled_stores
        return stores >= limits.grid_stores and is_hard

    def _single_trip_rungs(self, deadline: Deadline) -> Iterator[Rung]:
        """Lay out the rungs one by one. The deadline holds only for the first."""
        limits, networks = self._limits, self.vehicle_networks
        is_fit = self.network.stores > limits.chained_stores and not self._has_long_trips()
        for resolution in limits.trip_rungs if is_fit else ():
            grids = []
            for w in networks:
                deadline.check()
                grids.append(discretise_trips(w, resolution, limits.trip_moves))
            if all(grids):
                deadline = Deadline()
                yield Rung(grids)

    def _time_grid_rungs(self) -> Iterator[Rung]:
        limits = self._limits
        for resolution in limits.day_rungs if self._needs_grid() else ():
            grids = [discretise_days(w, resolution) for w in self.vehicle_networks]
            if all(grid and grid.cells <= limits.day_cells for grid in grids):
                yield Rung(grids)

    def _timed(self, routes: RouteSet, deadline: Deadline) -> RouteSet:
        parts = [(w, routes[routes.kinds == kind]) for kind, w in enumerate(self.vehicle_networks)]
        timed = (best_timed(w, part, deadline) for w, part in parts if len(part))
        return RouteSet.joined(RouteSet.empty(), *timed)


def _as_one_trip(a: Arrays, optional: np.ndarray) -> Arrays:
    """What cuts and fleet rows may assume: a vehicle holds the loads of all its trips.

    To skip a store is to hire one more type, which stands still and holds any optional order.
    """
    assert a.rules is not None
    kinds, nodes = a.kinds.copy(), len(a.nodes)
    kinds["capacity"] *= a.rules.shifts["max_trips"]
    if len(optional):
        skipping = np.zeros(1, kinds.dtype)
        skipping["capacity"] = math.nextafter(a.nodes["demand"][optional].max() + 1e-9, math.inf)
        skipping["available"] = nodes - 1
        kinds = np.append(kinds, skipping)
    return a._replace(kinds=kinds, km=a.km[:nodes, :nodes], rules=None)


def _open_legs(w: VehicleNetwork) -> np.ndarray:
    """[last store, next node] whether it can be driven, directly or by way of a reload."""
    by_depot = np.outer(np.isfinite(w.stops["reload_cost"]), np.isfinite(w.money[0]))
    np.fill_diagonal(by_depot, False)
    return np.isfinite(w.money) | by_depot


def _skip_legs(a: Arrays, optional: np.ndarray) -> list[np.ndarray]:
    legs = np.zeros((len(a.nodes), len(a.nodes)), dtype=bool)
    legs[0, optional] = legs[optional, 0] = True
    return [legs] if len(optional) else []
