import json

import pytest

from hybrid import Result
from instances import Depot, Instance, Plan, Route, Store, VehicleType, price


def written(folder, depot, *stores, **matrices):
    instance = Instance(stores, (VehicleType("van", 9, 30),), depot, **matrices)
    plan = Plan((Route("van", tuple(store.id for store in stores)),))
    result = Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0)
    result.save(path := folder / "plan.geojson")
    return json.loads(path.read_text())


def test_a_line_is_cut_at_the_antimeridian(tmp_path):
    collection = written(tmp_path, Depot(lat=0, lon=179), Store("a", 1, lat=4, lon=-177))
    assert collection["features"][0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, 0], [180, 1]],
            [[-180, 1], [-177, 4], [-180, 1]],
            [[180, 1], [179, 0]],
        ],
    }
    planar = written(tmp_path, Depot(x=179, y=0), Store("a", 1, x=-177, y=4))
    assert planar["features"][0]["geometry"]["type"] == "LineString"


@pytest.mark.parametrize(("stores", "line"), [("a", None), ("ab", [[6, 50], [7, 50]])])
def test_a_place_without_a_position_is_named_and_left_out(stores, line, tmp_path):
    placed = [Store(name, 1, lat=50, lon=6 + k) for k, name in enumerate(stores)]
    km = [[1] * (len(stores) + 1)] * (len(stores) + 1)
    collection = written(tmp_path, Depot(id="open"), *placed, distances=km)
    route, *points = collection["features"]
    assert (route["geometry"] or {}).get("coordinates") == line
    assert [point["properties"]["id"] for point in points] == list(stores)
    assert collection["unplaced"] == ["open"]


def test_lines_run_from_the_depot_in_longitude_latitude_order(partial, tmp_path):
    partial.save(path := tmp_path / "plan.geojson")
    features = json.loads(path.read_text())["features"]
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == ["route", "depot", *["stop"] * 4, *["unserved"] * 2]
    line = features[0]["geometry"]["coordinates"]
    assert line[0] == line[-1] == [2, 48]
    assert line[1:-1] == [stop["geometry"]["coordinates"] for stop in features[2:6]]
    assert features[2]["properties"]["id"] == "<b>x</b>"


def test_format_2_has_every_depot_trip_and_break(day, tmp_path):
    day.save(path := tmp_path / "plan.geojson")
    names = {(node.lon, node.lat): node.id for node in day.instance.nodes}
    lines, points = [], []
    for feature in json.loads(path.read_text())["features"]:
        facts, where = feature["properties"], feature["geometry"]["coordinates"]
        if facts["kind"] == "route":
            lines.append(" ".join(names[tuple(point)] for point in where))
        elif facts["kind"] == "trip":
            points.append((facts["departs"], facts["load"]))
        elif facts["kind"] != "stop":
            points.append((facts["kind"], names[tuple(where)]))
    assert lines == ["dc bakery Café dc 007 school dc", "north hotel market dc", "dc kiosk deli"]
    assert points == [
        *[(6, 34), (9, 30), (7.5, 75), (6.75, 10), ("depot", "dc"), ("depot", "north")],
        *[("reload", "dc"), ("break", "dc"), ("break", "hotel"), ("unserved", "farm")],
    ]


def test_pickups_are_stops_and_transfers_are_lines(cargo, tmp_path):
    cargo.save(path := tmp_path / "plan.geojson")
    facts = [feature["properties"] for feature in json.loads(path.read_text())["features"]]
    transfers = [(f["from"], f["to"], f["amount"]) for f in facts if f["kind"] == "transfer"]
    assert transfers == [("grower", "hotel", 9), ("kiosk", "deli", 3)]
    (dairy,) = (f for f in facts if f.get("id") == "dairy")
    assert (dairy["kind"], dairy["pickup_milk"], dairy["load"]) == ("stop", 24, 30)
