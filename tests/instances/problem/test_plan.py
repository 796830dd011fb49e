from dataclasses import replace

import pytest

from instances import Depot, Instance, Plan, Route, Store, VehicleType, load_plan, price
from instances.formats.plans import read_plan

STORES = [Store(id, 1, x=k, y=1) for k, id in enumerate("abc")]
DAY = Instance(STORES, [VehicleType("van", 1, 40, cost_per_km=1)], Depot(x=0, y=0))


@pytest.mark.parametrize(
    ("stated", "numbers"),
    [
        ((None, None, None), (1, 2, 3)),
        ((4, None, 2), (4, 5, 2)),
        ((2, 2, "7"), (2, 8, 7)),
        (("AB-12", 0, True), (1, 2, 3)),
    ],
)
def test_each_route_has_a_number_of_its_own(stated, numbers):
    routes = [
        {"vehicle_type": "van", "stops": [id], "number": number}
        for id, number in zip("abc", stated, strict=True)
    ]
    plan = read_plan({"routes": routes}, DAY, "plan")
    assert tuple(route.number for route in price(DAY, plan).routes) == plan.numbers == numbers


def test_a_sol_file_of_one_type_numbers_its_routes(tmp_path):
    (path := tmp_path / "plan.sol").write_text("Route #2: 1\nRoute #5: 2 3\n")
    assert price(DAY, load_plan(path, DAY)).violations[0].startswith("route 5: load 2")


def test_a_price_does_not_depend_on_the_one_before():
    plan = Plan((Route("van", ["a"]), Route("van", ["b"]), Route("van", ["c"])))
    first = price(DAY, plan)
    dearer = replace(DAY, vehicle_types=[VehicleType("van", 1, 40, cost_per_km=2)])
    assert price(dearer, plan).cost == pytest.approx(2 * first.cost)
    backwards = price(dearer, Plan(plan.routes[::-1])).routes
    assert [(r.number, r.stops[0].id) for r in backwards] == [(1, "c"), (2, "b"), (3, "a")]
