import pytest

from hybrid.reports.content import wording


@pytest.mark.parametrize(("hours", "text"), [(8.5, "08:30"), (8.999, "09:00"), (25.17, "25:10")])
def test_clock(hours, text):
    assert wording.clock(hours) == text


@pytest.mark.parametrize(("gap", "text"), [(-1e-12, "0.00%"), (2e-5, "<0.01%"), (0.012, "1.20%")])
def test_only_a_closed_gap_reads_as_zero(gap, text):
    assert wording.percent(gap) == text


def test_a_short_delay_does_not_read_as_none(awkward):
    assert wording.delay(awkward.instance, 0.001) == "1 min"
    assert wording.delay(awkward.instance, 1e-12) == ""


def test_control_characters_are_spelt_out():
    assert wording.printable("Zoë\x1b[2J\n") == "Zoë\\x1b[2J\\n"
