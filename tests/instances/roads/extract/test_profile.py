import pytest

from instances.roads.extract.measures import in_metres, in_seconds, in_tonnes, speed_limit
from tests.instances.roads.maps import EAST, MIDDLE, WEST, Map, bypassed

DIRECT, AROUND = 1000, 1600


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, (DIRECT, DIRECT)),
        ({"oneway": "yes"}, (DIRECT, AROUND)),
        ({"oneway": "-1"}, (AROUND, DIRECT)),
        ({"oneway": "reversible"}, (AROUND, AROUND)),
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, (DIRECT, DIRECT)),
        ({"oneway": "yes", "oneway:bicycle": "no"}, (DIRECT, AROUND)),
        ({"junction": "roundabout"}, (DIRECT, AROUND)),
        ({"highway": "motorway"}, (DIRECT, AROUND)),
        ({"highway": "motorway", "oneway": "no"}, (DIRECT, DIRECT)),
        ({"highway": "footway"}, (AROUND, AROUND)),
        ({"highway": "track", "maxspeed": "50"}, (AROUND, AROUND)),
        ({"highway": "track", "maxspeed": "50", "motor_vehicle": "yes"}, (DIRECT, DIRECT)),
        ({"access": "no"}, (AROUND, AROUND)),
        ({"access": "no", "motorcar": "yes"}, (DIRECT, DIRECT)),
        ({"access": "yes", "motor_vehicle": "agricultural;forestry"}, (AROUND, AROUND)),
        ({"vehicle:backward": "no"}, (DIRECT, AROUND)),
        ({"access": "destination"}, (AROUND, AROUND)),
        ({"access": "private"}, (AROUND, AROUND)),
        ({"maxheight": "1.8"}, (AROUND, AROUND)),
        ({"maxheight": "default", "maxweight": "7.5"}, (DIRECT, DIRECT)),
        ({"maxspeed:forward": "5"}, (AROUND, DIRECT)),
        ({"lanes": "1"}, (AROUND, AROUND)),
        ({"highway": "", "route": "ferry", "duration": "0:01"}, (DIRECT, DIRECT)),
        ({"highway": "", "route": "ferry", "duration": "1", "motorcar": "no"}, (AROUND, AROUND)),
    ],
    ids=str,
)
def test_the_tags_of_a_way_decide_where_a_car_drives(metres, tags, expected):
    assert metres(bypassed(**tags), WEST, EAST) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"barrier": "bollard"}, AROUND),
        ({"barrier": "bollard", "bollard": "rising"}, DIRECT),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, DIRECT),
        ({"barrier": "toll_booth"}, DIRECT),
        ({"barrier": "gate"}, DIRECT),
        ({"barrier": "gate", "access": "private"}, AROUND),
        ({"barrier": "gate", "access": "no"}, AROUND),
        ({"barrier": "height_restrictor", "maxheight": "1.9"}, AROUND),
    ],
    ids=str,
)
def test_barriers(metres, tags, expected):
    town = bypassed()
    town.node(MIDDLE, **tags)
    assert metres(town, WEST, EAST) == (expected, expected)


def test_a_store_at_a_bollard_is_no_way_through_it(measured):
    town = bypassed()
    town.node(MIDDLE, barrier="bollard")
    km = measured(town, WEST, MIDDLE, EAST).km
    assert km[0, 1] + km[1, 2] == pytest.approx(0.5 + 1.6 + 0.5, abs=0.002)


def test_a_road_without_through_traffic_serves_its_own_stores_in_its_true_time(measured):
    instance = measured(bypassed(access="destination", lanes="1"), WEST, (250, 5))
    assert instance.km[0, 1] == instance.km[1, 0] == pytest.approx(0.25)
    assert instance.durations[0, 1] == instance.durations[1, 0] == pytest.approx(0.25 / 25)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, 25, 25),
        ({"highway": "primary", "maxspeed": "signals"}, 65, 65),
        ({"maxspeed": "50"}, 40, 40),
        ({"maxspeed": "50", "maxspeed:backward": "30"}, 40, 24),
        ({"maxspeed:type": "DE:rural"}, 80, 80),
        ({"maxspeed": "100", "surface": "cobblestone"}, 30, 30),
        ({"route": "ferry", "duration": "0:30"}, 2, 2),
    ],
    ids=str,
)
def test_speeds(measured, tags, there, back):
    town = Map()
    town.way((-100, 0), WEST)
    town.way(WEST, EAST, **tags)
    town.way(EAST, (1100, 0))
    hours = measured(town, WEST, EAST).durations
    assert [1 / hours[0, 1], 1 / hours[1, 0]] == pytest.approx([there, back], rel=0.002)


def test_lights_hold_up_those_who_face_them(measured):
    town = bypassed()
    town.node(MIDDLE, highway="traffic_signals", traffic_signals__direction="forward")
    seconds = 3600 * measured(town, WEST, EAST).durations
    assert [seconds[0, 1], seconds[1, 0]] == pytest.approx([146, 144])


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        *[(speed_limit, "30 mph", 48.28), (speed_limit, "30mph", 48.28), (speed_limit, "walk", 7)],
        *[(speed_limit, "DE:urban", 50), (speed_limit, "FR:rural", 80), (speed_limit, "none", 140)],
        *[(speed_limit, "DE:zone30", 30), (speed_limit, "DE:zone:20", 20), (speed_limit, "-5", 0)],
        *[(speed_limit, "GB:nsl_single", 96.56), (speed_limit, "GB:zone20", 32.19)],
        *[(speed_limit, "50;30", 50), (speed_limit, "sign", 0), (speed_limit, "70 km/h", 70)],
        *[(in_metres, "2,5 m", 2.5), (in_metres, "6'6\"", 1.98), (in_metres, "none", 0)],
        *[(in_tonnes, "1500 kg", 1.5), (in_tonnes, "3.5", 3.5), (in_seconds, "soon", 0)],
        *[(in_seconds, "20", 1200), (in_seconds, "1:05", 3900), (in_seconds, "PT1H5M", 3900)],
    ],
)
def test_measures(read, text, value):
    assert read(text) == pytest.approx(value, abs=0.01)
