"""OR-Tools' routing solver with guided local search.

It prices hire, drivers, transport and lateness exactly, the last as a soft upper bound on time.
A dimension takes one soft bound for each stop, so a second copy of time carries a linear cost of
spoilage. It takes no seed. It cannot share a process with highspy.

Left alone it opens the smallest vehicles, and its search never trades them for large ones: that
costs some 50% on the P cases. So its first plan is built on fixed costs per unit of capacity.
"""

import math

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import (
    FirstSolutionStrategy,
    LocalSearchMetaheuristic,
)

from benchmarks.peers import integers, require_rules
from benchmarks.peers.integers import down, nearest, up
from instances import Instance, Plan
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour, to_plan

_MOST_PRICED_IN_FULL = 200
"""Above this many stores, insertion by the full cost takes too long to build a first plan."""


def solve(instance: Instance, seconds: float, seed: int) -> Plan | None:
    require_rules("OR-Tools", instance)
    builder, searcher = _Model(instance, equal_sizes=True), _Model(instance)
    deadline = Deadline(seconds)
    if (routes := builder.build(deadline)) is None:
        return None
    tours = zip(searcher.kinds, searcher.improve(routes, deadline), strict=True)
    return to_plan(instance, (Tour(kind, tuple(nodes)) for kind, nodes in tours if nodes))


def _vehicles(instance: Instance) -> list[int]:
    """The type of each vehicle. Idle ones slow the search, so no type gets far more than needed."""
    demand = sum(store.total_demand for store in instance.stores)
    kinds = []
    for kind, vehicle in enumerate(instance.vehicle_types):
        enough = math.ceil(1.5 * demand / vehicle.capacity) + 2
        count = enough if vehicle.count is None else vehicle.count
        kinds += [kind] * min(count, len(instance.stores))
    return kinds


class _Model:
    """With `equal_sizes`, every vehicle's fixed cost is scaled to the largest capacity."""

    def __init__(self, instance: Instance, equal_sizes: bool = False) -> None:
        self.instance = instance
        self.scale = integers.scales(instance)
        self.kinds = _vehicles(instance)
        self.index = pywrapcp.RoutingIndexManager(len(instance.nodes), len(self.kinds), 0)
        self.routing = pywrapcp.RoutingModel(self.index)
        self._add_costs(equal_sizes)
        self._add_loads()
        durations = self._durations()
        due = [store.due for store in instance.stores]
        self._add_time("time", durations, due, instance.late_penalty)
        if spoilage := integers.spoilage_per_hour(instance):
            self._add_time("age", durations, [instance.depot.opens] * len(due), spoilage)

    def build(self, deadline: Deadline) -> list[list[int]] | None:
        """A first plan, as the nodes of each vehicle."""
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        parameters.first_solution_strategy = (
            FirstSolutionStrategy.LOCAL_CHEAPEST_COST_INSERTION
            if len(self.instance.stores) <= _MOST_PRICED_IN_FULL
            else FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        )
        parameters.solution_limit = 1
        parameters.time_limit.FromMilliseconds(round(1000 * deadline.left))
        return self._routes(self.routing.SolveWithParameters(parameters))

    def improve(self, routes: list[list[int]], deadline: Deadline) -> list[list[int]]:
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        parameters.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        parameters.time_limit.FromMilliseconds(round(1000 * deadline.left))
        self.routing.CloseModelWithParameters(parameters)
        indices = [[self.index.NodeToIndex(node) for node in nodes] for nodes in routes]
        if (start := self.routing.ReadAssignmentFromRoutes(indices, True)) is None:
            return routes  # no time was left
        parameters.time_limit.FromMilliseconds(round(1000 * deadline.left))
        best = self.routing.SolveFromAssignmentWithParameters(start, parameters)
        return self._routes(best) or routes

    def _routes(self, solution: pywrapcp.Assignment | None) -> list[list[int]] | None:
        if solution is None:
            return None
        routes: list[list[int]] = [[] for _ in self.kinds]
        for vehicle, nodes in enumerate(routes):
            here = self.routing.Start(vehicle)
            while not self.routing.IsEnd(here := solution.Value(self.routing.NextVar(here))):
                nodes.append(self.index.IndexToNode(here))
        return routes

    def _add_costs(self, equal_sizes: bool) -> None:
        instance, money = self.instance, self.scale.money
        fleet = instance.vehicle_types
        largest = max(vehicle.capacity for vehicle in fleet)
        legs = [
            self._register(nearest(instance.km * integers.cost_per_km(vehicle) * money))
            for vehicle in fleet
        ]
        for vehicle, kind in enumerate(self.kinds):
            self.routing.SetArcCostEvaluatorOfVehicle(legs[kind], vehicle)
            fixed = integers.fixed_cost(instance, fleet[kind])
            factor = largest / fleet[kind].capacity if equal_sizes else 1
            self.routing.SetFixedCostOfVehicle(round(fixed * factor * money), vehicle)

    def _add_loads(self) -> None:
        demands = np.array([0, *(store.total_demand for store in self.instance.stores)])
        capacities = np.array([self.instance.vehicle_types[kind].capacity for kind in self.kinds])
        loads = self.routing.RegisterUnaryTransitVector(up(demands * self.scale.load).tolist())
        limits = down(capacities * self.scale.load).tolist()
        self.routing.AddDimensionWithVehicleCapacity(loads, 0, limits, True, "load")

    def _durations(self) -> list[int]:
        """For each vehicle, the evaluator of service at one node and the drive to the next."""
        service = np.array([0, *(store.service for store in self.instance.stores)])[:, None]
        by_kind = [
            self._register(up((service + self.instance.km / vehicle.speed) * self.scale.hour))
            for vehicle in self.instance.vehicle_types
        ]
        return [by_kind[kind] for kind in self.kinds]

    def _add_time(self, name: str, durations: list[int], free: list[float], rate: float) -> None:
        """A clock on which each unit of demand costs `rate` an hour after its store's `free`."""
        instance, hour = self.instance, self.scale.hour
        closes = int(down(instance.depot.closes * hour))
        waits = any(store.ready > instance.depot.opens for store in instance.stores)
        self.routing.AddDimensionWithVehicleTransits(
            durations, closes if waits else 0, closes, False, name
        )
        clock = self.routing.GetDimensionOrDie(name)
        for vehicle in range(len(self.kinds)):
            clock.CumulVar(self.routing.Start(vehicle)).SetValue(
                int(up(instance.depot.opens * hour))
            )
        for node, (store, until) in enumerate(zip(instance.stores, free, strict=True), start=1):
            index = self.index.NodeToIndex(node)
            last = min(closes, int(down(integers.last_start(instance, store) * hour)))
            clock.CumulVar(index).SetRange(int(up(store.ready * hour)), last)
            if math.isfinite(until) and rate:
                cost = round(store.total_demand * rate * self.scale.money / hour)
                clock.SetCumulVarSoftUpperBound(index, round(until * hour), cost)

    def _register(self, matrix: np.ndarray) -> int:
        return self.routing.RegisterTransitMatrix(matrix.tolist())
