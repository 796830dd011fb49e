"""The judge of every result: a plan's exact cost and the rules it breaks, in plain Python.

`instances.compiled.steps` holds the same rules in compiled form.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from instances.fields.records import Store, VehicleType
from instances.problem.model import Instance, tolerant
from instances.problem.plan import Plan, Route


@dataclass(frozen=True)
class Costs:
    """The five terms of the objective."""

    vehicles: float = 0.0
    drivers: float = 0.0
    transport: float = 0.0
    quality: float = 0.0
    lateness: float = 0.0

    @property
    def total(self) -> float:
        return math.fsum(vars(self).values())


@dataclass(frozen=True)
class Stop:
    """A visit: when the vehicle arrives and starts to unload, and the state of the goods."""

    id: str
    demand: float
    arrival: float
    start: float
    quality: float
    late: float


@dataclass(frozen=True)
class PricedRoute:
    """A route with its timetable and costs. `back` is when it reaches the depot again."""

    vehicle_type: str
    stops: tuple[Stop, ...]
    load: float
    km: float
    back: float
    costs: Costs


@dataclass(frozen=True)
class Pricing:
    """What a plan costs, and one sentence for each rule that it breaks."""

    routes: tuple[PricedRoute, ...]
    costs: Costs
    violations: tuple[str, ...]

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def feasible(self) -> bool:
        return not self.violations


def price(instance: Instance, plan: Plan) -> Pricing:
    """Price any plan. A route without stops is not driven and costs nothing.

    Unknown stores and types are violations and add no cost. A closed leg adds neither time nor
    cost, so that the rest of its route can still be judged. Fully spoilt goods cost infinity.
    """
    routes: list[PricedRoute] = []
    violations: list[str] = []
    for number, route in enumerate(plan.routes, start=1):
        priced, faults = price_route(instance, route)
        routes += [priced] if priced else []
        violations += [f"route {number}: {fault}" for fault in faults]
    violations += _wrong_visits(instance, plan)
    violations += _too_many_vehicles(instance, routes)
    return Pricing(tuple(routes), _add(route.costs for route in routes), tuple(violations))


def price_route(instance: Instance, route: Route) -> tuple[PricedRoute | None, list[str]]:
    """One route, if it can be driven at all, and the rules that it breaks by itself."""
    faults = list(_unknown_names(instance, route))
    nodes = [instance.node_of[stop] for stop in route.stops if stop in instance.node_of]
    if not nodes or route.vehicle_type not in instance.kind_of:
        return None, faults
    vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
    priced = _drive(instance, vehicle, nodes)
    faults += _closed_legs(instance, nodes)
    faults += _broken_limits(instance, vehicle, priced)
    return priced, faults


def _drive(instance: Instance, vehicle: VehicleType, nodes: list[int]) -> PricedRoute:
    clock, km, hours = instance.depot.opens, 0.0, 0.0
    spoilage = lateness = 0.0
    stops = []
    for origin, target in pairwise([0, *nodes, 0]):
        if origin != target and math.isfinite(instance.km[origin, target]):
            leg_hours = instance.hours(vehicle, origin, target)
            km += float(instance.km[origin, target])
            hours += leg_hours
            clock += leg_hours
        if target:
            store = instance.stores[target - 1]
            stop = _serve(instance, store, arrival=clock)
            stops.append(stop)
            clock = stop.start + store.service
            if store.demand:
                spoilage += store.demand * instance.product.loss(stop.quality)
                lateness += store.demand * instance.late_penalty * stop.late
    transport = vehicle.cost_per_hour * hours + vehicle.cost_per_km * km
    costs = Costs(vehicle.hire_cost, instance.driver_cost, transport, spoilage, lateness)
    load = math.fsum(stop.demand for stop in stops)
    return PricedRoute(vehicle.name, tuple(stops), load, km, clock, costs)


def _serve(instance: Instance, store: Store, arrival: float) -> Stop:
    start = max(arrival, store.ready)
    quality = instance.product.quality(start - instance.depot.opens)
    return Stop(store.id, store.demand, arrival, start, quality, max(0.0, start - store.due))


def _add(parts: Iterable[Costs]) -> Costs:
    return Costs(*map(math.fsum, zip(*(vars(c).values() for c in parts), strict=True)))


def _unknown_names(instance: Instance, route: Route) -> Iterator[str]:
    if route.stops and route.vehicle_type not in instance.kind_of:
        yield f"there is no vehicle type '{route.vehicle_type}'"
    for stop in route.stops:
        if stop not in instance.node_of:
            yield f"there is no store '{stop}'"


def _closed_legs(instance: Instance, nodes: list[int]) -> Iterator[str]:
    for origin, target in pairwise([0, *nodes, 0]):
        if origin != target and math.isinf(instance.km[origin, target]):
            places = instance.nodes
            yield f"the leg from '{places[origin].id}' to '{places[target].id}' is closed"


def _broken_limits(instance: Instance, vehicle: VehicleType, route: PricedRoute) -> Iterator[str]:
    if route.load > tolerant(vehicle.capacity):
        yield (
            f"load {route.load:.10g} is over the capacity {vehicle.capacity:.10g}"
            f" of type '{vehicle.name}'"
        )
    product, closes = instance.product, instance.depot.closes
    for stop in route.stops:
        latest = instance.stores[instance.node_of[stop.id] - 1].latest
        if stop.start > tolerant(latest):
            yield f"store '{stop.id}' is served at {stop.start:.6g} h; the latest is {latest:g} h"
        if stop.quality < product.lowest_quality:
            limit = f"the minimum is {product.min_quality:g}"
            rule = limit if product.min_quality else "it must stay above 0"
            yield f"store '{stop.id}' gets quality {stop.quality:.6g}; {rule}"
    if route.back > tolerant(closes):
        yield f"the vehicle is back at {route.back:.6g} h; the depot closes at {closes:g} h"


def _wrong_visits(instance: Instance, plan: Plan) -> Iterator[str]:
    visits = Counter(stop for route in plan.routes for stop in route.stops)
    for store in instance.stores:
        if visits[store.id] == 0:
            yield f"store '{store.id}' is not visited"
        elif visits[store.id] > 1:
            yield f"store '{store.id}' is visited {visits[store.id]} times"


def _too_many_vehicles(instance: Instance, routes: list[PricedRoute]) -> Iterator[str]:
    used = Counter(route.vehicle_type for route in routes)
    for vehicle in instance.vehicle_types:
        if vehicle.count is not None and used[vehicle.name] > vehicle.count:
            yield (
                f"{used[vehicle.name]} routes use type '{vehicle.name}';"
                f" its count is {vehicle.count}"
            )
