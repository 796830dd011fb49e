"""Primal heuristics: diving with column generation, then set partitioning on the routes seen."""

import math
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_relaxation import Relaxer
from hvrp_exact.routes.incumbent import Incumbent
from hvrp_exact.routes.lp.master_rows import availability_rows
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.lp.stabilised_master import StabilisedMaster
from hvrp_exact.routes.pricers.column_generation import ColumnGeneration
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.compiled.partition import partition

_PRECISION = 2e-3
_FIXED_SHARE = 0.1  # of the LP's vehicles, at each step


def look_for_plans(relaxer: Relaxer, node: Node, incumbent: Incumbent, deadline: Deadline) -> None:
    """Dive from the node, then choose among all the routes seen on the way."""
    space, network = relaxer.space, relaxer.network
    fixed, seen = _dive(relaxer, node, deadline.share(0.3))
    incumbent.offer(space.valid(fixed, deadline.share(0.05)).plan())
    best = incumbent.best[1]
    start = RouteSet.empty() if best is None else space.routes_of(best, deadline.share(0.05))
    routes = RouteSet.joined(space.valid(seen, deadline.share(0.05)), start)
    places = {tour: place for place, tour in enumerate(routes.tours())}
    costs = {tour: float(routes.costs[place]) for tour, place in places.items()}
    if best is None or np.count_nonzero(start.nodes) == network.stores:
        chosen = partition(network.arrays, costs, start.tours(), deadline.share(0.05))
        incumbent.offer(routes[np.array([places[tour] for tour in chosen], dtype=int)].plan())


def _dive(relaxer: Relaxer, node: Node, deadline: Deadline) -> tuple[RouteSet, RouteSet]:
    """Fix the most used routes and generate anew, until all stores are served."""
    network, space = relaxer.network, relaxer.space
    node = replace(node, allowed=node.allowed.copy())
    rows = node.rows if node.rung is None else availability_rows(network.arrays)
    fixed = RouteSet.empty()
    keep = space.valid if node.rung is None else space.carried_over
    seen = routes = keep(node.routes, deadline.share(0.1))
    while np.count_nonzero(fixed.nodes) < network.stores:
        master = StabilisedMaster(network.stores, relaxer.usual_cost, rows, routes)
        pricer = replace(relaxer.labelling(node), guesses=True)
        generation = ColumnGeneration(network, pricer, lambda: math.inf, lambda _: None, _PRECISION)
        lp = generation.stabilised(master, node.duals, -math.inf, deadline)
        seen = RouteSet.joined(seen, master.routes).cheapest_orders()
        if lp is None or not (chosen := _most_used(lp, fixed)):
            break
        fixed = RouteSet.joined(fixed, chosen)
        stores = fixed.nodes[fixed.nodes > 0]
        node.allowed[:, stores] = node.allowed[:, :, stores] = False
        others = master.routes[np.isin(master.routes.nodes, stores).sum(axis=1) == 0]
        node.duals = lp.duals
        routes = RouteSet.joined(others, space.valid(fixed, deadline.share(0.1)))
    return fixed, seen


def _most_used(lp: MasterSolution, fixed: RouteSet) -> RouteSet:
    taken, chosen = {store for tour in fixed.tours() for store in tour.nodes}, list[int]()
    simple = np.flatnonzero(lp.routes.elementary())
    wanted = _FIXED_SHARE * (lp.amounts.sum() - len(fixed))
    used = zip(lp.amounts[simple], lp.routes[simple].tours(), simple.tolist(), strict=True)
    for amount, tour, place in sorted(used, reverse=True):
        if taken.isdisjoint(tour.nodes) and (amount > 0.9 or len(chosen) < wanted):
            chosen.append(place)
            taken.update(tour.nodes)
    return lp.routes[np.array(chosen, dtype=int)]
