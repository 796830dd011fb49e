"""Traffic and the zones of legs in tables."""

from math import inf

import pytest

from instances import Zone

STORES = "id,x,y,demand,Zone\ndepot,0,0,,-\na,1,1,3,City\nb,2,2,4,land\n"
PLAIN = "id,x,y,demand\ndepot,0,0,\na,1,1,3\nb,2,2,4\n"
STEPS = "zone,from,factor\nland,7:00,0.8\nland,9:00,1\ncity,7:00,50%\ncity,9:30,1\n"
ZONES = (Zone("land", ((7, 0.8), (9, 1))), Zone("city", ((7, 0.5), (9.5, 1))))


@pytest.fixture
def day(read, write):
    def load_texts(traffic=STEPS, stores=STORES, legs=None):
        write("stores-traffic.csv", traffic)
        if legs:
            write("stores-leg_zones.csv", legs)
        return read(stores)

    return load_texts


@pytest.mark.parametrize(
    "table",
    [
        STEPS,
        "Area;Start;End;Speed factor\nland;7:00;9:00;0,8\ncity;7 AM;9:30 AM;0,5\n",
        "zone,period,factor\nland,7:00-9:00,0.8\ncity,7-9:30,0.5\n",
        "time,land,city\n7:00,0.8,0.5\n9:00,1,\n9:30,,1\n",
    ],
)
def test_steps_periods_or_a_column_for_each_zone(table, day):
    instance = day(table)
    assert (instance.traffic, instance.clock_times, instance.warnings) == (ZONES, True, ())
    assert [node.zone for node in instance.nodes] == [None, "city", "land"]
    assert "places without a zone lie in the first, 'land'" in instance.notes


def test_periods_come_in_any_order_and_flow_is_free_between_them(day):
    (zone,) = day("from,to,factor\n16,18,0.6\n8,9,0.4\n7,8,0.7\n", PLAIN).traffic
    assert zone.speeds == ((7, 0.7), (8, 0.4), (9, 1), (16, 0.6), (18, 1))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (STEPS + "city,8:00,1\n", "row 6: from (8 h) is not after the time in"),
        (STEPS + "city,10:00,0\n", "row 6: factor is 0; it must be above 0"),
        (STEPS + "city,10:00,\n", "row 6: factor is missing"),
        (STEPS + "city,,1\n", "row 6: from is missing"),
        (STEPS + ",10:00,1\n", "row 6: zone is missing"),
        (STEPS + "city,noon,1\n", "row 6: from is 'noon'"),
        ("zone,from,to,factor\nland,22,1,0.5\ncity,,,\n", "the next day is 25:00"),
        ("zone,from,to,factor\nland,7,9,0.5\nland,8,10,1\ncity,,,\n", "before the end of"),
        (STEPS.replace("city", "cty"), "did you mean 'cty'?"),
    ],
)
def test_each_fault_gets_one_message(table, words, day, refusal):
    message = refusal(day, table)
    assert words in message and "faults" not in message


@pytest.mark.parametrize(
    "table", ["time,visitors\n7:00,120\n", "road,works\nA2,yes\n", "from,speed\n7:00,45\n"]
)
def test_a_table_about_other_things_is_ignored_aloud(table, day, read):
    plain, instance = read(PLAIN), day(table, PLAIN)
    assert instance == plain and "traffic is ignored" in instance.warnings[0]


def test_unless_format_2_is_stated(day, write, refusal):
    write("stores-settings.csv", "format,2\n")
    assert "no column for from" in refusal(day, "road,works\nA2,yes\n")


@pytest.mark.parametrize(
    ("legs", "matrix"),
    [
        (
            ",depot,a,b\ndepot,,City,-\na,land,,\nb,,city,\n",
            [[0, 1, inf], [0, 0, inf], [inf, 1, 0]],
        ),
        (",depot,a,b\ndepot,0,1,0\na,0,0,1\nb,1,1,0\n", [[0, 1, 0], [0, 0, 1], [1, 1, 0]]),
        (",depot,a,b\ndepot,,city,land\na,,,-\nb,,,\n", [[0, 1, 0], [1, 0, inf], [0, inf, 0]]),
        ("from,to,zone\na,b,city\n", [[0, inf, inf], [inf, 0, 1], [inf, inf, 0]]),
    ],
)
def test_a_leg_names_its_zone_or_gives_its_position(legs, matrix, day):
    assert day(legs=legs).leg_zones.tolist() == matrix


def test_a_leg_with_an_unknown_name(day, refusal):
    message = refusal(day, legs="from,to,zone\na,b,cty\nb,a,cty\n")
    assert "did you mean 'city'?" in message and "faults" not in message
    assert "rows 3 are ignored" in day(legs="from,to,zone\na,b,city\na,c,city\n").warnings[0]
