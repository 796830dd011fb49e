"""A first incumbent by the nearest-neighbour heuristic, for when no search gives one."""

import math

import numpy as np

from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays, record_type
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, Records, as_index, kernel
from instances.problem.plan import Tour

_SWEEP = 64  # routes, after which the stores that are served leave the list

STORE = record_type(
    node=np.int32,
    is_served=np.bool_,
    demand=np.float64,
    ready=np.float64,
    service=np.float64,
    deadline=np.float64,
    span_home=np.float64,
)


def nearest_neighbour_tours(a: Arrays, deadline: Deadline) -> list[Tour]:
    """Add the nearest-neighbour route that is cheapest for its load, while there is one."""
    tours: list[Tour] = []
    stores, free = np.zeros(len(a.nodes) - 1, STORE), a.kinds["available"].copy()
    stores["node"], stores["span_home"] = np.arange(1, len(a.nodes)), a.span[1 : len(a.nodes), 0]
    for name in ("demand", "ready", "service", "deadline"):
        stores[name] = a.nodes[name][1:]
    while not deadline.passed:
        options = [_nearest_first(a, kind, stores) for kind in np.flatnonzero(free).tolist()]
        routes = RouteSet.of(a, [tour for tour in options if tour.nodes])
        if not len(routes):
            break
        loads = a.nodes["demand"][routes.nodes].sum(axis=1) + 1e-9 * (routes.nodes > 0).sum(axis=1)
        tours.append(routes.tours()[(routes.costs / loads).argmin()])
        stores["is_served"][np.searchsorted(stores["node"], tours[-1].nodes)] = True
        stores = stores if len(tours) % _SWEEP else stores[~stores["is_served"]]
        free[tours[-1].kind] -= 1
    return tours


def _nearest_first(a: Arrays, kind: int, stores: Records) -> Tour:
    places, closes = (
        np.empty(len(stores), np.int64),
        min(a.nodes["deadline"][0], np.finfo(float).max),
    )
    count = follow_nearest(a.span, a.kinds[kind], a.opens, float(closes), stores, places)
    stores["is_served"][places[:count]] = False
    return Tour(kind, tuple(stores["node"][places[:count]].tolist()))


@kernel
def follow_nearest(
    span: np.ndarray,
    vehicle: Record,
    clock: float,
    closes: float,
    stores: Records,
    places: np.ndarray,
) -> int:
    """Serve the store that can be served soonest, while one fits. Counts their `places`."""
    legs, room = span[0], vehicle.capacity
    for count in range(len(stores)):
        soonest = math.inf
        for place, store in enumerate(stores):
            start = max(clock + legs[as_index(store.node)] * vehicle.pace, store.ready)
            if start < soonest and store.demand <= room and not store.is_served:
                home = store.service + store.span_home * vehicle.pace
                if start <= min(store.deadline, closes - home):
                    soonest, places[count] = start, place
        if soonest == math.inf:
            return count
        chosen = stores[places[count]]
        legs, clock, room = span[chosen.node], soonest + chosen.service, room - chosen.demand
        chosen.is_served = True
    return len(stores)
