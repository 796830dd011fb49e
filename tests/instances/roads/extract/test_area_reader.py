import bz2
import gzip
import re
import sys

import numpy as np
import pytest

from instances.roads import with_roads
from instances.roads.extract import area_reader, areas, mapfile
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.roadmap import WORLD, Box
from instances.roads.network import quiet
from tests.instances.roads.maps import Map, as_pbf, at, grid, places

TRIP = places((0, 50), (350, 400))


def packed(compress):
    def pack(path):
        path.write_bytes(compress(path.read_bytes()))
        return path

    return pack


@pytest.mark.parametrize(
    "convert",
    [
        as_pbf,
        lambda path: as_pbf(path).rename(path.with_name("no extension")),
        packed(gzip.compress),
        packed(bz2.compress),
        packed(lambda text: b"\xef\xbb\xbf" + text),
        packed(lambda text: re.sub(rb'(id|ref)="', rb'\1="-', text)),
    ],
    ids=["pbf", "unnamed", "gz", "bz2", "bom", "negative ids"],
)
def test_every_form_of_a_file_is_read(saved, convert):
    assert with_roads(TRIP, convert(saved(grid(3)[0]))).km[0, 1] == pytest.approx(0.7, abs=0.001)


def test_ways_may_come_before_their_nodes(saved):
    path = saved(grid(3)[0], order=reversed)
    assert with_roads(TRIP, path).km[0, 1] == pytest.approx(0.7, abs=0.001)


def test_a_way_has_a_gap_where_a_node_is_missing(saved):
    town = Map()
    town.way((0, 0), (100, 0), (500, 0), (900, 0), (1000, 0))
    town.way((0, 0), (0, -300), (1000, -300), (1000, 0))
    path = saved(town, order=lambda elements: elements[:2] + elements[3:])
    assert with_roads(places((0, 0), (1000, 0)), path).km[0, 1] == pytest.approx(1.6, abs=0.001)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.with_name("other.pbf"), "no such file"),
        (lambda path: path.parent, "no such file"),
        (packed(lambda text: b""), "no OpenStreetMap file"),
        (packed(lambda text: b"id,lat,lon\n"), "no OpenStreetMap file"),
        (packed(lambda text: text[:-200]), "damaged"),
        (packed(lambda text: b"<html></html>"), "damaged"),
        (packed(lambda text: text.replace(b'lat="50', b'lat="x')), "damaged"),
        (packed(lambda text: text.replace(b'ref="1"', b'ref="x"')), "damaged"),
        (lambda path: packed(lambda data: data[:-20])(as_pbf(path)), "damaged"),
        (packed(lambda text: text.replace(b"residential", b"footway")), "no roads for cars"),
        (packed(lambda text: b'<osm version="0.6"/>'), "no roads for cars"),
    ],
)
def test_a_file_that_is_no_map_is_refused(saved, refusal, spoil, message):
    assert message in refusal(with_roads, TRIP, spoil(saved(grid(3)[0])))


def test_without_osmium_the_message_names_the_extra(saved, refusal, monkeypatch):
    path = saved(grid(3)[0])
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert "pip install osmium" in refusal(with_roads, TRIP, path)


@pytest.mark.parametrize("area", [WORLD, Box(*at(300, 300), *at(1100, 900))])
def test_the_index_of_locations_gives_the_same_map_as_reading_each_node(saved, monkeypatch, area):
    town, _ = grid(8)
    for point in list(town.nodes)[::5]:
        town.node(point, highway="stop")
    file = MapFile.at(as_pbf(saved(town)))
    monkeypatch.setattr("instances.roads.extract.node_locations._POINTS_AT_ONCE", 6)
    plain = area_reader.read_area(file, area, quiet)
    monkeypatch.setattr(mapfile, "_SMALL_BYTES", 0)
    told = []
    indexed = area_reader.read_area(file, area, lambda what, share: told.append(what))
    assert all(map(np.array_equal, plain, indexed))
    assert len(plain.nodes) == (64 if area == WORLD else 12)
    assert sum("points" in what for what in told) > 3


def test_an_error_of_the_progress_callback_passes_unchanged(saved, monkeypatch):
    def stop(what, share):
        if "roads" in what:
            raise RuntimeError("stopped")

    monkeypatch.setattr(area_reader, "_TELL_EVERY", 1)
    with pytest.raises(RuntimeError, match="stopped"):
        with_roads(TRIP, saved(grid(3)[0]), stop)


@pytest.fixture
def readings(monkeypatch):
    """Any file counts as large. These are the areas that are read."""
    boxes = []

    def read(file, box, progress):
        boxes.append(box)
        return area_reader.read_area(file, box, progress)

    monkeypatch.setattr(mapfile, "_SMALL_BYTES", 0)
    monkeypatch.setattr(areas, "read_area", read)
    return boxes


def test_a_large_file_is_cut_to_the_stores_and_read_once(saved, readings):
    path = saved(grid(20, step=5000)[0])
    assert with_roads(places((0, 0), (5000, 0)), path).km[0, 1] == pytest.approx(5, abs=0.001)
    later = with_roads(places((0, 0), (5000, 0), (10_000, 0)), path)
    assert later.km[0, 2] == pytest.approx(10, abs=0.001)
    assert len(readings) == 1 and not readings[0].holds(np.array(at(40_000, 0)))


def test_the_area_grows_to_find_a_distant_bridge(saved, readings):
    town = Map()
    banks = [[(east, north) for north in range(0, 41_000, 1000)] for east in (0, 2000)]
    town.way(*banks[0], *reversed(banks[1]))
    instance = with_roads(places((0, 0), (2000, 0)), saved(town))
    assert instance.km[0, 1] == pytest.approx(82, abs=0.1) and len(readings) == 2


def test_a_store_beyond_the_stated_bounds_does_not_widen_the_area(saved, readings):
    bounds = '<bounds minlat="49" minlon="5" maxlat="52" maxlon="7"/>'
    path = saved(grid(3)[0], order=lambda elements: [bounds, *elements])
    instance = with_roads(places((0, 0), (400, 0), (0, 900_000)), path)
    assert readings[0].north < 51
    assert "'s2' (899.6 km from the road) lies outside the map" in instance.warnings[0]
