import pytest


def test_route_numbers_name_the_vehicle(awkward, tmp_path):
    awkward.save(path := tmp_path / "plan.sol")
    *routes, cost = path.read_text().splitlines()
    assert routes == ["Route #1: 1 2 3 4", "Route #3: 5 6"]  # vehicle 2 is the idle lorry
    assert float(cost.removeprefix("Cost ")) == pytest.approx(awkward.cost)
