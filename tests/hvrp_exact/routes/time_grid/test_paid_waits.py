"""Days on which the grid would charge a wait that is only an error of its rounding.

Slots are an hour wide. In each day the stop at `b` starts at the very end of a slot, and can start
no later, so the grid's clock falls nearly a whole slot behind. Its next arrival is at the very end
of a slot too.
"""

from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.effort_limits import DayResolution, Limits
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.time_grid import day_classes
from instances import Depot, Instance, Plan, Route, Store, VehicleType, Zone, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours
from tests.hvrp_exact.routes.time_grid.test_time_grid_pricer import Case, overpriced

DEPOT, VAN = Depot("dc", x=0, y=0), VehicleType("van", 9, 1, duty_cost=100)
A, B, C = (Store(name, 1, x=1, y=0, service=1.99) for name in "abc")


@pytest.fixture(autouse=True)
def slots_of_an_hour(monkeypatch):
    monkeypatch.setattr(day_classes, "slot_width", lambda *_: 1.0)


def assert_not_overpriced(instance, route):
    plan = Plan((route,))
    priced = price(instance, plan)
    assert priced.feasible
    days = replace(RouteSet.of_days(to_tours(instance, plan)), costs=np.array([priced.cost]))
    case = Case(instance, RichRouteSpace(to_arrays(instance), 0.0, Limits(), Deadline()), days)
    assert -0.2 < overpriced(case, case.grids(DayResolution(16, 20, 1, 2)), 1)[0] <= 0


def test_a_short_wait_for_a_store_to_reopen_may_end_two_slots_after_the_arrival():
    stores = [A, replace(B, latest=2.99), replace(C, closed=[(2.5, 5.05)])]
    assert_not_overpriced(Instance(stores, [VAN], DEPOT), Route("van", ("a", "b", "c")))


def test_a_short_wait_for_the_next_departure_may_end_two_slots_after_the_return():
    stores = [A, replace(B, latest=2.99, service=0.99), C]
    instance = Instance(stores, [replace(VAN, max_trips=2)], DEPOT, departure_step=5.05)
    assert_not_overpriced(instance, Route("van", ("a", "b", "dc", "c"), (0, 5.05)))


def test_a_path_in_traffic_can_keep_up_with_a_day_that_waits_for_its_break():
    """A path that fell behind would drive home in the jam, which is over when the day does."""
    stores = [replace(A, ready=7), replace(B, latest=8.99), replace(C, service=4, latest=14)]
    van = replace(VAN, cost_per_hour=100, break_hours=0.005, break_from=6.49, break_by=6.5)
    jam = Zone("town", [(0, 1), (8, 0.01), (16.495, 1)])
    instance = Instance(stores, [van], DEPOT, departure_step=6, traffic=[jam])
    assert_not_overpriced(instance, Route("van", ("a", "b", "c"), (6,), 1))
