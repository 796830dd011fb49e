"""The restricted master with dual stabilisation: a proximal term, and interior dual prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hvrp_exact.routes.lp.interior_point import PrimalDual, ProximalLp, solve_centrally
from hvrp_exact.routes.lp.master_rows import Duals, Row, columns_of
from hvrp_exact.routes.lp.master_solution import MasterSolution, routes_to_keep
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_IN_USE = 1e-4
_INTEGRALITY_TOL = 0.08
_CHEAP = 0.15  # of the cuts' mean price: one with less is not worth its row


class Stabilisation(NamedTuple):
    """How far the proximal term lets dual prices move. A reach is in a store's usual price."""

    first_reach: float = 2.0
    least_reach: float = 0.0
    if_held: float = 2.5  # the reach's factor after a serious step, if the centre held the LP back
    if_serious: float = 1.2  # and after any other
    if_null: float = 1.0  # and after a null step
    row_reach: float = 10  # further rows concern whole routes, so their prices move so much more
    unmet: float = _INTEGRALITY_TOL / 2  # a row that is short by no more counts as met
    columns: float = 1.0  # times `routes_to_keep`
    trusts_promise: bool = False  # whether the reach grows without an exact round to show the need


FOR_LONG_DAYS = Stabilisation(0.3, 0.1, 1.5, 0.9, 0.6, 300, 0.1, 1.7, True)
"""Columns of twenty stores or more say little about each store's price, so those are held tight."""


class StabilisedMaster:
    """A quadratic penalty holds the duals near a centre, so that rows may be left unmet."""

    def __init__(
        self,
        stores: int,
        usual_cost: float,
        rows: Sequence[Row],
        routes: RouteSet,
        tuning: Stabilisation | None = None,
    ) -> None:
        self.tuning = tuning or Stabilisation()
        self.stores, self.rows, self.usual_cost = stores, tuple(rows), usual_cost
        self._senses = np.array([row.sense for row in rows], dtype=float)
        self._is_cut = np.array([row.is_cut for row in rows], dtype=bool)
        self._limits = np.append(np.ones(stores), [row.limit for row in rows])
        places = np.arange(len(rows) + 1)
        slacks = -self._senses, stores + places[:-1], places
        self._slacks = sparse.csr_array(slacks, shape=(len(rows), len(self._limits)))
        excess = np.array([getattr(row, "excess_cost", np.inf) for row in rows])
        self._is_soft = excess < np.inf
        self._slacks = sparse.vstack([self._slacks, -self._slacks[self._is_soft]], format="csr")
        self._slack_costs = np.append(np.zeros(len(rows)), excess[self._is_soft] / usual_cost)
        self.routes, self._columns = routes, columns_of(stores, rows, routes)
        self._last: PrimalDual | None = None  # with the routes' amounts, and then the slacks'

    def start_from(self, lp: MasterSolution, duals: Duals) -> None:
        """Begin the next solve near the solution of a similar LP."""
        amounts = np.append(lp.amounts, 0.0)[self.routes.places_in(lp.routes)]
        surplus = (amounts @ self._columns - self._limits)[self.stores :] * self._senses
        surplus = np.append(surplus, -surplus[self._is_soft])
        prices = np.append(duals.stores, duals.prices_of(self.rows)) / self.usual_cost
        self._last = PrimalDual(np.append(amounts, np.maximum(surplus, 0.0)), prices, np.zeros(0))

    def add_routes(self, routes: RouteSet) -> None:
        if last := self._last:
            amounts = np.insert(last.amounts, len(self.routes), np.zeros(len(routes)))
            self._last = last._replace(amounts=amounts)
        self.routes = RouteSet.joined(self.routes, routes)
        columns = columns_of(self.stores, self.rows, routes)
        self._columns = sparse.vstack([self._columns, columns], format="csr")

    def keep_cheapest(self, duals: Duals) -> None:
        """Drop spare routes, by their reduced costs."""
        count = int(self.tuning.columns * routes_to_keep(self.stores, len(self.rows)))
        if len(self.routes) > count:
            prices = np.append(duals.stores, duals.prices_of(self.rows))
            kept = np.argpartition(self.routes.costs - self._columns @ prices, count)[:count]
            if last := self._last:
                amounts = np.append(last.amounts[kept], last.amounts[len(self.routes) :])
                self._last = last._replace(amounts=amounts)
            self.routes, self._columns = self.routes[kept], self._columns[kept]

    def solve(
        self, centre: Duals, reach: float, gap: float, deadline: Deadline
    ) -> MasterSolution | None:
        """Solve to a duality gap of about `gap`.

        A store that is not served at all has its dual price raised by `reach` from the centre's.
        """
        columns = sparse.vstack([self._columns, self._slacks], format="csr")
        costs = np.minimum(np.append(self.routes.costs / self.usual_cost, self._slack_costs), 1e6)
        middle = np.append(centre.stores, centre.prices_of(self.rows)) / self.usual_cost
        pull = np.full(len(middle), self.usual_cost / reach)
        pull[self.stores :] /= self.tuning.row_reach
        columns.sort_indices()
        problem = ProximalLp(columns, columns.T, costs, self._limits, middle, pull)
        with np.errstate(all="ignore"):
            self._last = point = solve_centrally(
                problem, gap / self.usual_cost, self._last, deadline
            )
        if point is None:
            return None
        amounts, slacks = np.split(point.amounts, [len(self.routes)])
        stores, prices = np.split(point.prices * self.usual_cost, [self.stores])
        idle = self._is_cut & (slacks[: len(self.rows)] > _INTEGRALITY_TOL)
        prices = np.where((prices * self._senses > 0) & ~idle, prices, 0.0)
        if self._is_cut.any():
            idle |= self._is_cut & (abs(prices) < _CHEAP * abs(prices[self._is_cut]).mean())
        unmet, used = self._limits - point.amounts @ columns, amounts > _IN_USE
        return MasterSolution(
            value=float(costs @ point.amounts + point.prices @ unmet) * self.usual_cost,
            duals=Duals(stores, self.rows, prices),
            routes=self.routes[used],
            amounts=amounts[used],
            uses_artificials=bool(abs(unmet).max() > self.tuning.unmet),
            idle_cuts=frozenset(self.rows[place] for place in np.flatnonzero(idle)),
            integrality_tol=max(_INTEGRALITY_TOL, 1.5 * self.tuning.unmet),
        )
