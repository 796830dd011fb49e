import pytest

from instances import load, load_plan

# As exported, route 1 visits 2, 3, 4 and route 2 visits 5, 6, 7.
ARRIVAL = {"2": 1, "3": 2, "4": 3, "5": 1.5, "6": 2.5, "7": 3.5}


@pytest.fixture
def edited(write):
    """Read rows given as route/stop/id, and return each route's ids."""

    def read(rows, times=True):
        lines = ["route,vehicle_type,stop,id" + ",arrival" * times]
        for route, stop, store in (row.split("/") for row in rows.split()):
            lines.append(f"{route},{route},{stop},{store}" + f",{ARRIVAL[store]}" * times)
        plan = load_plan(write("sheet.csv", "\n".join(lines)), load("A"))
        return {route.vehicle_type: "".join(route.stops) for route in plan.routes}

    return read


@pytest.mark.parametrize(
    ("rows", "routes"),
    [
        pytest.param("1/1/2 1/2/3 1/3/4", {"1": "234"}, id="as exported"),
        pytest.param("1/3/4 1/1/2 1/2/3", {"1": "423"}, id="rows moved"),
        pytest.param("1/2/2 1/3/3 1/1/4", {"1": "423"}, id="renumbered"),
        pytest.param("1/1/2 1/2/3 1/1.5/4", {"1": "243"}, id="a number between"),
        pytest.param("1/1/4 1/2/2 1/3/3", {"1": "423"}, id="moved and renumbered"),
        pytest.param("1/1/2 1/2/3 2/1/5 2/2/6 1/3/4 2/3/7", {"1": "23", "2": "5647"}, id="moved"),
        pytest.param("1//4 1//2 1//3", {"1": "423"}, id="numbers cleared"),
        pytest.param("1/1/2 1/3/7 1/2/3 1/3/4", {"1": "2734"}, id="moved in from another route"),
        pytest.param(
            "1/1/2 2/0/3 1/3/4 2/1/5 2/2/6", {"1": "24", "2": "356"}, id="route and number changed"
        ),
        pytest.param(
            "2/3/7 1/3/4 2/2/6 1/2/3 2/1/5 1/1/2", {"1": "234", "2": "567"}, id="sorted by time"
        ),
    ],
)
def test_the_edit_that_was_made_decides(rows, routes, edited):
    assert edited(rows) == routes


@pytest.mark.parametrize(
    ("rows", "times", "words"),
    [
        ("1/3/4 1/1/2 1/2/3", False, "disagree"),
        ("1/2/4 1/1/2 1/3/3", True, "disagree"),
        ("1/1/2 1/2/3 1/1/4", True, "disagree"),
        ("1/1/2 1/2/3 2/1/5 1/3/4 2/2/6 2/3/7", True, "among those of another route"),
        ("1/first/2", True, "stop is 'first'"),
        ("/1/2", True, "route is missing"),
    ],
)
def test_what_could_mean_two_things_is_refused(rows, times, words, edited, refusal):
    assert words in refusal(edited, rows, times)


def test_guards_depot_rows_and_types(write, refusal):
    text = "route;vehicle_type;stop;id\n1;2;0;1\n1;;1;'=1+1\n1;2;2;'s-Gravenhage\n"
    (route,) = load_plan(write("a.csv", text), load("A")).routes
    assert (route.vehicle_type, route.stops) == ("2", ("=1+1", "'s-Gravenhage"))
    assert "one type" in refusal(load_plan, write("a.csv", text + "1;3;3;4\n"), load("A"))
