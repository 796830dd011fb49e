"""Compiles the kernels for rich problems ahead of use. The paper's problem needs none of them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.labelling.column_costs import apply_duals
from hvrp_exact.routes.lp.interior_point import add_products
from hvrp_exact.routes.lp.master_rows import Duals, SubsetRow, fleet_cuts
from hvrp_exact.routes.lp.stabilised_master import StabilisedMaster
from hvrp_exact.routes.pricers.by_pool import PoolPricer
from hvrp_exact.routes.rich.day_labelling import extend_days
from hvrp_exact.routes.rich.day_pricer import DayPricer
from hvrp_exact.routes.rich.day_recursion import fill_slots
from hvrp_exact.routes.rich.departure_optimisation import price_boxes
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, is_cached


def is_compiled() -> bool:
    """Whether the kernels that take long to compile are in the cache."""
    kernels: list[Any] = [extend_days, fill_slots, price_boxes, apply_duals, add_products]
    return all(is_cached(kernel) for kernel in kernels)


def warm_up() -> None:
    limits, never = Limits(day_labels=100), Deadline()
    days = RichRouteSpace(to_arrays(replace(SMALLEST, departure_step=1)), 0.0, limits, never)
    duals = Duals(np.zeros(1), (), np.zeros(0))
    DayPricer.on(days, limits).fix_and_enumerate(duals, math.inf, 10, math.inf, never)
    routes = days.alone(never).varied()
    PoolPricer(routes, kinds=1).price(duals, True, never)
    rows = *fleet_cuts(days.network.arrays), SubsetRow((1,), np.array([False, True]))
    StabilisedMaster(1, 1.0, rows, routes).solve(duals, 1.0, 0.1, never)
