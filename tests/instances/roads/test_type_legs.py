"""Fleets with dimensions, on small maps."""

from dataclasses import replace

import numpy as np
import pytest

from hybrid.studies.variation import Combination
from instances import Plan, Route, VehicleType, load, price, save
from instances.roads import with_roads
from tests.instances.roads.maps import EAST, FLEET, MIDDLE, WEST, Map, at, bypassed, places


@pytest.fixture
def driven(saved):
    def measure(town, *points, fleet=FLEET):
        return with_roads(replace(places(*points), vehicle_types=fleet), saved(town))

    return measure


def metres(instance, store=1):
    """From the depot, for each type."""
    return [(1000 * instance.km_of(each)[0, store]).round() for each in instance.vehicle_types]


def test_types_that_the_map_treats_alike_share_a_profile(driven):
    fleet = (*FLEET, replace(FLEET[1], name="taller", height=3.8, weight=12))
    instance = driven(bypassed(maxheight="3.2"), WEST, EAST, fleet=fleet)
    assert metres(instance) == [1000, 1600, 1600] and not instance.warnings
    assert [each.profile for each in instance.vehicle_types] == [None, *["roads of lorry"] * 2]
    assert not driven(bypassed(maxheight="4"), WEST, EAST, fleet=fleet).profiles


def test_each_type_is_drawn_on_its_own_roads(driven):
    town = bypassed()
    town.node(MIDDLE, maxheight="3.2")
    roads, leg = driven(town, WEST, EAST).roads, (at(*WEST), at(*EAST))
    lines = [roads.for_type(vehicle).lines([leg])[0].tolist() for vehicle in FLEET]
    assert [list(at(*MIDDLE)) in line for line in lines] == [True, False]


def test_a_road_for_deliveries_leads_to_its_own_stores_and_not_through(driven):
    town = bypassed(maxweight="3.5", maxweight__conditional="none @ delivery")
    town.way((-100, 0), WEST)
    instance = driven(town, (-100, 0), EAST, (700, 0))
    assert metres(instance) == [1100, 1700] and metres(instance, 2) == [800, 800]


def test_a_lorry_keeps_to_its_own_turn_restrictions(driven):
    town = bypassed()
    start = town.way((-100, 0), WEST)
    town.ban("", start, WEST, 1, restriction__hgv="no_straight_on")
    assert metres(driven(town, (-100, 0), EAST)) == [1100, 1700]


def with_lane(**tags):
    """A lane from the east end turns back, and ends 30 m from the road."""
    town = bypassed()
    town.way(EAST, (1000, 30), **tags)
    town.way((1000, 30), (500, 30), highway=tags.get("highway", "residential"))
    return town


def test_a_store_beyond_a_low_bridge_is_named_and_left_to_the_others(driven):
    instance = driven(with_lane(maxheight="3"), WEST, (500, 30), EAST)
    assert metres(instance) == [1530, np.inf] and metres(instance, 2) == [1000, 1000]
    (warning,) = instance.warnings
    assert "types 'lorry' may not drive to store 's1' and back" in warning
    plans = (Plan((Route(vehicle.name, ("s1", "s2")),)) for vehicle in FLEET)
    assert [bool(price(instance, plan).violations) for plan in plans] == [False, True]
    (warning,) = driven(with_lane(maxheight="2.5"), WEST, (500, 30), EAST).warnings
    assert "no type may drive to store 's1' and back" in warning


def test_a_store_by_a_low_yard_is_served_from_its_street_by_all_types(driven):
    town = with_lane(highway="service", maxheight="3")
    town.way((500, 30), (500, 200), highway="service")
    instance = driven(town, WEST, (600, 20), (500, 200))
    assert metres(instance) == [600, 600] and metres(instance, 2) == [1700, np.inf]
    assert "store 's1' lies by a yard" in instance.warnings[1]
    assert metres(driven(town, WEST, (600, 20), fleet=FLEET[:1])) == [1430]


def test_a_lorry_that_cannot_leave_its_depot_is_named(driven):
    town = Map()
    town.way(WEST, EAST, hgv="no")
    (warning,) = driven(town, WEST, MIDDLE, EAST).warnings
    assert "'lorry' may not drive to store 's1', store 's2'" in warning and "gate" in warning


def test_a_road_for_lorries_alone_leads_to_its_store(driven):
    town = bypassed()
    town.way(EAST, (1000, 400), (500, 400), access="no", hgv="delivery")
    assert metres(driven(town, WEST, (500, 400), fleet=FLEET[1:])) == [1900]


def test_a_store_on_a_road_with_hours_is_named(driven):
    town = with_lane(hgv__conditional="no @ (22:00-06:00)")
    (warning,) = driven(town, WEST, (500, 30), EAST).warnings
    assert "types 'lorry' reach store 's1' by a road that is open only at certain hours" in warning


def test_legs_that_the_input_closes_stay_closed_in_a_profile(saved):
    given = replace(places(WEST, EAST), vehicle_types=FLEET, distances=[[0, 9], [np.inf, 0]])
    (profile,) = with_roads(given, saved(bypassed(hgv="no"))).profiles
    assert profile.distances.round(1).tolist() == [[0, 1.6], [np.inf, 0]]


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_saved_profiles_need_no_map_and_are_measured_anew_with_one(driven, tmp_path, suffix):
    instance = driven(bypassed(maxheight="3.2"), WEST, EAST)
    path, roads = save(instance, tmp_path / f"day{suffix}")[0], instance.roads.source
    assert load(path) == instance == load(path, roads=roads)
    changed = load(path, roads=roads, set=["lorry.height=3", "van.height=3.3"])
    assert metres(changed) == [1600, 1000] and len(changed.profiles) == 1 and not changed.warnings


def test_without_roads_dimensions_are_said_to_do_nothing(tmp_path):
    (path,) = save(replace(places(WEST, EAST), vehicle_types=FLEET), tmp_path / "day.json")
    assert "keep it off roads only with --roads" in "".join(load(path).notes)


def test_a_sweep_over_a_height_measures_each(driven):
    instance = driven(bypassed(maxheight="3.2"), WEST, EAST)
    assert metres(Combination({"lorry.height": 3}, {}).variant_of(instance)) == [1000, 1000]


def test_a_server_of_a_type_is_not_asked_beside_a_map(driven):
    fleet = [VehicleType("lorry", 9, 50, road_server="lorries")]
    assert "is not asked" in driven(bypassed(), WEST, EAST, fleet=fleet).warnings[0]
