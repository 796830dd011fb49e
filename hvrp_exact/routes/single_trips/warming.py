"""Compiles the kernels of single trips ahead of use. Small problems need none of them."""

from typing import Any

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.single_trips.trip_chaining import chain_trips
from hvrp_exact.routes.single_trips.trip_grid import lay_rows
from hvrp_exact.routes.single_trips.trip_search import search_trips
from hvrp_exact.routes.single_trips.trip_table import fill_trip_table, list_moves
from hvrp_exact.routes.time_grid.warming import price_once
from instances.compiled.jit import is_cached


def is_compiled() -> bool:
    kernels: list[Any] = [lay_rows, list_moves, fill_trip_table, search_trips, chain_trips]
    return all(is_cached(kernel) for kernel in kernels)


def warm_up() -> None:
    price_once(Limits(chained_stores=0))
