"""The restricted master: the LP over the routes known so far, solved by the simplex method."""

import math
from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import ArrayLike

from hvrp_exact.routes.lp.highs_calls import add_columns, add_rows, quiet_highs, run
from hvrp_exact.routes.lp.master_rows import AT_LEAST, Duals, Row, coefficients, columns_of
from hvrp_exact.routes.lp.master_solution import MasterSolution, routes_to_keep
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

ZERO = 1e-6
_INTEGRALITY_TOL = 1e-4
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_ROUTE_COST = 1000.0  # a usual route's cost inside the LP, whose tolerances are absolute
_FIRST_ARTIFICIAL_COSTS = 10 * _ROUTE_COST, 100 * _ROUTE_COST  # for a store, and for the other rows


class RestrictedMaster:
    """Set partitioning, relaxed: serve each store once, within the further rows.

    The first columns are artificial variables, which keep it feasible at a high cost.
    """

    def __init__(
        self, stores: int, usual_cost: float, rows: Sequence[Row], routes: RouteSet
    ) -> None:
        self.stores = stores
        self.rows: tuple[Row, ...] = ()
        self.routes = routes[np.zeros(0, int)]
        self._unit = usual_cost / _ROUTE_COST
        self._highs = highs = quiet_highs()
        highs.setOptionValue("presolve", "off")
        add_rows(highs, np.ones(stores), np.ones(stores), np.zeros((stores, 0)))
        for_store, for_rows = _FIRST_ARTIFICIAL_COSTS
        self._artificial_costs = np.append(np.full(stores, for_store), for_rows)
        add_columns(highs, self._artificial_costs, np.eye(stores + 1, stores))
        self.add_rows(rows)
        self.add_routes(routes)
        self._strategy = _DUAL_SIMPLEX

    @property
    def tolerance(self) -> float:
        """A reduced cost must be lower than minus this for the LP to take notice."""
        return self._unit * ZERO

    def add_routes(self, routes: RouteSet) -> None:
        table = columns_of(self.stores, self.rows, routes)
        add_columns(self._highs, np.minimum(routes.costs / self._unit, 1e15), table)
        self.routes = RouteSet.joined(self.routes, routes)
        self._strategy = _PRIMAL_SIMPLEX

    def add_rows(self, rows: Sequence[Row]) -> None:
        limits = np.array([row.limit for row in rows])
        at_least = np.array([row.sense == AT_LEAST for row in rows], dtype=bool)
        artificial = np.zeros((len(rows), len(self._artificial_costs)))
        artificial[at_least, -1] = limits[at_least]
        table = np.hstack([artificial, coefficients(rows, self.routes).T])
        lower, upper = np.where(at_least, limits, -np.inf), np.where(at_least, np.inf, limits)
        add_rows(self._highs, lower, upper, table)
        self.rows = (*self.rows, *rows)
        self._strategy = _DUAL_SIMPLEX

    def drop_routes(self, unwanted: ArrayLike) -> None:
        columns = len(self._artificial_costs) + np.flatnonzero(unwanted)
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self.routes = self.routes[np.logical_not(unwanted)]

    def thin_out(self) -> None:
        """Once half the routes are spare, drop them, by their last reduced costs."""
        count = routes_to_keep(self.stores, len(self.rows))
        reduced = np.array(self._highs.getSolution().col_dual[len(self._artificial_costs) :])
        if len(reduced) == len(self.routes) > 2 * count:
            self.drop_routes(reduced > max(np.partition(reduced, count)[count], ZERO))

    def raise_artificial_costs(self) -> bool:
        """Make the artificial variables dearer, unless the LP could not cope with the numbers."""
        if self._artificial_costs[0] > 1e9 * _ROUTE_COST:
            return False
        self._artificial_costs *= 10
        columns = np.arange(len(self._artificial_costs), dtype=np.int32)
        self._highs.changeColsCost(len(columns), columns, self._artificial_costs)
        return True

    def restrict(self, route: int, least: float, most: float) -> None:
        self._highs.changeColBounds(len(self._artificial_costs) + route, least, most)
        self._strategy = _DUAL_SIMPLEX

    def solve_value(self, deadline: Deadline) -> float | None:
        """The LP's value: infinite if restricted routes clash, None if it was not solved."""
        highs = self._highs
        for strategy in (self._strategy, _DUAL_SIMPLEX):
            highs.setOptionValue("simplex_strategy", strategy)
            highs.setOptionValue("time_limit", highs.getRunTime() + deadline.left)
            run(highs)
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return float(highs.getObjectiveValue()) * self._unit
            if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
                return math.inf
            highs.clearSolver()  # after numerical trouble, a fresh start mostly helps
        return None

    def value_with(self, row: Row, steps: int, deadline: Deadline) -> float:
        """Estimate the value with one more row by a few dual simplex steps."""
        highs, basis = self._highs, self._highs.getBasis()
        self.add_rows([row])
        highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        highs.setOptionValue("simplex_iteration_limit", steps)
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.left)
        run(highs)
        value = float(highs.getObjectiveValue()) * self._unit
        highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        highs.deleteRows(1, np.array([highs.getNumRow() - 1], dtype=np.int32))
        self.rows = self.rows[:-1]
        highs.setBasis(basis)
        return value

    def solve(self, deadline: Deadline) -> MasterSolution | None:
        value = self.solve_value(deadline)
        if value is None or value == math.inf:
            return None
        solution = self._highs.getSolution()
        artificials, amounts = np.split(np.array(solution.col_value), [len(self._artificial_costs)])
        stores, prices = np.split(np.array(solution.row_dual) * self._unit, [self.stores])
        senses = np.array([row.sense for row in self.rows])
        duals = Duals(
            stores, self.rows, np.where(prices * senses > self.tolerance / 100, prices, 0.0)
        )
        used = amounts > ZERO
        unmet = bool(artificials.max() > ZERO / 100)
        totals = zip(self.rows, solution.row_value[self.stores :], strict=True)
        idle = frozenset(
            row for row, total in totals if row.is_cut and abs(total - row.limit) > 1e-3
        )
        return MasterSolution(
            value, duals, self.routes[used], amounts[used], unmet, idle, _INTEGRALITY_TOL
        )
