import numpy as np
import pytest

from instances.roads.extract import mapfile
from instances.roads.extract.addresses import addresses_for
from tests.instances.roads.maps import Map, at, grid

LAYOUT = np.array([(0, 0), *((east, north) for east in (-9, 0, 9) for north in (-9, 0, 9))], float)


def lie_in_the_grid(degrees, metres):
    return bool(((degrees >= np.array(at(-1, -1))) & (degrees <= at(metres + 1, metres + 1))).all())


@pytest.mark.parametrize(
    "tags", [{"highway": "motorway"}, {"highway": "service"}, {"access": "private"}]
)
def test_only_public_streets_have_shops(saved, tags):
    town = grid(4)[0]
    town.way((600, 600), (5000, 5000), **tags)
    assert lie_in_the_grid(addresses_for(LAYOUT, saved(town), 1, None), 600)


def test_no_shop_is_on_an_island_or_at_the_end_of_a_one_way_street(saved):
    town = grid(4)[0]
    town.way((900, 0), (900, 600))
    town.way((0, 0), (-900, -900), oneway="yes")
    assert lie_in_the_grid(addresses_for(LAYOUT, saved(town), 1, None), 600)


def test_no_shop_is_further_than_the_hours(saved):
    town = grid(4)[0]
    town.way((600, 600), (20_000, 20_000))
    path = saved(town)
    assert lie_in_the_grid(addresses_for(LAYOUT, path, 0.25, None), 2000)
    assert not lie_in_the_grid(addresses_for(LAYOUT, path, 9, None), 2000)


def test_places_share_no_address_while_there_are_free_ones(saved):
    found = addresses_for(np.zeros((20, 2)), saved(grid(4)[0]), 1, None)
    assert len(np.unique(found[1:], axis=0)) == 19


def test_of_a_large_file_the_part_around_most_signals_is_used(saved, monkeypatch):
    monkeypatch.setattr(mapfile, "_SMALL_BYTES", 0)
    town = grid(4)[0]
    town.way((90_000, 0), (99_000, 0))
    for point in ((0, 0), (200, 200), (99_000, 0)):
        town.node(point, highway="traffic_signals")
    assert lie_in_the_grid(addresses_for(LAYOUT, saved(town), 1, None), 600)


@pytest.mark.parametrize("highway", ["footway", "motorway"])
def test_a_map_without_streets_is_refused(saved, refusal, highway):
    town = Map()
    town.way((0, 0), (500, 0), highway=highway)
    assert "no connected public streets" in refusal(addresses_for, LAYOUT, saved(town), 1, None)
