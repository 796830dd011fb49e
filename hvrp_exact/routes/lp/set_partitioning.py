"""Set partitioning over given routes, in Pyomo, for any MIP solver."""

from collections.abc import Sequence

import numpy as np
import pyomo.environ as pyo

from hvrp_exact.routes.lp.master_rows import AT_LEAST, Row, coefficients
from hvrp_exact.routes.route_set import RouteSet


def build_partition(
    stores: int, routes: RouteSet, rows: Sequence[Row], fallback_cost: float | None
) -> pyo.ConcreteModel:
    """Choose routes that serve each store once and keep the rows, at least cost.

    | Symbol | Attribute  | Meaning                                        |
    |--------|------------|------------------------------------------------|
    | x_r    | `drives`   | 1 if route r is driven                         |
    | z      | `fallback` | 1 if the best known plan is kept, at its cost  |

    The fallback meets every row by itself. It is the warm start and the cutoff in one, also where
    the best known plan lies outside the rows. Without a `fallback_cost` it is fixed at 0.
    """
    model = pyo.ConcreteModel()
    model.drives = pyo.Var(range(len(routes)), domain=pyo.Binary, initialize=0)
    model.fallback = pyo.Var(domain=pyo.Binary, initialize=1)
    if fallback_cost is None:
        model.fallback.setub(0)
        model.fallback.value = 0
    visits, table = routes.visits(stores).toarray(), coefficients(rows, routes)

    def total(weights: np.ndarray) -> pyo.Expression:
        return pyo.quicksum(
            float(weights[r]) * model.drives[r] for r in np.flatnonzero(weights).tolist()
        )

    @model.Constraint(range(stores))
    def served_once(m: pyo.ConcreteModel, store: int) -> pyo.Expression:
        """sum_r a_kr x_r + z = 1"""
        return total(visits[:, store]) + m.fallback == 1

    @model.Constraint(
        [place for place, row in enumerate(rows) if row.limit or table[:, place].any()]
    )
    def within_rows(m: pyo.ConcreteModel, place: int) -> pyo.Expression:
        """sum_r c_r x_r + limit z, at least or at most the limit"""
        row = rows[place]
        amount = total(table[:, place]) + float(row.limit) * m.fallback
        return amount >= row.limit if row.sense == AT_LEAST else amount <= row.limit

    model.cost = pyo.Objective(expr=total(routes.costs) + (fallback_cost or 0.0) * model.fallback)
    return model


def chosen_routes(model: pyo.ConcreteModel, routes: RouteSet) -> RouteSet:
    return routes[np.array([(x.value or 0) > 0.5 for x in model.drives.values()], dtype=bool)]
