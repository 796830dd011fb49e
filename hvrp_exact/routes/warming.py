"""Compiles the kernels of column generation ahead of use, so that no time limit pays for it."""

import math
from typing import Any

import numpy as np

from hvrp_exact.routes.completion_bounds.backtracking import trace_routes
from hvrp_exact.routes.completion_bounds.backward_recursion import fill_rounds
from hvrp_exact.routes.completion_bounds.transitions import list_moves
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.column_costs import apply_duals
from hvrp_exact.routes.labelling.ng_labelling import extend_labels
from hvrp_exact.routes.labelling.route_enumeration import look_ahead
from hvrp_exact.routes.lp.interior_point import add_products
from hvrp_exact.routes.lp.master_rows import Duals, SubsetRow, fleet_cuts
from hvrp_exact.routes.lp.stabilised_master import StabilisedMaster
from hvrp_exact.routes.nearest_neighbour import follow_nearest, nearest_neighbour_tours
from hvrp_exact.routes.pricers.by_grid import GridPricer
from hvrp_exact.routes.pricers.by_labels import LabelPricer
from hvrp_exact.routes.pricers.by_pool import PoolPricer
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricing_network import build_network
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, is_cached


def is_compiled() -> bool:
    """Whether the kernels that take long to compile are in the cache."""
    kernels: list[Any] = [
        list_moves,
        fill_rounds,
        trace_routes,
        extend_labels,
        look_ahead,
        apply_duals,
        add_products,
        follow_nearest,
    ]
    return all(is_cached(kernel) for kernel in kernels)


def warm_up() -> None:
    a, limits, never = to_arrays(SMALLEST), Limits(labels=100, rungs=(), guides=()), Deadline()
    nearest_neighbour_tours(a, never)
    space = PlainRouteSpace(build_network(a), limits, math.inf, never)
    pricer, duals = LabelPricer.on(space, limits), Duals(np.zeros(1), (), np.zeros(0))
    by_grid = GridPricer(pricer.workspace, space.rungs[0].grids, pricer.allowed, pricer.memory)
    by_grid.price(duals, False, never)
    if routes := pricer.fix_and_enumerate(duals, math.inf, 10, math.inf, never)[1]:
        routes = routes.varied()
        PoolPricer(routes, kinds=1).price(duals, True, never)
        rows = *fleet_cuts(a), SubsetRow((1,), np.array([False, True]))
        StabilisedMaster(1, 1.0, rows, routes).solve(duals, 1.0, 0.1, never)
