import pytest

from instances import load
from instances.checking.dotted_times import dotted_times

FLEET = b"name,capacity,speed,cost_per_km\nvan,99,40,1\n"


def day(heading, *cells, **options):
    rows = "".join(f"s{k},1,{k},1,{cell}\n" for k, cell in enumerate(cells))
    files = {"o.csv": f"id,x,y,demand,{heading}\n{rows}".encode(), "f.csv": FLEET}
    options["set"] = {"opens": 0, **options.get("set", {})}
    return load("o.csv", vehicles="f.csv", depot=(0.0, 0.0), files=files, **options)


def windows(instance):
    return [(store.ready, store.latest) for store in instance.stores]


@pytest.mark.parametrize(
    ("items", "is_on_clock", "is_sure"),
    [
        (["6.30", "7.00", "8"], False, True),
        (["06.15", "7.45"], False, True),
        (["7,15 Uhr"], False, True),
        (["7.15", "8:00"], False, True),
        (["6.10", "7.50"], True, True),
        ([6.3, 7.45], True, True),
        ([6.3, 7.45], False, False),
        (["6.30", "7.50"], False, False),
        (["6.3", "7.15"], True, False),
        (["6.5", "7.25", "8.00"], True, None),
        (["6.30", "7.75"], False, None),
        ([6.15, 7.333], False, None),
        (["6.30", "120"], False, None),
        ([6.1, 7.2], False, None),
    ],
)
def test_the_times_of_a_table_tell_how_they_are_written(items, is_on_clock, is_sure):
    found = dotted_times(items, is_on_clock)
    assert (found and found.is_sure) == is_sure


def test_windows_with_dots_are_on_the_clock():
    read = day("window", "6.30-7.45", "7.15 - 8.30", "9.30am-1.15pm")
    assert windows(read) == [(6.5, 7.75), (7.25, 8.5), (9.5, 13.25)]
    assert (read.clock_times, read.warnings) == (True, ())
    assert windows(day("window", "6.30-7.45", time_unit="h")) == [(6.3, 7.45)]


def test_numbers_that_may_be_either_are_one_warning_that_an_option_answers():
    cells = ("6.3,7.45,0.25", "7,8.3,0.25")
    (warning,) = (doubted := day("ready,latest,service", *cells)).warnings
    assert windows(doubted) == [(6.3, 7.45), (7, 8.3)]
    assert "--time-unit 24h" in warning
    told = day("ready,latest,service", *cells, time_unit="24h")
    assert windows(told) == [(6.5, 7.75), (7, 8.5)]
    assert (told.stores[0].service, told.warnings) == (0.25, ())
    assert not day("ready,latest,service", *cells, time_unit="h").warnings


def test_small_hours_may_be_the_afternoon():
    cells = ("6.30-6.45", "2-4", "02:00-04:00")
    (warning,) = day("window", *cells).warnings
    assert "2-4 is read as hours of the night" in warning
    assert not day("window", *cells, time_unit="24h").warnings
    afternoon = day("window", *cells, "11-2", time_unit="12h")
    assert windows(afternoon) == [(6.5, 6.75), (14, 16), (2, 4), (11, 14)]


@pytest.mark.parametrize(
    ("typed", "cell", "hours", "is_doubted"),
    [
        ("4.30", "9", 4.5, False),
        ("4,30", "9", 4.5, False),
        ("4.45", "9:00", 4.75, False),
        ("4.45", "9", 4.45, True),
        ("4.5", "9:00", 4.5, False),
        (4.3, "9:00", 4.3, False),
    ],
)
def test_a_typed_time_is_read_in_the_same_way(typed, cell, hours, is_doubted):
    read = day("latest", cell, set={"opens": typed})
    assert (read.depot.opens, bool(read.warnings)) == (hours, is_doubted)


def test_a_change_of_the_clocks_is_warned_of():
    read = day("ready,latest", "2026-03-29T01:00+01:00,2026-03-29T06:00+02:00")
    assert "06:00 in UTC+02:00 is shown as 05:00" in read.warnings[0]
