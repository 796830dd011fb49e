"""Rows that remove a solution which the solver accepted and the exact checker did not."""

from collections.abc import Iterator
from typing import NamedTuple

from hvrp_exact.arcs.arc_network import Network
from hvrp_exact.arcs.drivable_legs import Arc
from hvrp_exact.arcs.solution import trace_tours
from instances import Instance, VehicleType
from instances.judging.pricing import PricedRoute, price_route
from instances.judging.timetable import CargoStop, Load, Stop
from instances.problem.model import tolerant
from instances.problem.plan import Tour, arcs_of, to_route


class Cut(NamedTuple):
    """At most so many of these arcs are driven and of these stores are skipped, in all."""

    arcs: list[Arc]
    most: int
    skipped: tuple[int, ...] = ()


def not_all(arcs: list[Arc]) -> Cut:
    return Cut(arcs, len(arcs) - 1)


def not_just(net: Network, arcs: list[Arc]) -> Cut:
    """Removes one solution, and keeps those that add routes for the stores that it skips."""
    skipped = tuple(sorted(net.optional - {k for _, _, k in arcs}))
    return Cut(arcs, len(arcs) + len(skipped) - 1, skipped)


def cuts_against(net: Network, arcs: list[Arc]) -> list[Cut]:
    """Cuts that this invalid solution breaks, and that every valid plan keeps."""
    tours = trace_tours(arcs)
    cuts = [cut for tour in tours for cut in _against_route(net, tour)]
    if cycles := sorted(set(arcs) - set(arcs_of(tours))):
        cuts.append(not_all(cycles))
    return cuts or [not_just(net, arcs)]


def _against_route(net: Network, tour: Tour) -> list[Cut]:
    """A route that breaks a rule is in no plan. For some rules, many like it are in none either."""
    route, faults = price_route(net.instance, to_route(net.instance, tour))
    if route is None or not faults:
        return []
    wider = [*_overload(net, tour, route), *_delay(net.instance, tour, route)]
    return wider or [not_all(arcs_of([tour]))]


def _overload(net: Network, tour: Tour, route: PricedRoute) -> Iterator[Cut]:
    """Stores that are too much for a type cannot be one path of it, in whatever order."""
    if _holds(net.instance.vehicle_types[tour.kind], route):
        return
    among = [(tour.kind, j, k) for j in tour.nodes for k in tour.nodes]
    if among := [arc for arc in among if arc in net.hours]:
        yield Cut(among, len(tour.nodes) - 2)


def _holds(vehicle: VehicleType, route: PricedRoute) -> bool:
    """What it leaves with and what it brings back. The loads between those depend on the order."""
    loads, last = [Load(route.load, route.trips[0].sizes)], route.stops[-1]
    loads += [last.aboard] if isinstance(last, CargoStop) else []
    return (vehicle.max_stops is None or len(route.stops) <= vehicle.max_stops) and all(
        load.total <= tolerant(vehicle.capacity)
        and all(load.sizes.get(name, 0) <= tolerant(most) for name, most in vehicle.limits.items())
        for load in loads
    )


def _delay(instance: Instance, tour: Tour, route: PricedRoute) -> Iterator[Cut]:
    """A route cannot begin as this one does, up to the first place that it reaches too late."""
    path = arcs_of([tour])
    for legs, (node, stop) in enumerate(zip(tour.nodes, route.stops, strict=True), start=1):
        too_late = stop.start > tolerant(instance.stores[node - 1].latest)
        if too_late or _is_spoilt(instance, stop):
            yield not_all(path[:legs])
            return


def _is_spoilt(instance: Instance, stop: Stop) -> bool:
    if not isinstance(stop, CargoStop):
        return stop.quality < instance.product.lowest_quality
    return any(g.quality < instance.product_named[g.product].lowest_quality for g in stop.goods)
