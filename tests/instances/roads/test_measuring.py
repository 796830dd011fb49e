from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Profile, VehicleType, load, save
from instances.roads import with_roads
from tests.instances.roads.maps import at, grid, places

HOME, SHOP = (0, 0), (400, 0)


def with_island(east):
    town, _ = grid(3)
    town.way((east, 0), (east, 400))
    return town


def test_a_store_far_from_a_road_is_named_and_its_stretch_is_added(measured):
    instance = measured(grid(3)[0], HOME, (400, -200), (1400, 200), (1400, 300))
    (warning,) = instance.warnings
    assert "store 's2' (1.0 km from the road), store 's3'" in warning and "'s1'" not in warning
    assert instance.km[0, 1:3] == pytest.approx([0.4, 0.6 + 1.3], abs=0.002)
    assert instance.km[2, 3] == pytest.approx(0.13, abs=0.001)
    assert instance.durations[2, 0] > 1.3 / 30


def test_a_store_inside_the_map_is_far_and_one_beyond_it_is_outside(measured):
    outside, far = measured(grid(2, 2000)[0], HOME, SHOP, (1000, 600), (9000, 0)).warnings
    assert "'s3' (7.0 km from the road) lies outside the map" in outside
    assert "'s2' (600 m from the road) lies far from any connected road" in far


def test_a_store_at_a_scrap_of_road_is_named_if_it_moves_far(measured):
    assert measured(with_island(440), HOME, SHOP, (440, 100)).warnings == ()
    instance = measured(with_island(600), HOME, SHOP, (600, 100))
    assert "'s2' (200 m from the road) lies at a road that is cut off" in instance.warnings[0]
    assert instance.km[0, 2] == pytest.approx(0.5, abs=0.001)


def test_a_store_on_an_island_is_named_and_its_legs_are_closed(measured):
    instance = measured(with_island(3000), HOME, SHOP, (3000, 100), (3000, 200), (3000, 300))
    assert "store 's2', store 's3', store 's4' lie on an island" in instance.warnings[0]
    assert np.isinf(instance.km[:2, 2:]).all() and np.isinf(instance.durations[2:, :2]).all()
    assert instance.roads.lines([(at(*HOME), at(3000, 100))]) == [None]


@pytest.mark.parametrize(("shop", "warned"), [((3000, 300), 0), ((0, 300), 1)])
def test_an_island_may_have_its_own_depot(saved, shop, warned):
    instance = places(HOME, SHOP, shop)
    lat, lon = at(3000, 0)
    depots = replace(instance.depot, id="main"), Depot(id="isle", lat=lat, lon=lon)
    fleet = tuple(VehicleType(depot.id, 10, 30, cost_per_km=1, depot=depot.id) for depot in depots)
    instance = replace(instance, depot=depots[0], depots=depots, vehicle_types=fleet)
    instance = with_roads(instance, saved(with_island(3000)))
    assert instance.km[0 if warned else 3, 2] == pytest.approx(0.3, abs=0.001)
    assert ["depot 'isle' lies on an island" in text for text in instance.warnings] == [
        True
    ] * warned


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (
            [HOME, (1000, 0), (0, 1000)],
            "no store lies on the roads of town0.osm: store 's1' (600 m",
        ),
        ([(3000, 0), HOME, SHOP], "leads from depot 'depot' to any store"),
        ([(0, 50_000), (0, 51_000)], "all stores lie outside the map"),
    ],
)
def test_if_no_store_is_on_the_roads_the_input_is_refused(measured, refusal, points, message):
    assert message in refusal(measured, with_island(3000), *points)


def test_swapped_degrees_are_recognised(saved, refusal):
    instance = places((100, 200), (300, 200))
    depot, store = (replace(place, lat=place.lon, lon=place.lat) for place in instance.nodes)
    swapped = replace(instance, depot=depot, stores=(store,))
    assert "look swapped" in refusal(with_roads, swapped, saved(grid(3)[0]))


def test_places_need_degrees(refusal):
    assert "needs lat and lon" in refusal(with_roads, load("original"), "town.osm")


def test_a_day_without_stores_is_measured(measured):
    instance = measured(grid(3)[0], HOME)
    assert instance.km.tolist() == [[0]] and instance.warnings == ()


def test_given_matrices_are_replaced_with_a_warning_but_closed_legs_stay(saved):
    given = replace(places(HOME, SHOP, (0, 400)), distances=[[0, 9, 9], [9, 0, np.inf], [9, 9, 0]])
    instance = with_roads(given, saved(grid(3)[0]))
    assert instance.km[1] == pytest.approx([0.4, 0, np.inf], abs=0.001)
    assert "own distances are replaced" in instance.warnings[0]


def test_measuring_again_replaces_what_was_said_before(saved):
    path = saved(grid(3)[0])
    first = with_roads(places(HOME, SHOP, (2000, 0)), path)
    again = with_roads(first.subset(["s1"]), first.roads.source)
    assert first.warnings and not again.warnings and again.notes == first.notes
    assert str(path.parent) not in "".join(first.notes)


def test_a_saved_instance_keeps_both_matrices_and_needs_no_map(saved, tmp_path):
    (day,) = save(places(HOME, SHOP, (200, 300)), tmp_path / "day.json")
    instance = load(day, roads=saved(grid(3)[0]), set=["latest=5"])
    assert instance.roads is not None and instance.subset(["s1"]).roads is instance.roads
    again = load(save(instance, tmp_path / "measured.json")[0])
    assert again == instance and again.roads is None and again.durations[0, 1] > 0


def test_a_profile_of_the_users_is_kept_with_a_warning(saved):
    instance, own = places(HOME, SHOP), Profile("lorry", [[0, 9], [9, 0]])
    fleet = [VehicleType("lorry", 9, 50, profile="lorry"), VehicleType("high", 9, 50, height=3.4)]
    measured = with_roads(replace(instance, vehicle_types=fleet, profiles=[own]), saved(grid(3)[0]))
    km = [measured.km_of(vehicle)[0, 1] for vehicle in fleet]
    assert km == pytest.approx([9, 0.4], abs=0.002)
    (warning,) = measured.warnings
    assert "'lorry' keep the legs of their profile" in warning
