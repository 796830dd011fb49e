import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from hybrid.reports.content.itinerary import nodes_of
from hybrid.reports.maps.tracks import as_given, is_on_earth, node_points
from hybrid.reports.page import render, route_map
from instances import Route
from instances.roads import with_roads
from tests.instances.roads import maps


def test_each_route_follows_the_roads_of_its_type(tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path))
    day = replace(maps.places(maps.WEST, maps.EAST, maps.EAST), vehicle_types=maps.FLEET)
    day = with_roads(day, maps.bypassed(maxheight="3.2").save(tmp_path / "town.osm"))
    tracks = as_given(day, [Route("van", ("s1",)), Route("lorry", ("s2",))])
    bridge = list(maps.at(*maps.MIDDLE))[::-1]
    assert [bridge in tracks.line([0, store, 0]).tolist() for store in (1, 2)] == [True, False]


def test_legs_follow_the_roads_as_driven_and_are_straight_where_unknown(town):
    tracks = as_given(town.instance, town.plan.routes)
    out, *_, home = tracks.legs(nodes_of(town.instance, town.routes[1]))
    assert np.allclose(out, [(2, 48), (2, 48.1), (2.1, 48.1)])
    assert np.allclose(home, [(2, 48.12), (2, 48)])


def test_without_coordinates_lines_join_the_laid_out_nodes(paper):
    points = node_points(paper.instance).tolist()
    assert not is_on_earth(paper.instance)
    assert as_given(paper.instance, paper.plan.routes).line([0, 3]).tolist() == points[:4:3]


def test_geojson_has_the_roads_and_their_credit(town, tmp_path):
    town.save(path := tmp_path / "plan.geojson")
    written = json.loads(path.read_text())
    corners = [(2, 48), (2, 48.1), (2.1, 48.1), (2.1, 48.12), (2, 48.12), (2, 48)]
    assert np.allclose(written["features"][1]["geometry"]["coordinates"], corners)
    assert "OpenStreetMap" in written["attribution"]


def test_a_picture_has_the_roads_the_streets_and_their_credit(town):
    axes = town.plot(Figure().add_subplot())
    assert np.allclose(axes.lines[1].get_xydata()[1], (0, 11.12), atol=0.01)
    assert np.allclose(axes.collections[0].get_segments()[0], [(0, 0), (0, 13.34)], atol=0.01)
    assert "OpenStreetMap" in axes.get_xlabel()


def test_the_page_has_them_too_but_not_their_source(town):
    page = render(town)
    assert '<path class="street main" transform="scale(0.25)" d="M0 4000l0-4000"/>' in page
    assert 'points="0.0,1000.0 0.0,166.7 ' in page
    assert "along the roads. \N{COPYRIGHT SIGN} OpenStreetMap contributors" in page
    assert "secret" not in page


def test_the_least_streets_go_first_from_a_page_that_would_grow_too_large(town, monkeypatch):
    lane = np.array([(48.0, 2.0), (48.1, 2.1)])
    roads = type(town.instance.roads)()
    roads.streets = lambda: {"minor": [lane] * 3, "main": [lane], "motorway": [lane]}
    monkeypatch.setattr(route_map, "_MOST_STREET_POINTS", 9)
    chart = route_map.RouteMap(replace(town.instance, roads=roads), town.routes, False)
    assert list(chart.streets()) == ["main", "motorway"]
