from dataclasses import replace

import pytest

from hybrid.driver.comparing import compare
from hybrid.findings import Findings, Restricted
from hybrid.reports.content.changes import coverage, route_lines, summary
from instances import Depot, Instance, Plan, Route, Store, VehicleType

DAY = Instance(
    [Store(id, 1, x=k, y=1) for k, id in enumerate("abcdefg")],
    [VehicleType("van", 9, 40, max_trips=2)],
    Depot("dc", x=0, y=0),
)
NO_START = Findings(DAY, "ga", "feasible", None, None, None, 0.0)


def plan(**routes):
    return Plan(tuple(Route("van", tuple(ids), number=int(n[1:])) for n, ids in routes.items()))


def test_each_change_is_told_on_its_route():
    before, after = plan(r1="abx", r2="c", r3="de", r4="f"), plan(r1="bag", r3="d", r4="f", r5="c")
    result = replace(NO_START, changes=compare(DAY, before, after, locked=[4]))
    assert route_lines(result) == [
        "Route 1 (van): adds g; drops x (cancelled); its stops are in a new order",
        "Route 2 (van): no longer driven; gives c to route 5",
        "Route 3 (van): leaves e unserved",
        "Route 5 (van): new; takes c from route 2",
    ]
    assert summary(result) == (
        "Stores: 2 moved, 1 added, 1 cancelled."
        " Routes: 1 locked, 2 changed, 1 new, 1 no longer driven."
    )


@pytest.mark.parametrize(
    ("after", "line"),
    [
        (Route("van", ("a", "b"), (7,)), "a departure or the break has moved"),
        (Route("van", ("a", "b"), (6,), break_after=0), "a departure or the break has moved"),
        (Route("van", ("a", "dc", "b"), (6, 8)), "its stops are in a new order"),
    ],
)
def test_times_and_trips_count_as_changes(after, line):
    changes = compare(DAY, Plan((Route("van", ("a", "b"), (6,)),)), Plan((after,)))
    assert route_lines(replace(NO_START, changes=changes)) == [f"Route 1 (van): {line}"]


def test_without_a_start_nothing_is_said():
    assert (summary(NO_START), route_lines(NO_START), coverage(NO_START)) == ("", [], "")


@pytest.mark.parametrize(
    ("bound", "claim"),
    [
        (None, "another plan that keeps routes 1, 3 may do better"),
        (900, "no plan that keeps routes 1, 3 comes to less than 900.00"),
        (1000, "it is proved that no plan that keeps routes 1, 3 does better"),
    ],
)
def test_the_claim_names_the_plans_that_it_covers(bound, claim):
    assert claim in coverage(replace(NO_START, restricted=Restricted((1, 3), 50, 1000, bound)))
