"""The cost of moving a store off its *home*, which is its route in an earlier plan.

Route `k` of a plan stands for home `k` for as long as it has that home's type. The charge for being
elsewhere is counted as a bonus for being there, so no other position needs to know of it.
"""

import numpy as np

from hvrp_ga.sisr.buffers import LinkedPlan, Scratch
from instances.compiled.homes import NO_HOME, Homes
from instances.compiled.jit import Record, routine, step
from instances.problem.plan import Tour

FOCUS_NEIGHBOURS = 10


@routine
def count_stayers(plan: LinkedPlan, scratch: Scratch) -> None:
    """Count, on each touched route, the stores that are at home."""
    for number in scratch.touched[: scratch.control.touched_count]:
        route = plan.routes[number]
        visit, route.stayers = plan.visits[route.depot], 0
        for _ in range(route.size if route.kind == scratch.home_kinds[number] else 0):
            visit = plan.visits[visit.next]
            route.stayers += scratch.homes[visit.node] == number


@step
def retyping_move_cost(control: Record, route: Record) -> float:
    """The move costs of changing a route's type, which takes all its stores from their home."""
    return float(control.move_cost * route.stayers)


def set_homes(scratch: Scratch, homes: Homes) -> None:
    scratch.homes[:], scratch.home_kinds[: len(homes.kinds)] = homes.of, homes.kinds
    scratch.control["move_cost"], scratch.control["homed"] = homes.move_cost, homes.stores


def numbers_for(homes: Homes, tours: list[Tour]) -> list[int]:
    """The route to lay each tour on. Others leave the empty homes free, while there is room."""
    matched, count = homes.match(tours), len(homes.kinds)
    spare = iter([*range(count, len(homes.of)), *np.setdiff1d(range(count), matched).tolist()])
    return [next(spare) if home == NO_HOME else home for home in matched]


def note_stayers(plan: LinkedPlan, homes: Homes) -> None:
    """Count the stores at home in a plan just loaded, so that completing it pays for retyping."""
    nodes = len(homes.of)
    is_home = (plan.visits["route"][:nodes] == homes.of) & (homes.of != NO_HOME)
    plan.routes["stayers"] = np.bincount(homes.of[is_home], minlength=nodes)


def ruin_seeds(plan: LinkedPlan, homes: Homes, neighbours: np.ndarray) -> np.ndarray:
    """Stores to ruin around: all, and as often those near one that is new, moved or infeasible."""
    stores = np.arange(1, len(homes.of), dtype=np.uint32)
    numbers = plan.visits["route"][stores]
    is_broken = (plan.routes["overload"] > 0) | (plan.routes["warp"] > 0)
    astray = stores[(numbers != homes.of[stores]) | is_broken[numbers]]
    near = np.unique(neighbours[astray, :FOCUS_NEIGHBOURS])
    return np.concatenate([stores, np.tile(near, len(stores) // max(len(near), 1))])
