"""Dual prices of the root node, by store and by vehicle type alone, for the user to see."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.lp.lagrangian_bound import LagrangianBound
from hvrp_exact.routes.lp.master_rows import AT_LEAST, AT_MOST, DayRow, LegRow, SubsetRow
from instances.compiled.arrays import Arrays

_ROUNDING = 1e-13


class RootPrices(NamedTuple):
    """No valid route costs less than the prices of its stores and its type together.

    No store's price is above its skip cost, and the prices of a valid plan's vehicles add up to
    `fleet` or more.
    """

    stores: np.ndarray
    kinds: np.ndarray
    fleet: float

    @property
    def bound(self) -> float:
        terms = np.append(self.stores, self.fleet)
        return float(terms.sum() - _ROUNDING * abs(terms).sum())


def best_prices(
    a: Arrays, shares: np.ndarray, certificates: Iterable[LagrangianBound]
) -> RootPrices | None:
    """Those with the highest bound: the per-store `shares`, or the duals of one of the root's LPs.

    The certificates must come from pricing over all routes.
    """
    if not np.isfinite(shares).all():
        return None
    from_lps = (_by_store_and_type(a, certificate) for certificate in certificates)
    candidates = [RootPrices(shares, np.zeros(len(a.kinds)), 0.0), *filter(None, from_lps)]
    return max(candidates, key=lambda prices: prices.bound)


def _by_store_and_type(a: Arrays, certificate: LagrangianBound) -> RootPrices | None:
    """Make the duals feasible, and move each further row's price to the stores or the types.

    None if a row has a price that can be neither moved nor dropped, as a subset-row cut's.
    """
    duals, count = certificate.duals, len(a.kinds)
    if certificate.excess is None:
        return None
    stores, kinds, fleet = duals.stores - certificate.excess, np.zeros(count), 0.0
    for row, price in zip(duals.rows, duals.prices.tolist(), strict=True):
        if not price or (row.is_for_grid and row.sense == AT_MOST and row.limit == 0):
            continue  # each valid route keeps such a row by itself, so it only earns from it
        if isinstance(row, SubsetRow):
            return None
        if isinstance(row, LegRow) and row.is_fleet_size and not row.weights[count:].any():
            kinds += price * row.weights[:count]
            fleet += price * row.limit
        elif row.sense == AT_LEAST and (row.origins == 1 - row.targets).all():
            stores = stores + price * _least_entries(a, row)
        else:
            return None
    scale = 1 + certificate.ratio
    prices = RootPrices(stores / scale, kinds / scale, fleet / scale)
    return prices if math.isfinite(prices.bound) else None


def _least_entries(a: Arrays, cut: LegRow | DayRow) -> np.ndarray:
    """[store] the least that it adds to a route's coefficient in a capacity cut.

    The cut counts entries into a set of stores, and one entry brings at most a full load.
    """
    demand, loads = a.nodes["demand"], a.kinds["capacity"]
    if a.rules is not None and isinstance(cut, LegRow):  # it takes a whole day for one trip
        loads = loads * a.rules.shifts["max_trips"]
    rate = (cut.weights[: len(loads)] / loads).min(where=a.kinds["available"] > 0, initial=math.inf)
    entries = rate * demand * cut.targets
    if a.rules is not None and len(cut.weights) > len(loads):  # the last type skips one store
        is_optional = np.isfinite(a.rules.orders["skip_cost"])
        entries = np.where(is_optional, np.minimum(entries, cut.weights[-1]), entries)
    return entries[1:]
