from dataclasses import replace

import pytest

from instances import load, price
from instances.cases import NAMES, load_case, published, published_for


@pytest.mark.parametrize("name", NAMES)
def test_a_case_is_recognized_by_its_content(name):
    instance, record = load_case(name), published(name)
    assert published_for(replace(instance, name="renamed")) == record
    assert price(instance, record.plan).cost == pytest.approx(record.lingo_cost, abs=1.2)


def test_a_changed_case_has_no_published_figures():
    assert published_for(load("original", set={"driver_cost": 1})) is None
    assert published_for(load("original", first=7)) is None


def test_an_unknown_case_lists_the_known_ones(refusal):
    assert "original, A, B, C" in refusal(load_case, "D")
