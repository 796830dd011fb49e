"""Against a real osrm-routed on 127.0.0.1."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import osrm
from benchmarks.roads import errors, instance_at, read_table
from instances.roads import with_roads
from instances.roads.extract.roadmap import in_space
from instances.roads.osrm import client, server_source
from tests.instances.roads.maps import at, grid, places

pytestmark = pytest.mark.skipif(not osrm.is_installed(), reason=osrm.MISSING)

POINTS = [(200, 150), (150, 200), (750, 600), (750, 200), (1000, 250), (1210, 1000), (1330, 1400)]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """So large that OSRM tells it from its islands."""
    town, ways = grid(20)
    town.ban("no_left_turn", ways[(200, 0), (200, 200)], (200, 200), ways[(200, 200), (0, 200)])
    row = [ways[(east, 200), (east + 200, 200)] for east in (600, 800)]
    town.ban("no_left_turn", row[0], row[1:], ways[(1000, 200), (1000, 400)])
    town.way(
        (600, 600), (900, 900), (1400, 1400), highway="primary", oneway="yes", maxspeed="30 mph"
    )
    town.node((1200, 1200), barrier="bollard")
    for east in (-200, -3000):
        town.way((east, 0), (east, 400))
    return town.save(tmp_path_factory.mktemp("town") / "town.osm")


@pytest.fixture(scope="module")
def prepared(town):
    return osrm.prepare(town, town.parent)


@pytest.fixture(scope="module")
def url(prepared):
    with osrm.serving(prepared) as url:
        yield url


@pytest.fixture
def asked(monkeypatch):
    """The service and the number of points of each request."""
    requests, ask = [], client.Endpoint.ask

    def counted(self, service, points, query):
        requests.append((service, len(points)))
        return ask(self, service, points, query)

    monkeypatch.setattr(client.Endpoint, "ask", counted)
    return requests


def test_the_server_and_the_extract_agree(town, url):
    pytest.importorskip("osmium")
    theirs, ours = (with_roads(places(*POINTS), source) for source in (url, town))
    assert theirs.km[0, 1] == pytest.approx(0.7, rel=0.01) and not theirs.warnings
    assert ours.km == pytest.approx(theirs.km, rel=0.01)
    assert ours.durations == pytest.approx(theirs.durations, rel=0.03)


def test_a_server_with_low_limits_gives_the_same_in_smaller_blocks(prepared, url):
    stops = [at(*point) for point in POINTS]
    legs, whole = list(itertools.pairwise(stops)), with_roads(places(*POINTS), url)
    with osrm.serving(prepared, "--max-table-size", "3", "--max-viaroute-size", "3") as small:
        pieced = with_roads(places(*POINTS), small)
        assert pieced == whole
        assert all(map(np.array_equal, pieced.roads.lines(legs), whole.roads.lines(legs)))


def test_answers_are_kept_and_a_late_order_costs_a_row_and_a_column(url, asked, monkeypatch):
    monkeypatch.setattr(server_source, "_KEPT_SECONDS", 1e12)
    monkeypatch.setattr(server_source, "_CHECKED_PLACES", 2)
    first = with_roads(places(*POINTS[:-1]), url)
    assert with_roads(places(*POINTS[:-1]), url) == first
    late = with_roads(places(*POINTS), url)
    check = ("table", 4)
    assert asked == [("table", 12), check, check, ("table", 8), ("table", 7)]
    monkeypatch.setattr(server_source, "_KEPT_SECONDS", 1)
    assert with_roads(places(*POINTS), url) == late and asked[5:] == [("table", 14)]


def test_the_lines_of_a_route_take_one_request_and_are_as_long_as_the_table_says(url, asked):
    instance = with_roads(places(*POINTS[::-1]), url)
    stops = [at(*point) for point in POINTS[::-1]]
    lines = instance.roads.lines(list(itertools.pairwise(stops)))
    km = [np.linalg.norm(np.diff(in_space(line), axis=0), axis=1).sum() / 1000 for line in lines]
    assert km == pytest.approx(instance.km.diagonal(1), rel=0.01)
    assert asked[1:] == [("route", len(POINTS))] and instance.roads.streets() == {}


def test_strays_are_named_although_the_server_moves_them_without_a_word(url):
    instance = with_roads(places(*POINTS[:2], (-3000, 100), (-200, 100), (1000, -900)), url)
    island, moved, far = instance.warnings
    assert "'s2' lies on an island" in island and np.isinf(instance.km[0, 2])
    assert "'s3' (20" in moved and "cut off" in moved
    assert "'s4' (90" in far and "far from any connected road" in far


def test_swapped_degrees_are_refused_although_the_server_says_ok(url, refusal):
    instance = places(*POINTS)
    depot, *stores = (replace(place, lat=place.lon, lon=place.lat) for place in instance.nodes)
    assert "swapped" in refusal(with_roads, replace(instance, depot=depot, stores=stores), url)


@pytest.mark.thorough
def test_aachen_gives_the_stored_tables(data, tmp_path):
    shops = read_table(data / "roads" / "aachen-shops.csv", range(3))
    with osrm.serving(osrm.prepare(data / "roads" / "aachen.osm.pbf", tmp_path)) as url:
        instance = with_roads(instance_at(shops), url)
    for ours, unit in ((instance.km, "km"), (60 * instance.durations, "minutes")):
        assert max(errors(ours, read_table(data / "roads" / f"aachen-osrm-{unit}.csv"))) < 0.01
