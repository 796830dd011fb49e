import json


def test_lines_run_from_the_depot_in_longitude_latitude_order(partial, tmp_path):
    partial.save(path := tmp_path / "plan.geojson")
    features = json.loads(path.read_text())["features"]
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == ["route", "depot", *["stop"] * 4, *["unserved"] * 2]
    line = features[0]["geometry"]["coordinates"]
    assert line[0] == line[-1] == [2, 48]
    assert line[1:-1] == [stop["geometry"]["coordinates"] for stop in features[2:6]]
    assert features[2]["properties"]["id"] == "<b>x</b>"
