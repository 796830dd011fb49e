from dataclasses import replace

import pytest

from instances import generate, load
from instances.cases.example import example
from instances.variants.plausibility import with_warnings
from instances.variants.settings import override


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"latest": 480}, "minutes or seconds"),
        ({"latest": 0.4}, "share of a day"),
        ({"service": 15}, "looks like minutes"),
        ({"ready": 3}, "goods age"),
        ({"speed": 14_000}, "km/h"),
        ({"demand": 1100}, "same unit"),
        ({"decay_rate": 2}, "write 0.02"),
    ],
)
def test_a_slip_gets_one_kind_of_warning(changes, words):
    warnings = load("original", set=changes).warnings
    assert warnings
    assert all(words in warning for warning in warnings)


def test_metres_minutes_and_degrees_are_noticed():
    original, dairy = load("original"), example()
    depot, *stores = (replace(node, x=node.lon, y=node.lat) for node in dairy.nodes)
    for instance, words in [
        (replace(original, distances=original.km * 1000), "metres"),
        (replace(original, durations=original.km), "durations are in hours"),
        (replace(dairy, depot=depot, stores=stores), "degrees"),
    ]:
        assert words in with_warnings(instance).warnings[0]


def test_a_warning_goes_when_its_cause_does():
    assert not override(load("original", set={"ready": 3}), {"opens": 2.5}).warnings


def test_sound_instances_get_none():
    for instance in (load("original"), example(), generate(40), generate(40, style="W")):
        assert not with_warnings(instance).warnings
