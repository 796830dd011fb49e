import json

import pytest

from instances import Plan, Route, load, load_plan, price


def test_stops_are_ids_or_objects(write):
    routes = [{"vehicle_type": 2, "stops": [3, "4", {"id": "5", "late": 0}]}]
    plan = load_plan(write("a.json", json.dumps({"routes": routes})), load("A"))
    assert plan == Plan((Route("2", ("3", "4", "5")),))


def test_a_sol_numbers_the_vehicles_through_the_types(write):
    instance = load("A", set={"1.count": 2})
    path = write("a.sol", "Route #1:\nRoute #2: 1 15\nRoute #3: 2\nRoute #18: 3\nCost 1\n")
    routes = (Route("1", ("2", "16")), Route("2", ("3",)), Route("3", ("4",)))
    assert load_plan(path, instance) == Plan(routes)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.json", "[]", "no plan"),
        ("a.json", '{"format": 3, "routes": []}', "upgrade"),
        ("a.json", '{"routes": [{"stops": []}]}', "routes[0]: vehicle_type"),
        ("a.json", '{"routes": [{"vehicle_type": "1", "stops": [{}]}]}', "stops[0]"),
        ("a.sol", "Route #1: 1 16", "no customer 16"),
        ("a.sol", "Route #99: 1", "no vehicle 99"),
        ("a.sol", "Route #1: 1\n2 3", "line 2"),
        ("a.sol", "No plan", "holds no plan"),
    ],
)
def test_bad_plans(name, text, words, write, refusal):
    assert words in refusal(load_plan, write(name, text), load("A"))


def test_every_public_solution_reprices_to_its_stated_cost(data):
    solutions = sorted(data.glob("*/*.sol"))
    assert solutions
    for solution in solutions:
        (path,) = set(solution.parent.glob(f"{solution.stem}.*")) - {solution}
        instance = load(path)
        pricing = price(instance, load_plan(solution, instance))
        scale = 100 if solution.parent.name == "x_hfvrp" else 1
        assert pricing.feasible, path
        stated = float(solution.read_text().split()[-1])
        assert pricing.cost / scale == pytest.approx(stated, abs=0.006), path
