import pickle

import numpy as np
import pytest

from benchmarks.roads import errors, instance_at, read_table
from instances.roads import with_roads
from instances.roads.extract import areas, streets
from instances.roads.extract.roadmap import in_space
from tests.instances.roads.maps import Map, at, grid, places


def km_of(line):
    return np.linalg.norm(np.diff(in_space(line), axis=0), axis=1).sum() / 1000


def test_places_join_a_segment_between_its_nodes(measured):
    town = Map()
    town.way((0, 0), (3000, 0), oneway="yes")
    town.way((3000, 0), (3000, 500), (0, 500), (0, 0))
    km = measured(town, (1000, 20), (1300, -30), (1300, -30), (1300, 10)).km
    assert [km[0, 1], km[1, 0]] == pytest.approx([0.3, 6.7], abs=0.001)
    assert km[1, 2] == km[2, 1] == 0


def test_a_store_is_not_served_from_the_motorway_behind_it(metres):
    town = Map()
    town.way((0, 0), (1000, 0), (1000, 60))
    town.way((1000, 60), (0, 60), highway="motorway", oneway="no")
    assert metres(town, (0, 0), (500, 40)) == (500, 500)


def test_lines_run_from_place_to_place_along_the_measured_route(measured):
    town, _ = grid(3)
    town.way((400, 400), (500, 450), (600, 400), (400, 0), oneway="yes")
    instance = measured(town, (0, 50), (550, 425))
    a, b = at(0, 50), at(550, 425)
    there, back, stay = instance.roads.lines([(a, b), (b, a), (a, a)])
    assert [km_of(there), km_of(back)] == pytest.approx(
        [instance.km[0, 1], instance.km[1, 0]], abs=0.001
    )
    assert there[[0, -1]].tolist() == [list(a), list(b)] and list(at(500, 450)) in there.tolist()
    assert km_of(stay) < 0.001 and instance.roads.lines([]) == []


def test_streets_come_by_class_and_simplified(measured, monkeypatch):
    town = Map()
    town.way(*[(east, 0) for east in range(0, 501, 50)], (500, 250), (500, 500), highway="primary")
    town.way((0, 0), (0, 300))
    town.way((0, 300), (50, 300), highway="service")
    town.way((90_000, 0), (91_000, 0))
    found = measured(town, (0, 0), (500, 0)).roads.streets()
    assert list(found) == ["minor", "main"] and len(found["minor"]) == 1
    assert found["main"][0] == pytest.approx(
        np.array([at(0, 0), at(500, 0), at(500, 500)]), abs=1e-5
    )
    monkeypatch.setattr(streets, "_MOST_POINTS", 4)
    assert list(measured(town, (0, 0), (500, 0)).roads.streets()) == ["main"]


def test_roads_pickle_small_and_draw_from_the_cache_when_the_file_is_gone(saved):
    path = saved(grid(10)[0])
    sent = pickle.dumps(with_roads(places((0, 0), (400, 400)), path).roads)
    path.unlink()
    areas._held.clear()
    assert len(sent) < 1000
    assert km_of(pickle.loads(sent).lines([(at(0, 0), at(400, 400))])[0]) == pytest.approx(
        0.8, abs=0.001
    )


def test_with_neither_file_nor_cache_nothing_is_drawn_and_nothing_fails(saved, monkeypatch, caplog):
    path = saved(grid(3)[0])
    roads = with_roads(places((0, 0), (400, 400)), path).roads
    path.unlink()
    areas._held.clear()
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(path.parent / "empty"))
    assert roads.lines([(at(0, 0), at(400, 400))]) == [None] and roads.streets() == {}
    assert "straight lines" in caplog.text


@pytest.mark.thorough
def test_aachen_agrees_with_the_tables_of_osrm(data):
    pytest.importorskip("osmium")
    shops = read_table(data / "roads" / "aachen-shops.csv", range(3))
    instance = with_roads(instance_at(shops), data / "roads" / "aachen.osm.pbf")
    for ours, unit, most in ((instance.km, "km", 0.02), (60 * instance.durations, "minutes", 0.1)):
        assert max(errors(ours, read_table(data / "roads" / f"aachen-osrm-{unit}.csv"))) < most
