"""Rows that remove a solution which the solver accepted and the exact checker did not."""

from collections.abc import Iterator
from typing import NamedTuple

from hvrp_exact.arcs.network import Arc, Network
from hvrp_exact.arcs.solution import trace_tours
from instances import Instance, price
from instances.judging.pricing import PricedRoute
from instances.problem.model import tolerant
from instances.problem.plan import Tour, arcs_of, to_plan


class Cut(NamedTuple):
    """At most so many of these arcs are driven."""

    arcs: list[Arc]
    most: int


def not_all(arcs: list[Arc]) -> Cut:
    return Cut(arcs, len(arcs) - 1)


def cuts_against(net: Network, arcs: list[Arc]) -> list[Cut]:
    """Cuts that this invalid solution breaks, and that every valid plan keeps."""
    tours = trace_tours(arcs)
    routes = price(net.instance, to_plan(net.instance, tours)).routes
    cuts = [
        cut
        for tour, route in zip(tours, routes, strict=True)
        for cut in (*_overload(net, tour, route), *_delay(net.instance, tour, route))
    ]
    if cycles := sorted(set(arcs) - set(arcs_of(tours))):
        cuts.append(not_all(cycles))
    return cuts or [not_all(arcs)]


def _overload(net: Network, tour: Tour, route: PricedRoute) -> Iterator[Cut]:
    """Stores that are too much for a type cannot be one path of it, in whatever order."""
    if route.load <= tolerant(net.instance.vehicle_types[tour.kind].capacity):
        return
    among = [(tour.kind, j, k) for j in tour.nodes for k in tour.nodes]
    if among := [arc for arc in among if arc in net.hours]:
        yield Cut(among, len(tour.nodes) - 2)
    else:
        yield not_all(arcs_of([tour]))


def _delay(instance: Instance, tour: Tour, route: PricedRoute) -> Iterator[Cut]:
    """A route cannot begin as this one does, up to the first place that it reaches too late."""
    path = arcs_of([tour])
    for legs, (node, stop) in enumerate(zip(tour.nodes, route.stops, strict=True), start=1):
        too_late = stop.start > tolerant(instance.stores[node - 1].latest)
        if too_late or stop.quality < instance.product.lowest_quality:
            yield not_all(path[:legs])
            return
    if route.back > tolerant(instance.depot.closes):
        yield not_all(path)
