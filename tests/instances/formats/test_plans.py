import json
from dataclasses import replace

import pytest

from instances import InputError, Plan, Route, load, load_plan, price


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
        ("a.json", '{"format": 4, "routes": []}', "upgrade"),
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


@pytest.mark.thorough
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


@pytest.fixture
def timed(write):
    """Read one route of an instance whose depot is `1`."""

    def read(rules=True, head=(), **route):
        document = dict(head, routes=[{"vehicle_type": "1", "stops": ["2"], **route}])
        instance = replace(load("A"), departure_step=0.5 if rules else None)
        return load_plan(write("a.json", json.dumps(document)), instance).routes[0]

    return read


def test_departures_are_hours_or_on_a_clock(timed):
    stops = ["2", {"id": 1, "departs": "1:30 PM", "break": True}, {"id": 3, "break": False}, 1, 4]
    route = timed(departs=6, stops=stops)
    assert route == Route("1", ("2", "1", "3", "1", "4"), (6, 13.5, None), break_after=1)
    assert timed(departs=None) == Route("1", ("2",))


def test_format_1_leaves_those_keys_alone_unless_the_plan_is_of_format_2(timed):
    assert timed(False, departs="early", stops=[{"id": 2, "break": 5}]) == Route("1", ("2",))
    assert timed(False, {"format": 2}, departs=7).departs == (7,)


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ({"departs": "soon"}, "routes[0]: departs is 'soon'; it must be a time such as"),
        ({"departs": "6:75"}, "no clock shows that"),
        ({"departs": -1}, "0 or more"),
        ({"departs": float("nan")}, "finite"),
        ({"departs": "inf"}, "finite"),
        ({"departs": True}, "must be a number"),
        ({"departs": [6, 9]}, "give one time here, and one on each reload"),
        ({"leaves": 6}, "did you mean 'departs'"),
        ({"stops": [2, {"break": True}]}, "on the stop that it follows"),
        ({"departure": 6}, "did you mean 'departs'"),
        ({"break": True}, "on the stop that it follows"),
        ({"break_after": 0}, '"break": true on a stop'),
        ({"stops": [2, {"id": 1, "departs": {}}, 3]}, "stops[1]: departs is {}"),
        ({"stops": [{"id": 2, "departs": 7}]}, "stops[0]: departs is on '2', which is no depot"),
        ({"stops": [{"id": 2, "break": "no"}]}, "true or false"),
        ({"stops": [{"id": 2, "break": True}, {"id": 3, "break": True}]}, "a route has one"),
    ],
)
def test_bad_timing_gets_one_message(timed, route, words):
    with pytest.raises(InputError) as refusal:
        timed(**route)
    (fault,) = refusal.value.faults
    assert words in fault
