"""A solution of the restricted master, stabilised or not."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.lp.master_rows import Duals, Row
from hvrp_exact.routes.route_set import RouteSet


def routes_to_keep(stores: int, rows: int) -> int:
    """How many columns a master with so many further rows keeps. With fewer, they come and go."""
    return max(12 * stores, 4 * (stores + rows))


@dataclass(frozen=True)
class MasterSolution:
    """A solution of the LP. Its value bounds nothing until no route is left to add."""

    value: float
    duals: Duals
    routes: RouteSet  # those in use
    amounts: np.ndarray
    uses_artificials: bool  # whether a row is left unmet
    idle_cuts: frozenset[Row]  # those with slack, or next to no price
    integrality_tol: float  # a sum of amounts that is this near to a whole number may be whole

    def fleet(self, kinds: int) -> np.ndarray:
        """[vehicle type] how many it uses."""
        return np.bincount(self.routes.kinds, self.amounts, minlength=kinds)

    @property
    def is_plan(self) -> bool:
        return not self.uses_artificials and bool((self.amounts > 1 - 1e-6).all())
