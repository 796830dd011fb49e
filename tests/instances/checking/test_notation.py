import datetime

import pytest

from instances.checking.draft import Unreadable
from instances.checking.notation import Notation, clock_text
from instances.fields import PRODUCT, STORE

FIELDS = STORE | PRODUCT


@pytest.mark.parametrize(
    ("name", "value", "spellings"),
    [
        ("demand", 1234.5, ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5"]),
        ("demand", 1234.5, ["1\u202f234,50", "1.2345E+03", " +1234.5 ", "€ 1.234,50"]),
        ("demand", 1234567, ["1,234,567", "1.234.567", "12,34,567"]),
        ("demand", 0.125, ["0,125", ".125", "\uff10.\uff11\uff12\uff15"]),
        ("lat", 48.856, ["48,856", "48.856", "48.856°"]),
        ("beta", -1, ["-1", "\u22121"]),
        ("min_quality", 0.8, ["80%", "80 %", "80,0%", 0.8]),
        ("ready", 8.5, ["8:30", "08:30:00", "8:30 AM", "8:30a.m.", "8h30", "8,5 h", "510 min"]),
        ("ready", 8.5, [datetime.time(8, 30), datetime.timedelta(hours=8.5)]),
        ("ready", 0.5, ["12:30 AM"]),
        ("ready", 12, ["12 PM"]),
        ("ready", 25, ["25:00"]),
    ],
)
def test_spellings_of_one_value(name, value, spellings):
    assert {Notation(None).read(FIELDS[name], raw) for raw in spellings} == {value}


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("demand", ["1,234", "1.234", "1,2,3", "12 5", "1_0", "nan", "80%", "8:30", "3 min", True]),
        ("demand", ["9" * 500, "", datetime.time(1, 5), [1]]),
        ("ready", ["8:75", "14:00 PM", "noon", datetime.datetime(2024, 5, 1, 8, 30)]),
    ],
)
def test_what_is_unclear_is_not_read(name, spellings):
    for raw in spellings:
        assert isinstance(Notation(None).read(FIELDS[name], raw), Unreadable), raw


def test_the_time_unit_is_only_for_plain_times():
    read = Notation(time_unit="min").read
    assert [read(STORE["due"], raw) for raw in (90, "90", "1:30", "1.5 h")] == [1.5] * 4
    assert read(STORE["demand"], 90) == 90


def test_clock_text():
    assert [clock_text(hours) for hours in (8.5, 25, 0.0025)] == ["8:30", "25:00", "0:00:09"]
