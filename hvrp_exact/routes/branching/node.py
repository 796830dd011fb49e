"""A node of the branch-cut-and-price tree."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.lagrangian_bound import LagrangianBound
from hvrp_exact.routes.lp.master_rows import Duals, Row
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.pricers.ladder import Rung
from hvrp_exact.routes.route_set import RouteSet


@dataclass
class Node:
    """The plans that keep `rows` and use only `allowed` legs or, once there is one, the `pool`.

    Legs and routes are left out only when no better plan than the best one needs them. Arrays are
    shared between nodes, so they are replaced and never changed.
    """

    bound: float
    rows: tuple[Row, ...]
    allowed: np.ndarray  # [vehicle type, from, to]
    memory: NgSets
    rung: Rung | None  # the grid that prices it; None once labelling or the pool does
    routes: RouteSet  # this and the next only give column generation a good start
    duals: Duals
    pool: RouteSet | None = None
    certificate: LagrangianBound | None = None
    solution: MasterSolution | None = None  # of its LP, if that was solved before it had to wait
    fleet: tuple[int, ...] = ()  # the vehicles of each type in its LP, once those were whole
    earlier: MasterSolution | None = None  # of its LP, before the last change
    is_precise: bool = False  # whether its LP is solved by the simplex method
    is_reduced: bool = False  # whether fixing may have left out the incumbent itself
    depth: int = 0
    cut_rounds: int = 0
    weak_rounds: int = 0  # in a row
    fixed_at: float = np.inf  # the gap at which its legs were last fixed by reduced costs
