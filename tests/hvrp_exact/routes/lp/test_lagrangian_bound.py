import numpy as np
import pytest

from hvrp_exact.routes.lp.lagrangian_bound import certify
from hvrp_exact.routes.lp.master_rows import Duals
from instances.compiled.arrays import KIND

DUALS = Duals(np.full(4, 100.0), (), np.zeros(0))
LEAST = np.array([[0, -30.0, -20, -10, 5]])


def kinds(fixed, available):
    found = np.zeros(1, KIND)
    found["fixed"], found["available"] = fixed, available
    return found


@pytest.mark.parametrize(
    ("fixed", "available", "running", "bound"),
    [
        (0, 4, 0, 340),  # any number of routes, each from its own store
        (0, 2, 0, 350),
        (300, 4, 0, 365.625),  # a plan that costs 365.625 pays for 1.21875 routes
        (100, 4, 270, 370),  # and here for just one
    ],
)
def test_only_as_many_routes_fall_short_as_a_plan_can_have(fixed, available, running, bound):
    assert certify(DUALS, LEAST, kinds(fixed, available), running).bound == pytest.approx(bound)


def test_room_is_what_one_route_may_cost_if_all_others_fall_short():
    assert certify(DUALS, LEAST, kinds(0, 4), 0).room(410) == pytest.approx(70)
