"""Plans from the LP's routes. They prove nothing, and the hub checks each of them."""

import math
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.relaxing import Relaxer
from hvrp_exact.routes.hub import Hub
from hvrp_exact.routes.lp.central import CentralMaster
from hvrp_exact.routes.lp.relaxation import Relaxation
from hvrp_exact.routes.lp.rows import availability_rows
from hvrp_exact.routes.pricers.generation import Generation
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.compiled.partition import partition
from instances.problem.plan import Tour

_PRECISION = 2e-3
_FIXED_SHARE = 0.1  # of the LP's vehicles, at each step


def look_for_plans(relaxer: Relaxer, node: Node, hub: Hub, deadline: Deadline) -> None:
    """Dive from the node, then choose among all the routes seen on the way."""
    a = relaxer.network.arrays
    fixed, seen = _dive(relaxer, node, deadline.share(0.3))
    hub.offer(fixed)
    best = hub.best[1] or ()
    routes = RouteSet.joined(seen.valid(a), RouteSet.of(a, best))
    costs = dict(zip(routes.tours(), routes.costs.tolist(), strict=True))
    if all(tour in costs for tour in best):
        hub.offer(partition(a, costs, best, deadline.share(0.05)))


def _dive(relaxer: Relaxer, node: Node, deadline: Deadline) -> tuple[list[Tour], RouteSet]:
    """Fix the most used routes and generate anew, until all stores are served."""
    network, a = relaxer.network, relaxer.network.arrays
    node = replace(node, allowed=node.allowed.copy())
    rows = node.rows if node.rung is None else availability_rows(a)
    fixed: list[Tour] = []
    seen = routes = node.routes.valid(a)
    while sum(len(tour.nodes) for tour in fixed) < network.stores:
        master = CentralMaster(network.stores, relaxer.usual_cost, rows, routes)
        pricer = replace(relaxer.labelling(node), guesses=True)
        generation = Generation(network, pricer, lambda: math.inf, lambda _: None, _PRECISION)
        lp = generation.centrally(master, node.duals, -math.inf, deadline)
        seen = RouteSet.joined(seen, master.routes).cheapest_orders()
        if lp is None or not (chosen := _most_used(lp, fixed)):
            break
        fixed += chosen
        stores = [store for tour in fixed for store in tour.nodes]
        node.allowed[:, stores] = node.allowed[:, :, stores] = False
        others = master.routes[np.isin(master.routes.nodes, stores).sum(axis=1) == 0]
        node.duals, routes = lp.duals, RouteSet.joined(others, RouteSet.of(a, fixed))
    return fixed, seen


def _most_used(lp: Relaxation, fixed: list[Tour]) -> list[Tour]:
    taken = {store for tour in fixed for store in tour.nodes}
    chosen: list[Tour] = []
    simple = lp.routes.elementary()
    wanted = _FIXED_SHARE * (lp.amounts.sum() - len(fixed))
    used = zip(lp.amounts[simple], lp.routes[simple].tours(), strict=True)
    for amount, tour in sorted(used, reverse=True):
        if taken.isdisjoint(tour.nodes) and (amount > 0.9 or len(chosen) < wanted):
            chosen.append(tour)
            taken.update(tour.nodes)
    return chosen
