from dataclasses import replace

import pytest

from hybrid import solve
from instances import Depot, Instance, Plan, Route, Store, VehicleType, price

STORES = tuple(Store(name, 1, x=x, y=y) for name, x, y in [("a", 9, 0), ("b", 9, 1), ("c", -9, 0)])
PLATES = tuple(VehicleType(plate, 2, 30, cost_per_km=1, count=1) for plate in ("P1", "P2", "P3"))
DAY = Instance(STORES, PLATES, Depot(x=0, y=0))


def test_each_route_gets_a_vehicle_of_its_own():
    result = solve(DAY, threads=1)
    assert (result.status, result.instance) == ("optimal", DAY)
    assert [route.vehicle_type for route in result.routes] == ["P1", "P2"]
    assert price(DAY, result.plan) == result.pricing


@pytest.mark.parametrize("move_cost", [0, 100])
def test_routes_keep_the_vehicles_of_the_start(move_cost):
    start = Plan((Route("P3", ("a",)), Route("P1", ("c",))))
    result = solve(DAY, start=start, move_cost=move_cost, method="ga", iterations=500, threads=1)
    assert [(route.number, route.vehicle_type) for route in result.routes] == [(1, "P3"), (2, "P1")]
    assert result.moved == ()


def test_another_vehicle_of_the_pool_makes_another_route():
    day = replace(DAY, vehicle_types=(replace(PLATES[0], count=0), *PLATES[1:]))
    start = Plan((Route("P1", ("a", "b")), Route("P2", ("c",))))
    result = solve(day, start=start, move_cost=100, threads=1)
    assert [(route.number, route.vehicle_type) for route in result.routes] == [(2, "P2"), (3, "P3")]
    assert result.moved == ("a", "b")
