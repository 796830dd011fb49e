import re

import pytest

from instances.addresses import map_reader
from instances.addresses.locating import look_up
from instances.roads.network import quiet
from tests.instances.roads.maps import Map, as_pbf, at

pytest.importorskip("osmium")


def building(town, east, north, **tags):
    corners = [(east + a, north + b) for a, b in ((-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4))]
    return town.way(*corners, highway="", **tags)


def village():
    town, lane = Map(), {"addr__street": "Mill Lane"}
    town.way((0, 0), (500, 0), name="Mill Lane")
    town.way((0, 0), (0, 200), name="Side Road")
    town.node((200, 50), place="village", name="Ashby")
    building(town, 50, 10, addr__housenumber="1", **lane)
    building(town, 8, 20, addr__housenumber="3", **lane)
    outline, bare = building(town, 100, 10), building(town, 150, 10, addr__housenumber="7")
    tags = '<tag k="addr:street" v="Mill Lane"/><tag k="addr:housenumber" v="5"/>'
    town.bans.append(f'<member type="way" ref="{outline}" role="outer"/>{tags}')
    tags = '<tag k="type" v="associatedStreet"/><tag k="name" v="Mill Lane"/>'
    town.bans.append(f'<member type="way" ref="{bare}" role="house"/>{tags}')
    town.node((200, 90), addr__place="Glebe", addr__housenumber="2")
    for east, number in ((300, "10"), (380, "18")):
        town.node((east, -10), addr__housenumber=number, **lane)
    town.way((300, -10), (380, -10), highway="", addr__interpolation="even")
    return town


HOUSES = {"1 Mill Lane, Ashby": (50, 10), "7 Mill Lane": (150, 10), "Glebe 2": (200, 90)}
HOUSES |= {"12 Mill Lane": (320, -10), "5 Mill Lane": (100, 10)}


@pytest.mark.parametrize("form", ["xml", "pbf", "edited"])
def test_each_way_to_map_an_address_is_read(tmp_path, monkeypatch, form):
    monkeypatch.setattr("instances.roads.extract.node_locations._POINTS_AT_ONCE", 2)
    path = village().save(tmp_path / "village.osm")
    if form == "edited":
        path.write_text(re.sub(r'(node id|nd ref)="', r'\1="-', path.read_text()))
    places = look_up([*HOUSES], as_pbf(path) if form == "pbf" else path, None, quiet)
    for place, point in zip(places, HOUSES.values(), strict=True):
        assert (place.match, place.lat, place.lon) == pytest.approx(
            ("house", *at(*point)), abs=2e-6
        )


def test_a_corner_house_moves_until_its_own_street_is_the_nearest(tmp_path):
    [place] = look_up(["3 Mill Lane"], village().save(tmp_path / "village.osm"), None, quiet)
    assert (place.lat, place.lon) == pytest.approx(at(8, 4), abs=2e-6)


def test_without_towns_on_the_houses_the_nearest_settlement_decides(tmp_path):
    town = village()
    town.node((3000, 0), place="village", name="Barton")
    path = town.save(tmp_path / "village.osm")
    assert look_up(["1 Mill Lane, Barton"], path, None, quiet)[0].match == "none"


def test_the_map_is_read_once_and_a_bare_one_finds_nothing(tmp_path):
    town, steps = Map(), []
    town.way((0, 0), (100, 0))
    path = town.save(tmp_path / "bare.osm")
    for _ in range(2):
        map_reader._held.clear()
        [place] = look_up(["1 Mill Lane"], path, None, lambda step, _: steps.append(step))
        assert place.match == "none"
    assert steps == ["Reading the addresses of bare.osm"]
