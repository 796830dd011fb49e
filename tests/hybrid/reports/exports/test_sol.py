import pytest

from instances import Depot, Instance, Plan, Route, Store, VehicleType, load_plan


def test_route_numbers_name_the_vehicle(awkward, tmp_path):
    awkward.save(path := tmp_path / "plan.sol")
    *routes, cost = path.read_text().splitlines()
    assert routes == ["Route #1: 1 2 3 4", "Route #3: 5 6"]  # vehicle 2 is the idle lorry
    assert float(cost.removeprefix("Cost ")) == pytest.approx(awkward.cost)


def test_depots_come_first_and_a_reload_is_its_depot(result_of, tmp_path):
    stores = tuple(Store(name, 1, x=1, y=1, skip_cost=9) for name in "abcd")
    fleet = (VehicleType("van", 1, 50, count=2), VehicleType("far", 1, 50, depot="n", max_trips=2))
    instance = Instance(stores, fleet, depots=(Depot(x=0, y=0), Depot("n", x=0, y=5)))
    plan = Plan((Route("van", ("a",)), Route("far", ("d", "n", "b"))))
    result_of(instance, plan).save(path := tmp_path / "plan.sol")
    assert path.read_text() == "Route #1: 2\nRoute #3: 5 1 3\nCost 9\n# Not served: c\n"
    assert load_plan(path, instance) == plan
    result_of(instance, Plan()).save(path)
    assert load_plan(path, instance) == Plan()


def test_with_one_type_routes_keep_their_numbers(result_of, tmp_path):
    stores = tuple(Store(name, 1, x=1, y=1) for name in "ab")
    instance = Instance(stores, (VehicleType("van", 1, 50),), Depot(x=0, y=0))
    plan = Plan((Route("van", ("a",), number=2), Route("van", ("b",), number=7)))
    result_of(instance, plan).save(path := tmp_path / "plan.sol")
    assert load_plan(path, instance).numbers == (2, 7)
