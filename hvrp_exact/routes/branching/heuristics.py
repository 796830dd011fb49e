"""Plans from the route side. They prove nothing, and the hub checks each of them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import highspy
import numpy as np

from hvrp_exact.routes.lp.highs import add_columns, add_rows, quiet_highs, run
from hvrp_exact.routes.lp.master import Master, Relaxation
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.network import Layer, Network
from hvrp_exact.routes.pricers.generation import Generation
from hvrp_exact.routes.pricers.pricing import Found, LabelPricer
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

RECOMBINED_ROUTES = 2500
RECOMBINED_NODES = 500


def greedy_tours(network: Network) -> list[Tour]:
    """Add the nearest-neighbour route that is cheapest for its load, while there is one."""
    a, tours = network.arrays, []
    waiting, free = np.arange(len(a.nodes)) > 0, a.kinds["available"].copy()
    while waiting.any():
        options = [
            _nearest_first(a, layer, waiting.copy()) for layer in network.layers if free[layer.kind]
        ]
        routes = RouteSet.of(a, [tour for tour in options if tour.nodes])
        if not len(routes):
            break
        loads = a.nodes["demand"][routes.nodes].sum(axis=1) + 1e-9 * (routes.nodes > 0).sum(axis=1)
        tours.append(routes.tours()[(routes.costs / loads).argmin()])
        waiting[list(tours[-1].nodes)] = False
        free[tours[-1].kind] -= 1
    return tours


def _nearest_first(a: Arrays, layer: Layer, waiting: np.ndarray) -> Tour:
    nodes, here, clock, room = a.nodes, 0, a.opens, a.kinds[layer.kind]["capacity"]
    home = nodes["service"] + layer.hours[:, 0]
    stops: list[int] = []
    while True:
        start = np.maximum(clock + layer.hours[here], nodes["ready"])
        fits = waiting & (nodes["demand"] <= room) & (start <= nodes["deadline"])
        fits &= np.isfinite(start + home) & (start + home <= nodes["deadline"][0])
        if not fits.any():
            return Tour(layer.kind, tuple(stops))
        here = int(np.where(fits, start, np.inf).argmin())
        stops.append(here)
        clock, room = start[here] + nodes["service"][here], room - nodes["demand"][here]
        waiting[here] = False


class _Guesser:
    """Prices with the quickest heuristic alone."""

    levels, gave_up = 1, False

    def __init__(self, pricer: LabelPricer) -> None:
        self._pricer = pricer

    def price(self, duals: Duals, level: int, tolerance: float, deadline: Deadline) -> Found:
        return replace(self._pricer.price(duals, 0, tolerance, deadline), complete=True)


def dive(
    a: Arrays, master: Master, pricer: LabelPricer, lp: Relaxation, deadline: Deadline
) -> list[Tour]:
    """Fix the most used routes and generate anew, until the LP is a plan. It uses up `master`."""
    allowed, fixed = pricer.allowed, []
    pricer.allowed = allowed.copy()
    relaxed: Relaxation | None = lp
    while relaxed and not relaxed.is_plan:
        usable = zip(
            relaxed.amounts, relaxed.routes.tours(), relaxed.routes.elementary(), strict=True
        )
        options = [
            (amount, tour) for amount, tour, simple in usable if simple and tour not in fixed
        ]
        if not options:
            break
        fixed.append(tour := max(options)[1])
        stores = list(tour.nodes)
        pricer.allowed[:, stores] = pricer.allowed[:, :, stores] = False
        master.drop_routes(np.isin(master.routes.nodes, stores).any(axis=1))
        master.add_routes(RouteSet.of(a, [tour]))
        generation = Generation(master, _Guesser(pricer), a.kinds, relaxed.duals, lambda: math.inf)
        relaxed = generation.run(deadline).relaxation
    pricer.allowed = allowed
    return relaxed.routes.tours() if relaxed else fixed


def recombine(a: Arrays, routes: RouteSet, best: Sequence[Tour], deadline: Deadline) -> list[Tour]:
    """A good plan made of the routes given and those of the best plan, if there is one."""
    incumbent = RouteSet.of(a, best)
    routes = routes[routes.elementary()].cheapest_orders()
    routes = RouteSet.joined(incumbent, routes)
    if not len(routes):
        return []
    highs = _partition_lp(a, routes, deadline)
    run(highs)
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return []
    reduced = np.array(highs.getSolution().col_dual)
    reduced[: len(incumbent)] = -np.inf
    room = incumbent.costs.sum() - highs.getObjectiveValue() if best else np.inf
    promising = np.argsort(reduced, kind="stable")[: RECOMBINED_ROUTES + len(incumbent)]
    routes = routes[promising[reduced[promising] < room]]
    return _solve_whole(_partition_lp(a, routes, deadline), routes, len(incumbent), deadline)


def _partition_lp(a: Arrays, routes: RouteSet, deadline: Deadline) -> highspy.Highs:
    stores, kinds = len(a.nodes) - 1, len(a.kinds)
    highs = quiet_highs()
    highs.setOptionValue("time_limit", deadline.left)
    lower = np.append(np.ones(stores), np.zeros(kinds))
    upper = np.append(np.ones(stores), a.kinds["available"])
    add_rows(highs, lower, upper, np.zeros((stores + kinds, 0)))
    of_kind = routes.kinds[:, None] == np.arange(kinds)
    add_columns(highs, routes.costs, np.hstack([routes.visits(stores), of_kind]))
    return highs


def _solve_whole(
    highs: highspy.Highs, routes: RouteSet, started: int, deadline: Deadline
) -> list[Tour]:
    """Solve for whole routes, from the plan made of the first `started` ones."""
    columns = np.arange(len(routes), dtype=np.int32)
    highs.changeColsIntegrality(len(routes), columns, np.ones(len(routes), np.uint8))
    if started:
        highs.setSolution(len(routes), columns, (columns < started).astype(float))
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.setOptionValue("mip_max_nodes", RECOMBINED_NODES)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(deadline.passed))
    run(highs)
    solution = highs.getSolution()
    return routes[np.array(solution.col_value) > 0.5].tours() if solution.value_valid else []
