import pytest

from instances import generate
from instances.variants.settings import override

DAY = generate(12, style="D")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sizes.pallets": 1}, "no vehicle type limits the size 'pallets'"),
        ({"van.limits.frozen": 9}, "no order uses the limit 'frozen'"),
        ({"van.break_hours": 0}, "nothing without break_hours, in type 'van'"),
        ({"van.max_trips": 1}, "reload_time does nothing"),
        ({"van.shift_start": 18}, "outside its depot's hours"),
        ({"break_hours": 30}, "not minutes"),
        ({"break_from": "11:00", "break_by": "13:00"}, "time on the clock"),
        ({"closed": "720-840"}, "closed periods reach 840 h"),
        ({"departure_step": 15}, "not minutes"),
        ({"ages_from": "release", "north.opens": 1}, "depot 'north' opens at 1 h"),
    ],
)
def test_a_rule_that_cannot_be_meant_so_gets_one_warning(changes, words):
    (warning,) = override(DAY, changes).warnings
    assert words in warning


@pytest.mark.parametrize("changes", [{}, {"opens": 1}, {"ages_from": "release", "released": 5}])
def test_a_sound_day_gets_none(changes):
    assert override(DAY, changes).warnings == ()
