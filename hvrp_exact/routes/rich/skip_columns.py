"""Pricing the columns that skip a store, which are few enough to be inspected."""

import numpy as np

from hvrp_exact.routes.lp.master_rows import Duals, columns_of
from hvrp_exact.routes.route_set import RouteSet


def earnings_of(days: RouteSet, duals: Duals) -> np.ndarray:
    """[day] its cost less its reduced cost, under rows of any kind."""
    if not len(days):
        return np.zeros(0)
    return columns_of(len(duals.stores), duals.rows, days) @ np.append(duals.stores, duals.prices)


def priced_skips(skips: RouteSet, allowed: np.ndarray, duals: Duals) -> tuple[RouteSet, np.ndarray]:
    """Those whose legs are allowed, and their reduced costs."""
    kinds, stores = skips.kinds, skips.nodes[:, 0]
    skips = skips[allowed[kinds, 0, stores] & allowed[kinds, stores, 0]]
    return skips, skips.costs - earnings_of(skips, duals)
