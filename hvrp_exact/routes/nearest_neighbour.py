"""A first incumbent by the nearest-neighbour heuristic, for when no search gives one."""

import numpy as np

from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour


def nearest_neighbour_tours(a: Arrays, deadline: Deadline) -> list[Tour]:
    """Add the nearest-neighbour route that is cheapest for its load, while there is one."""
    tours: list[Tour] = []
    waiting, free = np.arange(1, len(a.nodes)), a.kinds["available"].copy()
    span_home = a.span[:, 0].copy()
    while len(waiting) and not deadline.passed:
        kinds = np.flatnonzero(free).tolist()
        options = [_nearest_first(a, kind, waiting, span_home, deadline) for kind in kinds]
        routes = RouteSet.of(a, [tour for tour in options if tour.nodes])
        if not len(routes):
            break
        loads = a.nodes["demand"][routes.nodes].sum(axis=1) + 1e-9 * (routes.nodes > 0).sum(axis=1)
        tours.append(routes.tours()[(routes.costs / loads).argmin()])
        waiting = waiting[~np.isin(waiting, tours[-1].nodes)]
        free[tours[-1].kind] -= 1
    return tours


def _nearest_first(
    a: Arrays, kind: int, waiting: np.ndarray, span_home: np.ndarray, deadline: Deadline
) -> Tour:
    here, clock, room, pace = 0, a.opens, a.kinds[kind]["capacity"], a.kinds[kind]["pace"]
    demand, ready, service = (a.nodes[name][waiting] for name in ("demand", "ready", "service"))
    home = service + span_home[waiting] * pace
    last = np.minimum(a.nodes["deadline"][waiting], np.finfo(float).max)
    last = np.minimum(last, min(a.nodes["deadline"][0], np.finfo(float).max) - home)
    stops: list[int] = []
    while not deadline.passed:
        start = np.maximum(clock + a.span[here][waiting] * pace, ready)
        start[(demand > room) | (start > last)] = np.inf
        if start[best := start.argmin()] == np.inf:
            break
        stops.append(here := int(waiting[best]))
        clock, room, last[best] = start[best] + service[best], room - demand[best], -np.inf
    return Tour(kind, tuple(stops))
