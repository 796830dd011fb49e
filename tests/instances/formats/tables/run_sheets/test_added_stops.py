"""A stop that joins a route by one edit of an exported sheet, or by a row at its end."""

import csv
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from openpyxl import load_workbook

from hybrid.result import Result
from instances import Plan, Route, load, load_plan, price

DAY = Path(__file__).parents[4] / "samples" / "day"
PAPER = load("A")
ROUTES = {1: ("1", "234"), 2: ("2", "56"), 4: ("3", "7"), 10: ("2", "89")}


def export(instance, plan, path):
    Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0).save(path)


@pytest.fixture
def edit(tmp_path):
    """Export a plan, change the cells of some stores' rows, add rows, and read it back."""

    def read(changes, added=(), instance=PAPER, plan=None, then=None):
        routes = (Route(kind, tuple(ids), number=k) for k, (kind, ids) in ROUTES.items())
        export(instance, plan or Plan(tuple(routes)), path := tmp_path / "sheet.csv")
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(row | cells(changes.get(row["id"])) for row in rows)
            writer.writerows(map(cells, added))
        return load_plan(path, then or instance)

    return read


def cells(text):
    return dict(zip(("route", "stop", "id"), text.split("/"), strict=False)) if text else {}


def routes_of(plan):
    return {route.number: (route.vehicle_type, "".join(route.stops)) for route in plan.routes}


@pytest.mark.parametrize(
    ("changes", "added", "changed"),
    [
        ({}, [], {}),
        ({"3": "2/1.5"}, [], {1: ("1", "24"), 2: ("2", "536")}),
        ({"3": "Route 10/0"}, [], {1: ("1", "24"), 10: ("2", "389")}),
        ({"3": "2/3"}, [], {1: ("1", "24"), 2: ("2", "563")}),
        ({"4": "2/2"}, [], {1: ("1", "23"), 2: ("2", "546")}),  # it stands just above its route
        ({"5": "1/2"}, [], {1: ("1", "2534"), 2: ("2", "6")}),  # and this one just below
        ({"7": "10/2"}, [], {4: None, 10: ("2", "879")}),
        ({"7": "10/1"}, [], {4: None, 10: ("2", "789")}),
        ({"7": "2/1"}, [], {4: None, 2: ("2", "756")}),
        ({"3": "4/2", "4": "4/3"}, [], {1: ("1", "2"), 4: ("3", "734")}),
        ({"3": "2/1.5", "6": "1/1.5"}, [], {1: ("1", "264"), 2: ("2", "53")}),
        ({"3": "11/1"}, [], {1: ("1", "24"), 11: ("1", "3")}),
        ({}, ["1/2.5/x"], {1: ("1", "23x4")}),
        ({}, ["1/4/x", "10/2/y"], {1: ("1", "234x"), 10: ("2", "8y9")}),
        ({}, ["2//x", "2//y"], {2: ("2", "56xy")}),
    ],
)
def test_route_and_stop_are_all_that_is_typed(edit, changes, added, changed):
    expected = {number: route for number, route in (ROUTES | changed).items() if route}
    plan = edit(changes, added)
    assert routes_of(plan) == expected and plan.numbers == tuple(expected)


@pytest.mark.parametrize(("source", "target"), list(permutations((1, 2, 3, 4), 2)))
def test_a_routes_only_stop_becomes_the_first_of_another(edit, source, target):
    routes = {1: ("1", "2"), 2: ("2", "3"), 3: ("3", "4"), 4: ("2", "5")}
    plan = Plan(tuple(Route(kind, tuple(ids)) for kind, ids in routes.values()))
    (_, moved), (kind, stops) = routes.pop(source), routes[target]
    expected = routes | {target: (kind, moved + stops)}
    assert routes_of(edit({moved: f"{target}/1"}, plan=plan)) == expected


def test_a_stop_that_the_depot_reaches_at_the_same_minute_stays_in_its_place(edit):
    plan = edit({}, ["2/2/x"], instance=replace(PAPER, clock_times=True))
    assert routes_of(plan)[2] == ("2", "5x6")


@pytest.mark.parametrize(
    ("added", "words"),
    [
        ("3/1/x", "route '3' (row 17): vehicle_type is missing"),
        ("2/1.5/3", "row 17: '3' is in row 3 too"),
        ("2/last/x", "row 17: stop is 'last'"),
    ],
)
def test_a_refusal_names_the_row(edit, refusal, added, words):
    assert words in refusal(edit, {}, [added])


@pytest.fixture
def day():
    instance = load(DAY / "instance.json")
    return {"instance": instance, "plan": load_plan(DAY / "sheets.csv", instance)}


def test_in_format_2_a_stop_is_moved_or_a_skipped_one_appended(edit, day):
    van, reefer, courier = edit({"school": "2/1.5"}, ["3/2/farm"], **day).routes
    assert van.stops == ("bakery", "Café", "dc", "007")
    assert (reefer.vehicle_type, reefer.stops) == ("reefer", ("hotel", "school", "market"))
    assert (courier.vehicle_type, courier.stops) == ("courier", ("kiosk", "farm", "deli"))


def test_a_break_whose_stop_has_gone_is_placed_anew(edit, day):
    plan = Plan((Route("van", ("bakery", "school"), (6,), 0), Route("courier", ("kiosk",))))
    van, _ = edit({"bakery": "2/1.5"}, instance=day["instance"], plan=plan).routes
    assert van.stops == ("school",)
    assert not [v for v in price(day["instance"], Plan((van,))).violations if "route" in v]


def test_cancelled_orders_and_vehicles_that_are_gone_are_left_to_price(edit, day):
    instance = day["instance"]
    then = instance.subset(instance.node_of.keys() - {"Café"})
    assert edit({}, **day, then=then).routes[0].stops == day["plan"].routes[0].stops
    gone = Plan((Route("1", ("2", "3"), number=3),))
    assert routes_of(edit({}, plan=gone, then=instance)) == {3: ("1", "23")}


def test_a_workbook_takes_the_same_edits(day, tmp_path):
    export(day["instance"], day["plan"], path := tmp_path / "sheet.xlsx")
    book = load_workbook(path)
    sheet = book["stops"]
    at = {cell.value: cell.column for cell in sheet[1]}
    row = next(row for row in sheet.rows if row[at["id"] - 1].value == "school")
    row[at["route"] - 1].value, row[at["stop"] - 1].value = 3, 1.5
    sheet.append({at["route"]: 3, at["stop"]: 3, at["id"]: "farm"})
    book.create_sheet("Read me", 0).append(["Edited on Monday"])
    book.save(path)
    assert load_plan(path, day["instance"]).routes[2].stops == ("kiosk", "school", "deli", "farm")
