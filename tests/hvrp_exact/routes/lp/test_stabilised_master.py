import numpy as np
import pytest

from hvrp_exact.routes.lp.master_rows import Duals, availability_rows
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from hvrp_exact.routes.lp.stabilised_master import StabilisedMaster
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from instances.compiled.deadline import Deadline


def test_it_stops_the_given_gap_short_of_the_simplex_method(problems):
    compared = 0
    for each in problems[:130]:
        a, stores = each.network.arrays, each.network.stores
        routes, rows = each.routes.cheapest_orders(), availability_rows(a)
        usual = np.median(routes.costs) or 1.0
        corner = RestrictedMaster(stores, usual, rows, routes).solve(Deadline())
        if corner.uses_artificials:
            continue
        zeros, gap = Duals(np.zeros(stores), (), np.zeros(0)), 1e-3 * usual
        lp = StabilisedMaster(stores, usual, rows, routes).solve(
            zeros, 1e5 * usual, gap, Deadline()
        )
        assert reduced_costs(routes, lp.duals, len(a.kinds)).min() > -1e-6 * usual
        assert corner.value - 2 * gap <= lp.duals.value <= corner.value + 1e-6 * usual
        assert lp.value == pytest.approx(corner.value, abs=2 * gap)
        compared += 1
    assert compared >= 60
