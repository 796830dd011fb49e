"""What either LP over routes gives back."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.lp.rows import Duals, Row
from hvrp_exact.routes.route_set import RouteSet


@dataclass(frozen=True)
class Relaxation:
    """A solution of the LP. Its value bounds nothing until no route is left to add."""

    value: float
    duals: Duals
    routes: RouteSet  # those in use
    amounts: np.ndarray
    forfeits: bool  # whether it pays to leave a row unmet
    idle_cuts: frozenset[Row]  # those with slack
    blur: float  # a sum of amounts that is this near to a whole number may be whole

    @property
    def is_plan(self) -> bool:
        return not self.forfeits and bool((self.amounts > 1 - 1e-6).all())
