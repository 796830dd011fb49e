from dataclasses import replace

import pytest

from hybrid.reports.content import wording


@pytest.mark.parametrize(("hours", "text"), [(8.5, "08:30"), (8.999, "09:00"), (25.17, "25:10")])
def test_clock(hours, text):
    assert wording.clock(hours) == text


@pytest.mark.parametrize(("gap", "text"), [(-1e-12, "0.00%"), (2e-5, "<0.01%"), (0.012, "1.20%")])
def test_only_a_closed_gap_reads_as_zero(gap, text):
    assert wording.percent(gap) == text


def test_a_short_delay_does_not_read_as_none(awkward):
    stop = awkward.routes[0].stops[0]
    assert wording.late(awkward.instance, replace(stop, late=0.001)) == "1 min"
    assert wording.late(awkward.instance, replace(stop, late=1e-12)) == ""


def test_control_characters_are_spelt_out():
    assert wording.printable("Zoë\x1b[2J\n") == "Zoë\\x1b[2J\\n"


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (
            "'at 2 h' is served at 8.5 h; the latest is 8 h",
            "'at 2 h' is served at 08:30; the latest is 08:00",
        ),
        (
            "the duty takes 9.25 h; type 'a' allows 9 h",
            "the duty takes 9 h 15 min; type 'a' allows 9 h",
        ),
        ("served at 9:05:28; the latest is 7:30", "served at 9:05; the latest is 7:30"),
        ("served at 9:59:58; the latest is 7:30", "served at 10:00; the latest is 7:30"),
        ("served at 7:30:28; the latest is 7:30", "served at 7:30:28; the latest is 7:30"),
    ],
)
def test_a_broken_rule_is_told_to_a_driver_by_the_clock(message, expected):
    assert wording.clocked(message) == expected
