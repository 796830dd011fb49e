import itertools

import pytest

from tests.instances.roads.maps import Map, grid

SOUTH, CENTRE, WEST, NORTH, EAST = (200, 0), (200, 200), (0, 200), (200, 400), (400, 200)
START, ON_THE_LEFT, AHEAD, ON_THE_RIGHT = (200, 150), (150, 200), (200, 250), (250, 200)


def detours(instance):
    """For each store, whether it is further than the 100 m that it lies from the depot."""
    return [bool(km > 0.101) for km in instance.km[0, 1:]]


@pytest.mark.parametrize(
    ("word", "end", "tags", "expected"),
    [
        ("no_left_turn", WEST, {}, [True, False, False]),
        ("no_straight_on", NORTH, {}, [False, True, False]),
        ("only_right_turn", EAST, {}, [True, True, False]),
        ("no_left_turn", WEST, {"except": "psv;motorcar"}, [False] * 3),
        ("no_left_turn", WEST, {"except": "psv;bicycle"}, [True, False, False]),
        ("", WEST, {"restriction:motorcar": "no_left_turn"}, [True, False, False]),
        ("", WEST, {"restriction:bicycle": "no_left_turn"}, [False] * 3),
        ("no_right_turn_on_red", EAST, {}, [False] * 3),
    ],
)
def test_a_ban_at_a_junction(measured, word, end, tags, expected):
    town, ways = grid(3)
    town.ban(word, ways[SOUTH, CENTRE], CENTRE, ways[CENTRE, end], **tags)
    instance = measured(town, START, ON_THE_LEFT, AHEAD, ON_THE_RIGHT)
    assert detours(instance) == expected
    assert instance.km[1:, 0] == pytest.approx(0.1, abs=0.001)


def test_the_detour_goes_round_the_block_and_makes_no_u_turn(metres):
    town, ways = grid(3)
    town.ban("no_left_turn", ways[SOUTH, CENTRE], CENTRE, ways[CENTRE, WEST])
    assert metres(town, START, ON_THE_LEFT) == (700, 100)


def test_a_ban_whose_members_do_not_meet_is_ignored(measured):
    town, ways = grid(3)
    town.ban("only_left_turn", ways[SOUTH, CENTRE], CENTRE, 999)
    town.ban("no_left_turn", ways[SOUTH, CENTRE], SOUTH, ways[CENTRE, WEST])
    assert detours(measured(town, START, ON_THE_LEFT, AHEAD)) == [False, False]


def test_where_ways_run_on_through_the_junction_the_word_picks_the_turn(measured):
    town = Map()
    up, across = town.way(SOUTH, CENTRE, NORTH), town.way(WEST, CENTRE, EAST)
    town.ban("no_left_turn", up, CENTRE, across)
    assert detours(measured(town, START, ON_THE_LEFT, ON_THE_RIGHT)) == [True, False]


def test_a_ban_by_ways_stops_only_those_who_drive_all_of_it(measured):
    town, ways = grid(4)
    far, beyond = (600, 200), (600, 400)
    via = [ways[CENTRE, EAST], ways[EAST, far]]
    town.ban("no_left_turn", ways[WEST, CENTRE], via, ways[far, beyond])
    points = (150, 200), (600, 250), (600, 150), (200, 150), (300, 200)
    km = measured(town, *points).km
    assert km[0, 1] == pytest.approx(0.8, abs=0.001)
    assert [km[0, 2], km[3, 1], km[4, 1], km[1, 0]] == pytest.approx(
        [0.5, 0.5, 0.35, 0.5], abs=0.001
    )


def test_a_duty_by_ways_allows_no_other_way_out(measured):
    town, ways = grid(4)
    town.ban("only_straight_on", ways[WEST, CENTRE], [ways[CENTRE, EAST]], ways[EAST, (600, 200)])
    km = measured(town, (150, 200), (450, 200), (400, 250), AHEAD, (300, 200)).km
    assert km[0, 1:] == pytest.approx([0.3, 0.9, 0.7, 0.15], abs=0.001)


def test_a_ban_that_begins_inside_another_holds(measured):
    town, ways = grid(5)
    row = [(east, 200) for east in range(0, 1000, 200)]
    a, b, c, _ = (ways[pair] for pair in itertools.pairwise(row))
    town.ban("no_right_turn", a, [b, c], ways[row[3], (600, 0)])
    town.ban("no_left_turn", b, [c], ways[row[3], (600, 400)])
    km = measured(town, (150, 200), (600, 250), (600, 150), (650, 200)).km
    assert km[0, 1:] == pytest.approx([0.8, 0.8, 0.5], abs=0.001)


@pytest.mark.parametrize(("circle", "slower"), [(1, 1), (-1, 3)], ids=["right", "left"])
def test_the_turn_across_oncoming_traffic_is_slower(measured, circle, slower):
    town, _ = grid(3)
    ring = [(400, 400), (450, 400), (450, 450), (400, 450), (400, 400)]
    town.way(*ring[::circle], junction="roundabout")
    seconds = 3600 * measured(town, START, ON_THE_LEFT, AHEAD, ON_THE_RIGHT).durations[0] - 14.4
    assert seconds[[slower, 2, 4 - slower]] == pytest.approx([7.3, 0, 2.1], abs=0.11)
