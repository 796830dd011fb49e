"""Compiles the time grid's kernels ahead of use. Small problems need none of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.time_grid.day_backtracking import trace_days
from hvrp_exact.routes.time_grid.slot_recursion import fill_day_slots
from hvrp_exact.routes.time_grid.time_grid_pricer import TimeGridWorkspace
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, is_cached


def is_compiled() -> bool:
    kernels: list[Any] = [fill_day_slots, trace_days]
    return all(is_cached(kernel) for kernel in kernels)


def warm_up() -> None:
    price_once(Limits(grid_stores=0, short_trip=0))


def price_once(limits: Limits) -> None:
    """Price the smallest problem on the lowest rung that these limits give it."""
    day = replace(SMALLEST, departure_step=1, depot=replace(SMALLEST.depot, closes=9))
    space = RichRouteSpace(to_arrays(day), 0.0, limits, Deadline())
    assert space.ladder.lowest is not None
    pricer = TimeGridWorkspace(space.skips).pricer(
        space.ladder.lowest, space.open_legs, space.memory
    )
    pricer.price(Duals(np.array([1e3]), (), np.zeros(0)), True, Deadline())
