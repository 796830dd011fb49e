"""Every way to move one row of an exported sheet, and to type another route into one."""

import csv
from dataclasses import replace
from itertools import permutations

import pytest

from hybrid.result import Result
from instances import Depot, InputError, Instance, Plan, Route, Store, VehicleType, load_plan, price

ROUTES = {1: "abc", 2: "defg", 3: "h", 4: "ij"}
STORES = [
    Store(id, 1, service=0.1, x=k * 7 % 11, y=k * k % 13) for k, id in enumerate("abcdefghij")
]
PLAIN = Instance(STORES, [VehicleType("van", 9, 30)], Depot(x=5, y=5), clock_times=True)
RICH = replace(PLAIN, vehicle_types=[VehicleType("van", 9, 30, max_trips=2)])


@pytest.fixture(params=[PLAIN, RICH], ids=["plain", "rich"])
def sheet(request, tmp_path):
    """The exported rows, and a function that gives the routes of edited ones, or None."""
    instance, path = request.param, tmp_path / "sheet.csv"
    plan = Plan(tuple(Route("van", tuple(ids)) for ids in ROUTES.values()))
    Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0).save(path)
    exported = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))

    def read(rows):
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
        try:
            return {r.number: "".join(r.stops) for r in load_plan(path, instance).routes}
        except InputError:
            return None

    return exported, read


def after_move(id, route, place):
    routes = {number: ids.replace(id, "") for number, ids in ROUTES.items()}
    routes[route] = routes[route][:place] + id + routes[route][place:]
    return {number: ids for number, ids in routes.items() if ids}


def test_a_row_between_two_rows_of_another_route_joins_it(sheet):
    rows, read = sheet
    refused = []
    for moved in (row for row in rows if row["id"] in PLAIN.node_of):
        rest = [row for row in rows if row is not moved]
        for k in range(1, len(rest)):
            above, below = rest[k - 1 : k + 1]
            if moved["route"] != above["route"] == below["route"]:
                routes = read([*rest[:k], moved, *rest[k:]])
                expected = after_move(moved["id"], int(above["route"]), int(above["stop"]))
                assert routes in (expected, None), (moved["id"], above["id"])
                refused += [moved["id"] + above["id"]] * (routes is None)
    # Without the depots' rows, two neighbours that change places could each be the one that moved.
    assert refused == ([] if "action" in rows[0] else ["cd", "db", "hf", "hi"])


def test_two_rows_that_change_places_change_routes(sheet):
    rows, read = sheet
    by_id = {row["id"]: row for row in rows}
    other = {"b": by_id["e"], "e": by_id["b"]}
    assert read([other.get(row["id"], row) for row in rows]) == ROUTES | {1: "aec", 2: "dbfg"}
    typed = {"b": {"route": 2}, "e": {"route": 1}}
    assert read([row | typed.get(row["id"], {}) for row in rows]) == ROUTES | {1: "aec", 2: "dbfg"}


@pytest.mark.thorough
def test_a_typed_route_wins_over_the_place_of_its_row(sheet):
    rows, read = sheet
    for source, target in permutations(ROUTES, 2):
        for id in ROUTES[source]:
            end = len(ROUTES[target])
            typed = {"route": target, "stop": end + 1}
            routes = read([row | typed if row["id"] == id else row for row in rows])
            assert routes == after_move(id, target, end), (id, target)


def test_sorting_by_time_moves_no_stop(sheet):
    rows, read = sheet
    assert read(sorted(rows, key=lambda row: row["arrival"])) == ROUTES


@pytest.mark.thorough
def test_whole_routes_may_stand_in_any_order(sheet):
    rows, read = sheet
    for order in permutations("1234"):
        assert read(sorted(rows, key=lambda row: order.index(row["route"]))) == ROUTES, order
